//! The editor used as a person would, through egui_kittest.

mod correcting;
mod display;
mod exporting;
mod files;
mod music;
mod ranges;
mod session;
