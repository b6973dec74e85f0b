//! The keyboard's focus, scaling and dragging a file out, on Windows.

mod dragging;

use std::path::Path;

use baseview::WindowContext;
use nice_plug::editor::ParentWindowHandle;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows::Win32::Foundation::HWND;
use windows::Win32::UI::HiDpi::{GetDpiForSystem, GetDpiForWindow};
use windows::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows::Win32::UI::WindowsAndMessaging::{GetParent, USER_DEFAULT_SCREEN_DPI};

use super::failure::Failure;

pub struct Native {
    window: Option<HWND>,
}

impl Native {
    pub fn attach(window: &WindowContext) -> Self {
        let window = match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Win32(handle)) => Some(HWND(handle.hwnd.get() as _)),
            _ => None,
        };
        Self { window }
    }

    /// In a host that follows each monitor, the window library sizes the window by the system's
    /// scale but draws by the host's, which the framework refuses until the window exists.
    pub fn likely_scale(parent: Option<&ParentWindowHandle>) -> Option<f64> {
        // SAFETY: the system checks the handle, and answers 0 for a bad one.
        let dpi = unsafe {
            match parent {
                Some(ParentWindowHandle::Win32Hwnd(it)) => GetDpiForWindow(HWND(it.get() as _)),
                _ => GetDpiForSystem(),
            }
        };
        (dpi > 0).then(|| f64::from(dpi) / f64::from(USER_DEFAULT_SCREEN_DPI))
    }

    /// The window library swallows every key while we have the focus, so the host gets that back.
    pub fn pass_on_keys(&mut self, to_host: bool) {
        // SAFETY: these take nothing but handles, which the system checks.
        unsafe {
            if let Some(window) = self.window.filter(|it| to_host && GetFocus() == *it) {
                let _ = SetFocus(GetParent(window).ok());
            }
        }
    }

    pub fn set_typing(&mut self, _: &WindowContext, typing: bool) {
        if typing && self.window.is_some() {
            // SAFETY: as above. Its error may only mean that no window had the focus before.
            let _ = unsafe { SetFocus(self.window) };
        }
        self.pass_on_keys(!typing);
    }

    /// Here nothing stands between the window and its resizing.
    pub fn set_resizing(&mut self, _on: bool) {}

    pub fn drag(&mut self, _: &WindowContext, file: &Path) -> Result<(), Failure> {
        dragging::start(
            self.window.ok_or("the window has closed")?,
            &std::path::absolute(file)?,
        )
    }
}
