use super::scores::{Scores, State, state_count};
use crate::model::Evidence;
use crate::simd::{largest, vectorised};
use std::ops::Range;

/// Steps that one candidate explains best.
pub struct Run {
    pub steps: Range<usize>,
    pub state: State,
}

/// The best division of `steps`, each with its weight in frames, when every change costs
/// `reluctance` times the usual.
///
/// As all changes cost the same, a change always comes from the best path so far. So each state
/// needs only the step at which it was entered, and no table of back pointers.
pub fn runs(steps: impl Iterator<Item = (Evidence, f32)>, reluctance: f32) -> Vec<Run> {
    // Totals are relative to the best path's.
    let (mut totals, mut entered) = (vec![0f32; state_count()], vec![0u32; state_count()]);
    let (mut scores, mut leaders) = (Vec::new(), Vec::new());
    for (step, (evidence, weight)) in steps.enumerate() {
        let heard = Scores::new(&evidence);
        let change_cost = heard.costs.change * reluctance;
        heard.all(&mut scores);
        let state = vectorised(
            #[inline(always)]
            || {
                for ((total, entered), score) in totals.iter_mut().zip(&mut entered).zip(&scores) {
                    *entered = if *total < -change_cost {
                        step as u32
                    } else {
                        *entered
                    };
                    *total = total.max(-change_cost) + score * weight;
                }
                let (most, mut state) = (largest(&totals), u32::MAX);
                for (at, total) in (0..).zip(totals.iter_mut()) {
                    state = state.min(if *total == most { at } else { u32::MAX });
                    *total -= most;
                }
                (state as usize).min(totals.len() - 1)
            },
        );
        leaders.push((state, entered[state] as usize));
    }
    let (mut runs, mut end) = (Vec::new(), leaders.len());
    while end > 0 {
        let (state, start) = leaders[end - 1];
        runs.push(Run {
            steps: start..end,
            state,
        });
        end = start;
    }
    runs.reverse();
    runs
}
