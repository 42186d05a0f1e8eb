//! As `framework.rs`, for the faults that show only on Windows.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use nice_plug::editor::ParentWindowHandle;
use nice_plug_egui::baseview::dpi::{LogicalSize, PhysicalSize};
use nice_plug_egui::baseview::host::{Host, HostCallbacks};
use nice_plug_egui::baseview::{
    Event, EventStatus, HandlerError, Window, WindowHandler, WindowSettings, WindowSize,
};
use windows_sys::Win32::UI::HiDpi::{DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE, SetThreadDpiAwarenessContext};

use crate::display::Display;

/// A host that refuses every size, and counts the windows that are reported as closed.
#[derive(Default)]
struct StrictHost(Rc<Cell<usize>>);

impl HostCallbacks for StrictHost {
    fn request_resize(&mut self, _: WindowSize) -> Result<(), HandlerError> {
        Err(std::io::Error::other("refused").into())
    }

    fn destroyed(&mut self) {
        self.0.update(|count| count + 1);
    }
}

/// An editor that keeps the width that it was last given.
#[derive(Default)]
struct Blank(Rc<Cell<u32>>);

impl WindowHandler for Blank {
    fn draw(&self) -> Result<(), HandlerError> {
        Ok(())
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.0.set(size.physical.width);
        Ok(())
    }

    fn on_event(&self, _: Event) -> EventStatus {
        EventStatus::Ignored
    }
}

#[test]
#[ignore = "opens real windows"]
fn failed_window() {
    let (_display, closings) = (Display::new(None), Rc::default());
    let host = Host::new().with_callbacks(StrictHost(Rc::clone(&closings)));
    let no_opengl = |_| Err::<Blank, _>(std::io::Error::other("no OpenGL").into());
    assert!(Window::create_with_host(WindowSettings::new(), no_opengl, host).is_err());
    assert_eq!(closings.get(), 1);
}

#[test]
#[ignore = "opens real windows"]
fn unannounced_size() {
    thread_local! {
        static WIDTH: Rc<Cell<u32>> = Rc::default();
        static CONTEXT: OnceCell<nice_plug_egui::baseview::WindowContext> = const { OnceCell::new() };
    }
    let _display = Display::new(None);
    let open = |context| {
        CONTEXT.with(|cell| drop(cell.set(context)));
        Ok(Blank(WIDTH.with(Rc::clone)))
    };
    let settings = WindowSettings::new().with_size(PhysicalSize::new(200, 200));
    let window = Window::create_with_host(settings, open, Host::new().with_callbacks(StrictHost::default()));
    CONTEXT.with(|context| context.get().unwrap().resize(PhysicalSize::new(300, 300))).unwrap();
    assert_eq!(window.unwrap().size().physical.width, 200);
    assert_eq!(WIDTH.with(|width| width.get()), 300);
}

#[test]
#[ignore = "opens real windows"]
fn window_scale() {
    // The framework takes a scale only from a host of this kind.
    unsafe { SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE) };
    let display = Display::new(None);
    let settings = WindowSettings::new().with_size(LogicalSize::new(100, 100)).wait_for_parent();
    let window = Window::create(settings, |_| Ok(Blank::default())).unwrap();
    window.suggest_fallback_scale_factor(2.0).unwrap();
    window.set_parent(&ParentWindowHandle::Win32Hwnd((display.window as isize).try_into().unwrap())).unwrap();
    assert_eq!(window.size().scale_factor, 1.0, "the scale is remembered");
    window.suggest_fallback_scale_factor(2.0).unwrap();
    assert_eq!(window.size().physical.width, (200.0 * display.scale) as u32, "it is scaled only once");
}
