//! Ctrl-C and its kin. Work stops at its next block and removes its files, and then the signal has its way.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

/// The signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub fn watch() -> io::Result<()> {
    let watch = |signal: i32| flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize).map(drop);
    TERM_SIGNALS.iter().copied().try_for_each(watch)?;
    #[cfg(unix)]
    {
        // Away from a terminal, `nohup` may have asked for a hang-up to be ignored.
        if io::IsTerminal::is_terminal(&io::stdout()) {
            watch(signal_hook::consts::SIGHUP)?;
        }
        // A limit on file size then fails the write, as a full disk does, and does not kill the process.
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    }
    Ok(())
}

pub fn has_come() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// Dies of the signal, if one came, so that a shell's loop stops too.
pub fn obey() {
    if has_come() {
        low_level::emulate_default_handler(SIGNAL.load(Ordering::Relaxed) as i32).ok();
    }
}
