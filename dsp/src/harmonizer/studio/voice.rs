//! One voice's spectrum: every region moved to its new frequency, turned to carry on from the last frame,
//! and weighted by the formants.

use fearless_simd::{Select, Simd, SimdBase, f32x8};

use super::analysis::Analysis;
use super::formants::Formants;
use super::lanes::{LANES, gather, wrapped};
use super::layout::{FRAME_HOPS, Layout};
use super::slices::{Bin, Moves};
use crate::harmonizer::shifts::VoiceShift;

/// A region that is shifted by one bin turns this far in a hop.
const TURNS_PER_HOP: f32 = 1.0 / FRAME_HOPS as f32;
/// At a ratio of 1 the rotations run back to nothing, so that the output becomes the input. They do so
/// as a detuning of 10 cents, reckoned from this many bins below 0 Hz so that the lowest finish too.
const UNWINDING: f32 = 0.006;
const UNWINDING_BINS: f32 = 8.0;
/// From this far off a ratio of 1, which is 3 cents, neighbouring regions are soon out of phase.
const APART: f32 = 0.002;

/// What a voice is to sing in one frame.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub ratio: f32,
    /// A partial at f gets the height that the envelope has at f times this.
    pub warp: f32,
}

impl Aim {
    pub(super) fn new(shift: VoiceShift, formant_preserve: bool) -> Self {
        let preserved = if formant_preserve { shift.ratio } else { 1.0 };
        Self { ratio: shift.ratio, warp: preserved / shift.formant_ratio }
    }
}

pub(super) struct Voice {
    /// Each region's rotation in turns half a hop after its frame's centre, where the next grain takes
    /// over. Starting from there makes the two grains agree just where they cross.
    handed_on: Vec<f32>,
    inherited: Vec<f32>,
}

impl Voice {
    pub(super) fn new(layout: &Layout) -> Self {
        let rotations = || Vec::with_capacity(layout.bins + LANES);
        Self { handed_on: rotations(), inherited: rotations() }
    }

    pub(super) fn reset(&mut self) {
        self.handed_on.clear();
    }

    /// Overwrites `spectrum`.
    #[inline(always)]
    pub(super) fn sing<S: Simd>(&mut self, simd: S, heard: &Analysis, aim: Aim, spectrum: &mut [Bin]) {
        let formants = Formants::new(simd, &heard.envelope, aim.warp);
        spectrum.fill([0.0; 4]);
        self.move_regions(simd, heard, aim.ratio, &formants, spectrum);
        if let Some(hops_since) = heard.strike.hops_since(aim.ratio) {
            strike(simd, heard, aim.ratio, hops_since, &formants, spectrum);
        }
    }

    #[inline(always)]
    fn move_regions<S: Simd>(
        &mut self,
        simd: S,
        heard: &Analysis,
        ratio: f32,
        formants: &Formants,
        spectrum: &mut [Bin],
    ) {
        std::mem::swap(&mut self.handed_on, &mut self.inherited);
        self.handed_on.clear();
        let struck = heard.strike.hops_since(ratio);
        let slices = if struck.is_some() { &heard.strike.spared } else { &heard.slices };
        let apart = ((ratio - 1.0).abs() / APART).min(1.0);

        let batches = heard.regions.list().chunks(LANES).zip(slices.list().chunks(LANES));
        for ((regions, batch), breathiness) in batches.zip(&heard.breathiness) {
            let frequency = gather(simd, regions, |region| region.frequency);
            let shift = frequency * (ratio - 1.0);
            let half_hop = shift * (0.5 * TURNS_PER_HOP);

            let inherited =
                gather(simd, regions, |region| *self.inherited.get(region.parent).unwrap_or(&0.0));
            let mut rotation = wrapped(inherited + half_hop);
            if let Some(hops_since) = struck {
                let is_new = gather(simd, regions, |region| heard.strike.novelty(region.peak)).simd_gt(0.5);
                rotation = is_new.select(since_attack(shift, hops_since), rotation);
            } else if ratio == 1.0 {
                let most = (frequency + UNWINDING_BINS) * (UNWINDING * TURNS_PER_HOP);
                rotation -= rotation.max(-most).min(most);
            }
            // An offset has no phase to turn.
            rotation = frequency.simd_eq(0.0).select(frequency, rotation);
            self.handed_on.extend((rotation + half_hop).to_array());

            let makeup = (gather(simd, batch, |slice| slice.makeup) - 1.0) * apart + 1.0;
            let gain = makeup * formants.gain(frequency, f32x8::load_array_ref(simd, breathiness));
            slices.paste(batch, Moves { shift, rotation, gain }, spectrum);
        }
    }
}

/// Adds what an attack has brought, bin by bin.
#[inline(always)]
fn strike<S: Simd>(
    simd: S,
    heard: &Analysis,
    ratio: f32,
    hops_since: f32,
    formants: &Formants,
    spectrum: &mut [Bin],
) {
    let (slices, gain) = (&heard.strike.struck, heard.strike.gain(ratio, hops_since, heard.onsets.energy()));
    for batch in slices.list().chunks(LANES) {
        let frequency = gather(simd, batch, |slice| slice.home as f32);
        let (shift, gain) = (frequency * (ratio - 1.0), formants.partial_gain(frequency) * gain);
        slices.paste(batch, Moves { shift, rotation: since_attack(shift, hops_since), gain }, spectrum);
    }
}

/// The rotation of something that has been shifted since an attack, where it had none.
#[inline(always)]
fn since_attack<S: Simd>(shift: f32x8<S>, hops: f32) -> f32x8<S> {
    wrapped(shift * (hops * TURNS_PER_HOP))
}
