//! The plugin's window.
//!
//! [`window`] ties a `View` to the host. The view draws a snapshot of the document, and again only
//! on input or for a new snapshot. Its panels change the document by sending commands.

mod advice;
mod bars;
mod builder;
mod chart;
mod chords;
mod corrections;
mod current;
mod dialogs;
mod drops;
mod export;
mod header;
mod inspector;
mod keyboard;
mod keys;
mod messages;
mod native;
mod range_strip;
pub mod scene;
pub mod screen;
mod selection;
mod settings;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod view;
mod widgets;
pub mod window;
