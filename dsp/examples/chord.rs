//! A choir sings a chord, a shifter sends its echoes climbing, and the sound goes to a WAV file.
//!
//! ```sh
//! cargo run --release -p descant-dsp --example chord -- chord.wav
//! ```
//!
//! In a crate of your own it needs `descant-dsp`, and `hound` for the file.

use std::error::Error;

use descant_dsp::choir::{self, Choir};
use descant_dsp::shifter::{self, Shifter};
use descant_dsp::{Event, Note, Processor, render};
use hound::{SampleFormat, WavSpec, WavWriter};

const RATE: u32 = 48_000;
const HELD_SAMPLES: usize = 2 * RATE as usize;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name the WAV file to write")?;

    // An instrument needs events and no input. Each event comes with the number of its sample.
    let held = |note: Note| [(0, Event::NoteOn(note, 0.8)), (HELD_SAMPLES, Event::NoteOff(note.into()))];
    let events = [50, 57, 66, 69].map(Note::on_key).map(held).concat();
    let [left, right] =
        render(&mut Choir::new(RATE as f32, &choir::Settings::default()), [&[], &[]], &events);

    // Settings are plain structs in real units. Start from the defaults.
    let mut echoes = shifter::Settings::default();
    echoes.shift_hz = 12.0;
    echoes.feedback = 0.5;
    let [left, right] = render(&mut Shifter::new(RATE as f32, &echoes), [&left, &right], &[]);

    let spec =
        WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut file = WavWriter::create(path, spec)?;
    for (left, right) in left.into_iter().zip(right) {
        file.write_sample(left)?;
        file.write_sample(right)?;
    }
    Ok(file.finalize()?)
}
