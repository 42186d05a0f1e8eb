//! What the audio thread has sent, gathered once a frame for the pictures.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use descant_dsp::Processor;
use rtrb::Consumer;

use crate::feed::{Feed, Frame, Moment};

/// Longer than any host's block, so a pause of this length means that the sound has stopped.
const PAUSE_SECONDS: f32 = 0.25;
/// The longest step of an animation. After a rest it starts where it stood.
const LONGEST_FRAME_SECONDS: f32 = 0.1;
/// Enough of the past to tell partials apart that are 25 Hz from each other.
const HISTORY_SECONDS: f32 = 0.08;

/// The processor as it is in this frame.
pub struct Live<P: Processor> {
    /// The controls.
    pub settings: P::Settings,
    /// The latest readout. It stays when the sound stops.
    pub readout: P::Readout,
    /// All that has happened since the last frame, oldest first.
    pub moments: Vec<Moment<P::Readout>>,
    /// What went in.
    pub input: Sound,
    /// What came out.
    pub output: Sound,
    /// The time since the last frame, for animations.
    pub frame_seconds: f32,
    pub(crate) feed: Arc<Feed<P::Readout>>,
    paused_seconds: f32,
}

/// The latest samples on one side of the processor. It is empty while there is no sound.
#[derive(Default)]
pub struct Sound {
    pub(crate) frames: VecDeque<Frame>,
    /// How many frames are kept: a power of two.
    pub(crate) length: usize,
    pub(crate) sample_rate: f32,
    /// Since the last frame.
    pub(crate) peaks: Frame,
}

impl<P: Processor> Live<P> {
    pub(crate) fn open(feed: Arc<Feed<P::Readout>>) -> Self {
        feed.open();
        let (settings, readout, moments, input, output) = Default::default();
        Self { settings, readout, moments, input, output, frame_seconds: 0.0, feed, paused_seconds: f32::MAX }
    }

    /// Whether readouts are arriving.
    pub fn is_running(&self) -> bool {
        self.paused_seconds < PAUSE_SECONDS
    }

    /// Makes this key, at a velocity from 0 to 1, the only one that the editor holds down.
    pub fn hold_key(&self, key: Option<(u8, f32)>) {
        self.feed.hold_key(key);
    }

    pub(crate) fn update(&mut self, settings: P::Settings, elapsed_seconds: f32) {
        if settings != std::mem::replace(&mut self.settings, settings) {
            self.feed.ask();
        }
        self.frame_seconds = elapsed_seconds.min(LONGEST_FRAME_SECONDS);
        let (mut rings, sample_rate) = (self.feed.rings(), self.feed.sample_rate.load(Relaxed));
        self.moments.clear();
        drain(&mut rings.moments, &mut self.moments);
        self.paused_seconds =
            if self.moments.is_empty() { self.paused_seconds + elapsed_seconds } else { 0.0 };
        self.readout = self.moments.last().map_or(self.readout, |moment| moment.readout);
        self.input.take(&mut rings.input, sample_rate, self.moments.iter().map(|moment| moment.input_peaks));
        self.output.take(
            &mut rings.output,
            sample_rate,
            self.moments.iter().map(|moment| moment.output_peaks),
        );
        if !self.is_running() {
            self.input.frames.clear();
            self.output.frames.clear();
        }
    }
}

impl<P: Processor> Drop for Live<P> {
    fn drop(&mut self) {
        self.feed.close();
    }
}

impl Sound {
    fn take(&mut self, ring: &mut Consumer<Frame>, sample_rate: f32, peaks: impl Iterator<Item = Frame>) {
        self.sample_rate = sample_rate;
        self.length = ((HISTORY_SECONDS * sample_rate) as usize).next_power_of_two();
        self.peaks = peaks.fold([0.0; 2], |a, b| [a[0].max(b[0]), a[1].max(b[1])]);
        drain(ring, &mut self.frames);
        self.frames.drain(..self.frames.len().saturating_sub(self.length));
    }
}

fn drain<T>(ring: &mut Consumer<T>, into: &mut impl Extend<T>) {
    into.extend(ring.read_chunk(ring.slots()).into_iter().flatten());
}
