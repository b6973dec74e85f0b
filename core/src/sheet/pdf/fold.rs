//! Bars into lines, with passages that are played again at once put between repeat signs.

use crate::sheet::measure::Measure;
use crate::sheet::page::BARS_PER_LINE;

/// In bars. A shorter repeat would break up the lines, and a player loses track of a longer one.
const SHORTEST: usize = 3;
const LONGEST: usize = 32;
/// Costs, such that saving four bars is just worth a short line before the repeat.
const WRITTEN_BAR: usize = 3;
const SHORT_LINE: usize = 7;
const REPEAT: usize = 2;

/// Bars that start a line, and how often they are played.
pub struct Passage<'a> {
    pub bars: &'a [Measure],
    pub times: usize,
}

/// The passages that make the tidiest page.
pub fn fold(bars: &[Measure]) -> Vec<Passage<'_>> {
    // For each bar: the cost from there to the end, and the length and times of the first passage.
    let mut best = vec![(0, 0, 0); bars.len() + 1];
    // For each distance: how many bars from here on equal the bar that far ahead.
    let mut matching = [0; LONGEST + 1];
    for at in (0..bars.len()).rev() {
        let left = bars.len() - at;
        for (distance, count) in matching.iter_mut().enumerate() {
            let alike = |later: &Measure| later.sounds_like(&bars[at]);
            let goes_on = bars.get(at + distance).is_some_and(alike);
            *count = if goes_on { *count + 1 } else { 0 };
        }
        let plain = (1..=BARS_PER_LINE.min(left))
            .rev()
            .map(|length| (length, 1));
        let repeats = (SHORTEST..=LONGEST).flat_map(|length| {
            let most = 1 + matching[length] / length;
            let times = [most, most - 1].into_iter().filter(|times| *times > 1);
            times.map(move |times| (length, times))
        });
        let cost = |(length, times): (usize, usize)| {
            let is_short = length % BARS_PER_LINE != 0 && (times > 1 || length < left);
            let own = WRITTEN_BAR * length
                + SHORT_LINE * usize::from(is_short)
                + REPEAT * usize::from(times > 1);
            (own + best[at + length * times].0, length, times)
        };
        let choices = plain.chain(repeats).map(cost);
        best[at] = choices.min_by_key(|(cost, ..)| *cost).unwrap_or((0, 1, 1));
    }
    let (mut passages, mut at) = (Vec::new(), 0);
    while at < bars.len() {
        let (_, length, times) = best[at];
        let bars = &bars[at..at + length];
        passages.push(Passage { bars, times });
        at += length * times;
    }
    passages
}
