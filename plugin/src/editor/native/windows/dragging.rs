//! Dragging a file out, in the form that Explorer gives it.

use std::cell::Cell;
use std::path::Path;

use windows::Win32::Foundation::{
    DRAGDROP_S_CANCEL, DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, HWND, LPARAM, S_OK, WPARAM,
};
use windows::Win32::System::Com::IDataObject;
use windows::Win32::System::Ole::{DROPEFFECT, DROPEFFECT_COPY, IDropSource, IDropSource_Impl};
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS};
use windows::Win32::UI::Input::KeyboardAndMouse::ReleaseCapture;
use windows::Win32::UI::Shell::{
    BHID_DataObject, IShellItem, SHCreateItemFromParsingName, SHDoDragDrop,
};
use windows::Win32::UI::WindowsAndMessaging::{KillTimer, PostMessageW, SetTimer, WM_LBUTTONUP};
use windows_core::{BOOL, HRESULT, HSTRING, implement};

use crate::editor::native::failure::Failure;

thread_local! {
    static PENDING: Cell<Option<(HWND, IDataObject)>> = const { Cell::new(None) };
}

/// A drag runs a message loop until the drop. Inside a frame, no other frame could be drawn
/// meanwhile, so a timer starts it between frames.
pub fn start(window: HWND, file: &Path) -> Result<(), Failure> {
    // SAFETY: the window library has started OLE on this thread, where the timer will run too.
    unsafe {
        let item: IShellItem = SHCreateItemFromParsingName(&HSTRING::from(file), None)?;
        let data = item.BindToHandler(None, &BHID_DataObject)?;
        if SetTimer(None, 0, 0, Some(run)) == 0 {
            return Err(std::io::Error::last_os_error().into());
        }
        PENDING.set(Some((window, data)));
    }
    Ok(())
}

unsafe extern "system" fn run(_: HWND, _: u32, timer: usize, _: u32) {
    // SAFETY: the timer is the one that `start` set, and posting to a closed window merely fails.
    unsafe {
        let _ = KillTimer(None, timer);
        let Some((window, data)) = PENDING.take() else {
            return;
        };
        // Told later that it had lost the mouse, the window library would take it from the drag.
        let _ = ReleaseCapture();
        if let Err(cause) = SHDoDragDrop(None, &data, &IDropSource::from(Source), DROPEFFECT_COPY) {
            nice_plug::nice_error!("cannot drag the MIDI file: {cause}");
        }
        // The drag swallowed the release of the button.
        let _ = PostMessageW(Some(window), WM_LBUTTONUP, WPARAM(0), LPARAM(0));
    }
}

#[implement(IDropSource)]
struct Source;

impl IDropSource_Impl for Source_Impl {
    fn QueryContinueDrag(&self, escaped: BOOL, held: MODIFIERKEYS_FLAGS) -> HRESULT {
        match (escaped.as_bool(), held.contains(MK_LBUTTON)) {
            (true, _) => DRAGDROP_S_CANCEL,
            (false, true) => S_OK,
            (false, false) => DRAGDROP_S_DROP,
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}
