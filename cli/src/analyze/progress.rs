//! One progress bar for a whole run. It is drawn only on a terminal.

use std::cell::Cell;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const STEPS_A_FILE: u64 = 1000;
/// Work that is over sooner than this needs no bar.
const QUIET_START: Duration = Duration::from_millis(500);

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(files: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::new(files as u64 * STEPS_A_FILE)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        Self(bar)
    }

    /// One file's share of the bar, which is filled when it is dropped.
    pub fn file(&self) -> FileProgress<'_> {
        FileProgress {
            bar: &self.0,
            steps_shown: Cell::new(0),
        }
    }

    /// Takes the bar off the screen while `write` prints.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.0.elapsed() < QUIET_START {
            write()
        } else {
            self.0.suspend(write)
        }
    }
}

pub struct FileProgress<'a> {
    bar: &'a ProgressBar,
    steps_shown: Cell<u64>,
}

impl FileProgress<'_> {
    pub fn set(&self, share: f64) {
        if self.bar.elapsed() >= QUIET_START {
            let steps = (share.min(1.0) * STEPS_A_FILE as f64) as u64;
            self.bar
                .inc(steps.saturating_sub(self.steps_shown.replace(steps)));
        }
    }
}

impl Drop for FileProgress<'_> {
    fn drop(&mut self) {
        if self.bar.elapsed() >= QUIET_START {
            self.set(1.0);
        } else {
            self.bar
                .update(|state| state.set_pos(state.pos() + STEPS_A_FILE));
        }
    }
}
