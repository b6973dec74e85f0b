//! What the window library leaves to each system: dragging files in and out, sharing the
//! keyboard with the host, and outliving the editor with a dialog.

#[cfg(target_os = "linux")]
mod drop_relay;
mod failure;
#[cfg(target_os = "macos")]
mod macos;
// macOS never unloads a library that has thread-local variables.
#[cfg(not(target_os = "macos"))]
pub mod resident;
#[cfg(target_os = "windows")]
mod windows;
#[cfg(target_os = "linux")]
mod x11;
#[cfg(target_os = "linux")]
mod xdnd;

#[cfg(target_os = "windows")]
pub use self::windows::Native;
#[cfg(target_os = "macos")]
pub use macos::Native;
#[cfg(target_os = "linux")]
pub use x11::Native;
