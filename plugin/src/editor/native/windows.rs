//! The keyboard's focus and dragging a file out, on Windows.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use baseview::WindowContext;
use drag::{DragItem, Image, Options};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::failure::Failure;

const PICTURE: &[u8] = include_bytes!("drag.png");
const WM_LBUTTONUP: u32 = 0x0202;

type TimerProc = unsafe extern "system" fn(isize, u32, usize, u32);

#[link(name = "user32")]
unsafe extern "system" {
    safe fn GetFocus() -> isize;
    safe fn GetParent(window: isize) -> isize;
    safe fn SetFocus(window: isize) -> isize;
    safe fn ReleaseCapture() -> i32;
    fn SetTimer(window: isize, id: usize, milliseconds: u32, call: TimerProc) -> usize;
    fn KillTimer(window: isize, id: usize) -> i32;
    fn PostMessageW(window: isize, message: u32, w: usize, l: isize) -> i32;
}

thread_local! {
    static PENDING: Cell<Option<(WindowContext, PathBuf)>> = const { Cell::new(None) };
}

pub struct Native {
    window: Option<isize>,
}

impl Native {
    pub fn attach(window: &WindowContext) -> Self {
        let window = handle(window);
        Self { window }
    }

    /// The window library swallows every key while we have the focus, so the host gets that back.
    pub fn pass_on_keys(&mut self, to_host: bool) {
        if let Some(window) = self
            .window
            .filter(|window| to_host && GetFocus() == *window)
        {
            SetFocus(GetParent(window));
        }
    }

    pub fn set_typing(&mut self, _: &WindowContext, typing: bool) {
        if let Some(window) = self.window.filter(|_| typing) {
            SetFocus(window);
        }
        self.pass_on_keys(!typing);
    }

    /// Here nothing stands between the window and its resizing.
    pub fn set_resizing(&mut self, _on: bool) {}

    /// `DoDragDrop` runs a message loop until the drop. Inside a frame, no other frame could be
    /// drawn meanwhile, so a timer starts the drag between frames.
    pub fn drag(&mut self, window: &WindowContext, file: &Path) -> Result<(), Failure> {
        let file = std::path::absolute(file)?;
        // SAFETY: `start_drag` has the signature of a TIMERPROC, and runs on this thread.
        if unsafe { SetTimer(0, 0, 0, start_drag) } == 0 {
            return Err(std::io::Error::last_os_error().into());
        }
        PENDING.set(Some((window.clone(), file)));
        Ok(())
    }
}

fn handle(window: &WindowContext) -> Option<isize> {
    match window.window_handle().ok()?.as_raw() {
        RawWindowHandle::Win32(handle) => Some(handle.hwnd.get()),
        _ => None,
    }
}

unsafe extern "system" fn start_drag(_: isize, _: u32, timer: usize, _: u32) {
    // SAFETY: it is the timer that `drag` set.
    unsafe { KillTimer(0, timer) };
    let Some((window, file)) = PENDING.take() else {
        return;
    };
    // Told later that it had lost the mouse, the window library would release the drag's hold on it.
    ReleaseCapture();
    let (item, picture) = (DragItem::Files(vec![file]), Image::Raw(PICTURE.to_vec()));
    // The `drag` crate unwraps, and a panic must not reach the host's message loop.
    let drag = std::panic::AssertUnwindSafe(|| {
        drag::start_drag(&window, item, picture, |_, _| {}, Options::default())
    });
    if let Ok(Err(cause)) = std::panic::catch_unwind(drag) {
        nice_plug::nice_error!("cannot drag the MIDI file: {cause}");
    }
    if let Some(window) = handle(&window) {
        // The drag swallowed the release of the button.
        // SAFETY: posting to a window that has closed meanwhile merely fails.
        unsafe { PostMessageW(window, WM_LBUTTONUP, 0, 0) };
    }
}
