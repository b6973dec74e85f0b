//! One exact tempo, for music that was made to a click.

use super::activations::Activations;
use super::track::Pulse;
use std::ops::Range;

/// A beat within this many seconds of a line is on it.
const ON_THE_LINE: f64 = 0.03;
/// The fit starts from the surest stretch of this many beats.
const SEED: usize = 16;
/// This many sure beats in a row off the line are a change of tempo, however long the song.
const LONGEST_STRAY: usize = 8;

/// Evenly spaced beats, in seconds.
#[derive(Clone, Copy)]
pub struct Line {
    /// The time of one of them.
    pub origin: f64,
    pub period: f64,
}

impl Line {
    /// The line of this period with the highest mean chance of a beat, and that chance.
    pub fn of_period(
        period: f64,
        activations: &Activations,
        passages: &[Range<f64>],
    ) -> (Self, f32) {
        let phases = (period / 0.005).ceil().min(400.0);
        let lines = (0..phases as usize).map(|phase| Self {
            origin: period * phase as f64 / phases,
            period,
        });
        lines
            .map(|line| (line, line.mean_chance(activations, passages)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .expect("a period has phases")
    }

    pub fn mean_chance(self, activations: &Activations, passages: &[Range<f64>]) -> f32 {
        let beats = passages.iter().flat_map(|passage| self.beats_in(passage));
        let (sum, count) = beats.fold((0.0, 0.0f32), |(sum, count), beat| {
            (sum + activations.chance(self.time(beat)), count + 1.0)
        });
        sum / count.max(1.0)
    }

    pub fn time(self, beat: i64) -> f64 {
        self.origin + self.period * beat as f64
    }

    /// The beats of a stretch of sound. One at its very end belongs to what follows.
    pub fn beats_in(self, seconds: &Range<f64>) -> Range<i64> {
        let from = |time: f64| ((time - self.origin) / self.period).ceil() as i64;
        from(seconds.start - ON_THE_LINE)..from(seconds.end - 2.0 * ON_THE_LINE)
    }

    /// How long after the nearest beat a time is.
    pub fn offset(self, time: f64) -> f64 {
        time - self.time(self.nearest(time) as i64)
    }

    /// Moved onto time zero if it all but passes through it, as a loop's or a project's line does.
    pub fn through_zero(self) -> Self {
        let close = self.offset(0.0).abs() < ON_THE_LINE;
        Self {
            origin: if close { 0.0 } else { self.origin },
            ..self
        }
    }

    fn nearest(self, time: f64) -> f64 {
        ((time - self.origin) / self.period).round()
    }

    /// By least squares, with little weight for beats that are unsure or further off than `scale`.
    fn refitted(self, pulses: &[Pulse], scale: f64) -> Self {
        let mut sums = [0.0; 5];
        for pulse in pulses {
            let (beat, offset) = (self.nearest(pulse.time), self.offset(pulse.time));
            let weight = weight(pulse) / (1.0 + (offset / scale).powi(2)).powi(2);
            for (sum, term) in sums
                .iter_mut()
                .zip([1.0, beat, offset, beat * beat, beat * offset])
            {
                *sum += weight * term;
            }
        }
        let [_, beat, offset, square, product] = sums.map(|sum| sum / sums[0]);
        let slope = (product - beat * offset) / (square - beat * beat).max(0.1);
        Self {
            // At the centre of the evidence, where a slightly different period changes the least.
            origin: self.time(beat.round() as i64) + offset + slope * (beat.round() - beat),
            period: self.period + slope,
        }
    }
}

fn weight(pulse: &Pulse) -> f64 {
    f64::from(pulse.chance).powi(2) + 1e-6
}

/// The line that a run of beats lies on.
pub struct Fit {
    pub line: Line,
    /// Seconds from the middle of the beats to their ends.
    reach: f64,
    /// The standard error of the line at those ends.
    error: f64,
}

impl Fit {
    /// `None` if the tempo changes. Beats are numbered by their time and not by counting, so a
    /// missed or a doubled one does no harm.
    pub fn of(pulses: &[Pulse]) -> Option<Self> {
        let count = SEED.min(pulses.len());
        let sureness = |start: &usize| pulses[*start..][..count].iter().map(weight).sum::<f64>();
        let start =
            (0..=pulses.len() - count).max_by(|a, b| sureness(a).total_cmp(&sureness(b)))?;
        let mut line = Line {
            origin: pulses[start + count / 2].time,
            period: super::track::typical_period(&pulses[start..][..count]),
        };
        let mut margin = 0;
        loop {
            let near =
                &pulses[start.saturating_sub(margin)..pulses.len().min(start + count + margin)];
            line = line.refitted(near, 0.08).refitted(near, ON_THE_LINE);
            if near.len() == pulses.len() {
                break;
            }
            margin = 2 * margin + SEED / 2;
        }
        line = line.refitted(pulses, ON_THE_LINE);

        let halves = Line {
            period: line.period / 2.0,
            ..line
        };
        let on = |line: Line, pulse: &Pulse| line.offset(pulse.time).abs() < ON_THE_LINE;
        let total: f64 = pulses.iter().map(weight).sum();
        let share = |line: Line| {
            pulses
                .iter()
                .filter(|pulse| on(line, pulse))
                .map(weight)
                .sum::<f64>()
                / total
        };
        // A stretch that was heard on the off-beats still keeps to the click.
        let side = |pulse: &Pulse| {
            let near = |line: Line| line.offset(pulse.time).abs() < 1.5 * ON_THE_LINE;
            near(halves).then(|| near(line))
        };
        let sure = pulses.iter().filter(|pulse| pulse.chance > 0.5);
        let sides: Vec<_> = sure.map(side).collect();
        let strays: Vec<_> = sides
            .windows(2)
            .map(|pair| pair[1].is_none() || pair[0] != pair[1])
            .collect();
        let changes = strays
            .windows(2 * LONGEST_STRAY)
            .any(|run| run.iter().filter(|stray| **stray).count() >= LONGEST_STRAY);
        if changes || share(line) < 0.6 || share(halves) < 0.9 || !(0.1..3.0).contains(&line.period)
        {
            return None;
        }
        let kept = || pulses.iter().filter(|pulse| on(line, pulse));
        let squares: f64 = kept()
            .map(|pulse| weight(pulse) * line.offset(pulse.time).powi(2))
            .sum();
        let variance = squares / kept().map(weight).sum::<f64>();
        Some(Self {
            line,
            reach: (pulses[pulses.len() - 1].time - pulses[0].time) / 2.0,
            error: (3.0 * variance / kept().count() as f64).sqrt(),
        })
    }

    /// The line with a period that something else suggests, if the beats keep to that as well.
    pub fn with_period(&self, period: f64) -> Option<Line> {
        (self.drift(period) < 0.6 * ON_THE_LINE).then_some(Line {
            period,
            ..self.line
        })
    }

    /// The line with the roundest tempo that the beats cannot tell from their own. A beat lasts
    /// `beat_length` quarter notes.
    pub fn rounded(&self, beat_length: f64) -> Line {
        let bpm = 60.0 * beat_length / self.line.period;
        let period = [1.0, 2.0, 10.0, 100.0, 1000.0]
            .map(|steps| 60.0 * beat_length / ((bpm * steps).round() / steps))
            .into_iter()
            .find(|period| self.allows(*period));
        Line {
            period: period.unwrap_or(self.line.period),
            ..self.line
        }
    }

    /// Whether the beats cannot tell a period from their own.
    pub fn allows(&self, period: f64) -> bool {
        self.drift(period) < 0.002 + 2.0 * self.error
    }

    fn drift(&self, period: f64) -> f64 {
        (period / self.line.period - 1.0).abs() * self.reach
    }
}
