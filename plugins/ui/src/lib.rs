//! The editor toolkit: the theme, the widgets, the meters and the preset browser.
//!
//! ```text
//!  audio thread ── feed ──► Live ──► View::picture ─┐
//!                                    View::controls ┴─► Panel ── gestures ──► host
//! ```
//!
//! A plugin implements [`View`]. It draws its picture from [`Live`], and names its controls by their IDs in
//! the parameter table, from which a [`Panel`] takes all the rest.

#![forbid(unsafe_code)]

mod edits;
mod feed;
mod keys;
mod live;
mod memory;
pub mod paint;
mod panel;
mod presets;
mod shell;
mod spectrum;
pub mod theme;
mod widgets;

use descant_dsp::Processor;
pub use edits::Host;
pub use egui;
use egui::{Color32, Rect, Ui, Vec2};
pub use feed::{Feed, Moment, Tap};
pub use keys::Claim;
pub use live::{Live, Sound};
pub use memory::Memory;
pub use panel::Panel;
pub use shell::{Plugin, Shell};
pub use spectrum::{Plot, Spectrum};
pub use widgets::{Card, Travel};

/// One plugin's own part of its editor. A new one is made each time that the window opens.
pub trait View<P: Processor>: Send {
    /// The colour and the measures. They never change.
    fn look(&self) -> Look;

    /// Draws the live picture, which takes whatever room the controls leave.
    fn picture(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel, live: &Live<P>);

    /// Lays out the controls under the picture, in the order of the signal.
    fn controls(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel);
}

/// What sets one editor apart at a glance. Measures are in points.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// The colour of whatever is live or set.
    pub accent: Color32,
    /// The size of a new window.
    pub size: Vec2,
    /// The least size at which nothing is clipped.
    pub smallest: Vec2,
    /// The height that [`View::controls`] is given.
    pub controls_height: f32,
}

impl Look {
    /// The greatest size, which fills a 4K screen at 150 %.
    pub const LARGEST: Vec2 = Vec2::new(2560.0, 1440.0);
}
