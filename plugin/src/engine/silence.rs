//! What counts as silence.

use std::ops::Range;

/// Any wave is near zero for a moment.
const SHORTEST_SECONDS: f64 = 0.1;
/// Input that stays below this level, -80 dBFS, is silence.
const SILENCE: f32 = 1e-4;

pub fn has_sound(samples: &[f32]) -> bool {
    samples.iter().any(|sample| sample.abs() > SILENCE)
}

/// Finds the silent stretches of a pass, in samples from its start.
pub struct Silences {
    shortest: u64,
    ended: Vec<Range<u64>>,
    /// The silence that may be going on, which ends at the newest sample.
    open: Range<u64>,
}

impl Silences {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            shortest: (SHORTEST_SECONDS * sample_rate) as u64,
            ended: Vec::new(),
            open: 0..0,
        }
    }

    pub fn take(&mut self, samples: &[f32]) {
        for sample in samples {
            if sample.abs() > SILENCE {
                if self.lately() >= self.shortest {
                    self.ended.push(self.open.clone());
                }
                self.open.start = self.open.end + 1;
            }
            self.open.end += 1;
        }
    }

    /// How long there has been no sound.
    pub fn lately(&self) -> u64 {
        self.open.end - self.open.start
    }

    pub fn all(&self) -> impl Iterator<Item = &Range<u64>> {
        let open = (self.lately() >= self.shortest).then_some(&self.open);
        self.ended.iter().chain(open)
    }

    pub fn forget_before(&mut self, sample: u64) {
        self.ended.retain(|silence| silence.end >= sample);
    }
}
