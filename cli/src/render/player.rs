//! Plays audio and a song through a rack, and takes the latency out.

use std::iter::Peekable;

use descant_dsp::{Event, Processor, Transport};

use super::Recipe;
use super::rack::Rack;
use crate::input::Layout;

pub struct Player<'a, P> {
    rack: Rack<P>,
    /// Each event that is still to come, with its frame.
    cues: Peekable<Box<dyn Iterator<Item = (u64, Event)> + 'a>>,
    frame: u64,
    output: Vec<f32>,
}

impl<'a, P: Processor> Player<'a, P> {
    pub fn new(recipe: &'a Recipe<P::Settings>, input: Layout) -> Self {
        let mut rack = Rack::<P>::new(&recipe.settings, input, recipe.widens_mono);
        if let Some(bpm) = recipe.tempo_bpm {
            rack.processors()
                .for_each(|processor| processor.set_transport(Transport::new(Some(bpm), Some(0.0))));
        }
        let events = recipe.song.iter().flat_map(|song| song.events());
        let cues: Box<dyn Iterator<Item = _>> =
            Box::new(events.map(move |(time, event)| (input.frames_in(time), event)));
        Self { rack, cues: cues.peekable(), frame: 0, output: Vec::new() }
    }

    /// The output's.
    pub fn layout(&self) -> Layout {
        self.rack.output
    }

    /// The output runs behind the input by the latency, so at first this gives less than it takes.
    pub fn play(&mut self, mut input: &[f32]) -> &mut [f32] {
        let early_frames = (self.rack.first().latency() as u64).saturating_sub(self.frame) as usize;
        self.output.clear();
        while !input.is_empty() {
            let frames = self.take_cues().min((input.len() / self.rack.input.channels) as u64);
            let (now, later) = input.split_at(frames as usize * self.rack.input.channels);
            self.rack.process(now, &mut self.output);
            (input, self.frame) = (later, self.frame + frames);
        }
        let early_samples = (early_frames * self.rack.output.channels).min(self.output.len());
        &mut self.output[early_samples..]
    }

    pub fn play_silence(&mut self, frames: usize) -> &mut [f32] {
        self.play(&vec![0.0; frames * self.rack.input.channels])
    }

    /// After the last of the input, gives what makes the output as long.
    pub fn catch_up(&mut self) -> &[f32] {
        self.play_silence(self.rack.first().latency())
    }

    /// How many frames may sound after [`catch_up`](Self::catch_up), or `None` if there may be no end.
    pub fn tail(&self) -> Option<usize> {
        self.rack.first().tail().map(|tail| tail.saturating_sub(self.rack.first().latency()))
    }

    /// Hands over the events that are due, and gives the frames until the next.
    fn take_cues(&mut self) -> u64 {
        while let Some((_, event)) = self.cues.next_if(|(frame, _)| *frame <= self.frame) {
            self.rack.processors().for_each(|processor| processor.handle(event));
        }
        self.cues.peek().map_or(u64::MAX, |(frame, _)| frame - self.frame)
    }
}
