//! The recent input, addressed by the number of each sample since the reset.

use fearless_simd::{Simd, SimdBase, f32x8};

/// Vector loops here are this wide, and their lengths are multiples of it.
pub(super) const LANES: usize = 8;

/// A slice of the left and the right channel.
pub(super) type StereoSlice<'a> = [&'a [f32]; 2];

pub(super) struct InputBuffer {
    /// A ring whose length is a power of two, written twice over so that no slice has to wrap.
    channels: [Box<[f32]>; 2],
    length: usize,
    end: i64,
}

impl InputBuffer {
    pub(super) fn new(frames: usize) -> Self {
        let length = frames.next_power_of_two();
        Self { channels: [(); 2].map(|()| vec![0.0; 2 * length].into()), length, end: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.fill(0.0));
        self.end = 0;
    }

    /// The number of the next sample to be recorded.
    pub(super) fn end(&self) -> i64 {
        self.end
    }

    /// Records a slice that does not cross a multiple of the buffer's length.
    #[inline(always)]
    pub(super) fn record(&mut self, input: StereoSlice) {
        let at = self.end as usize & (self.length - 1);
        for (channel, samples) in self.channels.iter_mut().zip(input) {
            channel[at..][..samples.len()].copy_from_slice(samples);
            channel[at + self.length..][..samples.len()].copy_from_slice(samples);
        }
        self.end += input[0].len() as i64;
    }

    #[inline(always)]
    pub(super) fn slice(&self, from: i64, frames: usize) -> StereoSlice<'_> {
        let at = from as usize & (self.length - 1);
        [&self.channels[0][at..][..frames], &self.channels[1][at..][..frames]]
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &samples[at..at + LANES])
}

/// The sum of the products of two slices, over both channels.
///
/// Nothing is fused and the lanes are added in a fixed order, so every instruction set rounds alike.
#[inline(always)]
pub(super) fn dot<S: Simd>(simd: S, a: StereoSlice, b: StereoSlice) -> f32 {
    let mut sums = [f32x8::splat(simd, 0.0); 2];
    let [a_left, a_right, b_left, b_right] = [a[0], a[1], b[0], b[1]].map(|x| x.as_chunks::<LANES>().0);
    for ((a_left, b_left), (a_right, b_right)) in a_left.iter().zip(b_left).zip(a_right.iter().zip(b_right)) {
        sums[0] += f32x8::load_array_ref(simd, a_left) * f32x8::load_array_ref(simd, b_left);
        sums[1] += f32x8::load_array_ref(simd, a_right) * f32x8::load_array_ref(simd, b_right);
    }
    let lanes = (sums[0] + sums[1]).to_array();
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}
