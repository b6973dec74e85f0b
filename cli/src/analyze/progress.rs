//! One progress bar for a whole run. It is drawn only on a terminal, and only for long work.

use std::cell::Cell;
use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const STEPS_A_FILE: u64 = 1000;
/// Work that is over sooner than this needs no bar.
const QUIET_START: Duration = Duration::from_millis(500);

pub struct Progress {
    bar: ProgressBar,
    shown: Once,
}

impl Progress {
    pub fn new(files: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::hidden()
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        bar.set_length(files as u64 * STEPS_A_FILE);
        Self {
            bar,
            shown: Once::new(),
        }
    }

    /// One file's share of the bar, which is filled when it is dropped.
    pub fn file(&self) -> FileProgress<'_> {
        FileProgress {
            run: self,
            steps_done: Cell::new(0),
        }
    }

    /// Takes the bar off the screen while `write` prints.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    fn advance(&self, steps: u64) {
        if self.bar.elapsed() >= QUIET_START {
            self.shown
                .call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(steps);
    }
}

pub struct FileProgress<'a> {
    run: &'a Progress,
    steps_done: Cell<u64>,
}

impl FileProgress<'_> {
    pub fn set(&self, share: f64) {
        let steps = (share.min(1.0) * STEPS_A_FILE as f64) as u64;
        self.run
            .advance(steps.saturating_sub(self.steps_done.replace(steps)));
    }
}

impl Drop for FileProgress<'_> {
    fn drop(&mut self) {
        self.set(1.0);
    }
}
