//! From a project's tempo automation to a tempo map.

use super::error::ProjectError;
use crate::timeline::{Meter, TempoMap};

/// Seven hours at 120 BPM. It bounds the work that a file can ask for.
pub const LAST_BEAT: f64 = 50_000.0;
/// A smooth ramp is cut this finely, which keeps it within a millisecond.
const STEPS_PER_BEAT: f64 = 8.0;

/// A corner of the tempo line. Two at one time make a jump.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub time: f64,
    pub bpm: f64,
}

/// The unit of the points' times, and how the DAW goes from one point to the next.
#[derive(Clone, Copy, PartialEq)]
pub enum Ramps {
    OverBeats,
    OverSeconds,
    /// Over beats, but the tempo is held for each sixteenth note, as Live does.
    BySixteenths,
}

/// `points` are in order of time, and the first one's tempo holds before it. `meters` are by
/// quarter notes; of two at one place, the later counts.
pub fn map(
    points: &[Point],
    ramps: Ramps,
    meters: &[(f64, Meter)],
) -> Result<TempoMap, ProjectError> {
    if let Some(point) = points.iter().find(|it| !(1.0..2000.0).contains(&it.bpm)) {
        return Err(ProjectError::tempo(format!("a tempo of {} BPM", point.bpm)));
    }
    let from_zero = |point: &Point| Point {
        time: point.time.max(0.0),
        ..*point
    };
    let start = points.first().map(|first| Point {
        time: 0.0,
        ..*first
    });
    let points: Vec<_> = (start.into_iter())
        .chain(points.iter().map(from_zero))
        .collect();
    if points.is_empty() || !points.is_sorted_by(|a, b| a.time <= b.time) {
        return Err(ProjectError::tempo("tempo points that are out of order"));
    }
    let mut steps = match ramps {
        Ramps::BySixteenths => by_sixteenths(&points),
        _ => smooth(&points, ramps),
    };
    steps.dedup_by_key(|(_, bpm)| *bpm);
    let mut meters = meters.to_vec();
    meters.sort_by(|a, b| a.0.total_cmp(&b.0));
    TempoMap::from_steps(&changes(steps), &changes(meters))
        .ok_or_else(|| ProjectError::tempo("changes that make no grid"))
}

/// The changes that count: within reach, and not replaced at once by the next.
fn changes<T>(steps: Vec<(f64, T)>) -> Vec<(f64, T)> {
    let mut changes = Vec::<(f64, T)>::new();
    for (beats, value) in steps.into_iter().filter(|(beats, _)| *beats <= LAST_BEAT) {
        let replaced = changes.pop_if(|(last, _)| beats - *last < 1e-6);
        let beats = replaced.map_or(beats.max(0.0), |(last, _)| last);
        changes.push((beats, value));
    }
    changes
}

/// The tempo at a time. After a jump, it is the new one.
pub fn bpm_at(points: &[Point], time: f64) -> f64 {
    let next = points.partition_point(|point| point.time <= time);
    let from = points[next.saturating_sub(1)];
    match points.get(next) {
        Some(to) if next > 0 => {
            from.bpm + (to.bpm - from.bpm) * (time - from.time) / (to.time - from.time)
        }
        _ => from.bpm,
    }
}

fn by_sixteenths(points: &[Point]) -> Vec<(f64, f64)> {
    let end = points[points.len() - 1].time.min(LAST_BEAT);
    (0..=(4.0 * end).ceil() as u32)
        .map(|sixteenth| f64::from(sixteenth) / 4.0)
        .map(|beats| (beats, bpm_at(points, beats)))
        .collect()
}

/// Short steps, each of which takes exactly as long as its part of the ramp.
fn smooth(points: &[Point], ramps: Ramps) -> Vec<(f64, f64)> {
    let (mut steps, mut reached) = (Vec::new(), 0.0);
    for pair in points.windows(2) {
        let (from, to) = (pair[0].bpm, pair[1].bpm);
        let length = pair[1].time - pair[0].time;
        let beats_in = |length: f64, bpm: f64| match ramps {
            Ramps::OverSeconds => length * bpm / 60.0,
            _ => length,
        };
        let count = match from == to {
            true => 1.0,
            false => (beats_in(length, from.midpoint(to)) * STEPS_PER_BEAT).ceil(),
        };
        for step in 0..count as u64 {
            let [first, last] = [step, step + 1].map(|at| from + (to - from) * at as f64 / count);
            let bpm = match ramps == Ramps::OverBeats && (last - first).abs() > 1e-3 {
                true => (last - first) / (last / first).ln(),
                false => first.midpoint(last),
            };
            steps.push((reached, bpm));
            reached += beats_in(length / count, bpm);
            if reached > LAST_BEAT || !count.is_finite() {
                return steps;
            }
        }
    }
    steps.push((reached, points[points.len() - 1].bpm));
    steps
}
