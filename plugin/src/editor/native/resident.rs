//! A host may unload the plugin while a file dialog is still open. The dialog's thread can be
//! neither stopped nor waited for, so its code has to stay.

use std::ffi::c_void;

#[cfg(target_os = "linux")]
pub fn keep_library_loaded() {
    use std::ffi::{c_char, c_int};

    const RTLD_LAZY_NOLOAD_NODELETE: c_int = 0x1 | 0x4 | 0x1000;
    unsafe extern "C" {
        /// `info` is a `Dl_info`: four pointers, of which the first is the library's path.
        fn dladdr(address: *const c_void, info: *mut [*const c_char; 4]) -> c_int;
        fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    }

    let mut info = [std::ptr::null(); 4];
    // SAFETY: the path comes from `dladdr`, and with NOLOAD no new code is run.
    unsafe {
        if dladdr(keep_library_loaded as *const c_void, &raw mut info) != 0 {
            dlopen(info[0], RTLD_LAZY_NOLOAD_NODELETE);
        }
    }
}

#[cfg(target_os = "windows")]
pub fn keep_library_loaded() {
    const PIN_FROM_ADDRESS: u32 = 0x1 | 0x4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const c_void, module: *mut isize) -> i32;
    }

    let mut module = 0;
    // SAFETY: the address lies in this library, and `module` outlives the call.
    unsafe {
        GetModuleHandleExW(
            PIN_FROM_ADDRESS,
            keep_library_loaded as *const c_void,
            &raw mut module,
        )
    };
}
