//! Dragging a file out on Windows and macOS.

use std::path::{Path, PathBuf};

use drag::{DragItem, Image, Options};
use nice_plug_egui::baseview::WindowContext;

use super::failure::Failure;

/// macOS needs a picture under the pointer.
const PICTURE: &[u8] = include_bytes!("drag.png");

#[derive(Default)]
pub struct Native {}

impl Native {
    pub fn attach(_window: &WindowContext) -> Self {
        Self {}
    }

    /// Here the window library itself returns ignored keys to the host.
    pub fn pass_on_keys(&mut self, _to_host: bool) {}

    pub fn set_typing(&mut self, window: &WindowContext, typing: bool) {
        if typing && let Err(cause) = window.focus() {
            nice_plug::nice_error!("cannot take the keyboard: {cause}");
        }
    }

    /// Here nothing stands between the window and its resizing.
    pub fn set_resizing(&mut self, _on: bool) {}

    pub fn drag(&mut self, window: &WindowContext, file: &Path) -> Result<(), Failure> {
        let file = std::path::absolute(file)?;
        #[cfg(target_os = "windows")]
        let start = deferred::start;
        start(window, file)
    }
}

fn start(window: &WindowContext, file: PathBuf) -> Result<(), Failure> {
    let (item, picture) = (DragItem::Files(vec![file]), Image::Raw(PICTURE.to_vec()));
    Ok(drag::start_drag(
        window,
        item,
        picture,
        |_, _| {},
        Options::default(),
    )?)
}

/// `DoDragDrop` runs a message loop until the drop. Inside a frame, that loop would draw the next
/// frame while this one still borrows the window, so a timer starts the drag between frames.
#[cfg(target_os = "windows")]
mod deferred {
    use std::cell::Cell;
    use std::path::PathBuf;

    use nice_plug_egui::baseview::WindowContext;
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};

    use super::Failure;

    const WM_LBUTTONUP: u32 = 0x0202;

    type TimerProc = unsafe extern "system" fn(isize, u32, usize, u32);

    #[link(name = "user32")]
    unsafe extern "system" {
        fn SetTimer(window: isize, id: usize, milliseconds: u32, call: TimerProc) -> usize;
        fn KillTimer(window: isize, id: usize) -> i32;
        fn PostMessageW(window: isize, message: u32, w: usize, l: isize) -> i32;
    }

    thread_local! {
        static PENDING: Cell<Option<(WindowContext, PathBuf)>> = const { Cell::new(None) };
    }

    pub fn start(window: &WindowContext, file: PathBuf) -> Result<(), Failure> {
        // SAFETY: `fire` has the signature of a TIMERPROC, and runs on this thread.
        if unsafe { SetTimer(0, 0, 0, fire) } == 0 {
            return Err(std::io::Error::last_os_error().into());
        }
        PENDING.set(Some((window.clone(), file)));
        Ok(())
    }

    unsafe extern "system" fn fire(_: isize, _: u32, timer: usize, _: u32) {
        // SAFETY: it is the timer that `start` set.
        unsafe { KillTimer(0, timer) };
        let Some((window, file)) = PENDING.take() else {
            return;
        };
        // The `drag` crate unwraps, and a panic must not reach the host's message loop.
        let drag = std::panic::AssertUnwindSafe(|| super::start(&window, file));
        if let Ok(Err(cause)) = std::panic::catch_unwind(drag) {
            nice_plug::nice_error!("cannot drag the MIDI file: {cause}");
        }
        if let Ok(RawWindowHandle::Win32(handle)) = window.window_handle().map(|it| it.as_raw()) {
            // The drag swallowed the release of the button.
            // SAFETY: posting to a window that has closed meanwhile merely fails.
            unsafe { PostMessageW(handle.hwnd.get(), WM_LBUTTONUP, 0, 0) };
        }
    }
}
