//! A window's handle, and what any thread may ask of it.

use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, POINT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::ClientToScreen;
use windows_sys::Win32::UI::Controls::WM_MOUSELEAVE;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// Right and down; also a width and a height.
pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window(usize);

fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

const RUN_JOB: u32 = WM_APP;

unsafe extern "system" fn receive(window: HWND, message: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    if message != RUN_JOB {
        return unsafe { DefWindowProcW(window, message, w, l) };
    }
    unsafe { (*(l as *mut &mut dyn FnMut()))() };
    0
}

impl Window {
    /// A borderless one in front of all others, which the calling thread must serve.
    pub fn create(title: &str, (x, y): Point, (width, height): Point) -> Self {
        let title = wide(title);
        unsafe {
            let class = WNDCLASSW {
                lpfnWndProc: Some(receive),
                lpszClassName: title.as_ptr(),
                ..WNDCLASSW::default()
            };
            RegisterClassW(&class);
            let (name, none) = (title.as_ptr(), null_mut());
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let window = CreateWindowExW(
                0, name, name, style, x, y, width, height, none, none, none, none,
            );
            SetForegroundWindow(window);
            Self::of(window).unwrap()
        }
    }

    fn of(handle: HWND) -> Option<Self> {
        (!handle.is_null()).then_some(Self(handle as usize))
    }

    pub fn desktop() -> Self {
        Self::of(unsafe { GetDesktopWindow() }).unwrap()
    }

    /// Only one that is shown.
    pub fn titled(title: &str) -> Option<Self> {
        Self::of(unsafe { FindWindowW(null(), wide(title).as_ptr()) })
            .filter(|window| unsafe { IsWindowVisible(window.handle()) } != 0)
    }

    /// For one made by [`Self::create`]. It is served even in the middle of a drag.
    pub fn on_its_thread<T: Send>(self, job: impl Fn() -> Option<T> + Sync) -> Option<T> {
        let mut result = None;
        let mut job: &mut dyn FnMut() = &mut || result = job();
        unsafe { SendMessageW(self.handle(), RUN_JOB, 0, &raw mut job as LPARAM) };
        result
    }

    pub fn handle(self) -> HWND {
        self.0 as HWND
    }

    pub fn child(self) -> Option<Self> {
        Self::of(unsafe { GetWindow(self.handle(), GW_CHILD) })
    }

    pub fn top_owner(self) -> Self {
        Self::of(unsafe { GetAncestor(self.handle(), GA_ROOTOWNER) }).unwrap()
    }

    pub fn size(self) -> Point {
        let mut rect = RECT::default();
        unsafe { GetClientRect(self.handle(), &mut rect) };
        (rect.right, rect.bottom)
    }

    pub fn resize(self, (width, height): Point) {
        let flags = SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE;
        unsafe { SetWindowPos(self.handle(), null_mut(), 0, 0, width, height, flags) };
    }

    pub fn on_screen(self, (x, y): Point) -> Point {
        let mut point = POINT { x, y };
        unsafe { ClientToScreen(self.handle(), &mut point) };
        (point.x, point.y)
    }

    pub fn close(self) {
        unsafe { PostMessageW(self.handle(), WM_CLOSE, 0, 0) };
    }

    pub fn tell_of_pointer_leaving(self) {
        unsafe { PostMessageW(self.handle(), WM_MOUSELEAVE, 0, 0) };
    }

    pub fn has_focus(self) -> bool {
        Self::of(self.input().hwndFocus) == Some(self)
    }

    /// The window of the same thread that has captured the mouse.
    pub fn mouse_holder(self) -> Option<Self> {
        Self::of(self.input().hwndCapture)
    }

    fn input(self) -> GUITHREADINFO {
        let mut info = GUITHREADINFO {
            cbSize: size_of::<GUITHREADINFO>() as u32,
            ..GUITHREADINFO::default()
        };
        unsafe {
            GetGUIThreadInfo(
                GetWindowThreadProcessId(self.handle(), null_mut()),
                &mut info,
            )
        };
        info
    }
}
