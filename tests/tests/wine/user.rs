//! The mouse and the keyboard, at a person's pace. Places are on the screen.

use std::thread::sleep;
use std::time::Duration;

use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;

use crate::window::{Point, Window};

const STEPS: i32 = 8;

pub fn pause() {
    sleep(Duration::from_millis(100));
}

pub fn point((x, y): Point) {
    let (width, height) = Window::desktop().size();
    // Of 65,536 parts of the screen, to the middle of the pixel.
    let parts = |at: i32, extent: i32| (2 * at + 1) * 32_768 / extent;
    let flags = MOUSEEVENTF_MOVE | MOUSEEVENTF_ABSOLUTE;
    unsafe { mouse_event(flags, parts(x, width), parts(y, height), 0, 0) };
    pause();
}

pub fn glide(from: Point, to: Point) {
    for step in 1..=STEPS {
        let between = |from: i32, to: i32| from + (to - from) * step / STEPS;
        point((between(from.0, to.0), between(from.1, to.1)));
    }
}

pub fn hold(at: Point) {
    glide((at.0 - STEPS, at.1), at);
    unsafe { mouse_event(MOUSEEVENTF_LEFTDOWN, 0, 0, 0, 0) };
    pause();
}

pub fn release() {
    unsafe { mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0) };
    pause();
}

pub fn click(at: Point) {
    hold(at);
    release();
}

fn key(key: u16, flags: u32) {
    unsafe {
        let scan_code = MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC);
        keybd_event(key as u8, scan_code as u8, flags, 0);
    }
    pause();
}

pub fn press(code: u16) {
    key(code, 0);
    key(code, KEYEVENTF_KEYUP);
}

pub fn type_text(text: &str) {
    for unit in text.encode_utf16() {
        let [code, modifiers] = unsafe { VkKeyScanW(unit) }.to_le_bytes();
        if modifiers == 0 {
            press(code.into());
        } else {
            key(VK_SHIFT, 0);
            press(code.into());
            key(VK_SHIFT, KEYEVENTF_KEYUP);
        }
    }
}
