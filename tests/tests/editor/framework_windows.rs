//! As `framework.rs`, for the fault that shows only on Windows.

use std::cell::Cell;
use std::rc::Rc;

use nice_plug_egui::baseview::host::{Host, HostCallbacks};
use nice_plug_egui::baseview::*;

use crate::display::Display;

struct Closings(Rc<Cell<usize>>);

impl HostCallbacks for Closings {
    fn request_resize(&mut self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn destroyed(&mut self) {
        self.0.update(|count| count + 1);
    }
}

enum NoHandler {}

impl WindowHandler for NoHandler {
    fn draw(&self) -> Result<(), HandlerError> {
        match *self {}
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        match *self {}
    }

    fn on_event(&self, _: Event) -> EventStatus {
        match *self {}
    }
}

#[test]
#[ignore = "opens real windows"]
fn failed_window() {
    let (_display, closings) = (Display::new(None), Rc::default());
    let host = Host::new().with_callbacks(Closings(Rc::clone(&closings)));
    let no_opengl = |_| Err::<NoHandler, _>(std::io::Error::other("no OpenGL").into());
    assert!(Window::create_with_host(WindowSettings::new(), no_opengl, host).is_err());
    assert_eq!(closings.get(), 1);
}
