//! The Studio engine: a phase vocoder that moves each peak's region of the spectrum, with identity phase
//! locking (Laroche and Dolson, 1999). `docs/studio-engine.md` explains the stages.
//!
//! ```text
//!         ┌ views ┬ focus → regions → slices ┐
//! input ──┤       └ envelope → formants ─────┼─→ each voice → grains
//!         └ onsets → strike ─────────────────┘
//! ```
//!
//! Nothing here fuses a multiplication with an addition. Every instruction set therefore finds the same
//! peaks, and the rotations that follow from them cannot drift apart.

mod aligned;
mod analysis;
mod curve;
mod envelope;
mod focus;
mod formants;
mod grains;
mod lanes;
mod layout;
mod leveller;
mod onsets;
mod peaks;
mod regions;
mod slices;
mod spacing;
mod strike;
#[cfg(test)]
mod tests;
mod view;
mod voice;
mod windows;

use fearless_simd::Simd;
use realfft::RealFftPlanner;

use super::VOICES;
use super::shifts::{Shifts, VoiceChunks};
use crate::blocks::grid::Grid;
use crate::blocks::simd::{Cpu, vectorized};
use crate::blocks::units::flushed;
use aligned::Aligned;
use analysis::Analysis;
use grains::Grains;
use layout::Layout;
use leveller::Leveller;
use slices::Bin;
use view::{LONG, MIDDLE, SHORT};
use voice::{Aim, Voice};

/// A piece of the work on a frame.
#[derive(Clone, Copy)]
enum Step {
    Look(usize),
    Divide,
    Cut,
    FollowEnvelope,
    Sing(usize),
    Sound(usize),
}

/// The steps are taken at even distances after their frame ends, so no block is dear.
const STEPS: [Step; 6 + 2 * VOICES] = {
    use Step::*;
    [
        Look(LONG),
        Look(MIDDLE),
        Look(SHORT),
        Divide,
        Cut,
        FollowEnvelope,
        Sing(0),
        Sound(0),
        Sing(1),
        Sound(1),
        Sing(2),
        Sound(2),
        Sing(3),
        Sound(3),
    ]
};

pub(super) struct Studio {
    cpu: Cpu,
    layout: Layout,
    grid: Grid,
    /// The frame being worked on, then the hop that is coming in.
    input: [Vec<f32>; 2],
    /// The shifts as they stood when the frame ended.
    aims: [Option<Aim>; VOICES],
    phase_locking: bool,
    analysis: Analysis,
    voices: [Voice; VOICES],
    /// The spectrum of the voice that has just sung.
    spectrum: Aligned<Bin>,
    grains: Grains,
    levellers: [Leveller; VOICES],
    /// Each voice's last finished hop, then the sums under the next grain.
    outputs: [[Vec<f32>; 2]; VOICES],
}

impl Studio {
    pub(super) fn new(sample_rate: f32) -> Self {
        let (layout, mut planner) = (Layout::new(sample_rate), RealFftPlanner::new());
        let stereo = |length: usize| [vec![0.0; length], vec![0.0; length]];
        Self {
            cpu: Cpu::detect(),
            layout,
            grid: Grid::new(layout.hop),
            input: stereo(layout.frame + layout.hop),
            aims: [None; VOICES],
            phase_locking: true,
            analysis: Analysis::new(&layout, &mut planner),
            voices: std::array::from_fn(|_| Voice::new(&layout)),
            spectrum: Aligned::zeroed(layout.bins.next_multiple_of(2)),
            grains: Grains::new(&layout),
            levellers: [Leveller::IDLE; VOICES],
            outputs: std::array::from_fn(|_| stereo(layout.hop + layout.grain)),
        }
    }

    pub(super) fn reset(&mut self) {
        self.grid.reset();
        self.outputs.iter_mut().flatten().chain(&mut self.input).for_each(|samples| samples.fill(0.0));
        self.analysis.reset();
        self.voices.iter_mut().for_each(Voice::reset);
        self.levellers = [Leveller::IDLE; VOICES];
    }

    /// How many samples late the voices are.
    pub(super) fn latency(&self) -> usize {
        self.control_lag() + self.layout.grain / 2 + self.layout.work
    }

    /// How many samples before the newest input lies the moment that the shifts apply to.
    pub(super) fn control_lag(&self) -> usize {
        self.layout.frame / 2
    }

    /// Overwrites the start of the chunk of each voice that has a shift.
    pub(super) fn render(&mut self, input: [&[f32]; 2], shifts: &Shifts, voices: &mut VoiceChunks) {
        let Layout { hop, work, frame, .. } = self.layout;
        for span in self.grid.advance(input[0].len()) {
            let (start, end) = (span.since_tick, span.since_tick + span.range.len());
            if start == 0 {
                self.begin_frame(shifts);
            }
            for (kept, input) in self.input.iter_mut().zip(input) {
                let kept = kept[frame + start..].iter_mut();
                kept.zip(&input[span.range.clone()]).for_each(|(kept, &sample)| *kept = flushed(sample));
            }
            let steps_due = |since_tick: usize| since_tick.min(work) * STEPS.len() / work;
            for &step in &STEPS[steps_due(start)..steps_due(end)] {
                vectorized!(self.cpu, simd => self.take(simd, step));
            }
            // Reading reaches the new grain just as the last step is done.
            for (chunk, output) in voices.iter_mut().flatten().zip(self.outputs.iter().flatten()) {
                chunk[span.range.clone()].copy_from_slice(&output[hop - work..][start..end]);
            }
        }
    }

    fn begin_frame(&mut self, shifts: &Shifts) {
        let Layout { hop, grain, .. } = self.layout;
        self.aims = shifts.voices.map(|shift| Some(Aim::new(shift?, shifts.formant_preserve)));
        self.phase_locking = shifts.phase_locking;
        self.input.iter_mut().for_each(|input| input.copy_within(hop.., 0));
        for output in self.outputs.iter_mut().flatten() {
            output.copy_within(hop.., 0);
            output[grain..].fill(0.0);
        }
    }

    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, step: Step) {
        let frame = self.input.each_ref().map(|input| &input[..self.layout.frame]);
        match step {
            Step::Look(view) => self.analysis.look(view, frame),
            Step::Divide => self.analysis.divide(frame, self.phase_locking),
            Step::Cut => self.analysis.cut(),
            Step::FollowEnvelope if self.aims.iter().flatten().any(|aim| aim.warp != 1.0) => {
                self.analysis.follow_envelope(simd);
            }
            Step::FollowEnvelope => self.analysis.envelope.reset(),
            Step::Sing(voice) => match self.aims[voice] {
                Some(aim) => self.voices[voice].sing(simd, &self.analysis, aim, &mut self.spectrum),
                None => self.voices[voice].reset(),
            },
            Step::Sound(voice) if self.aims[voice].is_some() => self.sound(simd, voice),
            Step::Sound(voice) => self.levellers[voice] = Leveller::IDLE,
        }
    }

    #[inline(always)]
    fn sound<S: Simd>(&mut self, simd: S, voice: usize) {
        let (hop, outputs) = (self.layout.hop, &mut self.outputs[voice]);
        if !self.analysis.regions.list().is_empty() {
            self.grains.add(simd, &self.spectrum, outputs.each_mut().map(|output| &mut output[hop..]));
        }
        let finished = outputs.each_mut().map(|output| &mut output[hop..2 * hop]);
        if self.phase_locking {
            self.levellers[voice].release(finished);
        } else {
            self.levellers[voice].level(finished, self.analysis.onsets.energy_at_grain_start());
        }
    }
}
