//! An editor in a host's window, in either format.

use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use crate::display::{Display, Size};

/// The editors' background colour.
const BACKDROP: [u8; 3] = [0x12, 0x14, 0x1a];
/// Long enough for software OpenGL on a busy machine. Only a failing test waits this long.
pub const TIMEOUT: Duration = Duration::from_secs(40);

/// A host's calls on one plugin's editor.
pub trait Gui {
    /// Makes an instance of the plugin whose table has this ID.
    fn new(table_id: &str, log: Log) -> Self;
    /// Prepares an editor, with no window yet.
    fn create(&mut self);
    fn attach(&mut self, parent: u32);
    /// Tries to open an editor, closes it again, and says whether it opened.
    fn try_open(&mut self, parent: u32) -> bool;
    fn destroy(&mut self);
    fn size(&mut self) -> Size;
    fn set_scale(&mut self, scale: f32);
    /// Returns the nearest size that the editor allows.
    fn constrain(&mut self, size: Size) -> Size;
    /// Returns whether the editor took it.
    fn set_size(&mut self, size: Size) -> bool;
    /// One turn of the host's main loop.
    fn idle(&mut self);
    /// As a host's generic controls do.
    fn set_first_parameter(&mut self, position: f64);
    fn save(&mut self) -> Vec<u8>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    Perform(f64),
    End,
}

/// What the plugin has told the host.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Entries>>);

#[derive(Default)]
pub struct Entries {
    pub edits: Vec<(Edit, ThreadId)>,
    pub requested_size: Option<Size>,
    pub resize_requests: usize,
    pub refuses_resizes: bool,
    /// How often a CLAP plugin has reported its window as closed.
    pub closings: usize,
    /// The thread that last marked the project as changed.
    pub dirtied_on: Option<ThreadId>,
}

impl Log {
    pub fn get(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap()
    }

    pub fn edit(&self, edit: Edit) {
        self.get().edits.push((edit, std::thread::current().id()));
    }

    /// Returns whether the host agrees.
    pub fn request_resize(&self, size: Size) -> bool {
        let mut entries = self.get();
        entries.resize_requests += 1;
        entries.requested_size = Some(size).filter(|_| !entries.refuses_resizes);
        !entries.refuses_resizes
    }
}

pub struct Session<G: Gui> {
    pub gui: G,
    pub log: Log,
    pub display: Display,
    /// Pixels to a point.
    pub scale: f32,
}

impl<G: Gui> Session<G> {
    pub fn new(table_id: &str, system_scale: Option<f32>) -> Self {
        let (display, log) = (Display::new(system_scale), Log::default());
        Self { gui: G::new(table_id, log.clone()), log, scale: display.scale, display }
    }

    /// A host on Windows passes the desktop's scale on.
    pub fn create(&mut self, host_scale: Option<f32>) {
        self.gui.create();
        host_scale.or(cfg!(windows).then_some(self.display.scale)).inspect(|scale| self.set_scale(*scale));
    }

    /// Opens the editor in a window of the size that it reports, and returns that size.
    pub fn open(&mut self, host_scale: Option<f32>) -> Size {
        self.create(host_scale);
        let size = self.gui.size();
        self.display.resize(size);
        self.gui.attach(self.display.window);
        size
    }

    pub fn set_scale(&mut self, scale: f32) {
        self.scale = scale;
        self.gui.set_scale(scale);
    }

    /// Runs the host's main loop until a condition holds.
    pub fn run_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            self.display.dispatch();
            self.gui.idle();
            let requested = self.log.get().requested_size.take();
            requested.inspect(|size| self.display.resize(*size));
            if is_done(self) {
                return;
            }
            if start.elapsed() > TIMEOUT {
                self.display.screenshot("timed-out");
                panic!("timed out before {what}; sizes {:?}", self.display.sizes());
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn pixels(&self, (width, height): Size) -> Size {
        ((width as f32 * self.scale).round() as u32, (height as f32 * self.scale).round() as u32)
    }

    /// Waits until both windows have this size in points, and the picture reaches the far corner.
    pub fn assert_filled(&mut self, points: Size) {
        let ((width, height), margin) = (self.pixels(points), (10.0 * self.scale) as u32);
        self.run_until("the picture filled the window", |session| {
            let bottom = |inset: u32| session.display.image(width - 4 * margin, height - inset, (1, 1));
            let is_drawn =
                bottom(1) == BACKDROP && bottom(margin - 2) == BACKDROP && bottom(margin + 3) != BACKDROP;
            session.display.sizes() == [(width, height); 2] && is_drawn
        });
        if cfg!(windows) {
            // There the editor learns of a refused resize in its next frame.
            self.run_until("the editor knew its size", |session| session.gui.size() == (width, height));
        }
        assert_eq!(self.gui.size(), (width, height));
    }

    pub fn move_pointer(&self, x: f32, y: f32) {
        self.display.move_pointer(x * self.scale, y * self.scale);
    }

    /// Clicks at a place in points.
    pub fn click(&self, x: f32, y: f32) {
        self.move_pointer(x, y);
        self.display.button(true);
        self.display.button(false);
    }

    /// Presses the button at a place in points, and waits until the editor has drawn a change near it.
    pub fn press_and_wait(&mut self, x: f32, y: f32) {
        let (left, top) = self.pixels((x as u32 - 8, y as u32 - 8));
        let nearby = |session: &Self| session.display.image(left, top, session.pixels((16, 16)));
        let before = nearby(self);
        self.move_pointer(x, y);
        self.rest();
        self.display.button(true);
        self.run_until("the press was drawn", |session| nearby(session) != before);
        self.rest();
    }

    /// Lets a few frames pass. The editor takes a press and a move in one frame as a press at the new place.
    pub fn rest(&mut self) {
        let start = Instant::now();
        self.run_until("the pointer had rested", |_| start.elapsed() > Duration::from_millis(500));
    }

    /// Waits for a gesture to end, and returns all the edits since the last call.
    pub fn take_gesture(&mut self) -> Vec<(Edit, ThreadId)> {
        self.run_until("a gesture ended", |session| {
            session.log.get().edits.iter().any(|edit| edit.0 == Edit::End)
        });
        std::mem::take(&mut self.log.get().edits)
    }

    /// Clicks the Bypass switch, at the top right of a window of this size, and checks that it moves.
    pub fn assert_click_lands(&mut self, (width, _): Size) {
        self.click(width as f32 - 75.0, 26.0);
        let edits: Vec<Edit> = self.take_gesture().into_iter().map(|edit| edit.0).collect();
        assert!(matches!(edits[..], [Edit::Begin, Edit::Perform(0.0 | 1.0), Edit::End]), "{edits:?}");
    }
}
