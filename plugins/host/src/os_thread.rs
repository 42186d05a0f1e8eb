//! Which thread is running. The standard library's answer allocates the first time on a host's thread.

#![expect(unsafe_code, reason = "it declares a function of the system's")]

unsafe extern "system" {
    #[cfg(unix)]
    #[link_name = "pthread_self"]
    safe fn current_thread() -> usize;
    #[cfg(windows)]
    #[link_name = "GetCurrentThreadId"]
    safe fn current_thread() -> u32;
}

/// A number that no other running thread has.
pub(crate) fn id() -> usize {
    current_thread() as _
}
