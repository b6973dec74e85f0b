//! Counts a thread's use of the heap.
//!
//! It sees only code linked into this program. In a debug build the plugin framework has the
//! global allocator, and aborts on an allocation in `process`, so there this counts nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

pub struct Counting;

#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Panics if `work` allocates or frees on this thread.
#[track_caller]
pub fn forbid<T>(work: impl FnOnce() -> T) -> T {
    let before = CALLS.get();
    let result = work();
    assert_eq!(CALLS.get() - before, 0, "the audio thread used the heap");
    result
}
