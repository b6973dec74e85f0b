//! How a pass, a stretch played without a jump, goes on the timeline.

use concord_core::decode::Span;
use concord_core::timeline::{Settings, Timeline};

/// A pass takes over what it would leave of an earlier chord, if that is shorter than this.
const SLIVER_SECONDS: f64 = 0.15;
const BESIDE_SECONDS: f64 = 0.001;

/// A part of a pass.
pub struct Heard {
    /// It is dropped if the timeline has been cleared or replaced since this epoch.
    pub epoch: u32,
    pub pass: u32,
    pub stage: Stage,
    /// At project time.
    pub spans: Vec<Span>,
    pub tuning_cents: Option<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Settled spans will overwrite these.
    Provisional,
    /// Provisional, but the host has gone quiet, so no more may come.
    Stalled,
    Settled,
    /// The end of the pass.
    Last,
}

/// The pass that is going on the timeline.
pub(super) struct Recording {
    pub pass: u32,
    /// Where its audio began, and where it begins on the timeline.
    start: (f64, f64),
    host_told: bool,
}

impl Recording {
    pub fn begin(heard: &Heard, timeline: &Timeline) -> Self {
        let start = heard.spans.first().map_or(0.0, |span| span.start);
        Self {
            pass: heard.pass,
            start: (start, change_near(start, -1.0, timeline)),
            host_told: false,
        }
    }

    /// Playback tends to start and stop on a bar line, a few hundredths from a heard change.
    pub fn widen(&self, heard: &mut Heard, timeline: &Timeline) {
        if let Some(first) = heard.spans.first_mut()
            && first.start == self.start.0
        {
            first.start = self.start.1;
        }
        if let Some(last) = heard.spans.last_mut()
            && heard.stage == Stage::Last
        {
            last.end = change_near(last.end, 1.0, timeline);
        }
    }

    /// Once on the way is enough: some hosts make an undo point each time.
    pub fn is_news(&mut self, stage: Stage) -> bool {
        match stage {
            Stage::Provisional => false,
            Stage::Settled => !std::mem::replace(&mut self.host_told, true),
            Stage::Stalled | Stage::Last => true,
        }
    }
}

/// The edge of a chord that was heard just before (`direction` -1) or after (1) a time, or else that time.
fn change_near(seconds: f64, direction: f64, timeline: &Timeline) -> f64 {
    let chart = timeline.chart(&Settings::default());
    let beside = chart
        .index_at(seconds + direction * BESIDE_SECONDS)
        .map(|at| &chart.entries[at]);
    beside
        .map(|entry| {
            if direction < 0.0 {
                entry.start
            } else {
                entry.end
            }
        })
        .filter(|edge| (edge - seconds).abs() < SLIVER_SECONDS)
        .unwrap_or(seconds)
}
