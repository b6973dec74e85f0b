//! The answer for the live display.

use super::viterbi::runs;
use super::{Evidence, candidates};
use crate::chord::Label;

/// Higher than the timeline's: a change cannot be taken back once it has been shown.
const CHANGE_COST: f32 = 9.0;

/// Follows the newest chord without flickering.
#[derive(Clone)]
pub struct LiveChord {
    state: Option<candidates::State>,
    shown: (Label, f32),
    /// What the last update heard. The first guess at a change is often wrong, so a new name
    /// must be heard twice running.
    heard: Label,
}

impl Default for LiveChord {
    fn default() -> Self {
        Self {
            state: None,
            shown: (Label::NoChord, 0.0),
            heard: Label::NoChord,
        }
    }
}

impl LiveChord {
    pub fn shown(&self) -> (Label, f32) {
        self.shown
    }

    /// Whether the last update heard what is shown.
    pub fn is_steady(&self) -> bool {
        self.heard == self.shown.0
    }

    /// Takes the network's view of the last two seconds, of which `fresh` frames are new.
    pub fn update(&mut self, recent: &[Evidence], fresh: usize) {
        let Some(run) = runs(recent.iter().map(|frame| (*frame, 1.0)), CHANGE_COST).pop() else {
            return;
        };
        let frames = run.steps.len() as f32;
        let evidence = Evidence::mean(recent[run.steps].iter().map(|frame| (*frame, 1.0)));
        let (scores, named) = (evidence.scores(), candidates::name(&evidence));
        // A caller who asks seldom should not have to ask twice.
        let confirmed = std::mem::replace(&mut self.heard, named.0) == named.0 || fresh > 3;
        let beaten = |shown| (scores.of(run.state) - scores.of(shown)) * frames > CHANGE_COST;
        if (confirmed && self.state.is_none_or(beaten)) || named.0 == self.shown.0 {
            (self.state, self.shown) = (Some(run.state), named);
        }
    }
}
