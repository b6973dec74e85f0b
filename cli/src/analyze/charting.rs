//! The options that turn what was heard into a chart. They match the plugin's settings.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use concord_core::chord::{Detail, Key, Notation};
use concord_core::decode::{DEFAULT_READINESS, decode};
use concord_core::timeline::{Chart, Meter, Settings, Snap, TempoMap};

use super::listen::Heard;

const DETAILS: &[(&str, Detail)] = &[
    ("triads", Detail::Triads),
    ("sevenths", Detail::Sevenths),
    ("full", Detail::Full),
];
const NOTATIONS: &[(&str, Notation)] = &[
    ("letters", Notation::Letters),
    ("roman", Notation::Roman),
    ("nashville", Notation::Nashville),
];
const SNAPS: &[(&str, Snap)] = &[
    ("half-beat", Snap::HalfBeat),
    ("beat", Snap::Beat),
    ("bar", Snap::Bar),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Chords")]
pub struct Charting {
    /// How much of each chord is named
    #[arg(long, default_value = "full", value_parser = one_of(DETAILS))]
    detail: Detail,
    /// Name no bass notes: C in place of C/E
    #[arg(long)]
    no_slash: bool,
    /// The key, such as Eb or F#m, which decides spelling and numerals [default: detected]
    #[arg(long)]
    key: Option<Key>,
    /// How chords are named; Harte labels are not affected
    #[arg(long, default_value = "letters", value_parser = one_of(NOTATIONS))]
    notation: Notation,
    /// How readily chords change, from 0 (only for long ones) to 1 (for every passing one)
    #[arg(long, default_value_t = DEFAULT_READINESS, value_parser = readiness)]
    readiness: f32,
    /// Give what the plugin's live display would have shown, each chord from when it appeared
    #[arg(long, conflicts_with = "readiness")]
    pub live: bool,

    /// Quarter notes a minute, with bar 1 at the start of the file
    #[arg(long, help_heading = "Grid", value_parser = bpm)]
    bpm: Option<f64>,
    /// The time signature [default: 4/4]
    #[arg(long, help_heading = "Grid", requires = "bpm")]
    meter: Option<Meter>,
    /// Move each change to the nearest line of the grid
    #[arg(long, help_heading = "Grid", requires = "bpm", value_parser = one_of(SNAPS))]
    snap: Option<Snap>,
}

impl Charting {
    pub fn chart(&self, heard: Heard) -> Chart {
        let mut settings = Settings::default();
        settings.detail = self.detail;
        settings.slash_chords = !self.no_slash;
        settings.key = self.key;
        settings.notation = self.notation;
        settings.snap = self.snap.unwrap_or(Snap::Off);
        let meter = self.meter.unwrap_or(Meter::COMMON);
        let tempo = self.bpm.and_then(|bpm| TempoMap::constant(bpm, meter));

        let segments = heard
            .live
            .unwrap_or_else(|| decode(&heard.spans, self.readiness));
        let mut chart = Chart::new(&segments, &settings, tempo);
        chart.tuning_cents = heard.tuning_cents;
        chart
    }
}

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(|given| {
        let choice = choices.iter().find(|(name, _)| *name == given);
        choice
            .map(|(_, value)| *value)
            .ok_or("not one of the choices")
    })
}

fn readiness(text: &str) -> Result<f32, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("expected a number from 0 to 1")
}

fn bpm(text: &str) -> Result<f64, &'static str> {
    let is_tempo = |&bpm: &f64| TempoMap::constant(bpm, Meter::COMMON).is_some();
    text.parse()
        .ok()
        .filter(is_tempo)
        .ok_or("expected a number of at least 1 and below 2000")
}
