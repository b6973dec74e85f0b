//! The keyboard's focus, the pointer, dragging a file out, and drawing before macOS 14.

mod display_link;
mod dragging;

use std::path::Path;

use baseview::dpi::LogicalPosition;
use baseview::{MouseEvent, WindowContext};
use objc2_app_kit::NSView;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::failure::Failure;

pub struct Native;

impl Native {
    pub fn attach(window: &WindowContext) -> Self {
        if let Some(view) = view(window) {
            display_link::supply(view);
        }
        Self
    }

    /// Here the window library itself returns ignored keys to the host.
    pub fn pass_on_keys(&mut self, _to_host: bool) {}

    pub fn set_typing(&mut self, window: &WindowContext, typing: bool) {
        if typing && let Err(cause) = window.focus() {
            nice_plug::nice_error!("cannot take the keyboard: {cause}");
        }
    }

    /// A press comes with no place, and a window that is not in front has heard of no moves.
    pub fn move_before(event: &MouseEvent, window: &WindowContext) -> Option<MouseEvent> {
        let MouseEvent::ButtonPressed { modifiers, .. } = *event else {
            return None;
        };
        let view = view(window)?;
        let in_window = view.window()?.currentEvent()?.locationInWindow();
        let at = view.convertPoint_fromView(in_window, None);
        Some(MouseEvent::CursorMoved {
            position: LogicalPosition::new(at.x, at.y).to_physical(window.scale_factor()),
            modifiers,
        })
    }

    /// Here nothing stands between the window and its resizing.
    pub fn set_resizing(&mut self, _on: bool) {}

    pub fn drag(&mut self, window: &WindowContext, file: &Path) -> Result<(), Failure> {
        dragging::start(
            view(window).ok_or("the window has closed")?,
            &std::path::absolute(file)?,
        )
    }
}

fn view(window: &WindowContext) -> Option<&NSView> {
    match window.window_handle().ok()?.as_raw() {
        // SAFETY: the handle is that of a live view, and a `WindowContext` stays on the main thread.
        RawWindowHandle::AppKit(handle) => Some(unsafe { handle.ns_view.cast().as_ref() }),
        _ => None,
    }
}
