//! The fixed folder for files that are dragged, or saved without a dialog.

use std::fs;
use std::path::{Path, PathBuf};

use concord_core::export::{Format, write_file};
use concord_core::timeline::Chart;

pub fn default_folder() -> PathBuf {
    dirs::document_dir()
        .or_else(dirs::home_dir)
        .unwrap_or_else(std::env::temp_dir)
        .join("Concord")
}

pub fn file_name(format: Format, number: u32) -> String {
    let number = if number > 1 {
        format!(" {number}")
    } else {
        String::new()
    };
    format!("Chords{number}.{}", format.extension())
}

/// Never replaces a file, since a project may refer to it, but reuses one that is the same.
pub fn save(folder: &Path, format: Format, chart: &Chart) -> Result<PathBuf, String> {
    let mut bytes = Vec::new();
    format
        .write(chart, &mut bytes)
        .map_err(|cause| cause.to_string())?;
    fs::create_dir_all(folder)
        .map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
    let mut number = 1;
    loop {
        let path = folder.join(file_name(format, number));
        let Ok(existing) = path.symlink_metadata() else {
            return write_file(&path, &bytes)
                .map(|()| path)
                .map_err(|cause| cause.to_string());
        };
        if existing.len() == bytes.len() as u64 && fs::read(&path).is_ok_and(|old| old == bytes) {
            return Ok(path);
        }
        number += 1;
    }
}
