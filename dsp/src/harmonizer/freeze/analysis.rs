//! Splits the end of a voice's sound into steady partials and a residual spectrum of noise.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Simd, SimdBase, f32x8};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::fft_length;
use super::oscillators::{MAX_PARTIALS, Partial};
use super::residual::StereoBin;
use super::warp::{Segment, TimeWarp};
use crate::blocks::delay::DelayLine;
use crate::blocks::lanes::LANES;
use crate::blocks::ring_buffer::RingBuffer;
use crate::blocks::sine::cosine;
use crate::harmonizer::live::InputBuffer;

/// Half of the main lobe of a Blackman window, in bins of its own length.
const LOBE_BINS: f32 = 3.0;
/// A partial is 18 dB over the lower quartile of the 330 Hz around it, which lies between the partials even in a
/// dense chord. One bin of noise in thirty million is.
const PROMINENCE: f32 = 60.0;
const FLOOR_BINS: usize = 64;
/// A weaker peak this near a harmonic, 50 Hz in a whole window, is its side band. One further off is another note.
const SIDE_BAND_LOBES: f32 = 3.0;
/// A low note's harmonics leave no floor between them. Those within 30 dB of the strongest count anyway.
const STRONG: f32 = 1e-3;
/// Partials stay under this share of the sample rate, so that the pad's first glide cannot alias.
const MAX_FREQUENCY: f32 = 0.42;
/// The residual's power is averaged over 40 Hz. One frame's chance peaks would be heard as ringing.
const SMOOTHING_BINS: usize = 8;
/// −200 dB, which keeps silence from dividing by zero.
const POWER_FLOOR: f32 = 1e-20;

/// A steady sound.
pub(super) struct PadModel<'a> {
    pub partials: &'a [Partial],
    pub residual: &'a [StereoBin],
    /// In samples, if the sound is one note.
    pub period: Option<f32>,
    /// The factor on the partials' frequencies that continues the voice's newest pitch.
    pub speed: f32,
}

pub(super) struct PadAnalyzer {
    input: InputBuffer,
    warp: TimeWarp,
    fft: Arc<dyn RealToComplex<f32>>,
    windowed: [Vec<f32>; 2],
    /// Scaled so that a sinusoid of amplitude 2 has a power of 1 in its lobe.
    spectra: [Vec<Complex32>; 2],
    scratch: Vec<Complex32>,
    /// Of both channels. Each partial's lobe is cleared from `residual_power`.
    power: Vec<f32>,
    residual_power: Vec<f32>,
    partials: Vec<Partial>,
    residual: Vec<StereoBin>,
}

impl PadAnalyzer {
    pub(super) fn new(sample_rate: f32) -> Self {
        let length = fft_length(sample_rate);
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        Self {
            input: InputBuffer([2 * length; 2].map(RingBuffer::new)),
            warp: TimeWarp::new(sample_rate, length),
            windowed: [fft.make_input_vec(), fft.make_input_vec()],
            spectra: [fft.make_output_vec(), fft.make_output_vec()],
            scratch: fft.make_scratch_vec(),
            power: vec![0.0; length / 2],
            residual_power: vec![0.0; length / 2],
            partials: Vec::with_capacity(MAX_PARTIALS),
            residual: vec![[Complex32::ZERO; 2]; length / 2],
            fft,
        }
    }

    /// Analyses no more than the last `available` samples of a voice whose pitch, if any, is near `hz`.
    #[inline(always)]
    pub(super) fn analyze<S: Simd>(
        &mut self,
        simd: S,
        history: &[DelayLine; 2],
        available: usize,
        hz: f32,
    ) -> PadModel<'_> {
        let length = self.fft.len();
        for (ring, line) in self.input.0.iter_mut().zip(history) {
            ring.reset();
            ring.write_with(2 * length, |samples| line.read_block(0, samples));
        }
        let mut segment = self.warp.find(simd, &self.input, [available, length], hz);
        if segment.period.is_some() {
            // A chord can pass for its lowest note. Warping to that note's beats would spread the others.
            let unwarped_spread = self.transform(simd, segment.unwarped());
            if self.transform(simd, segment) > unwarped_spread {
                segment = segment.unwarped();
                self.transform(simd, segment);
            }
        } else {
            self.transform(simd, segment);
        }
        self.find_partials(segment);
        self.smooth_residual();
        let Segment { period, speed, .. } = segment;
        PadModel { partials: &self.partials, residual: &self.residual, period, speed }
    }

    /// Takes the spectrum of a segment under a Blackman window. Gives the sum of the fourth roots of its power,
    /// which is lower the fewer bins hold it.
    #[inline(always)]
    fn transform<S: Simd>(&mut self, simd: S, segment: Segment) -> f32 {
        self.warp.resample(simd, &self.input, segment, &mut self.windowed);
        let (frames, mean_square_of_window) = (segment.length, 0.3046);
        let scale = (mean_square_of_window * frames as f32 * self.fft.len() as f32).sqrt().recip();
        for (samples, spectrum) in self.windowed.iter_mut().zip(&mut self.spectra) {
            samples[frames..].fill(0.0);
            for (first, samples) in (0..).step_by(LANES).zip(samples.as_chunks_mut::<LANES>().0) {
                let cos = cosine(f32x8::from_fn(simd, |lane| (first + lane as i32) as f32) / frames as f32);
                let window = ((cos * 0.16 - 0.5) * cos + 0.34) * scale;
                *samples = (f32x8::load_array_ref(simd, samples) * window).to_array();
            }
            let fitted = self.fft.process_with_scratch(samples, spectrum, &mut self.scratch);
            debug_assert!(fitted.is_ok());
        }
        for ((power, left), right) in self.power.iter_mut().zip(&self.spectra[0]).zip(&self.spectra[1]) {
            *power = left.norm_sqr() + right.norm_sqr() + POWER_FLOOR;
        }
        self.power.iter().map(|power| power.sqrt().sqrt()).sum()
    }

    /// The side bands of a note's harmonics would beat at a fixed rate, and so are left to the residual.
    fn find_partials(&mut self, segment: Segment) {
        let length = self.fft.len() as f32;
        let lobe = LOBE_BINS * length / segment.length as f32;
        let half_spacing = segment.period.map_or(lobe, |period| 0.5 * length / period);
        let radius = half_spacing.min(SIDE_BAND_LOBES * lobe) as usize;
        let (lobe, half_spacing) = (lobe.min(half_spacing) as usize, half_spacing as usize);
        let strongest = self.power.iter().copied().fold(0.0, f32::max);
        let strong =
            if segment.period.is_some() { (STRONG * strongest).max(2.0 * POWER_FLOOR) } else { f32::MAX };

        self.partials.clear();
        self.residual_power.copy_from_slice(&self.power);
        // A DC offset would become a rumble.
        self.residual_power[..lobe].fill(0.0);
        let (bins, mut threshold) = (self.power.len(), 0.0);
        for bin in lobe..(MAX_FREQUENCY * length) as usize {
            if (bin - lobe).is_multiple_of(FLOOR_BINS / 2) {
                let near = &self.power[bin.saturating_sub(FLOOR_BINS / 4).min(bins - FLOOR_BINS)..];
                let mut near: [f32; FLOOR_BINS] = std::array::from_fn(|n| near[n]);
                threshold = PROMINENCE * *near.select_nth_unstable_by(FLOOR_BINS / 4, f32::total_cmp).1;
            }
            let (power, around) =
                (self.power[bin], |reach: usize| bin.saturating_sub(reach)..bins.min(bin + reach + 1));
            let is_highest = |reach: usize| self.power[around(reach)].iter().all(|&other| other <= power);
            let is_peak = power > self.power[bin - 1]
                && if power > threshold {
                    is_highest(radius)
                } else {
                    power > strong && is_highest(half_spacing)
                };
            if is_peak && self.partials.len() < MAX_PARTIALS {
                self.take_partial(bin, around(lobe), segment.length);
            }
        }
    }

    /// Moves a lobe from the residual to the partials. Its phase is carried from the window's centre to its
    /// end, so that the pad continues the live sound.
    fn take_partial(&mut self, peak: usize, lobe: Range<usize>, frames: usize) {
        let (mut total, mut moment) = (POWER_FLOOR, 0.0);
        for bin in lobe {
            let power = std::mem::take(&mut self.residual_power[bin]);
            total += power;
            moment += power * (bin as f32 - peak as f32);
        }
        let (centroid, length) = (peak as f32 + moment / total, self.fft.len() as f32);
        let turns = (peak as f32 + centroid) * (0.5 * frames as f32 / length);
        let gain = Complex32::from_polar(2.0 * (total / self.power[peak]).sqrt(), TAU * turns.fract());
        let amplitudes = self.spectra.each_ref().map(|spectrum| spectrum[peak] * gain);
        self.partials.push(Partial { frequency: centroid / length, amplitudes });
    }

    /// Each bin keeps its own balance and phase between the channels.
    #[inline(always)]
    fn smooth_residual(&mut self) {
        for (band, powers) in self.residual_power.chunks(SMOOTHING_BINS).enumerate() {
            let mean = powers.iter().sum::<f32>() / powers.len() as f32;
            for bin in (band * SMOOTHING_BINS..).take(powers.len()) {
                let gain =
                    if bin > 0 && mean > 2.0 * POWER_FLOOR { (mean / self.power[bin]).sqrt() } else { 0.0 };
                self.residual[bin] = self.spectra.each_ref().map(|spectrum| spectrum[bin] * gain);
            }
        }
    }
}
