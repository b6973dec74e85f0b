//! Two hours take little memory.

use crate::played::Played;
use concord_core::beats::{BeatListener, Hints, find_grid};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Bytes of one thread.
#[derive(Clone, Copy)]
struct Usage {
    held: isize,
    peak: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { held: 0, peak: 0 }) };
}

struct Counting;

fn count(bytes: isize) {
    let Usage { held, peak } = USAGE.get();
    USAGE.set(Usage {
        held: held + bytes,
        peak: peak.max(held + bytes),
    });
}

// SAFETY: every call is passed on to the system's allocator, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-layout.size().cast_signed());
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn usage_of<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage { held: 0, peak: 0 });
    (work(), USAGE.get())
}

#[test]
fn two_hours_get_their_grid_within_ten_megabytes() {
    let played = Played::to_a_click(126.5, 0.25, 120 * 253 / 2);
    let heard = played.heard();
    let (_, stored) = usage_of(|| heard.clone());
    let (grid, search) = usage_of(|| find_grid(&heard, &[], &Hints::default()).unwrap());
    assert_eq!((grid.bpm(), grid.is_steady()), (126.5, true));
    played.assert_beats_of(&grid);
    assert!(stored.held + search.peak < 10_000_000, "{}", search.peak);
}

#[test]
fn the_listeners_memory_does_not_grow() {
    let mut listener = BeatListener::new(48_000.0, 0.0).unwrap();
    let mut listen = |seconds| (0..10 * seconds).for_each(|_| drop(listener.push(&[0.1; 4800])));
    listen(24);
    let ((), later) = usage_of(|| listen(48));
    assert!(
        later.held < 1000 && later.peak < 1_000_000,
        "{} and {}",
        later.held,
        later.peak
    );
}
