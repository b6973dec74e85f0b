//! Plays one recording through the analyser.

use anyhow::Result;
use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::chord::Label;
use concord_core::decode::{Segment, Span};
use concord_core::model::Model;

/// How often the live answer is looked at: about as often as a host hands over audio.
const LIVE_LOOKS_A_SECOND: usize = 100;

pub struct Heard {
    pub spans: Vec<Span>,
    /// What the live display showed, if that was asked for.
    pub live: Option<Vec<Segment>>,
    pub tuning_cents: Option<f32>,
}

/// Reads to the end, and now and then tells `progress` how many seconds that has been.
pub fn listen(
    reader: &mut AudioReader,
    model: &Model,
    live: bool,
    progress: impl Fn(f64),
) -> Result<Heard> {
    let rate = reader.sample_rate() as usize;
    let mut analyser = Analyser::new(model, rate as f64)?;
    let mut display = live.then(|| LiveDisplay::new(rate));
    let mut spans = Vec::new();
    while let Some(block) = reader.next_block()? {
        let settled = match &mut display {
            Some(display) => display.watch(&mut analyser, block)?,
            None => analyser.push(block)?,
        };
        if let Some(last) = settled.last() {
            progress(last.end);
        }
        spans.extend(settled);
    }
    spans.extend(analyser.finish()?);
    let live = display.map(|display| display.shown);
    Ok(Heard {
        spans,
        live,
        tuning_cents: analyser.tuning_cents(),
    })
}

/// Records the live answers, each from the moment at which it would have appeared.
struct LiveDisplay {
    rate: usize,
    samples_heard: u64,
    answer: (Label, f32),
    shown: Vec<Segment>,
}

impl LiveDisplay {
    fn new(rate: usize) -> Self {
        Self {
            rate,
            samples_heard: 0,
            answer: (Label::NoChord, 1.0),
            shown: Vec::new(),
        }
    }

    /// Pushes `block` in steps that do not depend on how the file is divided into blocks.
    fn watch(&mut self, analyser: &mut Analyser, mut block: &[f32]) -> Result<Vec<Span>> {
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
