//! What an OpenGL window last drew.
//!
//! Debian's wine 8 never copies a child window's frames to the screen. So they are read from the
//! back buffer, which Mesa's software renderer leaves as it was.

use std::ptr::null_mut;

use windows_sys::Win32::Graphics::Gdi::{BITMAPINFOHEADER, DCX_CACHE, GetDCEx, ReleaseDC};
use windows_sys::Win32::Graphics::OpenGL::*;

use crate::window::{Point, Window};

pub struct Picture {
    size: Point,
    /// Blue, green, red and alpha, from the bottom row up.
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// Only on the window's own thread, so that no frame is half drawn.
    pub fn of(window: Window) -> Self {
        let size @ (width, height) = window.size();
        let mut pixels = vec![[0; 4]; (width * height) as usize];
        unsafe {
            let surface = GetDCEx(window.handle(), null_mut(), DCX_CACHE);
            let context = wglCreateContext(surface);
            assert_ne!(wglMakeCurrent(surface, context), 0);
            glReadBuffer(GL_BACK);
            let to = pixels.as_mut_ptr().cast();
            glReadPixels(0, 0, width, height, GL_BGRA_EXT, GL_UNSIGNED_BYTE, to);
            wglMakeCurrent(null_mut(), null_mut());
            wglDeleteContext(context);
            ReleaseDC(window.handle(), surface);
        }
        Self { size, pixels }
    }

    /// Red, green and blue.
    pub fn colour(&self, (x, y): Point) -> [u8; 3] {
        let (width, height) = self.size;
        assert!(x < width && y < height, "it is only {width} by {height}");
        let [blue, green, red, _] = self.pixels[((height - 1 - y) * width + x) as usize];
        [red, green, blue]
    }

    pub fn bmp(&self) -> Vec<u8> {
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: self.size.0,
            biHeight: self.size.1,
            biPlanes: 1,
            biBitCount: 32,
            ..BITMAPINFOHEADER::default()
        };
        let header: [u8; 40] = unsafe { std::mem::transmute(header) };
        let (start, pixels) = (14 + header.len(), self.pixels.as_flattened());
        let sizes = [start + pixels.len(), 0, start].map(|size| (size as u32).to_le_bytes());
        [b"BM", sizes.as_flattened(), &header, pixels].concat()
    }
}
