//! The input that an instrument writes over.

use anyhow::Result;

use crate::input::{Input, Layout};

const BLOCK_FRAMES: u64 = 4096;

pub struct Silence {
    layout: Layout,
    frames: u64,
    frames_read: u64,
}

impl Silence {
    /// Stereo, and at least one frame long.
    pub fn new(rate: u32, seconds: f64) -> Self {
        let layout = Layout { rate, channels: 2, speakers: 0 };
        Self { layout, frames: layout.frames_in(seconds).max(1), frames_read: 0 }
    }
}

impl Input for Silence {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn read(&mut self, block: &mut Vec<f32>) -> Result<()> {
        let frames = (self.frames - self.frames_read).min(BLOCK_FRAMES);
        self.frames_read += frames;
        block.clear();
        block.resize(frames as usize * self.layout.channels, 0.0);
        Ok(())
    }

    fn progress(&self) -> f64 {
        self.frames_read as f64 / self.frames as f64
    }

    fn warning(&self) -> Option<&'static str> {
        None
    }
}
