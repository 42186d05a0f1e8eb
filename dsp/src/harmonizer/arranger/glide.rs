//! Portamento: a straight line in pitch, whose length in time can change on the way.

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Glide {
    from: f32,
    to: f32,
    /// From 0 to 1.
    progress: f32,
}

impl Glide {
    /// Moves towards `target` by a `share` of the whole way, and returns the pitch there.
    pub(super) fn advance(&mut self, target: f32, share: f32) -> f32 {
        if target != self.to {
            *self = Self { from: self.value(), to: target, progress: 0.0 };
        }
        self.progress = (self.progress + share).min(1.0);
        self.value()
    }

    fn value(&self) -> f32 {
        self.to + (self.from - self.to) * (1.0 - self.progress)
    }
}
