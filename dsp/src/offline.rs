//! Offline rendering: a whole clip in one call. These functions allocate, so keep them off the audio thread.

use crate::harmonizer::{self, Harmonizer, Voice};
use crate::{Blend, Event, NoteFilter, Processor};

/// 87 s at 48 kHz. Feedback can ring for ever, so a longer tail is faded out over the last sixteenth of this.
const MAX_TAIL: usize = 1 << 22;

/// −120 dBFS. A processor's own tail runs on to exact zero, long after anything can be heard.
const SILENCE: f32 = 1e-6;

/// The controller numbers of the sustain and the sostenuto pedal.
const PEDALS: [u8; 2] = [64, 66];

/// Runs a left and a right channel through a processor, and returns them with the latency taken out and the
/// tail added.
///
/// Each event comes with the number of the sample that it falls on, in any order. The clip lasts until the
/// longer channel and the last event have ended, so an instrument needs no input, and then any notes that are
/// still held are released. The tail stops where it falls under −120 dBFS for good, or fades out at 2²²
/// samples. The processor is not reset first.
///
/// ```
/// use descant_dsp::choir::{Choir, ChoirFx};
/// use descant_dsp::{Event, Note, Processor, render};
///
/// // One second of middle C, and then its release and its reverberation.
/// let note = Note::on_key(60);
/// let events = [(0, Event::NoteOn(note, 0.8)), (48_000, Event::NoteOff(note.into()))];
/// let [left, right] = render(&mut Choir::new(48_000.0, &Default::default()), [&[], &[]], &events);
/// assert!(left.len() > 48_000);
///
/// // The same through an effect.
/// let [doubled, _] = render(&mut ChoirFx::new(48_000.0, &Default::default()), [&left, &right], &[]);
/// assert!(doubled.len() >= left.len());
/// ```
pub fn render(
    processor: &mut impl Processor,
    input: [&[f32]; 2],
    events: &[(usize, Event)],
) -> [Vec<f32>; 2] {
    let mut events = events.to_vec();
    events.sort_by_key(|&(at, _)| at);
    let length = input[0].len().max(input[1].len()).max(events.last().map_or(0, |&(at, _)| at));
    let pedals_up = |channel| PEDALS.map(|number| Event::Controller { channel, number, value: 0.0 });
    let releases = (0..16).flat_map(pedals_up).chain([Event::NoteOff(NoteFilter::default())]);

    let (mut audio, mut done) = (input.map(<[f32]>::to_vec), 0);
    audio.iter_mut().for_each(|channel| channel.resize(length, 0.0));
    let [left, right] = &mut audio;
    for (at, event) in events.into_iter().chain(releases.map(|event| (length, event))) {
        processor.process(&mut left[done..at], &mut right[done..at]);
        processor.handle(event);
        done = at;
    }

    let latency = processor.latency();
    let tail = processor.tail().map_or(MAX_TAIL, |tail| tail.saturating_sub(latency).min(MAX_TAIL));
    [&mut *left, &mut *right].into_iter().for_each(|channel| channel.resize(length + latency + tail, 0.0));
    processor.process(&mut left[length..], &mut right[length..]);

    for channel in &mut audio {
        channel.drain(..latency);
        if tail == MAX_TAIL {
            fade_out(channel, MAX_TAIL / 16);
        }
    }
    let sounding = |channel: &Vec<f32>| channel.iter().rposition(|x| x.abs() > SILENCE).map_or(0, |n| n + 1);
    let end = audio.iter().map(sounding).fold(length, usize::max);
    audio.iter_mut().for_each(|channel| channel.truncate(end));
    audio
}

fn fade_out(samples: &mut [f32], length: usize) {
    for (to_go, sample) in samples.iter_mut().rev().take(length).enumerate() {
        *sample *= (to_go as f32 / length as f32).powi(2);
    }
}

/// Transposes a mono clip by up to 24 semitones either way. The result is as long as the clip, and in time
/// with it.
///
/// It uses the Harmonizer's Studio engine, and moves the formants with the pitch. For stereo, or to keep a
/// singer's formants, give [`render`] a [`Harmonizer`].
///
/// ```
/// let tone: Vec<f32> = (0..48_000).map(|n| (std::f32::consts::TAU * 220.0 * n as f32 / 48_000.0).sin()).collect();
/// let octave = descant_dsp::shift_pitch(&tone, 48_000.0, 12.0);
///
/// let cycles = octave[12_000..=36_000].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
/// assert_eq!((octave.len(), cycles), (48_000, 220));
/// ```
pub fn shift_pitch(clip: &[f32], sample_rate: f32, semitones: f32) -> Vec<f32> {
    let mut voices = [Voice { on: false, ..Voice::UNISON }; harmonizer::VOICES];
    voices[0] = Voice { pitch_semitones: semitones, ..Voice::UNISON };
    let settings =
        harmonizer::Settings { voices, formant_preserve: false, blend: Blend::WET, ..Default::default() };
    let [mut shifted, _] = render(&mut Harmonizer::new(sample_rate, &settings), [clip, clip], &[]);
    shifted.truncate(clip.len());
    shifted
}

#[cfg(test)]
mod tests {
    use descant_testkit::measure::{Spectrum, cents, level_db, peak};
    use descant_testkit::signals::{noise, silence, sine};
    use descant_testkit::{RATE, assert_above, assert_below, assert_near};

    use super::*;
    use crate::Note;
    use crate::choir::Choir;
    use crate::shifter::{Hilbert, Settings, Shifter};

    #[test]
    fn a_dry_processor_with_latency_returns_its_input_and_pads_the_shorter_channel() {
        let dry = Settings {
            hilbert: Hilbert::Linear,
            blend: Blend { mix: 0.0, ..Blend::WET },
            ..Default::default()
        };
        for length in [0, 1, 100, 9000] {
            let input = &noise(1, 0.2, RATE)[..length];
            let [left, right] = render(&mut Shifter::new(RATE, &dry), [&[], input], &[]);
            assert!(left == vec![0.0; length] && right == input, "with {length} samples");
        }
    }

    #[test]
    fn the_tail_holds_every_echo_down_to_silence() {
        let settings = Settings { feedback: 0.5, delay_ms: 250.0, blend: Blend::WET, ..Default::default() };
        let input = sine(1000.0, 0.1, RATE);
        let [output, _] = render(&mut Shifter::new(RATE, &settings), [&input, &input], &[]);
        assert_near!(level_db(&output[10 * 12_000 + 1000..][..3000]), level_db(&input) - 60.2, 1.0);
        assert_near!(peak(&output[output.len() - 1..]).log10(), -6.0, 1.0);
    }

    #[test]
    fn an_endless_tail_is_faded_out() {
        let settings = Settings { feedback: 1.0, shift_hz: 0.0, delay_ms: 2000.0, ..Default::default() };
        let input = sine(1000.0, 2.0, RATE);
        let [output, _] = render(&mut Shifter::new(RATE, &settings), [&input, &input], &[]);
        assert_near!(output.len(), input.len() + MAX_TAIL, 2000);
        assert_above!(level_db(&output[MAX_TAIL / 2..][..96_000]), -30.0);
        assert_below!(peak(&output[output.len() - 100..]), 1e-5);
    }

    #[test]
    fn events_fall_on_their_samples_and_notes_held_at_the_end_are_released() {
        let pedal = Event::Controller { channel: 0, number: 64, value: 1.0 };
        let events = [(24_000, pedal), (9600, Event::NoteOn(Note::on_key(57), 0.8))];
        let [output, _] = render(&mut Choir::new(RATE, &Default::default()), [&[], &[]], &events);
        assert_eq!(peak(&output[..9500]), 0.0);
        assert_above!(level_db(&output[19_200..24_000]), -35.0);
        assert_below!(peak(&output[output.len() - 100..]), 1e-5);
    }

    #[test]
    fn a_shifted_clip_keeps_its_length_its_level_and_its_timing() {
        let input = [silence(0.3, RATE), sine(440.0, 0.6, RATE), silence(0.3, RATE)].concat();
        let output = shift_pitch(&input, RATE, -5.0);
        let centre = |x: &[f32]| {
            let moment: f32 = x.iter().enumerate().map(|(n, x)| n as f32 * x * x).sum();
            moment / x.iter().map(|x| x * x).sum::<f32>() / RATE
        };
        assert_eq!(output.len(), input.len());
        assert_near!(cents(Spectrum::of(&output, RATE).strongest_hz(), 440.0), -500.0, 1.0);
        assert_near!(level_db(&output), level_db(&input), 0.5);
        assert_near!(centre(&output), centre(&input), 0.003);
    }
}
