//! A buffer that starts on a cache line, so that no vector which is loaded or stored lies across two.

use std::ops::{Deref, DerefMut};

const CACHE_LINE_BYTES: usize = 64;

pub(super) struct Aligned<T> {
    items: Vec<T>,
    start: usize,
}

impl<T: Clone + Default> Aligned<T> {
    pub(super) fn zeroed(length: usize) -> Self {
        let slack = CACHE_LINE_BYTES / size_of::<T>();
        let mut items = vec![T::default(); length + slack];
        let start = items.as_ptr().align_offset(CACHE_LINE_BYTES).min(slack);
        items.truncate(start + length);
        Self { items, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}
