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
use descant_dsp::{Event, Note, NoteFilter, Processor};
use hound::{SampleFormat, WavSpec, WavWriter};

const RATE: u32 = 48_000;
const BLOCK: usize = 256;
const HELD_SAMPLES: usize = 2 * RATE as usize;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name the WAV file to write")?;
    let spec =
        WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut file = WavWriter::create(path, spec)?;

    // Settings are plain structs in real units. Start from the defaults.
    let mut echoes = shifter::Settings::default();
    echoes.shift_hz = 12.0;
    echoes.feedback = 0.5;

    // Only `new` allocates, so all the calls on a processor below could be made on an audio thread.
    let mut choir = Choir::new(RATE as f32, &choir::Settings::default());
    let mut shifter = Shifter::new(RATE as f32, &echoes);

    let mut play = |choir: &mut Choir, shifter: &mut Shifter, samples: usize| -> hound::Result<()> {
        let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
        for _ in 0..samples.div_ceil(BLOCK) {
            // An instrument overwrites the block, and an effect works on it in place.
            choir.process(&mut left, &mut right);
            shifter.process(&mut left, &mut right);
            for (left, right) in left.into_iter().zip(right) {
                file.write_sample(left)?;
                file.write_sample(right)?;
            }
        }
        Ok(())
    };

    for key in [50, 57, 66, 69] {
        choir.handle(Event::NoteOn(Note::on_key(key), 0.8));
    }
    play(&mut choir, &mut shifter, HELD_SAMPLES)?;

    // The default filter matches every note. A tail is `None` if the sound may never end.
    choir.handle(Event::NoteOff(NoteFilter::default()));
    let tail = choir.tail().zip(shifter.tail()).map_or(HELD_SAMPLES, |(choir, shifter)| choir + shifter);
    play(&mut choir, &mut shifter, tail)?;

    Ok(file.finalize()?)
}
