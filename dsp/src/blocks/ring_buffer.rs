//! A mirrored ring buffer. Each sample is stored twice, so that any recent run of them is one slice.
//!
//! Use it for FIR filters, grains and analysis frames. A `DelayLine` is cheaper for a plain delay.

/// One channel's latest samples. A position counts samples from the reset, and those before it are zero.
#[derive(Clone, Debug)]
pub(crate) struct RingBuffer<T = f32> {
    /// Two copies of a ring whose length is a power of two.
    samples: Box<[T]>,
    end: i64,
}

impl<T: Copy + Default> RingBuffer<T> {
    /// A silent buffer that keeps at least `capacity` samples.
    pub(crate) fn new(capacity: usize) -> Self {
        Self { samples: vec![T::default(); 2 * capacity.next_power_of_two()].into(), end: 0 }
    }

    pub(crate) fn reset(&mut self) {
        self.samples.fill(T::default());
        self.end = 0;
    }

    /// The position of the next sample to be written.
    #[inline(always)]
    pub(crate) fn end(&self) -> i64 {
        self.end
    }

    /// Appends a block that is no longer than the capacity.
    #[inline(always)]
    pub(crate) fn write(&mut self, block: &[T]) {
        self.write_with(block.len(), |space| space.copy_from_slice(block));
    }

    /// Appends `frames` samples, all of which `fill` must set.
    #[inline(always)]
    pub(crate) fn write_with(&mut self, frames: usize, fill: impl FnOnce(&mut [T])) {
        let (start, length) = (self.index(self.end), self.samples.len() / 2);
        fill(&mut self.samples[start..][..frames]);
        self.samples.copy_within(start..length.min(start + frames), start + length);
        if start + frames > length {
            self.samples.copy_within(length..start + frames, 0);
        }
        self.end += frames as i64;
    }

    /// The `frames` samples from a position on. Any that lie past the end, or are no longer kept, are stale.
    #[inline(always)]
    pub(crate) fn slice(&self, position: i64, frames: usize) -> &[T] {
        &self.samples[self.index(position)..][..frames]
    }

    /// The last `frames` samples, oldest first.
    #[inline(always)]
    pub(crate) fn latest(&self, frames: usize) -> &[T] {
        self.slice(self.end - frames as i64, frames)
    }

    #[inline(always)]
    fn index(&self, position: i64) -> usize {
        position as usize & (self.samples.len() / 2 - 1)
    }
}

#[cfg(test)]
mod tests {
    use descant_testkit::RATE;
    use descant_testkit::signals::noise;

    use super::*;

    #[test]
    fn slices_give_the_input_across_every_wrap() {
        let (input, mut ring) = ([vec![0.0; 64], noise(1, 0.04, RATE)].concat(), RingBuffer::new(64));
        for block in input[64..].chunks(19) {
            ring.write(block);
            let kept = &input[ring.end() as usize..][..64];
            assert_eq!(ring.latest(64), kept);
            assert_eq!(ring.slice(ring.end() - 30, 7), &kept[34..41]);
        }
    }
}
