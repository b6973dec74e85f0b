//! Undo and redo, while playback goes on adding to the timeline.

use std::mem;

use concord_core::labels::Interval;
use concord_core::timeline::Timeline;

const STEPS_KEPT: usize = 200;
/// A whole timeline can take half a megabyte, so the history ends before it holds more of them.
const CLEARS_KEPT: usize = 8;

/// What to exchange with the timeline to get to the other side of a change.
enum Step {
    Corrections(Vec<Interval>),
    Whole(Box<Timeline>),
}

impl Step {
    fn exchange(self, timeline: &mut Timeline) -> Self {
        match self {
            Self::Corrections(other) => {
                let current = timeline.corrections().to_vec();
                timeline.set_corrections(&other);
                Self::Corrections(current)
            }
            Self::Whole(other) => Self::Whole(mem::replace(timeline, *other).into()),
        }
    }
}

/// The methods that change a timeline say whether they did.
#[derive(Default)]
pub struct History {
    past: Vec<Step>,
    future: Vec<Step>,
}

impl History {
    /// For a change to the corrections alone.
    pub fn correct(&mut self, timeline: &mut Timeline, change: impl FnOnce(&mut Timeline)) -> bool {
        let before = timeline.corrections().to_vec();
        change(timeline);
        let changed = before != timeline.corrections();
        if changed {
            self.remember(Step::Corrections(before));
        }
        changed
    }

    pub fn replace(&mut self, timeline: &mut Timeline, change: impl FnOnce(&mut Timeline)) -> bool {
        let changed = !timeline.is_empty();
        if changed {
            self.remember(Step::Whole(timeline.clone().into()));
            change(timeline);
        }
        changed
    }

    /// Lets the timelines on the other side of a clear hear a pass too, so undoing loses none of it.
    pub fn hear(&mut self, learn: impl Fn(&mut Timeline) -> bool) {
        for step in self.past.iter_mut().chain(&mut self.future) {
            if let Step::Whole(timeline) = step {
                learn(timeline);
            }
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, timeline: &mut Timeline) -> bool {
        self.past
            .pop()
            .map(|step| self.future.push(step.exchange(timeline)))
            .is_some()
    }

    pub fn redo(&mut self, timeline: &mut Timeline) -> bool {
        self.future
            .pop()
            .map(|step| self.past.push(step.exchange(timeline)))
            .is_some()
    }

    fn remember(&mut self, step: Step) {
        self.future.clear();
        self.past.push(step);
        let clears = |steps: &[Step]| {
            steps
                .iter()
                .filter(|step| matches!(step, Step::Whole(_)))
                .count()
        };
        while self.past.len() > STEPS_KEPT || clears(&self.past) > CLEARS_KEPT {
            self.past.remove(0);
        }
    }
}
