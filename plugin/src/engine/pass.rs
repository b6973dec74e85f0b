//! The analysis of one stretch that was played without a jump.

use std::collections::VecDeque;

use concord_core::analyser::{Analyser, AnalysisError};
use concord_core::beats::{Activations, BeatListener};
use concord_core::chord::Label;
use concord_core::decode::Span;
use concord_core::model::Model;
use concord_core::timeline::Position;

use super::ring::Purpose;
use super::silence::Silences;
use crate::document::{Command, Commands, Heard, Live, Stage};

/// Shorter passes come from scrubbing. They cost nothing and overwrite nothing.
const SHORTEST_SECONDS: f64 = 0.2;
/// Below this, as in the tail of a reverb, squares would turn subnormal and slow.
const INAUDIBLE: f32 = 1e-12;
const DRIFT_SECONDS: f64 = 0.001;
/// The user is told of silence once it has lasted this long.
const SILENT_SECONDS: f64 = 3.0;

pub struct Pass {
    pub id: u32,
    purpose: Purpose,
    model: Model,
    sample_rate: f64,
    analyser: Option<Analyser>,
    beats: Option<BeatListener>,
    /// What has settled of the pulse, and has not been sent yet.
    pulse: Activations,
    waiting: Vec<f32>,
    grid: Vec<Position>,
    samples: u64,
    silences: Silences,
    /// From each time of the analyser on, what to add to get project time. Never empty. There is
    /// more than one only where the host's position drifts, as it does under varispeed.
    offsets: VecDeque<(f64, f64)>,
    /// Whether audio has come that the timeline does not show yet, not even provisionally.
    unshown: bool,
    /// Whether audio has come since the document last heard of a stall.
    underway: bool,
}

impl Pass {
    pub fn new(id: u32, purpose: Purpose, seconds: f64, model: Model, sample_rate: f64) -> Self {
        Self {
            id,
            purpose,
            model,
            sample_rate,
            analyser: None,
            beats: None,
            pulse: Activations::default(),
            waiting: Vec::new(),
            grid: Vec::new(),
            samples: 0,
            silences: Silences::new(sample_rate),
            offsets: VecDeque::from([(0.0, seconds)]),
            unshown: false,
            underway: false,
        }
    }

    /// Notes where the next sample lies.
    pub fn place(&mut self, seconds: f64, grid: Option<Position>) {
        let now = self.seconds(self.samples);
        if (self.project_time(now) - seconds).abs() > DRIFT_SECONDS {
            self.offsets.push_back((now, seconds - now));
        }
        self.grid.extend(grid);
    }

    pub fn take(&mut self, samples: &[f32]) {
        self.waiting.extend(samples.iter().map(|sample| {
            if sample.abs() < INAUDIBLE {
                0.0
            } else {
                *sample
            }
        }));
        self.samples += samples.len() as u64;
        self.silences.take(samples);
    }

    /// Analyses what has been taken, and records what has settled.
    pub fn analyse(&mut self, commands: &Commands) -> Result<(), AnalysisError> {
        if self.waiting.is_empty() || self.seconds(self.samples) < SHORTEST_SECONDS {
            return Ok(());
        }
        let analyser = match &mut self.analyser {
            Some(analyser) => analyser,
            none => none.insert(Analyser::new(&self.model, self.sample_rate)?),
        };
        let settled = analyser.push(&self.waiting)?;
        if self.purpose.recording {
            let beats = match &mut self.beats {
                Some(beats) => beats,
                none => none.insert(BeatListener::new(self.sample_rate, self.offsets[0].1)?),
            };
            self.pulse.record(&beats.push(&self.waiting));
            (self.unshown, self.underway) = (true, true);
        }
        self.waiting.clear();
        if !self.grid.is_empty() {
            let (epoch, grid) = (self.purpose.epoch, std::mem::take(&mut self.grid));
            commands.send(Command::Observe { epoch, grid });
        }
        if let Some(reached) = settled.last().map(|span| span.end) {
            self.record(settled, Stage::Settled, commands);
            self.silences
                .forget_before(((reached - 1.0) * self.sample_rate) as u64);
            while self.offsets.get(1).is_some_and(|(from, _)| *from < reached) {
                self.offsets.pop_front();
            }
        }
        Ok(())
    }

    /// Records what has not settled yet, for the settled spans to overwrite.
    pub fn show_pending(&mut self, stage: Stage, commands: &Commands) -> Result<(), AnalysisError> {
        let stalls = stage == Stage::Stalled && std::mem::take(&mut self.underway);
        let is_news = std::mem::take(&mut self.unshown) || stalls;
        if let Some(analyser) = self.analyser.as_ref().filter(|_| is_news) {
            self.record(analyser.pending()?, stage, commands);
        }
        Ok(())
    }

    pub fn finish(mut self, commands: &Commands) -> Result<(), AnalysisError> {
        if self.purpose.recording {
            self.analyse(commands)?;
            if let Some(rest) = self.analyser.as_mut().map(Analyser::finish) {
                self.record(rest?, Stage::Last, commands);
            }
        }
        Ok(())
    }

    pub fn live(&mut self) -> Result<Live, AnalysisError> {
        let (label, confidence) = self
            .analyser
            .as_mut()
            .map_or(Ok((Label::NoChord, 0.0)), Analyser::live)?;
        Ok(Live {
            label,
            confidence,
            silent: self.seconds(self.silences.lately()) > SILENT_SECONDS,
        })
    }

    pub fn live_wait(&self) -> f64 {
        self.analyser.as_ref().map_or(0.0, Analyser::live_wait)
    }

    fn record(&mut self, mut spans: Vec<Span>, stage: Stage, commands: &Commands) {
        if !self.purpose.recording {
            return;
        }
        for span in &mut spans {
            (span.start, span.end) = (self.project_time(span.start), self.project_time(span.end));
        }
        let time = |sample: u64| self.project_time(self.seconds(sample));
        let silences = self
            .silences
            .all()
            .map(|it| time(it.start)..time(it.end))
            .collect();
        // The grid is sought only in what has settled, or at a pause.
        let mut pulse = Activations::default();
        if stage != Stage::Provisional {
            pulse = std::mem::take(&mut self.pulse);
            if let Some(beats) = &self.beats {
                pulse.record(&beats.pending());
            }
        }
        commands.send(Command::Hear(Heard {
            epoch: self.purpose.epoch,
            pass: self.id,
            stage,
            spans,
            silences,
            pulse,
            tuning_cents: self.analyser.as_ref().and_then(Analyser::tuning_cents),
        }));
    }

    fn project_time(&self, time: f64) -> f64 {
        let at = self.offsets.partition_point(|(from, _)| *from <= time);
        time + self.offsets[at.saturating_sub(1)].1
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / self.sample_rate
    }
}
