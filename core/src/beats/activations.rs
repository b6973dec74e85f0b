//! What the network heard, kept compactly by project time.

use super::network::OUTPUTS;
use super::spectrum::FRAME_RATE;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A week. Times further from zero than this are not believed.
pub(super) const FARTHEST_SECONDS: f64 = 7.0 * 24.0 * 3600.0;
const FARTHEST_FRAME: i64 = (FARTHEST_SECONDS * FRAME_RATE) as i64;
const STEPS_PER_NAT: f32 = 16.0;
const STEPS_PER_DB: f32 = 16.0;
/// A silence or a gap of this many frames ends a passage.
const LONGEST_REST: i64 = 200;

/// One frame, in three bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Moment {
    beat: i8,
    downbeat: i8,
    /// 0 in silence alone.
    onset: u8,
}

impl Moment {
    const UNHEARD: Self = Self {
        beat: i8::MIN,
        downbeat: 0,
        onset: 0,
    };

    pub fn new(logits: [f32; OUTPUTS], onset: Option<f32>) -> Self {
        let [beat, downbeat] = logits.map(|logit| (logit * STEPS_PER_NAT).round() as i8);
        let onset = onset.map_or(0, |onset| (1.0 + onset * STEPS_PER_DB) as u8);
        Self {
            beat,
            downbeat,
            onset,
        }
    }
}

/// Frames without a gap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Run {
    first: i32,
    moments: Vec<Moment>,
}

impl Run {
    fn frames(&self) -> Range<i64> {
        self.first.into()..i64::from(self.first) + self.moments.len() as i64
    }
}

/// How much each moment sounded like a beat and like the start of a bar, in 150 bytes a second.
/// It has gaps where nothing was heard.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Run>", into = "Vec<Run>")]
pub struct Activations {
    /// In order, none empty, and none touching another.
    runs: Vec<Run>,
}

impl From<Vec<Run>> for Activations {
    fn from(runs: Vec<Run>) -> Self {
        let mut activations = Self::default();
        runs.iter().for_each(|run| activations.put(run));
        activations
    }
}

impl From<Activations> for Vec<Run> {
    fn from(activations: Activations) -> Self {
        activations.runs
    }
}

impl Activations {
    /// Replaces what was heard during `newer`, and nothing else.
    pub fn record(&mut self, newer: &Self) {
        newer.runs.iter().for_each(|run| self.put(run));
    }

    /// Whether nothing has been heard.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// How much has been heard, without the gaps.
    pub fn seconds(&self) -> f64 {
        self.runs.iter().map(|run| run.moments.len()).sum::<usize>() as f64 / FRAME_RATE
    }

    pub(super) fn starting_at(first: i32, moments: Vec<Moment>) -> Self {
        let mut activations = Self::default();
        activations.put(&Run { first, moments });
        activations
    }

    /// The logit of a beat at a time.
    pub(super) fn beat(&self, seconds: f64) -> f32 {
        self.between_frames(seconds, |moment| moment.beat.into()) / STEPS_PER_NAT
    }

    /// The chance of a beat at a time.
    pub(super) fn chance(&self, seconds: f64) -> f32 {
        crate::simd::sigmoid(self.beat(seconds))
    }

    /// The logit that a beat at this time starts a bar.
    pub(super) fn downbeat(&self, seconds: f64) -> f32 {
        self.between_frames(seconds, |moment| moment.downbeat.into()) / STEPS_PER_NAT
    }

    /// How sharply a sound starts at a time.
    pub(super) fn onset(&self, seconds: f64) -> f32 {
        // A frame's window meets an onset before its centre does.
        self.between_frames(seconds - 0.01, |moment| moment.onset.into()) / STEPS_PER_DB
    }

    /// The stretches of sound, in seconds.
    pub(super) fn passages(&self) -> Vec<Range<f64>> {
        let mut passages: Vec<Range<i64>> = Vec::new();
        let frames = self
            .runs
            .iter()
            .flat_map(|run| run.frames().zip(&run.moments));
        for (frame, _) in frames.filter(|(_, moment)| moment.onset > 0) {
            match passages.last_mut() {
                Some(last) if frame - last.end < LONGEST_REST => last.end = frame + 1,
                _ => passages.push(frame..frame + 1),
            }
        }
        let seconds =
            |frames: Range<i64>| frames.start as f64 / FRAME_RATE..frames.end as f64 / FRAME_RATE;
        passages.into_iter().map(seconds).collect()
    }

    fn between_frames(&self, seconds: f64, value: impl Fn(Moment) -> f32) -> f32 {
        let frame = (seconds * FRAME_RATE).floor();
        let [before, after] = [frame, frame + 1.0].map(|frame| self.moment(frame as i64));
        // At the edge of what was heard, the one neighbour stands for both.
        let [before, after] = [before.or(after), after.or(before)]
            .map(|moment| value(moment.unwrap_or(Moment::UNHEARD)));
        before + (after - before) * (seconds * FRAME_RATE - frame) as f32
    }

    fn moment(&self, frame: i64) -> Option<Moment> {
        let run = self
            .runs
            .get(self.runs.partition_point(|run| run.frames().end <= frame))?;
        run.moments
            .get(usize::try_from(frame - run.frames().start).ok()?)
            .copied()
    }

    fn put(&mut self, new: &Run) {
        let Range { start, end } = new.frames();
        if start == end || start < -FARTHEST_FRAME || end > FARTHEST_FRAME {
            return;
        }
        let at = self.runs.partition_point(|run| run.frames().end < start);
        if self.runs.get(at).is_none_or(|run| run.first > new.first) {
            self.runs.insert(
                at,
                Run {
                    first: new.first,
                    moments: Vec::new(),
                },
            );
        }
        let run = &mut self.runs[at];
        let offset = (start - run.frames().start) as usize;
        let replaced = offset..run.moments.len().min(offset + new.moments.len());
        run.moments.splice(replaced, new.moments.iter().copied());
        while self
            .runs
            .get(at + 1)
            .is_some_and(|next| next.frames().start <= end)
        {
            let next = self.runs.remove(at + 1);
            let covered = (end - next.frames().start) as usize;
            self.runs[at]
                .moments
                .extend(next.moments.iter().skip(covered));
        }
    }
}
