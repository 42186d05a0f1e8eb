//! Buffers that start on a cache line, so that no vector which is loaded or stored lies across two.

use aligned_vec::{ABox, AVec, CACHELINE_ALIGN};

pub(super) type Aligned<T> = ABox<[T]>;

pub(super) fn zeroed<T: Clone + Default>(length: usize) -> Aligned<T> {
    AVec::from_iter(CACHELINE_ALIGN, std::iter::repeat_n(T::default(), length)).into_boxed_slice()
}
