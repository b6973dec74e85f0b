//! A [`Chart`] in every format that a DAW, a person or a script may want.

mod colour;
mod dawproject;
mod json;
mod lead_sheet;
mod lists;
mod midi;
mod voicing;
mod wav_cues;

pub use colour::colour;
pub use voicing::voicing;

use crate::chord::{Key, Label};
use crate::timeline::{Chart, Meter, TempoMap};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// A file format. It parses from its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A time and a chord on each line, for people.
    Text,
    /// Start, end and Harte label, from time zero without gaps.
    Lab,
    /// Everything that is known of each chord.
    Json,
    /// A JAMS annotation in the `chord` namespace.
    Jams,
    /// A format 0 MIDI file with a marker and a voicing for each chord.
    Midi,
    /// Markers for REAPER's Region/Marker Manager.
    ReaperCsv,
    /// An Audacity label track, which our Ardour script reads too.
    Audacity,
    /// A DAWproject archive with markers.
    Dawproject,
    /// A silent WAV file with a cue point for each chord.
    WavCues,
    /// A plain-text lead sheet in bars.
    Chart,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Text,
        Self::Lab,
        Self::Json,
        Self::Jams,
        Self::Midi,
        Self::ReaperCsv,
        Self::Audacity,
        Self::Dawproject,
        Self::WavCues,
        Self::Chart,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        self.names().1
    }

    /// Whether it is unfit for a terminal or the clipboard.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Midi | Self::Dawproject | Self::WavCues)
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Text => ("text", "txt"),
            Self::Lab => ("lab", "lab"),
            Self::Json => ("json", "json"),
            Self::Jams => ("jams", "jams"),
            Self::Midi => ("midi", "mid"),
            Self::ReaperCsv => ("reaper-csv", "csv"),
            Self::Audacity => ("audacity", "txt"),
            Self::Dawproject => ("dawproject", "dawproject"),
            Self::WavCues => ("wav-cues", "wav"),
            Self::Chart => ("chart", "txt"),
        }
    }

    /// Writes `chart` in this format. What lies before time zero is left out.
    pub fn write(self, chart: &Chart, mut output: impl Write) -> io::Result<()> {
        let output: &mut dyn Write = &mut output;
        match self {
            Self::Text => lists::text(chart, output),
            Self::Lab => lists::lab(chart, output),
            Self::Json => json::json(chart, output),
            Self::Jams => json::jams(chart, output),
            Self::Midi => midi::write(chart, output),
            Self::ReaperCsv => lists::reaper_csv(chart, output),
            Self::Audacity => lists::audacity(chart, output),
            Self::Dawproject => dawproject::write(chart, output),
            Self::WavCues => wav_cues::write(chart, output),
            Self::Chart => lead_sheet::write(chart, output),
        }?;
        output.flush()
    }

    /// Writes `chart` to a file, with the guarantee of [`write_file`].
    pub fn save(self, chart: &Chart, path: &Path) -> Result<(), WriteError> {
        replace(path, |file| self.write(chart, file))
    }
}

/// A name that is no [`Format`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a format: use one of {names}", names = Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == name)
            .ok_or_else(|| UnknownFormat(name.into()))
    }
}

/// Why a file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// Replaces a file in one step: a failure leaves neither half a file nor a damaged older one.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    replace(path, |file| file.write_all(bytes))
}

fn replace(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let write = || {
        // A link is followed rather than replaced.
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let existing = path.metadata().ok();
        if existing
            .as_ref()
            .is_some_and(|file| !file.is_file() || file.permissions().readonly())
        {
            return Err(io::Error::other("it is read-only, or not a file"));
        }
        // Opened like any new file, it gets the usual permissions and not a temporary file's.
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = BufWriter::new(
            tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?,
        );
        fill(&mut file)?;
        let file = file.into_inner()?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(&path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().map_err(|cause| WriteError {
        path: path.into(),
        cause,
    })
}

/// The chart's grid, or the 120 BPM that DAWs assume.
fn grid(chart: &Chart) -> TempoMap {
    chart
        .tempo
        .clone()
        .or(TempoMap::constant(120.0, Meter::COMMON))
        .expect("120 BPM is a tempo")
}

fn harte(label: Label, chart: &Chart) -> String {
    label.harte(chart.key.unwrap_or(Key::C_MAJOR))
}

/// A name that cannot end its field, its line or its string.
fn one_line(name: &str) -> String {
    name.replace(
        |character: char| character.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&character),
        " ",
    )
}

/// As `m:ss.mmm`.
fn clock(seconds: f64) -> String {
    let milliseconds = (seconds * 1000.0).round() as u64;
    format!(
        "{}:{:02}.{:03}",
        milliseconds / 60_000,
        milliseconds / 1000 % 60,
        milliseconds % 1000
    )
}
