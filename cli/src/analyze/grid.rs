//! The options that give a chart its bars.

use concord_core::song::GridSearch;
use concord_core::timeline::{Meter, Snap, TempoMap};

use super::choices::one_of;

/// A file is no longer than this many seconds.
const DAY: f64 = 24.0 * 3600.0;
const SNAPS: &[(&str, Snap)] = &[
    ("half-beat", Snap::HalfBeat),
    ("beat", Snap::Beat),
    ("bar", Snap::Bar),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Tempo {
    Found,
    Given(f64),
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Grid")]
pub struct GridOptions {
    /// Quarter notes a minute, or auto to find tempo, metre and bars in the music
    #[arg(long, value_parser = tempo)]
    pub bpm: Option<Tempo>,
    /// The time signature [default: found with --bpm auto, or else 4/4]
    #[arg(long)]
    meter: Option<Meter>,
    /// Where bar 1 starts; what comes before is a pickup [default: found with --bpm auto, or else 0]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    bar_one: Option<f64>,
    /// Move each change to the nearest line of the grid
    #[arg(long, value_parser = one_of(SNAPS))]
    pub snap: Option<Snap>,
}

impl GridOptions {
    /// An option that was given, but means nothing without a tempo. A project's is enough to snap to.
    pub fn lacking_tempo(&self, has_project: bool) -> Option<&'static str> {
        let given = [
            self.meter.map(|_| "--meter"),
            self.bar_one.map(|_| "--bar-one"),
            self.snap.filter(|_| !has_project).map(|_| "--snap"),
        ];
        given.into_iter().flatten().find(|_| self.bpm.is_none())
    }

    /// The tempo that was given as a number, from time zero.
    pub fn given(&self) -> Option<TempoMap> {
        Self {
            bar_one: None,
            ..*self
        }
        .grid(None)
    }

    pub fn search(&self) -> GridSearch {
        match self.bpm {
            Some(Tempo::Found) => GridSearch::Find(self.meter),
            _ => GridSearch::Off,
        }
    }

    /// The song's grid, given the one that the search found.
    pub fn grid(&self, found: Option<TempoMap>) -> Option<TempoMap> {
        match (self.bpm?, self.bar_one) {
            (Tempo::Found, None) => found,
            (Tempo::Found, Some(seconds)) => Some(found?.with_bar_one(seconds)),
            (Tempo::Given(bpm), seconds) => TempoMap::steady(
                bpm,
                self.meter.unwrap_or(Meter::COMMON),
                seconds.unwrap_or(0.0),
            ),
        }
    }
}

fn tempo(text: &str) -> Result<Tempo, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Tempo::Found);
    }
    let is_tempo = |&bpm: &f64| TempoMap::constant(bpm, Meter::COMMON).is_some();
    let bpm = text.parse().ok().filter(is_tempo);
    bpm.map(Tempo::Given)
        .ok_or("expected auto, or a number of at least 1 and below 2000")
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds: &f64| seconds.abs() <= DAY);
    seconds.ok_or("expected a number of seconds, such as 1.25, within 24 hours")
}
