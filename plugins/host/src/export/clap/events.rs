//! A block's events, as the framework can safely take them.
//!
//! | The framework | The guard |
//! |---|---|
//! | runs past the buffer's end for a parameter change that is timed there | moves it to the last frame |
//! | takes a transport event's position as that of the block's start | winds it back to there |
//! | panics on SysEx with no buffer | hides SysEx, which no plugin here uses |

use std::cell::Cell;
use std::ptr::{from_ref, null};

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI_SYSEX, CLAP_EVENT_PARAM_MOD, CLAP_EVENT_PARAM_VALUE,
    CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_header, clap_event_param_value,
    clap_event_transport, clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::clap_process;

pub(super) struct TidyEvents {
    host_list: Option<&'static clap_input_events>,
    last_frame: u32,
    sample_rate: f64,
    /// Mended copies. A modulation has the layout of a value. The framework is done with one before it
    /// asks for the next, but it looks ahead at a transport event while it still uses the one before.
    param: Cell<Option<clap_event_param_value>>,
    transports: [Cell<Option<(u32, clap_event_transport)>>; 2],
    newest_transport: Cell<usize>,
}

impl TidyEvents {
    /// The block's event list must be valid, or null, for as long as the result is used.
    pub(super) unsafe fn new(block: &clap_process, sample_rate: f32) -> Self {
        Self {
            // SAFETY: by the caller's promise.
            host_list: unsafe { block.in_events.as_ref() },
            last_frame: block.frames_count.saturating_sub(1),
            sample_rate: f64::from(sample_rate),
            param: Cell::new(None),
            transports: Default::default(),
            newest_transport: Cell::new(0),
        }
    }

    /// The list to give the framework. It points to `self`.
    pub(super) fn list(&self) -> clap_input_events {
        clap_input_events { ctx: from_ref(self).cast_mut().cast(), size: Some(size), get: Some(get) }
    }

    fn mended_param(&self, mut event: clap_event_param_value) -> *const clap_event_header {
        event.header.time = self.last_frame;
        self.param.set(Some(event));
        // SAFETY: nothing writes to the cell while the reference lives.
        unsafe { &*self.param.as_ptr() }.as_ref().map_or(null(), |event| from_ref(event).cast())
    }

    fn mended_transport(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        event.header.time = event.header.time.min(self.last_frame);
        if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
            let seconds = f64::from(event.header.time) / self.sample_rate;
            let beats = seconds * event.tempo / 60.0;
            event.song_pos_beats =
                event.song_pos_beats.wrapping_sub((beats * CLAP_BEATTIME_FACTOR as f64) as i64);
            event.song_pos_seconds =
                event.song_pos_seconds.wrapping_sub((seconds * CLAP_SECTIME_FACTOR as f64) as i64);
        }
        if self.transports[self.newest_transport.get()].get().is_none_or(|(newest, _)| newest != index) {
            self.newest_transport.update(|slot| 1 - slot);
        }
        let slot = &self.transports[self.newest_transport.get()];
        slot.set(Some((index, event)));
        // SAFETY: nothing writes to the cell while the reference lives.
        unsafe { &*slot.as_ptr() }.as_ref().map_or(null(), |(_, event)| from_ref(event).cast())
    }
}

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: the framework passes the result of `list`, during the block.
    unsafe {
        let events = &*(*list).ctx.cast::<TidyEvents>();
        events.host_list.and_then(|list| Some(list.size?(list))).unwrap_or(0)
    }
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `size`. An event in the core space is the struct that its type names.
    unsafe {
        let events = &*(*list).ctx.cast::<TidyEvents>();
        let event = events.host_list.and_then(|list| Some(list.get?(list, index))).unwrap_or(null());
        let Some(header) = event.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID) else {
            return null();
        };
        match header.type_ {
            CLAP_EVENT_MIDI_SYSEX => null(),
            CLAP_EVENT_TRANSPORT => events.mended_transport(index, *event.cast()),
            CLAP_EVENT_PARAM_VALUE | CLAP_EVENT_PARAM_MOD if header.time > events.last_frame => {
                events.mended_param(*event.cast())
            }
            _ => event,
        }
    }
}
