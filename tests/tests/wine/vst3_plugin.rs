//! The VST3, with as little of a host as its editor needs.

#![allow(non_snake_case)]

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::os::windows::ffi::OsStrExt;
use std::ptr::null_mut;
use std::slice;

use concord_tests::built_library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};
use windows_sys::Win32::System::LibraryLoader::{GetProcAddress, LoadLibraryW};

use crate::daw::Plugin;
use crate::window::Window;

pub struct Vst3 {
    component: ComPtr<IComponent>,
    editor: Option<(ComPtr<IPlugView>, ComPtr<IPlugFrame>)>,
}

fn factory() -> ComPtr<IPluginFactory> {
    type Entry = unsafe extern "system" fn() -> *mut IPluginFactory;
    let path: Vec<u16> = built_library()
        .as_os_str()
        .encode_wide()
        .chain([0])
        .collect();
    unsafe {
        let name = c"GetPluginFactory".as_ptr().cast();
        let entry = GetProcAddress(LoadLibraryW(path.as_ptr()), name).unwrap();
        let entry: Entry = std::mem::transmute(entry);
        ComPtr::from_raw(entry()).unwrap()
    }
}

impl Plugin for Vst3 {
    fn load(state: &[u8]) -> Self {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        let (factory, mut object) = (factory(), null_mut());
        unsafe {
            let mut class: PClassInfo = std::mem::zeroed();
            factory.getClassInfo(0, &mut class);
            factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            assert_eq!(component.initialize(null_mut()), kResultOk);
            let stream = stream.as_com_ref().unwrap().as_ptr();
            assert_eq!(component.setState(stream), kResultOk);
            Self {
                component,
                editor: None,
            }
        }
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        unsafe {
            self.component
                .getState(stream.as_com_ref().unwrap().as_ptr())
        };
        stream.0.take().into_inner()
    }

    fn open_editor(&mut self, window: Window) {
        let controller = self.component.cast::<IEditController>().unwrap();
        let frame = ComWrapper::new(Frame(window)).to_com_ptr().unwrap();
        unsafe {
            let view = ComPtr::from_raw(controller.createView(ViewType::kEditor)).unwrap();
            let mut size: ViewRect = std::mem::zeroed();
            view.setFrame(frame.as_ptr());
            view.getSize(&mut size);
            fit(window, size);
            assert_eq!(view.attached(window.handle(), kPlatformTypeHWND), kResultOk);
            self.editor = Some((view, frame));
        }
    }

    fn close_editor(&mut self) {
        if let Some((view, _frame)) = self.editor.take() {
            unsafe {
                assert_eq!(view.removed(), kResultOk);
                view.setFrame(null_mut());
            }
        }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        unsafe { self.component.terminate() };
    }
}

fn fit(frame: Window, size: ViewRect) {
    frame.resize((size.right - size.left, size.bottom - size.top));
}

struct Frame(Window);

impl Class for Frame {
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        unsafe {
            fit(self.0, *size);
            ComRef::from_raw(view).unwrap().onSize(size)
        }
    }
}

#[derive(Default)]
struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// Callers need not ask for the value.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if let Some(place) = unsafe { place.as_mut() } {
        *place = value;
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, to: *mut c_void, bytes: int32, count: *mut int32) -> tresult {
        unsafe {
            let to = slice::from_raw_parts_mut(to.cast(), bytes as usize);
            answer(count, self.0.borrow_mut().read(to).unwrap() as int32)
        }
    }

    unsafe fn write(&self, from: *mut c_void, bytes: int32, count: *mut int32) -> tresult {
        unsafe {
            let from = slice::from_raw_parts(from.cast(), bytes as usize);
            answer(count, self.0.borrow_mut().write(from).unwrap() as int32)
        }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let to = match mode {
            IBStream_::IStreamSeekMode_::kIBSeekSet => SeekFrom::Start(offset as u64),
            IBStream_::IStreamSeekMode_::kIBSeekEnd => SeekFrom::End(offset),
            _ => SeekFrom::Current(offset),
        };
        unsafe { answer(position, self.0.borrow_mut().seek(to).unwrap() as int64) }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        unsafe { answer(position, self.0.borrow().position() as int64) }
    }
}
