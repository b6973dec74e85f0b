//! Writing a file in one step.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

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

pub(super) fn replace(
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
