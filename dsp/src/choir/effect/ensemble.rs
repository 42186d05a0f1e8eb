//! A chorus of up to eight doubles, which fade in pair by pair.
//!
//! Each is a delay line with aperiodic modulation, which detunes it, then a drifting peak filter and gain.

use std::array::from_fn;

use fearless_simd::{Simd, SimdBase, SimdFloat};

use crate::blocks::delay::DelayLine;
use crate::blocks::lanes::{LANES, Lanes};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::random::Drift;
use crate::blocks::ranges;
use crate::blocks::units::samples_in;
use crate::choir::Singer;
use crate::choir::clock::{Clock, Lerp, Segment};
use crate::choir::resonator::Resonator;

/// Chosen to be late enough not to comb with the lead, and early enough not to be echoes.
const DELAYS_SECONDS: Lanes = Lanes([0.024, 0.031, 0.039, 0.027, 0.021, 0.044, 0.049, 0.035]);

/// Doubles on the left copy the left channel, and those on the right the right.
const PLACES: Lanes = Lanes([-0.8, 0.8, -0.4, 0.4, -1.0, 1.0, -0.6, 0.6]);

/// The depth and speed of the slow change of timing, which detunes by about 10 cents, and of a flutter that
/// adds 6.
const WANDER: (f32, f32) = (0.012, 0.9);
const FLUTTER: (f32, f32) = (0.0007, 9.0);

/// Each double's own resonance, which moves by up to a quarter and adds or takes away up to four fifths. The
/// centres are chosen to spread over the range of the formants.
const COLOURS_HZ: Lanes = Lanes([2900.0, 1100.0, 700.0, 2300.0, 1500.0, 3600.0, 4500.0, 1850.0]);
/// Half a resonance's width over its centre. A chosen value, about an octave wide: a narrow one would ring.
const COLOUR_DAMPING: f32 = 0.35;
/// The speed of the drift in colour and level. A chosen value: a much faster drift would be a tremolo.
const COLOUR_RATE_HZ: f32 = 0.6;

/// A double's amplitude over the lead's. A chosen value, at which each pair has about the lead's power.
const DOUBLE_GAIN: f32 = 0.7;
/// The most that a double's amplitude drifts, as a share. A chosen value, of about 3 dB either way: more
/// makes the doubles differ more, and the section's level less steady.
const SWAY: f32 = 0.3;

/// A section peaks up to 6 dB over a soloist of the same loudness, so it gives up this much amplitude, times
/// the doubles' share of the power: 2.7 dB with all eight.
const HEADROOM: f32 = 0.33;

const FADE_SECONDS: f32 = 0.05;

/// The longest that a double can be behind.
pub(super) const LONGEST_SECONDS: f32 = 0.065;

#[derive(Clone, Debug)]
struct Double {
    wander: Drift,
    flutter: Drift,
    colour: Drift,
    sway: Drift,
}

impl Double {
    fn new(index: usize) -> Self {
        let [wander, flutter, colour, sway] = from_fn(|nth| Drift::new((4 * index + nth) as u64));
        Self { wander, flutter, colour, sway }
    }
}

pub(super) struct Ensemble {
    sample_rate: f32,
    tick_seconds: f32,
    lines: [DelayLine; 2],
    doubles: [Double; LANES],
    amount: Ramp,
    width: Ramp,
    /// In samples.
    delays: Lerp,
    colours: Resonator,
    colour_depths: Lerp,
    /// Each double's share of the left and the right output.
    gains: [Lerp; 2],
    /// The same in every lane.
    lead_gain: Lerp,
    presence: Lanes,
}

impl Ensemble {
    pub(super) fn new(clock: &Clock) -> Self {
        let (sample_rate, tick_seconds) = (clock.sample_rate(), clock.tick_seconds());
        Self {
            sample_rate,
            tick_seconds,
            lines: from_fn(|_| DelayLine::new(samples_in(LONGEST_SECONDS, sample_rate) + MAX_CHUNK)),
            doubles: from_fn(Double::new),
            amount: Ramp::new(0.0, FADE_SECONDS, 1.0 / tick_seconds),
            width: Ramp::new(0.0, FADE_SECONDS, 1.0 / tick_seconds),
            delays: Lerp::default(),
            colours: Resonator::default(),
            colour_depths: Lerp::default(),
            gains: Default::default(),
            lead_gain: Lerp::default(),
            presence: Lanes::ZERO,
        }
    }

    pub(super) fn set(&mut self, amount: f32, width: f32) {
        self.amount.aim(ranges::FRACTION.clamp(amount));
        self.width.aim(ranges::FRACTION.clamp(width));
    }

    pub(super) fn reset(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::reset);
        self.doubles = from_fn(Double::new);
        self.colours.keep(0.0);
        self.amount.settle();
        self.width.settle();
        self.tick();
    }

    pub(super) fn tick(&mut self) {
        let seconds = self.tick_seconds;
        let [mut lag, mut colour, mut sway] = [Lanes::ZERO; 3];
        for (lane, double) in self.doubles.iter_mut().enumerate() {
            lag[lane] = WANDER.0 * double.wander.advance(WANDER.1 * seconds)
                + FLUTTER.0 * double.flutter.advance(FLUTTER.1 * seconds);
            colour[lane] = double.colour.advance(COLOUR_RATE_HZ * seconds);
            sway[lane] = double.sway.advance(COLOUR_RATE_HZ * seconds);
        }
        self.delays.ramp_to((DELAYS_SECONDS + lag) * self.sample_rate);

        let hz = (COLOURS_HZ * (1.0 + 0.25 * sway)).min(0.3 * self.sample_rate);
        self.colours.tune(hz, hz * (2.0 * COLOUR_DAMPING), 1.0.into(), self.sample_rate);
        self.colour_depths.ramp_to(0.8 * colour);

        let pairs = self.amount.advance(1) * (LANES / 2) as f32;
        self.presence = Lanes(from_fn(|lane| pairs - (lane / 2) as f32)).clamp(0.0, 1.0);
        let levels = self.presence * DOUBLE_GAIN * (1.0 + SWAY * sway);
        // The doubles are unrelated to the lead and to each other, so it is their powers that add.
        let lead_share = 1.0 / (1.0 + levels.squared().sum());
        let lead_gain = lead_share.sqrt() * (1.0 - HEADROOM * (1.0 - lead_share));
        self.lead_gain.ramp_to(lead_gain.into());
        let pans = PLACES * self.width.advance(1);
        self.gains[0].ramp_to(levels * lead_gain * (1.0 - pans).sqrt());
        self.gains[1].ramp_to(levels * lead_gain * (1.0 + pans).sqrt());
    }

    #[inline(always)]
    pub(super) fn process(&mut self, simd: impl Simd, segment: &Segment, [left, right]: [&mut [f32]; 2]) {
        self.lines[0].write_block(left);
        self.lines[1].write_block(right);
        if self.gains[0].is_zero() {
            return self.colours.keep(0.0);
        }
        for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let progress = segment.progress(frame);
            let mut doubles = self.read(simd, self.delays.at(progress), segment.frames() - 1 - frame);
            doubles += self.colours.pass_band(simd, doubles, COLOUR_DAMPING.into())
                * self.colour_depths.at(progress);
            if segment.should_flush(frame) {
                self.colours.keep(1.0);
            }
            let lead_gain = self.lead_gain.at(progress)[0];
            *left = *left * lead_gain + (doubles * self.gains[0].at(progress)).quick_sum(simd);
            *right = *right * lead_gain + (doubles * self.gains[1].at(progress)).quick_sum(simd);
        }
    }

    /// Every double, as it was `age` samples before the last was written. One cubic serves all eight at
    /// once, at a loss of 1 dB at 12 kHz.
    #[inline(always)]
    fn read(&self, simd: impl Simd, delays: Lanes, age: usize) -> Lanes {
        let whole = delays.vector(simd).floor();
        let fraction = Lanes((delays.vector(simd) - whole).to_array());
        let mut points = [Lanes::ZERO; 4];
        for (lane, whole) in whole.to_array().into_iter().enumerate() {
            let newest = (whole as i32 as usize + age).saturating_sub(1);
            for (older, point) in points.iter_mut().enumerate() {
                point[lane] = self.lines[lane % 2].read(newest + older);
            }
        }
        // Catmull and Rom's spline, from the second point to the third.
        let [a, b, c, d] = points;
        let (cubic, square) = (0.5 * (d - a) + 1.5 * (b - c), a - 2.5 * b + 2.0 * c - 0.5 * d);
        cubic
            .mul_add(simd, fraction, square)
            .mul_add(simd, fraction, 0.5 * (c - a))
            .mul_add(simd, fraction, b)
    }

    /// The doubles of a lead, for a display.
    pub(super) fn readout(&self, lead: Singer) -> [Singer; LANES] {
        let slip = (self.delays.from - self.delays.to) / (self.tick_seconds * self.sample_rate);
        from_fn(|lane| Singer {
            level: lead.level * self.presence[lane],
            pan: PLACES[lane] * self.width.value(),
            key: if lead.key > 0.0 { lead.key + 12.0 * (1.0 + slip[lane]).log2() } else { 0.0 },
        })
    }
}
