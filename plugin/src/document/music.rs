//! All that an undo can take back.

use std::ops::Range;

use concord_core::decode::Span;
use concord_core::timeline::Timeline;
use serde::{Deserialize, Serialize};

use super::stretches::{common, spans_in, without};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Music {
    pub timeline: Timeline,
    pub origins: Origins,
}

/// Where parts of the timeline came from, which decides what playback may do to them.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Origins {
    /// What came from opened files. The track need never have had its sound.
    pub files: Vec<Range<f64>>,
    /// The song's grid came from a file or from the user.
    pub grid_is_fixed: bool,
    /// Or else it was found in this much playback, and less must not replace it.
    pub grid_seconds: f32,
}

impl Music {
    /// Takes what `other` has heard in `seconds`, where nothing has been heard here.
    pub fn fill_gaps(&mut self, other: &Self, seconds: &Range<f64>) {
        let ours: Vec<_> = spans_in(&self.timeline, seconds).map(times).collect();
        for gap in without(seconds, &ours) {
            let spans: Vec<_> = spans_in(&other.timeline, &gap).collect();
            self.timeline.record(&spans);
        }
        self.timeline.tuning_cents = self.timeline.tuning_cents.or(other.timeline.tuning_cents);
    }
}

impl Origins {
    pub fn forget_files(&mut self, seconds: &Range<f64>) {
        let rest = |file| without(file, std::slice::from_ref(seconds));
        self.files = self.files.iter().flat_map(rest).collect();
    }

    pub fn add_file(&mut self, seconds: Range<f64>) {
        self.forget_files(&seconds);
        let at = self
            .files
            .partition_point(|file| file.start < seconds.start);
        self.files.insert(at, seconds);
    }

    /// What lay in `seconds` is now where `map` says.
    pub fn move_files(&mut self, seconds: &Range<f64>, map: impl Fn(f64) -> f64) {
        let moved: Vec<_> = (self.files.iter())
            .filter_map(|file| common(file, seconds))
            .collect();
        self.forget_files(seconds);
        for file in moved {
            self.add_file(map(file.start)..map(file.end));
        }
    }
}

fn times(span: Span) -> Range<f64> {
    span.start..span.end
}
