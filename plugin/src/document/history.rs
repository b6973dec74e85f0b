//! Undo and redo, while playback goes on adding to the timeline.

use std::mem::{replace, swap};
use std::ops::Range;

use concord_core::timeline::{Edits, TempoMap};

use super::music::Music;

const STEPS_KEPT: usize = 200;
/// Some 20 MB. The history ends before its timelines hold more.
const SPANS_KEPT: usize = 400_000;

/// What to exchange with the music to get to the other side of a change.
pub(super) enum Step {
    Edits(Edits),
    Grid(Option<TempoMap>, bool),
    Whole(Box<Music>),
}

impl Step {
    /// The lightest way back from `now` to `before`, if they differ.
    pub fn between(before: Music, now: &Music) -> Option<Self> {
        if before == *now {
            return None;
        }
        let grid = Self::Grid(
            before.timeline.song_grid.clone(),
            before.origins.grid_is_fixed,
        );
        let leads_back = |mut step: Self| {
            let mut tried = now.clone();
            step.exchange(&mut tried);
            (tried == before).then(|| {
                step.exchange(&mut tried);
                step
            })
        };
        let light = [Self::Edits(before.timeline.edits()), grid]
            .into_iter()
            .find_map(leads_back);
        Some(light.unwrap_or_else(|| Self::Whole(before.into())))
    }

    /// Whether it touches what was heard, so that a pass under way cannot go on across it.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Whole(_))
    }

    fn exchange(&mut self, music: &mut Music) {
        match self {
            Self::Edits(other) => {
                let current = music.timeline.edits();
                music.timeline.set_edits(replace(other, current));
            }
            Self::Grid(grid, is_fixed) => {
                swap(grid, &mut music.timeline.song_grid);
                swap(is_fixed, &mut music.origins.grid_is_fixed);
            }
            Self::Whole(other) => {
                // The project's tempo is the host's, and no step of ours takes it back.
                if music.timeline.tempo.is_some() {
                    other.timeline.tempo.clone_from(&music.timeline.tempo);
                }
                swap(&mut **other, music);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Back,
    Forward,
}

#[derive(Default)]
pub(super) struct History {
    past: Vec<Step>,
    future: Vec<Step>,
}

impl History {
    pub fn remember(&mut self, step: Step) {
        self.future.clear();
        self.past.push(step);
        let spans = |step: &Step| match step {
            Step::Whole(music) => music.timeline.spans().len(),
            _ => 0,
        };
        while self.past.len() > STEPS_KEPT
            || self.past[..self.past.len() - 1]
                .iter()
                .map(spans)
                .sum::<usize>()
                > SPANS_KEPT
        {
            self.past.remove(0);
        }
    }

    /// Gives every step what a pass has added without being a step, so that undoing loses none of it.
    pub fn share(&mut self, music: &Music, seconds: &Range<f64>) {
        for step in self.past.iter_mut().chain(&mut self.future) {
            if let Step::Whole(other) = step {
                other.fill_gaps(music, seconds);
            }
        }
    }

    pub fn next(&self, direction: Direction) -> Option<&Step> {
        match direction {
            Direction::Back => self.past.last(),
            Direction::Forward => self.future.last(),
        }
    }

    /// Says whether there was a step to take.
    pub fn go(&mut self, direction: Direction, music: &mut Music) -> bool {
        let (from, to) = match direction {
            Direction::Back => (&mut self.past, &mut self.future),
            Direction::Forward => (&mut self.future, &mut self.past),
        };
        let Some(mut step) = from.pop() else {
            return false;
        };
        step.exchange(music);
        to.push(step);
        true
    }
}
