//! The editor's controls. They take clicks but never the keyboard, which stays the host's.

mod button;
mod icon;
mod inputs;
mod layout;
mod menu;
mod symbol;
mod text;

pub use button::Button;
pub use concord_core::sheet::with_accidentals;
pub use icon::Icon;
pub use inputs::{slider, switch, text_field};
pub use layout::{card, cut_top, divider, row, row_from_right};
pub use menu::{dropdown, menu, menu_heading, menu_item, stepper};
pub use symbol::Symbol;
pub use text::{caption, describe, line, meter, percent};
