//! Feeds a parser seeded mutations of a file, and watches its memory and its time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const MAX_MEGABYTES: isize = 300;

/// Counts what each thread holds.
struct Counting;

thread_local! {
    /// Bytes now, and at most.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(bytes: isize) {
    let (now, most) = HELD.get();
    HELD.set((
        now.saturating_add(bytes),
        most.max(now.saturating_add(bytes)),
    ));
}

// SAFETY: every call is passed on to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Values at the edges of fields, and pieces of the text formats.
const PIECES: [&[u8]; 22] = [
    b"\0",
    b"\x01",
    b"\x7f",
    b"\x80",
    b"\0\0",
    b"\xff\xff",
    b"\0\0\0\0",
    b"\0\0\0\x01",
    b"\x01\0\0\0",
    b"\x7f\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\xff\xff\xff\xff",
    &[0; 8],
    &[0xff; 8],
    b"0",
    b"9",
    b"1e308",
    b"NaN",
    b"\"",
    b",",
    b"\n",
    "♭".as_bytes(),
];

fn mutated(original: &[u8], random: &mut StdRng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..4) {
        // Headers and indexes are at either end.
        let reach = bytes.len().min(*[64, 400, 1000].choose(random).unwrap());
        let at = match random.random_range(0..reach.max(1)) {
            distance if random.random_ratio(3, 4) => distance,
            distance => bytes.len().saturating_sub(distance + 1),
        };
        let piece = PIECES.choose(random).unwrap().iter().copied();
        match (random.random_range(0..12), bytes.get_mut(at)) {
            (0..2, Some(byte)) => *byte = random.random(),
            (2..4, Some(byte)) => *byte ^= 1 << random.random_range(0..8),
            (4, Some(_)) => drop(bytes.remove(at)),
            (5, _) => drop(bytes.splice(at..at, piece)),
            (6, _) if random.random() => bytes.truncate(at),
            _ => bytes[at..]
                .iter_mut()
                .zip(piece)
                .for_each(|(old, new)| *old = new),
        }
    }
    bytes
}

/// Reads a file, and says whether it was accepted.
pub type Parser = fn(&Path) -> bool;
/// A name, a sound file and its parser.
pub type Seed = (&'static str, Vec<u8>, Parser);

/// What went wrong on one file, if anything, or else whether it was accepted.
fn within_caps(parser: Parser, path: &Path, max_time: Duration) -> Result<bool, String> {
    HELD.set((0, 0));
    let start = Instant::now();
    let accepted = catch_unwind(AssertUnwindSafe(|| parser(path))).map_err(|_| "a panic")?;
    match (HELD.get().1 >> 20, start.elapsed()) {
        (megabytes, _) if megabytes > MAX_MEGABYTES => Err(format!("{megabytes} MB")),
        (_, time) if time > max_time => Err(format!("{time:?}")),
        _ => Ok(accepted),
    }
}

/// The file of each failure, and the one in hand should the process die, stay in `target/tmp`.
pub fn fuzz(seeds: Vec<Seed>, rounds: u64, max_time: Duration) {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let path = folder.path().join("mutant");
    let mut failures = Vec::new();
    for (index, (name, original, parser)) in seeds.into_iter().enumerate() {
        let mut accepted = 0;
        for round in 0..rounds {
            let mut random = StdRng::seed_from_u64(round << 8 | index as u64);
            fs::write(&path, mutated(&original, &mut random)).unwrap();
            match within_caps(parser, &path, max_time) {
                Ok(taken) => accepted += u64::from(taken),
                Err(fault) => {
                    let kept = folder
                        .path()
                        .with_file_name(format!("mutant-{index}-{round}"));
                    fs::copy(&path, &kept).unwrap();
                    failures.push(format!("{name}: {fault} on {}", kept.display()));
                }
            }
            // Some file systems wait for the disk when a file is overwritten.
            fs::remove_file(&path).unwrap();
        }
        println!("{name}: {accepted} of {rounds} accepted");
        assert!(
            0 < accepted && accepted < rounds,
            "{name}: {accepted} accepted"
        );
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
