use crate::export::WriteError;
use std::fmt::Display;
use std::io;
use std::path::PathBuf;

/// Why a project got no markers.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProjectError {
    /// The system could not read the file.
    #[error("the project cannot be read: {0}")]
    Read(io::Error),
    /// It is some other kind of file. This holds the kind that was expected.
    #[error("the file is not {0}")]
    Foreign(&'static str),
    /// It is cut short, or breaks the rules of its format.
    #[error("the project is damaged: {0}")]
    Damaged(String),
    /// It comes from a version that is not understood.
    #[error("the project is from {found}, and only {known} can be read")]
    Version {
        /// Such as "Live 9".
        found: String,
        /// Such as "Live 10 to 12".
        known: &'static str,
    },
    /// It is well formed, but not laid out as expected.
    #[error("the project is not understood: {0}")]
    Structure(String),
    /// It, or what it unpacks to, is over a limit.
    #[error("{what} is over the limit of {} GiB", bytes >> 30)]
    TooLarge {
        /// The part that is too large.
        what: &'static str,
        /// The limit.
        bytes: u64,
    },
    /// Its tempo changes in a way that cannot be followed. This holds the way.
    #[error("the project's tempo cannot be followed: it has {0}")]
    Tempo(String),
    /// A chord lies after the last quarter note that can be marked.
    #[error("a chord lies after beat {0}, the last that can be marked in this project")]
    TooLate(u32),
    /// The copy did not hold what it should, and was not saved.
    #[error("the copy did not read back as it should, so it was not saved")]
    ReadBack,
    /// The copy was to go where the original is.
    #[error("{} is the original, which is never changed", .0.display())]
    IsOriginal(PathBuf),
    /// The copy was to go where a file is that is no earlier copy.
    #[error("{} is in the way, and is no earlier copy with chord markers", .0.display())]
    IsAnotherFile(PathBuf),
    /// The system could not write the copy.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl ProjectError {
    pub(super) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(super) fn structure(cause: impl Display) -> Self {
        Self::Structure(cause.to_string())
    }

    pub(super) fn tempo(change: impl Display) -> Self {
        Self::Tempo(change.to_string())
    }
}
