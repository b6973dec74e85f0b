//! Files that the chart is written to.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concord_core::export::{Format, write_file};
use concord_core::sheet::{Page, Paper};
use concord_core::timeline::Chart;

const NAME: &str = "Chords";
/// Below the user's documents. FL Studio lists the scripts that lie there.
const FL_SCRIPTS: &str = "Image-Line/FL Studio/Settings/Piano roll scripts";

/// For files that are dragged, or saved without a dialog.
pub fn default_folder() -> PathBuf {
    dirs::document_dir()
        .or_else(dirs::home_dir)
        .unwrap_or_else(std::env::temp_dir)
        .join("Concord")
}

/// A chart as it was when the user asked, however long a dialog stays open.
pub struct Export {
    pub chart: Arc<Chart>,
    pub format: Format,
    pub paper: Paper,
}

impl Export {
    pub fn new(chart: Arc<Chart>, format: Format) -> Self {
        let paper = Paper::A4;
        Self {
            chart,
            format,
            paper,
        }
    }

    pub fn suggestion(&self, folder: &Path) -> PathBuf {
        let scripts = folder.with_file_name(FL_SCRIPTS);
        let belongs_there = self.format == Format::FlScript && scripts.is_dir();
        (if belongs_there { &scripts } else { folder }).join(self.file_name(1))
    }

    /// A lead sheet takes the file's name for its title.
    pub fn save_as(&self, path: PathBuf) -> Result<PathBuf, String> {
        let bytes = self.bytes(&path.file_stem().unwrap_or_default().to_string_lossy())?;
        write_file(&path, &bytes).map_err(|cause| cause.to_string())?;
        Ok(path)
    }

    /// Never replaces a file, since a project may refer to it, but reuses one that is the same.
    pub fn save_in(&self, folder: &Path) -> Result<PathBuf, String> {
        let bytes = self.bytes(NAME)?;
        fs::create_dir_all(folder)
            .map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
        let mut number = 1;
        loop {
            let path = folder.join(self.file_name(number));
            let Ok(existing) = path.symlink_metadata() else {
                return write_file(&path, &bytes)
                    .map(|()| path)
                    .map_err(|cause| cause.to_string());
            };
            if existing.len() == bytes.len() as u64 && fs::read(&path).is_ok_and(|old| old == bytes)
            {
                return Ok(path);
            }
            number += 1;
        }
    }

    pub fn text(&self) -> Result<String, String> {
        Ok(String::from_utf8_lossy(&self.bytes(NAME)?).into())
    }

    fn bytes(&self, title: &str) -> Result<Vec<u8>, String> {
        let (mut page, mut bytes) = (Page::titled(title), Vec::new());
        page.paper = self.paper;
        let written = self.format.write_page(&self.chart, &page, &mut bytes);
        written.map(|()| bytes).map_err(|cause| cause.to_string())
    }

    fn file_name(&self, number: u32) -> String {
        match number {
            1 => format!("{NAME}.{}", self.format.extension()),
            _ => format!("{NAME} {number}.{}", self.format.extension()),
        }
    }
}
