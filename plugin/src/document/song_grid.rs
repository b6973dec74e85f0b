//! Finds the song's own grid in what has been played.

use concord_core::beats::{Activations, Hints};
use concord_core::song;

use super::music::Music;

/// Less playback than this tells too little of the bars.
const SHORTEST_SECONDS: f64 = 6.0;
/// While a pass goes on, the grid is sought again once this many times as much has been heard.
const GROWTH: f64 = 1.5;
/// A grid gives way to one that is found in this share of as much playback.
const NEARLY: f64 = 0.9;

/// The pulse of all passes. It is too large to save, so only the grid outlives the session.
#[derive(Default)]
pub(super) struct Pulse {
    heard: Activations,
    sought_in_seconds: f64,
}

impl Pulse {
    pub fn record(&mut self, newer: &Activations) {
        self.heard.record(newer);
    }

    /// `is_due` at a pause; otherwise it seeks only now and then.
    pub fn seek_grid(&mut self, music: &mut Music, is_due: bool) {
        let (Music { timeline, origins }, seconds) = (music, self.heard.seconds());
        if origins.grid_is_fixed
            || seconds < SHORTEST_SECONDS.max(NEARLY * f64::from(origins.grid_seconds))
            || !(is_due || seconds > GROWTH * self.sought_in_seconds)
        {
            return;
        }
        self.sought_in_seconds = seconds;
        let project = timeline.tempo.as_ref().zip(timeline.extent());
        let hints = Hints {
            stated_bpm: project.map(|(tempo, extent)| tempo.typical_bpm(extent)),
            ..Hints::default()
        };
        if let Some(grid) = song::grid_of(&self.heard, timeline, &hints) {
            (timeline.song_grid, origins.grid_seconds) = (Some(grid), seconds as f32);
        }
    }
}
