//! Sorted lists of things that last from a start to an end.

use crate::decode::Span;
use crate::labels::Interval;
use std::ops::Range;

/// Times are kept to a tenth of a millisecond, so that storing them loses nothing.
pub const TICKS_PER_SECOND: f64 = 1e4;
/// A week. Times further from zero than this are not believed.
pub const FARTHEST_SECONDS: f64 = 7.0 * 24.0 * 3600.0;

/// Something with a start and an end, kept in a sorted list without overlaps.
pub trait Stretch: Clone {
    fn times(&self) -> (f64, f64);
    fn set_times(&mut self, start: f64, end: f64);

    /// Moves every time in it to where `map` says.
    fn retime(&mut self, map: &dyn Fn(f64) -> f64) {
        let (start, end) = self.times();
        self.set_times(map(start), map(end));
    }
}

macro_rules! stretch {
    ($($type:ty),*) => {$(
        impl $crate::timeline::stretch::Stretch for $type {
            fn times(&self) -> (f64, f64) {
                (self.start, self.end)
            }

            fn set_times(&mut self, start: f64, end: f64) {
                (self.start, self.end) = (start, end);
            }
        }
    )*};
}
pub(super) use stretch;
stretch!(Span, Interval, Range<f64>);

/// `None` for times that are empty, absurd or not numbers.
pub fn on_ticks((start, end): (f64, f64)) -> Option<(f64, f64)> {
    let [start, end] =
        [start, end].map(|seconds| (seconds * TICKS_PER_SECOND).round() / TICKS_PER_SECOND);
    (-FARTHEST_SECONDS <= start && start < end && end <= FARTHEST_SECONDS).then_some((start, end))
}

pub fn put<T: Stretch>(list: &mut Vec<T>, mut new: T) {
    if let Some((start, end)) = on_ticks(new.times()) {
        new.set_times(start, end);
        let at = cut_out(list, start, end);
        list.insert(at, new);
    }
}

/// Empties the time from `start` to `end`, and returns the place of that gap in the list.
pub fn cut_out<T: Stretch>(list: &mut Vec<T>, start: f64, end: f64) -> usize {
    let touched = places(list, &(start..end));
    let rest = |old: Option<&T>, times: &dyn Fn((f64, f64)) -> (f64, f64)| {
        let (mut old, (from, to)) = (old?.clone(), times(old?.times()));
        old.set_times(from, to);
        (from < to).then_some(old)
    };
    let before = rest(list[touched.clone()].first(), &|(from, _)| (from, start));
    let after = rest(list[touched.clone()].last(), &|(_, to)| (end, to));
    let at = touched.start + usize::from(before.is_some());
    list.splice(touched, before.into_iter().chain(after));
    at
}

/// Empties a stretch of time that a caller gave, which may be no time at all.
pub fn erase<T: Stretch>(list: &mut Vec<T>, seconds: &Range<f64>) {
    if let Some((start, end)) = on_ticks(within_reach(seconds).times()) {
        cut_out(list, start, end);
    }
}

/// What overlaps a stretch of time, uncut.
pub fn touching<'a, T: Stretch>(list: &'a [T], seconds: &Range<f64>) -> &'a [T] {
    &list[places(list, seconds)]
}

/// What lies in a stretch of time, cut at its ends.
pub fn part<T: Stretch>(list: &[T], seconds: &Range<f64>) -> Vec<T> {
    let cut = |item: &T| {
        let (mut item, (start, end)) = (item.clone(), item.times());
        item.set_times(start.max(seconds.start), end.min(seconds.end));
        item
    };
    touching(list, seconds).iter().map(cut).collect()
}

/// Puts each of `items` where `map` moves it.
pub fn put_retimed<T: Stretch>(list: &mut Vec<T>, items: Vec<T>, map: &dyn Fn(f64) -> f64) {
    for mut item in items {
        item.retime(map);
        put(list, item);
    }
}

/// The seconds that two stretches share; negative if they lie apart.
pub fn overlap(a: &impl Stretch, b: &impl Stretch) -> f64 {
    a.times().1.min(b.times().1) - a.times().0.max(b.times().0)
}

/// So that "from here on" can be said with infinity.
pub fn within_reach(seconds: &Range<f64>) -> Range<f64> {
    let near = |time: f64| time.clamp(-FARTHEST_SECONDS, FARTHEST_SECONDS);
    near(seconds.start)..near(seconds.end)
}

fn places<T: Stretch>(list: &[T], seconds: &Range<f64>) -> Range<usize> {
    let first = list.partition_point(|item| item.times().1 <= seconds.start);
    let count = list[first..].partition_point(|item| item.times().0 < seconds.end);
    first..first + if seconds.is_empty() { 0 } else { count }
}
