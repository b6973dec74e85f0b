//! The changes that the user makes to the timeline.

use std::ops::Range;

use concord_core::labels::Interval;
use concord_core::timeline::Timeline;

pub enum Edit {
    /// Fixes these chords, in this order, whatever later passes hear.
    Correct(Vec<Interval>),
    /// Drops the correction that covers most of these seconds.
    Revert(Range<f64>),
    /// Empties the timeline. What is still being analysed is dropped with it.
    Clear,
}

impl Edit {
    pub(super) fn apply(self, timeline: &mut Timeline) {
        match self {
            Self::Correct(chords) => {
                for chord in chords {
                    timeline.correct(chord.start..chord.end, chord.label);
                }
            }
            Self::Revert(seconds) => {
                // Snapping may show a correction a little away from where it was made.
                let overlap = |it: &Interval| it.end.min(seconds.end) - it.start.max(seconds.start);
                let corrections = timeline.corrections().iter();
                if let Some(&nearest) = corrections.max_by(|a, b| overlap(a).total_cmp(&overlap(b)))
                {
                    timeline.revert(nearest.start..nearest.end);
                }
            }
            Self::Clear => *timeline = Timeline::default(),
        }
    }
}
