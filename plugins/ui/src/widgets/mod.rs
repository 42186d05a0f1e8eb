//! The controls. Each takes its name, range, text and help from the parameter table.

mod behaviour;
mod button;
mod card;
mod choice;
mod knob;
mod meters;
mod pad;
mod steps;
mod typing;

pub(super) use button::{button, icon_button};
pub use card::Card;
pub(super) use choice::{menu_entry, menu_of};
pub(super) use meters::Meters;
pub use pad::Travel;
pub(super) use typing::{Typing, select_all};
