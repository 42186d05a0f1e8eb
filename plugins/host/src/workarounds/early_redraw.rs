//! A redraw that is requested before an X11 window is shown.
//!
//! A host may take any time between creating an editor and showing it. The framework asks the Present
//! extension for the next frame, but listens for the answer only once its window is mapped. If the answer
//! comes first, the window waits for it for ever and stays black. So it is sent a `MapNotify` as it is made.

use std::error::Error;

use x11rb::connection::RequestConnection;
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// Call this before the window's event loop starts.
pub(crate) fn listen_for_frames(window: u32) -> Result<(), Box<dyn Error>> {
    let (connection, _) = x11rb::connect(None)?;
    if connection.extension_information("Present")?.is_some() {
        let mapped =
            MapNotifyEvent { response_type: MAP_NOTIFY_EVENT, event: window, window, ..Default::default() };
        // With no mask, it goes only to the client that made the window.
        connection.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?;
    }
    Ok(())
}
