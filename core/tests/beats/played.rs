//! Activations as a good network would give them, for beats that a test chooses.

use concord_core::beats::spectrum::FRAME_RATE;
use concord_core::beats::{Activations, Grid, Hints, find_grid};
use serde_json::json;

/// The logits of a beat and of a bar line, and the onset in decibels, which is `None` in silence.
pub type Frame = (f64, f64, Option<f64>);

/// By way of their stored form.
pub fn activations(first: i32, frames: impl IntoIterator<Item = Frame>) -> Activations {
    let moment = |(beat, downbeat, onset): Frame| {
        let onset = onset.map_or(0, |onset| (1.0 + 16.0 * onset) as u8);
        ((16.0 * beat) as i8, (16.0 * downbeat) as i8, onset)
    };
    let moments: Vec<_> = frames.into_iter().map(moment).collect();
    serde_json::from_slice(json!([[first, moments]]).to_string().as_bytes()).unwrap()
}

#[derive(Clone)]
pub struct Played {
    pub beats: Vec<f64>,
    /// Which beats sound like the start of a bar. With none, all sound alike.
    pub bar_lines: Vec<usize>,
    /// How many notes there are to a beat.
    pub division: u8,
    pub seconds: f64,
}

impl Played {
    /// In 4/4 from the first beat.
    pub fn at(beats: Vec<f64>) -> Self {
        Self {
            bar_lines: (0..beats.len()).step_by(4).collect(),
            division: 2,
            seconds: 2.0 * beats[beats.len() - 1] - beats[beats.len() - 2],
            beats,
        }
    }

    pub fn to_a_click(bpm: f64, start: f64, count: usize) -> Self {
        Self::at(
            (0..count)
                .map(|beat| start + beat as f64 * 60.0 / bpm)
                .collect(),
        )
    }

    pub fn in_bars_of(self, length: usize, first: usize) -> Self {
        Self {
            bar_lines: (first..self.beats.len()).step_by(length).collect(),
            ..self
        }
    }

    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        (0..(self.seconds * FRAME_RATE).ceil() as usize).map(|frame| {
            let time = frame as f64 / FRAME_RATE;
            let next = self
                .beats
                .partition_point(|beat| *beat < time)
                .clamp(1, self.beats.len() - 1);
            let (before, after) = (self.beats[next - 1], self.beats[next]);
            let nearest = next - usize::from(time - before < after - time);
            let beat = 2.5 - 0.5 * ((time - self.beats[nearest]) / 0.016).powi(2);
            let downbeat = match self.bar_lines.binary_search(&nearest) {
                _ if self.bar_lines.is_empty() => -1.0,
                Ok(_) => 2.0,
                Err(_) => -3.0,
            };
            let note = (after - before) / f64::from(self.division);
            let struck = (time - before + 0.03).rem_euclid(note) < 0.045;
            let sounds = time > self.beats[0] - 0.02;
            (
                beat.max(-7.0),
                downbeat,
                sounds.then_some(if struck { 5.0 } else { 0.2 }),
            )
        })
    }

    pub fn heard(&self) -> Activations {
        activations(0, self.frames())
    }

    pub fn grid(&self) -> Grid {
        self.grid_with(Hints::default())
    }

    pub fn grid_with(&self, hints: Hints) -> Grid {
        find_grid(&self.heard(), &[], &hints).expect("a pulse")
    }

    #[track_caller]
    pub fn assert_beats_of(&self, grid: &Grid) {
        assert_eq!(grid.beats().len(), self.beats.len());
        for (found, time) in grid.beats().iter().zip(&self.beats) {
            assert!((found.time - time).abs() < 0.025, "{found:?} for {time}");
        }
    }
}

pub fn bar_lines(grid: &Grid) -> Vec<usize> {
    let all = 0..grid.beats().len();
    all.filter(|at| grid.beats()[*at].position == 1).collect()
}
