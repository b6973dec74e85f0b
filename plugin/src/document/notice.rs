//! Messages for the user that stay until they are dismissed.

use std::fmt;
use std::path::PathBuf;

/// Its `Display` is a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// The ring overflowed, so the timeline has a gap.
    FellBehind,
    AnalysisFailed(String),
    DamagedState,
    NewerState,
    ModelUnusable {
        path: PathBuf,
        reason: String,
    },
    FileRefused {
        name: String,
        reason: String,
    },
    /// It was read all the same.
    FileFlawed {
        name: String,
        reason: String,
    },
    MarkersWritten(usize),
    MarkersFailed(String),
}

/// There is at most one notice on each.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Pace,
    Analysis,
    State,
    Model,
    File,
    Markers,
}

impl Notice {
    pub(crate) const INTERNAL_ERROR: &str = "an internal error, which the host's log describes";

    pub(crate) fn internal_error() -> Self {
        Self::AnalysisFailed(Self::INTERNAL_ERROR.into())
    }

    /// Whether it tells of a problem rather than of a success.
    pub fn is_warning(&self) -> bool {
        !matches!(self, Self::MarkersWritten(_))
    }

    pub fn subject(&self) -> Subject {
        match self {
            Self::FellBehind => Subject::Pace,
            Self::AnalysisFailed(_) => Subject::Analysis,
            Self::DamagedState | Self::NewerState => Subject::State,
            Self::ModelUnusable { .. } => Subject::Model,
            Self::FileRefused { .. } | Self::FileFlawed { .. } => Subject::File,
            Self::MarkersWritten(_) | Self::MarkersFailed(_) => Subject::Markers,
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FellBehind => f.write_str(
                "The analysis fell behind and skipped some audio. Play the gap again to fill it.",
            ),
            Self::AnalysisFailed(reason) => write!(f, "The analysis stopped: {reason}."),
            Self::DamagedState => f.write_str(
                "The saved chords are damaged and were not loaded. Open a backup of the project, \
                 or play the track again.",
            ),
            Self::NewerState => f.write_str(
                "A newer Concord saved this project's chords. Update to see them; saving with \
                 this version keeps them.",
            ),
            Self::ModelUnusable { path, reason } => write!(
                f,
                "The shipped model is used in place of {}: {reason}.",
                path.file_name().unwrap_or(path.as_os_str()).display()
            ),
            Self::FileRefused { name, reason } | Self::FileFlawed { name, reason } => {
                write!(f, "{name}: {reason}.")
            }
            Self::MarkersWritten(1) => f.write_str("Wrote 1 chord into REAPER."),
            Self::MarkersWritten(count) => write!(f, "Wrote {count} chords into REAPER."),
            Self::MarkersFailed(reason) => write!(f, "Writing markers failed: {reason}."),
        }
    }
}
