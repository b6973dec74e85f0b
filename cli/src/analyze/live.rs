//! What the plugin's live display would show of a recording.

use concord_core::analyser::{Analyser, AnalysisError};
use concord_core::chord::Label;
use concord_core::decode::{Segment, Span};

/// How often the live answer is looked at: about as often as a host hands over audio.
const LIVE_LOOKS_A_SECOND: usize = 100;

/// Records the live answers, each from the moment at which it would have appeared.
pub struct LiveDisplay {
    rate: usize,
    samples_heard: u64,
    answer: (Label, f32),
    pub shown: Vec<Segment>,
}

impl LiveDisplay {
    pub fn new(rate: usize) -> Self {
        Self {
            rate,
            samples_heard: 0,
            answer: (Label::NoChord, 1.0),
            shown: Vec::new(),
        }
    }

    /// Pushes `block` in steps that do not depend on how the file is divided into blocks.
    pub fn watch(
        &mut self,
        analyser: &mut Analyser,
        mut block: &[f32],
    ) -> Result<Vec<Span>, AnalysisError> {
        let step = (self.rate / LIVE_LOOKS_A_SECOND) as u64;
        let mut settled = Vec::new();
        while !block.is_empty() {
            let due = (step - self.samples_heard % step) as usize;
            let (now, later) = block.split_at(due.min(block.len()));
            settled.extend(analyser.push(now)?);
            self.show_for(now.len());
            if now.len() == due {
                self.answer = analyser.live()?;
            }
            block = later;
        }
        Ok(settled)
    }

    fn show_for(&mut self, samples: usize) {
        let start = self.samples_heard as f64 / self.rate as f64;
        self.samples_heard += samples as u64;
        let end = self.samples_heard as f64 / self.rate as f64;
        let (label, confidence) = self.answer;
        match self.shown.last_mut() {
            Some(last) if last.label == label => {
                let share = ((end - start) / (end - last.start)) as f32;
                last.confidence += share * (confidence - last.confidence);
                last.end = end;
            }
            _ => self.shown.push(Segment {
                start,
                end,
                label,
                confidence,
            }),
        }
    }
}
