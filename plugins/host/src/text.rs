//! A table's text parameter, and its way to the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

use descant_controls::{Controlled, PreparedText, TextTooLong};
use try_lock::TryLock;

pub(crate) struct Text {
    prepare: fn(&str) -> Result<PreparedText, TextTooLong>,
    /// As typed, and as prepared. The audio thread never takes this lock.
    current: Mutex<(String, PreparedText)>,
    /// The audio thread swaps a new text out of here, and leaves the old one for another thread to drop.
    /// If the slot is in use, it comes back with the next block.
    slot: TryLock<Slot>,
}

#[derive(Default)]
struct Slot {
    text: PreparedText,
    is_new: bool,
}

impl Text {
    pub(crate) fn new<P: Controlled>() -> Self {
        Self { prepare: P::prepare_text, current: Mutex::default(), slot: TryLock::new(Slot::default()) }
    }

    pub(crate) fn get(&self) -> String {
        self.current().0.clone()
    }

    /// Off the audio thread. A text that is refused changes nothing.
    pub(crate) fn set(&self, text: &str) -> Result<(), TextTooLong> {
        let mut current = self.current();
        if current.0 != text {
            *current = (text.to_owned(), (self.prepare)(text)?);
            self.offer(&current.1);
        }
        Ok(())
    }

    /// Off the audio thread, for a new processor.
    pub(crate) fn offer_again(&self) {
        self.offer(&self.current().1);
    }

    /// Gives a processor the latest text, if it lacks it. This neither waits nor allocates.
    pub(crate) fn deliver(&self, processor: &mut impl Controlled) {
        if let Some(mut slot) = self.slot.try_lock()
            && std::mem::take(&mut slot.is_new)
        {
            processor.swap_text(&mut slot.text);
        }
    }

    fn offer(&self, text: &PreparedText) {
        let mut offered = Slot { text: text.clone(), is_new: true };
        loop {
            match self.slot.try_lock() {
                Some(mut slot) => return std::mem::swap(&mut *slot, &mut offered),
                None => std::thread::yield_now(),
            }
        }
    }

    fn current(&self) -> MutexGuard<'_, (String, PreparedText)> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
