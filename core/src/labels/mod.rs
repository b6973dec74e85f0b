//! Chord annotations, read from `.lab`, JAMS and Chordino files as people save them.

mod jams;
mod lab;
mod row;
mod text;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

pub use row::Interval;
use row::{Fault, tidy};

/// The extensions that only label files have, in lower case. Chordino's end in `csv`.
pub const EXTENSIONS: &[&str] = &["lab", "jams", "jamz"];

const MAX_MEGABYTES: u64 = 64;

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
