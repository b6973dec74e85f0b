//! Each way to correct a chord, as one undo step.

use concord_core::chord::Label;
use concord_core::timeline::Entry;

use super::Scene;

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
        scene.shared.edit(|timeline| {
            // At a gap, what a chord gives up has no neighbour to go to.
            timeline.correct(self.seconds.min(to)..self.seconds.max(to), Label::NoChord);
            for entry in self.before.iter().chain(&self.after) {
                let (start, end) = self.stretch(entry, to);
                timeline.correct(start..end, entry.label);
            }
        });
    }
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
    scene
        .shared
        .edit(|timeline| timeline.correct(entry.start..entry.end, label));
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
    scene.shared.edit(|timeline| {
        timeline.correct(entry.start..at, entry.label);
        timeline.correct(at..entry.end, entry.label);
    });
}

/// `entry` takes over the time of `neighbour`.
pub fn merge(scene: &Scene, entry: &Entry, neighbour: &Entry) {
    let both = entry.start.min(neighbour.start)..entry.end.max(neighbour.end);
    scene
        .shared
        .edit(|timeline| timeline.correct(both, entry.label));
}

/// Shows what was heard again.
pub fn revert(scene: &Scene, entry: &Entry) {
    scene.shared.edit(|timeline| {
        // Snapping may show a correction a little away from where it was made.
        let overlap = |start: f64, end: f64| end.min(entry.end) - start.max(entry.start);
        let spans = timeline
            .corrections()
            .iter()
            .map(|correction| (correction.start, correction.end));
        if let Some((start, end)) =
            spans.max_by(|a, b| overlap(a.0, a.1).total_cmp(&overlap(b.0, b.1)))
        {
            timeline.revert(start..end);
        }
    });
}
