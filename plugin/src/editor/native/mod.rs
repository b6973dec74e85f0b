//! What the window library leaves to each system: dragging a file out, outliving the editor with a
//! dialog, and on X11, handing keys back to the host.

mod failure;
// macOS never unloads a library that has thread-local variables.
#[cfg(not(target_os = "macos"))]
pub mod resident;
#[cfg(any(target_os = "windows", target_os = "macos"))]
mod system;
#[cfg(target_os = "linux")]
mod x11;
#[cfg(target_os = "linux")]
mod xdnd;

#[cfg(any(target_os = "windows", target_os = "macos"))]
pub use system::Native;
#[cfg(target_os = "linux")]
pub use x11::Native;
