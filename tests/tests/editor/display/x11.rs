//! A private X server, with a window that stands for the host's, a mouse and a keyboard.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::Size;

// X11's key codes.
pub const ESCAPE: u8 = 9;
pub const LETTER_A: u8 = 38;
pub const LETTER_R: u8 = 27;
pub const LETTER_V: u8 = 55;
pub const LETTER_X: u8 = 53;
pub const RETURN: u8 = 36;
pub const SPACE: u8 = 65;
pub const UP: u8 = 111;

/// With this variable set, the server has no GLX.
pub const NO_GLX: &str = "DESCANT_NO_GLX";

/// The server exits when this process's connection closes.
static SERVER: LazyLock<Mutex<(RustConnection, Child)>> = LazyLock::new(|| {
    let options = "-displayfd 1 -screen 0 2800x1600x24 -nolisten tcp -terminate".split(' ');
    let options = options.chain(std::env::var_os(NO_GLX).into_iter().flat_map(|_| ["-extension", "GLX"]));
    let xvfb = Command::new("Xvfb").args(options).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let (mut xvfb, mut number) = (xvfb.expect("Xvfb is not installed"), String::new());
    BufReader::new(xvfb.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    // SAFETY: every test starts by waiting for this, so no other thread is reading the environment.
    unsafe { std::env::set_var("DISPLAY", format!(":{}", number.trim())) };
    Mutex::new((x11rb::connect(None).unwrap().0, xvfb))
});

/// The display, which one test has at a time.
pub struct Display {
    server: MutexGuard<'static, (RustConnection, Child)>,
    root: Window,
    /// The host's window, at the screen's top left.
    pub window: Window,
    /// The desktop's pixels to a point.
    pub scale: f32,
}

impl Display {
    /// `system_scale` is the desktop's own setting, `Xft.dpi`, if it has one.
    pub fn new(system_scale: Option<f32>) -> Self {
        let server = SERVER.lock().unwrap_or_else(PoisonError::into_inner);
        let (x, root) = (&server.0, server.0.setup().roots[0].root);
        let resources = system_scale.map_or("\n".into(), |scale| format!("Xft.dpi: {}\n", 96.0 * scale));
        let (property, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        x.change_property8(PropMode::REPLACE, root, property, kind, resources.as_bytes()).unwrap();
        let (window, keys) = (x.generate_id().unwrap(), EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let attributes = CreateWindowAux::new()
            .background_pixel(0xff00ff)
            .event_mask(keys | EventMask::SUBSTRUCTURE_NOTIFY);
        x.create_window(0, window, root, 0, 0, 10, 10, 0, WindowClass::INPUT_OUTPUT, 0, &attributes).unwrap();
        x.map_window(window).unwrap().check().unwrap();
        Self { server, root, window, scale: system_scale.unwrap_or(1.0) }
    }

    fn x(&self) -> &RustConnection {
        &self.server.0
    }

    pub fn resize(&self, (width, height): Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.x().configure_window(self.window, &size).unwrap().check().unwrap();
    }

    /// As when a host destroys its window before it closes the editor. The click arrives too late to be
    /// answered, and the framework panics, as it does when a frame cannot be drawn.
    pub fn click_and_destroy_editor(&self) {
        let (x, event) = (self.x(), self.editor());
        let click =
            ButtonPressEvent { response_type: BUTTON_PRESS_EVENT, detail: 1, event, ..Default::default() };
        x.grab_server().unwrap();
        x.send_event(false, event, EventMask::BUTTON_PRESS, click).unwrap();
        x.destroy_window(event).unwrap();
        x.ungrab_server().unwrap().check().unwrap();
    }

    fn editor(&self) -> Window {
        self.x().query_tree(self.window).unwrap().reply().unwrap().children[0]
    }

    /// The sizes of the host's window and of the editor's inside it.
    pub fn sizes(&self) -> [Size; 2] {
        let geometry = |window| self.x().get_geometry(window).unwrap().reply().unwrap();
        [self.window, self.editor()].map(geometry).map(|found| (found.width.into(), found.height.into()))
    }

    /// Part of the screen, as red, green and blue bytes.
    pub fn image(&self, left: u32, top: u32, (width, height): Size) -> Vec<u8> {
        let (left, top, width, height) = (left as i16, top as i16, width as u16, height as u16);
        let image = self.x().get_image(ImageFormat::Z_PIXMAP, self.root, left, top, width, height, !0);
        image.unwrap().reply().unwrap().data.chunks(4).flat_map(|bgr| [bgr[2], bgr[1], bgr[0]]).collect()
    }

    pub fn move_pointer(&self, x: f32, y: f32) {
        xdotool(&["mousemove", &format!("{x:.0}"), &format!("{y:.0}")]);
    }

    pub fn button(&self, is_down: bool) {
        xdotool(&[if is_down { "mousedown" } else { "mouseup" }, "1"]);
    }

    pub fn press_key(&self, code: u8) {
        xdotool(&["key", &format!("{code:02}")]);
    }

    pub fn press_with_control(&self, code: u8) {
        xdotool(&["keydown", "ctrl", "key", &format!("{code:02}"), "keyup", "ctrl"]);
    }

    pub fn type_text(&self, text: &str) {
        xdotool(&["type", text]);
    }

    /// On X11 an editor has its own thread and connection, so the host has nothing to pass on.
    pub fn dispatch(&self) {}

    /// Whether a window has been put into the host's since the last call.
    pub fn has_had_child(&self) -> bool {
        self.x().sync().unwrap();
        let mut events = std::iter::from_fn(|| self.x().poll_for_event().unwrap());
        events.any(|event| matches!(event, Event::CreateNotify(_) | Event::ReparentNotify(_)))
    }

    /// The codes of the keys that the host's window has seen pressed since the last call.
    pub fn take_host_keys(&self) -> Vec<u8> {
        let events = std::iter::from_fn(|| self.x().poll_for_event().unwrap());
        events
            .filter_map(|event| if let Event::KeyPress(key) = event { Some(key.detail) } else { None })
            .collect()
    }
}

fn xdotool(arguments: &[&str]) {
    assert!(Command::new("xdotool").args(arguments).status().expect("xdotool is not installed").success());
}

impl Drop for Display {
    fn drop(&mut self) {
        self.button(false);
        self.x().destroy_window(self.window).unwrap().check().unwrap();
        self.take_host_keys();
    }
}
