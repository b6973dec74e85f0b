//! Which seconds the timeline shows, and where on the screen.

use concord_core::timeline::{Chart, Entry};
use egui::Rangef;

/// In seconds across the whole width.
const SHORTEST: f64 = 1.0;
const LONGEST: f64 = 6.0 * 3600.0;

#[derive(Clone, Copy)]
pub struct Viewport {
    pub start: f64,
    pub length: f64,
    pub screen: Rangef,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            start: 0.0,
            length: 24.0,
            screen: Rangef::new(0.0, 1.0),
        }
    }
}

impl Viewport {
    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    pub fn contains(&self, seconds: f64) -> bool {
        (self.start..=self.end()).contains(&seconds)
    }

    pub fn visible<'a>(&self, chart: &'a Chart) -> &'a [Entry] {
        let entries = &chart.entries;
        let after = &entries[entries.partition_point(|entry| entry.end < self.start)..];
        &after[..after.partition_point(|entry| entry.start <= self.end())]
    }

    pub fn points_per_second(&self) -> f64 {
        f64::from(self.screen.span()) / self.length
    }

    pub fn x(&self, seconds: f64) -> f32 {
        self.screen.min + ((seconds - self.start) * self.points_per_second()) as f32
    }

    pub fn seconds(&self, x: f32) -> f64 {
        self.start + f64::from(x - self.screen.min) / self.points_per_second()
    }

    /// `anchor` stays where it is on the screen.
    pub fn zoom(&mut self, factor: f64, anchor: f64) {
        let length = (self.length / factor).clamp(SHORTEST, LONGEST);
        self.start = anchor - (anchor - self.start) * length / self.length;
        self.length = length;
    }

    pub fn fit(&mut self, (start, end): (f64, f64)) {
        (self.start, self.length) = (start, (end - start).clamp(SHORTEST, LONGEST));
    }

    /// Scrolls just enough to keep the playhead in sight, with room ahead of it.
    pub fn follow(&mut self, seconds: f64) {
        if self.contains(seconds) {
            self.start = self.start.max(seconds - 0.75 * self.length);
        } else {
            self.start = seconds - 0.25 * self.length;
        }
    }

    /// Never scrolls before the music, nor all of it out of sight.
    pub fn keep_near(&mut self, (start, end): (f64, f64)) {
        self.start = self.start.min(end - 0.25 * self.length).max(start);
    }
}
