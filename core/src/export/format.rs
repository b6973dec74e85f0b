//! The list of formats.

use super::file::{WriteError, replace};
use super::{dawproject, json, lists, midi, piano_roll, text_chart, wav_cues};
use crate::sheet::{self, Page};
use crate::timeline::Chart;
use std::io::{self, Write};
use std::path::Path;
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
    /// JAMS annotations of chords, beats and keys.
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
    /// A lead sheet for a notation program.
    MusicXml,
    /// A lead sheet as a ChordPro grid.
    ChordPro,
    /// A lead sheet to print.
    Pdf,
    /// A script that puts markers and notes into FL Studio's piano roll.
    FlScript,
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
        Self::MusicXml,
        Self::ChordPro,
        Self::Pdf,
        Self::FlScript,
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
        matches!(
            self,
            Self::Midi | Self::Dawproject | Self::WavCues | Self::Pdf
        )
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
            Self::MusicXml => ("musicxml", "musicxml"),
            Self::ChordPro => ("chordpro", "cho"),
            Self::Pdf => ("pdf", "pdf"),
            Self::FlScript => ("fl-script", "pyscript"),
        }
    }

    /// Writes `chart` in this format. What lies before time zero is left out.
    pub fn write(self, chart: &Chart, output: impl Write) -> io::Result<()> {
        self.write_page(chart, &Page::default(), output)
    }

    /// As [`write`](Self::write), with a title and a paper size for the lead sheets.
    pub fn write_page(self, chart: &Chart, page: &Page, mut output: impl Write) -> io::Result<()> {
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
            Self::Chart => text_chart::write(chart, output),
            Self::MusicXml => sheet::musicxml(chart, page, output),
            Self::ChordPro => sheet::chordpro(chart, page, output),
            Self::Pdf => sheet::pdf(chart, page, output),
            Self::FlScript => piano_roll::write(chart, output),
        }?;
        output.flush()
    }

    /// Writes `chart` to a file, with the guarantee of [`write_file`](super::write_file).
    pub fn save(self, chart: &Chart, path: &Path) -> Result<(), WriteError> {
        self.save_page(chart, &Page::default(), path)
    }

    /// As [`save`](Self::save), with a title and a paper size for the lead sheets.
    pub fn save_page(self, chart: &Chart, page: &Page, path: &Path) -> Result<(), WriteError> {
        replace(path, |file| self.write_page(chart, page, file))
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
