//! One voice's spectrum: every region moved to its new frequency, turned to carry on from the last frame,
//! and weighted by the formants.

use fearless_simd::Simd;

use super::analysis::Analysis;
use super::formants::Formants;
use super::layout::{FRAME_HOPS, Layout};
use super::rotation::Rotation;
use super::slices::Bin;

/// A region that is shifted by one bin turns this far in a hop.
const TURNS_PER_HOP: f32 = 1.0 / FRAME_HOPS as f32;
/// At a ratio of 1 the rotations run back to nothing, so that the output becomes the input. They do so
/// as a detuning of 10 cents, reckoned from this many bins below 0 Hz so that the lowest finish too.
const UNWINDING: f32 = 0.006;
const UNWINDING_BINS: f32 = 8.0;
/// From this far off a ratio of 1, which is 3 cents, neighbouring regions are soon out of phase.
const APART: f32 = 0.002;

/// How a region was moved.
#[derive(Clone, Copy, Default)]
struct Move {
    /// In bins.
    shift: f32,
    rotation: Rotation,
}

pub(super) struct Voice {
    moves: Vec<Move>,
    last_moves: Vec<Move>,
}

impl Voice {
    pub(super) fn new(layout: &Layout) -> Self {
        Self { moves: Vec::with_capacity(layout.bins), last_moves: Vec::with_capacity(layout.bins) }
    }

    pub(super) fn reset(&mut self) {
        self.moves.clear();
    }

    /// Overwrites `spectrum`. A partial at f gets the height that the envelope has at f times `warp`.
    #[inline(always)]
    pub(super) fn sing<S: Simd>(
        &mut self,
        simd: S,
        heard: &Analysis,
        ratio: f32,
        warp: f32,
        spectrum: &mut [Bin],
    ) {
        let formants = Formants::new(&heard.envelope, warp);
        let struck = heard.strike.hops_since(ratio);
        self.plan(heard, ratio, struck);

        spectrum.fill([0.0; 4]);
        let slices = if struck.is_some() { &heard.strike.spared } else { &heard.slices };
        let apart = ((ratio - 1.0).abs() / APART).min(1.0);
        let regions = heard.regions.list().iter().zip(&heard.breathiness);
        for ((&slice, moved), (region, &breathiness)) in slices.list().iter().zip(&self.moves).zip(regions) {
            let formant_gain = formants.as_ref().map_or(1.0, |f| f.gain(region.frequency, breathiness));
            let gain = formant_gain * (1.0 + (slice.makeup - 1.0) * apart);
            slices.paste(simd, slice, moved.shift, moved.rotation.phasor() * gain, spectrum);
        }

        if let Some(hops_since) = struck {
            let strike_gain = heard.strike.gain(ratio, hops_since, heard.onsets.energy());
            for (bin, &slice) in heard.strike.struck.list().iter().enumerate() {
                let shift = (ratio - 1.0) * bin as f32;
                let gain = strike_gain * formants.as_ref().map_or(1.0, |f| f.partial_gain(bin as f32));
                let factor = since_attack(shift, hops_since).phasor() * gain;
                heard.strike.struck.paste(simd, slice, shift, factor, spectrum);
            }
        }
    }

    #[inline(always)]
    fn plan(&mut self, heard: &Analysis, ratio: f32, struck: Option<f32>) {
        std::mem::swap(&mut self.moves, &mut self.last_moves);
        self.moves.clear();
        for region in heard.regions.list() {
            let shift = (ratio - 1.0) * region.frequency;
            let last = self.last_moves.get(region.parent).copied().unwrap_or_default();
            // Half a hop at the old shift and half at the new: the two grains agree where they cross.
            let carried_on = last.rotation.turned_by(0.5 * (last.shift + shift) * TURNS_PER_HOP);
            let rotation = match struck {
                Some(hops_since) if heard.strike.is_new(region.peak) => since_attack(shift, hops_since),
                _ if ratio == 1.0 => {
                    carried_on.unwound_by(UNWINDING * (region.frequency + UNWINDING_BINS) * TURNS_PER_HOP)
                }
                _ => carried_on,
            };
            self.moves.push(Move { shift, rotation });
        }
    }
}

/// The rotation of something that has been shifted since an attack, where it had none.
#[inline(always)]
fn since_attack(shift: f32, hops: f32) -> Rotation {
    Rotation::default().turned_by(shift * hops * TURNS_PER_HOP)
}
