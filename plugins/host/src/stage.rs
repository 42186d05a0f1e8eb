//! A processor at work: it follows the host's parameters, and fits the host's channels.

use std::ops::Range;

use descant_controls::Controlled;
use descant_dsp::Event;

use crate::params::HostParams;
use crate::schedule::Schedule;

/// How many samples of a mono track are widened to stereo at once.
const MONO_CHUNK: usize = 256;

pub(crate) struct Stage<P: Controlled> {
    pub processor: P,
    pub sample_rate: f32,
    settings: P::Settings,
    /// The host's values that `settings` was made from.
    values: Box<[f32]>,
    /// No sample or event has passed since the last reset.
    is_fresh: bool,
}

impl<P: Controlled> Stage<P> {
    pub(crate) fn new(sample_rate: f32, params: &HostParams) -> Self {
        let mut settings = P::Settings::default();
        let mut values: Box<[f32]> = vec![f32::NAN; P::table().params().len()].into();
        read_changes::<P>(params, &mut values, &mut settings);
        Self { processor: P::new(sample_rate, &settings), sample_rate, settings, values, is_fresh: true }
    }

    pub(crate) fn reset(&mut self) {
        self.processor.reset();
        self.is_fresh = true;
    }

    /// Passes on what the host has changed. Before the first sample there is nothing to glide from, so
    /// a value that arrives between a reset and that sample is taken at once.
    pub(crate) fn follow(&mut self, params: &HostParams) {
        if params.take_changed() && read_changes::<P>(params, &mut self.values, &mut self.settings) {
            self.processor.set(&self.settings);
            if self.is_fresh {
                self.processor.reset();
            }
        }
    }

    pub(crate) fn handle(&mut self, event: Event) {
        self.is_fresh = false;
        self.processor.handle(event);
    }

    /// Processes some frames, and makes each change at its frame. One that is due at their end is made too.
    pub(crate) fn process_automated(
        &mut self,
        channels: &mut [&mut [f32]],
        mut frames: Range<usize>,
        schedule: &mut Schedule,
        params: &HostParams,
    ) {
        while let Some(due) = schedule.next_frame().filter(|due| *due <= frames.end) {
            self.process(channels, frames.start..due);
            frames.start = due;
            schedule.apply_until(due, params);
            self.follow(params);
        }
        self.process(channels, frames);
    }

    /// Processes some frames of one or two channels in place. A mono track gets the mean of both sides.
    pub(crate) fn process(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>) {
        self.is_fresh &= frames.is_empty();
        match channels {
            [left, right, ..] => self.processor.process(&mut left[frames.clone()], &mut right[frames]),
            [mono] => {
                let mut right = [0.0; MONO_CHUNK];
                for left in mono[frames].chunks_mut(MONO_CHUNK) {
                    let right = &mut right[..left.len()];
                    right.copy_from_slice(left);
                    self.processor.process(left, right);
                    left.iter_mut().zip(right).for_each(|(left, right)| *left = 0.5 * (*left + *right));
                }
            }
            [] => {}
        }
    }
}

/// Brings `values` and `settings` up to date, and says whether the settings changed.
fn read_changes<P: Controlled>(params: &HostParams, values: &mut [f32], settings: &mut P::Settings) -> bool {
    let before = *settings;
    for (index, known) in values.iter_mut().enumerate() {
        let value = params.value(index);
        if value != std::mem::replace(known, value) {
            P::table().set(settings, index, value);
        }
    }
    *settings != before
}
