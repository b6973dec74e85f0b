//! The options that turn what was heard into a chart. They match the plugin's settings.

use concord_core::chord::{Detail, Key, Notation, ParseError, Voicing};
use concord_core::decode::{DEFAULT_READINESS, Segment, decode_by_frame_rule};
use concord_core::timeline::{Chart, Grid, Settings, Timeline};

use super::choices::one_of;
use super::grid::{GridOptions, seconds};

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
const VOICINGS: &[(&str, Voicing)] = &[
    ("close", Voicing::Close),
    ("smooth", Voicing::Smooth),
    ("bass", Voicing::Bass),
    ("no-bass", Voicing::NoBass),
];

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Chords")]
pub struct Charting {
    /// How much of each chord is named
    #[arg(long, default_value = "full", value_parser = one_of(DETAILS))]
    detail: Detail,
    /// Name no bass notes: C in place of C/E
    #[arg(long)]
    no_slash: bool,
    /// The recording's key, such as Eb or F#m, which decides spelling and numerals; add more, such as
    /// E@14.5, each from its second on [default: detected]
    #[arg(long, value_parser = key_from)]
    key: Vec<(Key, Option<f64>)>,
    /// Raise chords, keys and MIDI notes by this many semitones, or lower them
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true, value_parser = clap::value_parser!(i8).range(-24..=24))]
    transpose: i8,
    /// Name the shapes that a guitar plays with a capo on this fret; labels and notes stay as they sound
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true, value_parser = clap::value_parser!(u8).range(0..=12))]
    capo: u8,
    /// How chords are laid out as MIDI notes
    #[arg(long, default_value = "close", value_parser = one_of(VOICINGS))]
    voicing: Voicing,
    /// How chords are named; Harte labels are not affected
    #[arg(long, default_value = "letters", value_parser = one_of(NOTATIONS))]
    notation: Notation,
    /// How readily chords change, from 0 (only for long ones) to 1 (for every passing one)
    #[arg(long, default_value_t = DEFAULT_READINESS, value_parser = readiness)]
    readiness: f32,
    /// Give what the plugin's live display would have shown, each chord from when it appeared
    #[arg(long, conflicts_with = "readiness")]
    pub live: bool,
    /// Decode as the paper's authors do, each frame alone; meant for a model imported from them
    #[arg(long, conflicts_with_all = ["readiness", "live"])]
    pub frame_rule: bool,
    #[command(flatten)]
    pub grid: GridOptions,
}

impl Charting {
    /// `live` is what the live display showed, which then stands in for the settled chords.
    pub fn chart(&self, mut timeline: Timeline, live: Option<&[Segment]>) -> Chart {
        let mut settings = Settings::default();
        settings.detail = self.detail;
        settings.slash_chords = !self.no_slash;
        settings.readiness = self.readiness;
        settings.notation = self.notation;
        settings.transpose = self.transpose;
        settings.capo = self.capo;
        settings.voicing = self.voicing;
        settings.snap = self.grid.snap.unwrap_or_default();
        settings.grid = Grid::Song;
        timeline.song_grid = self.grid.grid(timeline.song_grid);

        let start = |(key, from): &(Key, Option<f64>)| (from.unwrap_or(f64::NEG_INFINITY), *key);
        let mut keys: Vec<_> = self.key.iter().map(start).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (from, key) in keys {
            timeline.set_key(from..f64::INFINITY, key);
        }
        match live {
            Some(shown) => timeline.chart_of(shown, &settings),
            None if self.frame_rule => {
                timeline.chart_of(&decode_by_frame_rule(timeline.spans()), &settings)
            }
            None => timeline.chart(&settings),
        }
    }
}

fn key_from(text: &str) -> Result<(Key, Option<f64>), String> {
    let (key, from) = match text.split_once('@') {
        Some((key, from)) => (key, Some(seconds(from)?)),
        None => (text, None),
    };
    Ok((
        key.parse().map_err(|error: ParseError| error.to_string())?,
        from,
    ))
}

fn readiness(text: &str) -> Result<f32, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("expected a number from 0 to 1")
}
