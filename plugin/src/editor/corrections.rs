//! Each way to correct a chord, as one undo step.

use concord_core::chord::Label;
use concord_core::labels::Interval;
use concord_core::timeline::Entry;

use super::scene::Scene;
use crate::document::Edit;

/// In seconds. No edit leaves a chord shorter than this.
const SHORTEST: f64 = 0.05;
/// Chords closer than this many seconds share a boundary.
const TOUCHING: f64 = 1e-3;

/// A place where a chord ends, begins, or both.
#[derive(Clone)]
pub struct Boundary {
    pub seconds: f64,
    before: Option<Entry>,
    after: Option<Entry>,
    /// How far it may move without swallowing a chord.
    limits: (f64, f64),
}

impl Boundary {
    pub fn at(entries: &[Entry], seconds: f64) -> Self {
        let next = entries.partition_point(|entry| entry.end < seconds + TOUCHING);
        let (earlier, later) = (entries[..next].last(), entries.get(next));
        let before = earlier.filter(|entry| seconds - entry.end < TOUCHING);
        let after = later.filter(|entry| entry.start - seconds < TOUCHING);
        let earliest = before
            .map(|entry| entry.start + SHORTEST)
            .or(earlier.map(|entry| entry.end));
        let latest = after
            .map(|entry| entry.end - SHORTEST)
            .or(later.map(|entry| entry.start));
        Self {
            seconds,
            before: before.cloned(),
            after: after.cloned(),
            limits: (
                earliest.unwrap_or(f64::MIN).min(seconds),
                latest.unwrap_or(f64::MAX).max(seconds),
            ),
        }
    }

    /// Where it lands when it is dragged to `seconds`, if it may go there.
    pub fn landing(&self, scene: &Scene, seconds: f64) -> Option<f64> {
        let (earliest, latest) = self.limits;
        Some(snapped(scene, seconds.clamp(earliest, latest)))
            .filter(|to| (earliest..=latest).contains(to))
    }

    /// The times of `entry` once this boundary is at `to`.
    pub fn stretch(&self, entry: &Entry, to: f64) -> (f64, f64) {
        let moved = |edge: f64| {
            if (edge - self.seconds).abs() < TOUCHING {
                to
            } else {
                edge
            }
        };
        (moved(entry.start), moved(entry.end))
    }

    pub fn move_to(&self, scene: &Scene, to: f64) {
        if (to - self.seconds).abs() < TOUCHING {
            return;
        }
        // At a gap, what a chord gives up has no neighbour to go to.
        let between = ((self.seconds.min(to), self.seconds.max(to)), Label::NoChord);
        let sides = self.before.iter().chain(&self.after);
        let sides = sides.map(|entry| (self.stretch(entry, to), entry.label));
        correct(scene, [between].into_iter().chain(sides));
    }
}

fn correct(scene: &Scene, chords: impl IntoIterator<Item = ((f64, f64), Label)>) {
    let interval = |(seconds, label)| as_heard(scene, seconds, label);
    scene.edit(Edit::Correct(chords.into_iter().map(interval).collect()));
}

fn as_heard(scene: &Scene, (start, end): (f64, f64), label: Label) -> Interval {
    let label = scene.settings.as_heard(label);
    Interval { start, end, label }
}

fn snapped(scene: &Scene, seconds: f64) -> f64 {
    scene
        .chart
        .tempo
        .as_ref()
        .map_or(seconds, |tempo| scene.settings.snap.apply(seconds, tempo))
}

pub fn middle(entry: &Entry) -> f64 {
    entry.start.midpoint(entry.end)
}

pub fn rename(scene: &Scene, entry: &Entry, label: Label) {
    correct(scene, [((entry.start, entry.end), label)]);
}

/// The grid line inside the chord that is nearest to `seconds`, or else to its middle.
pub fn split_point(scene: &Scene, entry: &Entry, seconds: f64) -> Option<f64> {
    let inside = entry.start + SHORTEST..=entry.end - SHORTEST;
    [seconds, middle(entry)]
        .map(|at| snapped(scene, at))
        .into_iter()
        .find(|at| inside.contains(at))
}

pub fn split(scene: &Scene, entry: &Entry, at: f64) {
    let halves = [(entry.start, at), (at, entry.end)];
    correct(scene, halves.map(|half| (half, entry.label)));
}

/// `entry` takes over the time of `neighbour`.
pub fn merge(scene: &Scene, entry: &Entry, neighbour: &Entry) {
    let both = (
        entry.start.min(neighbour.start),
        entry.end.max(neighbour.end),
    );
    correct(scene, [(both, entry.label)]);
}

/// Shows what was heard again.
pub fn revert(scene: &Scene, entry: &Entry) {
    scene.edit(Edit::Revert(entry.start..entry.end));
}

/// Returns the number of other places where the passage sounds.
pub fn repeat(scene: &Scene, entry: &Entry) -> usize {
    scene.edit(Edit::CorrectRepeats(as_heard(
        scene,
        (entry.start, entry.end),
        entry.label,
    )));
    scene
        .document
        .timeline()
        .repeats(entry.start..entry.end)
        .len()
}
