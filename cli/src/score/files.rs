//! Many label files at once.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::console;

/// The files in `folder` with one of `extensions`, sorted. Hidden ones are left out, such as the
/// `._` twins that macOS writes to foreign disks.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let entry = entry?;
        let path = entry.path();
        let extension = path.extension().unwrap_or_default();
        let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !hidden
            && !path.is_dir()
            && extensions
                .iter()
                .any(|wanted| extension.eq_ignore_ascii_case(wanted))
        {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// All the values, or all the errors, so that one run names every file that needs mending.
pub fn all_or_errors<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let mut last_error = None;
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => last_error.replace(error).iter().for_each(console::error),
        }
    }
    last_error.map_or(Ok(values), Err)
}
