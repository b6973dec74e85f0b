/// The newest format version of a model file.
pub const VERSION: u32 = 2;
pub const LARGEST_FILE_MB: u64 = 256;

/// Why a model could not be loaded or made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The file could not be opened or read.
    #[error("cannot read the model: {0}")]
    Unreadable(std::io::Error),
    /// The file is larger than any model should be.
    #[error("the model file is larger than the limit of {LARGEST_FILE_MB} MB")]
    TooLarge,
    /// The file has this format version, which is newer than ours.
    #[error(
        "the model has format version {0} and this Concord reads up to {VERSION}: update Concord"
    )]
    Newer(u32),
    /// The file is no model, or its weights do not fit its configuration.
    #[error("not a Concord model, or a damaged one: {0}")]
    Damaged(String),
    /// The configuration breaks this rule.
    #[error("impossible model configuration: {0}")]
    Config(String),
}

impl ModelError {
    pub(super) fn damaged(cause: impl ToString) -> Self {
        // candle appends a backtrace to its messages when RUST_BACKTRACE is set.
        Self::Damaged(cause.to_string().lines().next().unwrap_or_default().into())
    }
}
