//! Keeps the library in memory after a Linux host has closed it.
//!
//! On each thread whose identity is asked for, the audio thread among them, Rust's standard library leaves a
//! destructor for a `pthread` key. It runs as that thread ends, even if `dlclose` has unmapped its code, and the
//! host then crashes: <https://github.com/rust-lang/rust/issues/91979>. On macOS and Windows no such key is used.

#![expect(unsafe_code, reason = "it calls the dynamic linker")]

use std::mem::MaybeUninit;
use std::sync::Once;

/// Opens this library once more, and never closes it.
pub(crate) fn prevent() {
    static OPENED: Once = Once::new();
    OPENED.call_once(|| {
        let mut library = MaybeUninit::uninit();
        // SAFETY: `dladdr` fills the struct when it succeeds. With `RTLD_NOLOAD` no other code is loaded or run.
        unsafe {
            if libc::dladdr((&raw const OPENED).cast(), library.as_mut_ptr()) != 0 {
                libc::dlopen(library.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
            }
        }
    });
}
