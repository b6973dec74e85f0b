//! Decides which frames the network hears for the live answer, and when.

use crate::chord::Label;
use crate::cqt::{FRAME_SECONDS, Spectrum};
use crate::decode::LiveChord;
use crate::model::{Evidence, Model, Past};
use std::ops::Range;

#[derive(Clone)]
pub struct LiveEar {
    chord: LiveChord,
    /// How many frames have been heard, and how many of those will not be heard again.
    heard: usize,
    settled: usize,
    past: Past,
    /// The network's opinion of the last settled frames.
    recent: Vec<Evidence>,
}

impl LiveEar {
    pub fn new(model: &Model) -> Self {
        let mut chord = LiveChord::new(model.config().naming);
        if !model.can_recall() {
            chord.habits.revised = chord.habits.frames;
        }
        Self {
            chord,
            heard: 0,
            settled: 0,
            past: Past::default(),
            recent: Vec::new(),
        }
    }

    pub fn shown(&self) -> (Label, f32) {
        self.chord.shown()
    }

    /// How many frames can be heard after `seconds` of audio.
    pub fn due(&self, seconds: f64) -> usize {
        ((seconds - self.chord.habits.look_ahead_seconds) / FRAME_SECONDS + 1.0) as usize
    }

    /// When it will next want frames.
    pub fn next_seconds(&self) -> f64 {
        (self.heard + self.chord.rest()) as f64 * FRAME_SECONDS
            + self.chord.habits.look_ahead_seconds
    }

    /// Which of the frames from `oldest` up to `due` it wants to hear now, if any.
    pub fn wanted(&self, due: usize, oldest: usize) -> Option<Range<usize>> {
        let first = due.saturating_sub(self.chord.habits.frames);
        (due > self.heard + self.chord.rest()).then(|| first.max(self.settled).max(oldest)..due)
    }

    pub fn hear<'a>(
        &mut self,
        model: &Model,
        numbers: Range<usize>,
        frames: impl Iterator<Item = &'a Spectrum>,
        cents: f32,
    ) -> candle_core::Result<()> {
        let habits = self.chord.habits;
        if numbers.start > self.settled {
            (self.past, self.recent) = (Past::default(), Vec::new());
        }
        let settling = numbers.len().saturating_sub(habits.revised);
        let heard = model.hear_after(&mut self.past, frames, cents, settling, habits.memory)?;
        let unsettled = heard.len() - settling;
        self.recent.extend(heard);
        self.recent
            .drain(..self.recent.len().saturating_sub(habits.frames));
        self.chord.update(&self.recent, numbers.end - self.heard);
        self.recent.truncate(self.recent.len() - unsettled);
        (self.heard, self.settled) = (numbers.end, numbers.start + settling);
        Ok(())
    }
}
