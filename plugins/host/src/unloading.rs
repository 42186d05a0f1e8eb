//! Keeps the library in memory after a host has closed it, because Rust's standard library does not clean up.
//!
//! On Linux it leaves a destructor for a `pthread` key on each thread whose identity is asked for, the audio thread
//! among them. That runs as the thread ends, even if `dlclose` has unmapped its code, and the host then crashes:
//! <https://github.com/rust-lang/rust/issues/91979>.
//!
//! Built with MinGW, it takes indexes of thread-local storage each time that it is loaded, and never frees them.
//! A Windows process has 1088, and the standard library aborts when they run out.

#![expect(unsafe_code, reason = "it calls the dynamic linker")]

use std::ffi::c_void;
use std::sync::Once;

pub(crate) fn prevent() {
    static PINNED: Once = Once::new();
    PINNED.call_once(|| pin_library_at((&raw const PINNED).cast()));
}

/// Opens the library once more, and never closes it.
#[cfg(target_os = "linux")]
fn pin_library_at(address: *const c_void) {
    let mut library = std::mem::MaybeUninit::uninit();
    // SAFETY: `dladdr` fills the struct when it succeeds. With `RTLD_NOLOAD` no other code is loaded or run.
    unsafe {
        if libc::dladdr(address, library.as_mut_ptr()) != 0 {
            libc::dlopen(library.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        }
    }
}

#[cfg(target_os = "windows")]
fn pin_library_at(address: *const c_void) {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };

    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let mut library = std::ptr::null_mut();
    // SAFETY: with the first flag, the second argument is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, address.cast(), &raw mut library) };
}
