//! Watches the C allocator, which is the only one that a test shares with a loaded plugin.
//!
//! With glibc, a program's own `malloc` takes the place of the library's in every plugin that it loads.
//! Elsewhere nothing is counted, and [`IS_WATCHED`] is false.

use std::cell::Cell;

pub const IS_WATCHED: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// One thread's use of the heap.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub calls: u64,
    /// Allocated less freed.
    pub bytes: i64,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, bytes: 0 }) };
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    let (before, result, after) = (USAGE.get(), work(), USAGE.get());
    (result, Usage { calls: after.calls - before.calls, bytes: after.bytes - before.bytes })
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::{c_int, c_void};

    use super::{USAGE, Usage};

    const OUT_OF_MEMORY: c_int = 12;

    unsafe extern "C" {
        safe fn __libc_malloc(size: usize) -> *mut c_void;
        safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
        safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
        fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
        fn __libc_free(block: *mut c_void);
        fn malloc_usable_size(block: *mut c_void) -> usize;
    }

    fn counted(block: *mut c_void, sign: i64) -> *mut c_void {
        if !block.is_null() {
            // SAFETY: every caller passes a live block of this allocator.
            let size = unsafe { malloc_usable_size(block) } as i64;
            let Usage { calls, bytes } = USAGE.get();
            USAGE.set(Usage { calls: calls + 1, bytes: bytes + sign * size });
        }
        block
    }

    #[unsafe(no_mangle)]
    extern "C" fn malloc(size: usize) -> *mut c_void {
        counted(__libc_malloc(size), 1)
    }

    #[unsafe(no_mangle)]
    extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
        counted(__libc_calloc(count, size), 1)
    }

    #[unsafe(no_mangle)]
    extern "C" fn posix_memalign(block: &mut *mut c_void, alignment: usize, size: usize) -> c_int {
        *block = counted(__libc_memalign(alignment, size), 1);
        if block.is_null() { OUT_OF_MEMORY } else { 0 }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
        // SAFETY: the caller passes a live block or null.
        counted(unsafe { __libc_realloc(counted(block, -1), size) }, 1)
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn free(block: *mut c_void) {
        // SAFETY: the caller passes a live block or null.
        unsafe { __libc_free(counted(block, -1)) }
    }
}
