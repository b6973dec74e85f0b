//! What the music has done lately, which it is likely to do again.

use super::candidates::family;
use crate::chord::Label;

/// Twelve roots with either third, and no chord.
const FAMILIES: usize = 25;
/// In frames: how long a chord must be shown to be believed, and how long it is then remembered.
const BELIEVED_AFTER: usize = 6;
const REMEMBERED: usize = 650;

#[derive(Clone, Default)]
pub struct Familiar {
    now: usize,
    /// The family on show, and since when.
    shown: (usize, usize),
    /// The last two that were believed.
    believed: [usize; 2],
    /// Until when it is remembered that one family came after another.
    changes: [[usize; FAMILIES]; FAMILIES],
}

fn index(label: Label) -> usize {
    family(label).map_or(0, |(root, minor)| 1 + 2 * root.index() + usize::from(minor))
}

impl Familiar {
    /// Notes that `label` was on show for `frames` more.
    pub fn note(&mut self, label: Label, frames: usize) {
        let shown = index(label);
        if shown != self.shown.0 {
            self.shown = (shown, self.now);
        }
        self.now += frames;
        if self.now - self.shown.1 >= BELIEVED_AFTER {
            if self.believed[1] != shown {
                self.believed = [self.believed[1], shown];
            }
            self.changes[self.believed[0]][shown] = self.now + REMEMBERED;
        }
    }

    /// 0 for a change that was heard before, 1 for another way to a known chord, 2 for a new chord.
    pub fn strangeness(&self, next: Label) -> f32 {
        let (last, next) = (self.believed[1], index(next));
        let came_after = |before: usize| self.changes[before][next] > self.now;
        if next == last || came_after(last) {
            0.0
        } else if (0..FAMILIES).any(came_after) {
            1.0
        } else {
            2.0
        }
    }
}
