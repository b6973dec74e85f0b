//! Chord annotations, read from `.lab`, JAMS and Chordino files as people save them.

mod jams;
mod lab;
mod text;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::chord::Label;

/// The extensions that only label files have, in lower case. Chordino's end in `csv`.
pub const EXTENSIONS: &[&str] = &["lab", "jams", "jamz"];

const MAX_MEGABYTES: u64 = 64;
/// Neighbours that overlap by less than this differ only by rounding or a slip of the mouse.
const OVERLAP_SECONDS: f64 = 0.1;
/// Gaps shorter than this come from rounding, and are closed.
const GAP_SECONDS: f64 = 1e-4;

/// A stretch of time with one label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// Seconds from the start of the audio.
    pub start: f64,
    /// Seconds from the start of the audio.
    pub end: f64,
    /// What is played.
    pub label: Label,
}

/// Why a label file could not be read. Its message names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LabelError {
    /// The system could not open or read the file.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file has nothing in it but headers, comments and intervals of no length.
    #[error("{}: the file holds no chord labels", path.display())]
    Empty {
        /// The file.
        path: PathBuf,
    },
    /// Something in the file makes no sense.
    #[error("{}{}: {reason}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Counted from 1, if the fault lies in one line.
        line: Option<usize>,
        /// What is wrong.
        reason: String,
    },
}

/// The stem of the recording that a label file belongs to: its own, less what Sonic Annotator adds
/// to the name of a CSV file (`song_vamp_nnls-chroma_chordino_simplechord.csv`).
pub fn stem(path: &Path) -> &OsStr {
    let stem = path.file_stem().unwrap_or_default();
    let is_csv = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("csv"));
    match stem.to_str().and_then(|stem| stem.rsplit_once("_vamp_")) {
        Some((song, _)) if is_csv => song.as_ref(),
        _ => stem,
    }
}

/// Reads a `.lab` file, Chordino's times and chords, or the first chord annotation of a JAMS file.
/// Any of them may be gzipped, and chords may be Harte labels or symbols such as `D/F#`.
///
/// The intervals are in order, have a length and do not overlap, and there is at least one. Gaps
/// between them are kept.
pub fn read(path: &Path) -> Result<Vec<Interval>, LabelError> {
    Ok(read_all(path)?.swap_remove(0))
}

/// Like [`read`], but gives every chord annotation of a JAMS file, in the file's order.
pub fn read_all(path: &Path) -> Result<Vec<Vec<Interval>>, LabelError> {
    let bytes = File::open(path)
        .and_then(read_past_limit)
        .map_err(|cause| LabelError::Io {
            path: path.into(),
            cause,
        })?;
    match parse(&bytes) {
        Ok(annotations) if annotations.is_empty() => Err(LabelError::Empty { path: path.into() }),
        Ok(annotations) => Ok(annotations),
        Err(Fault { line, reason }) => Err(LabelError::Invalid {
            path: path.into(),
            line,
            reason,
        }),
    }
}

/// A [`LabelError::Invalid`] that does not know its file yet.
#[derive(Debug)]
struct Fault {
    line: Option<usize>,
    reason: String,
}

impl Fault {
    fn new(line: Option<usize>, reason: impl Into<String>) -> Self {
        Self {
            line,
            reason: reason.into(),
        }
    }
}

/// An interval as the file gives it, with its line if that is known.
type Row = (Interval, Option<usize>);

/// Stops one byte past the limit, which shows that it was passed.
fn read_past_limit(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .take((MAX_MEGABYTES << 20) + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn parse(bytes: &[u8]) -> Result<Vec<Vec<Interval>>, Fault> {
    let unpacked;
    let bytes = if bytes.starts_with(b"\x1f\x8b") {
        unpacked = read_past_limit(MultiGzDecoder::new(bytes))
            .map_err(|error| Fault::new(None, format!("its gzip packing is damaged: {error}")))?;
        &unpacked
    } else {
        bytes
    };
    if bytes.len() as u64 > MAX_MEGABYTES << 20 {
        return Err(Fault::new(
            None,
            format!("over the limit of {MAX_MEGABYTES} MB for labels"),
        ));
    }
    let text = text::decode(bytes)?;
    let annotations = if text.trim_start().starts_with('{') {
        jams::parse(&text)?
    } else {
        vec![lab::parse(&text)?]
    };
    let mut annotations = annotations
        .into_iter()
        .map(tidy)
        .collect::<Result<Vec<_>, _>>()?;
    annotations.retain(|intervals| !intervals.is_empty());
    Ok(annotations)
}

/// Harte syntax or a chord symbol, also with the signs and spaces that people type.
fn parse_label(written: &str) -> Result<Label, String> {
    let harte: String = written.split_whitespace().collect();
    match harte.replace('♭', "b").replace('♯', "#").as_str() {
        "" => Err("the chord is missing; write N for no chord".into()),
        "NC" | "N.C." | "N.C" | "N/C" => Ok(Label::NoChord),
        // Some write `a` for A minor and some for A major, so it is not taken for a symbol.
        text if text.starts_with(|c: char| c.is_ascii_lowercase()) => Err(format!(
            "`{text}` is not a chord: it must start with a capital from A to G"
        )),
        text => {
            (text.parse().or_else(|_| Label::from_symbol(text))).map_err(|error| format!("{error}"))
        }
    }
}

/// Sorts rows, drops those that are empty or repeated, and makes near neighbours meet exactly.
fn tidy(mut rows: Vec<Row>) -> Result<Vec<Interval>, Fault> {
    for (Interval { start, end, .. }, line) in &mut rows {
        if !(start.is_finite() && end.is_finite() && *start > -OVERLAP_SECONDS) {
            return Err(Fault::new(
                *line,
                format!("{start} to {end} s is no time in a recording"),
            ));
        }
        if *end < *start - OVERLAP_SECONDS {
            let reason = format!("the chord at {start} s ends before it starts, at {end} s");
            return Err(Fault::new(*line, reason));
        }
        *start = start.max(0.0);
    }
    rows.retain(|(interval, _)| interval.end > interval.start);
    rows.sort_by(|(a, _), (b, _)| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
    rows.dedup_by_key(|(interval, _)| *interval);

    let mut intervals: Vec<Interval> = Vec::with_capacity(rows.len());
    for (next, line) in rows {
        if let Some(previous) = intervals.last_mut() {
            if previous.end > next.start + OVERLAP_SECONDS {
                let (start, end) = (next.start, previous.end);
                let reason =
                    format!("the chord at {start} s overlaps one that lasts until {end} s");
                return Err(Fault::new(line, reason));
            }
            if previous.end > next.start - GAP_SECONDS {
                previous.end = next.start;
            }
        }
        intervals.push(next);
    }
    intervals.retain(|interval| interval.end > interval.start);
    Ok(intervals)
}
