//! A window that takes dropped files, and that files are dragged from.

use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard};

use windows::Win32::Foundation::{
    DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, HWND, POINTL, S_OK,
};
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::*;
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS as Keys};
use windows::Win32::UI::Shell::{BHID_DataObject, IShellItem, SHCreateItemFromParsingName};
use windows_core::{BOOL, HRESULT, HSTRING, Ref, Result, implement};
use windows_sys::Win32::UI::Shell::DragQueryFileW;

use crate::window::Window;

#[derive(Default)]
pub struct Drops {
    pub hovered: AtomicBool,
    files: Mutex<Vec<PathBuf>>,
}

impl Drops {
    pub fn files(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.files.lock().unwrap()
    }
}

pub fn create(drops: Arc<Drops>) -> Window {
    let window = Window::create("Track", (10, 500), (100, 100));
    unsafe {
        OleInitialize(None).unwrap();
        RegisterDragDrop(HWND(window.handle()), &IDropTarget::from(Target(drops))).unwrap();
    }
    window
}

/// Returns at the drop. The button must be down already.
pub fn drag(file: &Path) {
    unsafe {
        let item: IShellItem = SHCreateItemFromParsingName(&HSTRING::from(file), None).unwrap();
        let data: IDataObject = item.BindToHandler(None, &BHID_DataObject).unwrap();
        let (source, mut effect) = (IDropSource::from(Source), DROPEFFECT_NONE);
        DoDragDrop(&data, &source, DROPEFFECT_COPY, &mut effect).unwrap();
    }
}

#[implement(IDropSource)]
struct Source;

impl IDropSource_Impl for Source_Impl {
    fn QueryContinueDrag(&self, _: BOOL, keys: Keys) -> HRESULT {
        if keys.contains(MK_LBUTTON) {
            S_OK
        } else {
            DRAGDROP_S_DROP
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}

#[implement(IDropTarget)]
struct Target(Arc<Drops>);

impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        _: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.DragOver(keys, at, effect)
    }

    fn DragOver(&self, _: Keys, _: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        unsafe { *effect &= DROPEFFECT_COPY };
        self.0.hovered.store(true, SeqCst);
        Ok(())
    }

    fn DragLeave(&self) -> Result<()> {
        self.0.hovered.store(false, SeqCst);
        Ok(())
    }

    fn Drop(&self, data: Ref<IDataObject>, _: Keys, _: &POINTL, _: *mut DROPEFFECT) -> Result<()> {
        self.DragLeave()?;
        let files = FORMATETC {
            cfFormat: CF_HDROP.0,
            ptd: null_mut(),
            dwAspect: DVASPECT_CONTENT.0,
            lindex: -1,
            tymed: TYMED_HGLOBAL.0 as u32,
        };
        let mut name = [0; 1024];
        let length = unsafe {
            let medium = data.ok()?.GetData(&files)?;
            DragQueryFileW(medium.u.hGlobal.0, 0, name.as_mut_ptr(), name.len() as u32)
        };
        let name = String::from_utf16_lossy(&name[..length as usize]);
        self.0.files().push(name.into());
        Ok(())
    }
}
