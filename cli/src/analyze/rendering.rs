//! The options that shape the result, and the result in the format asked for.

use std::path::Path;

use anyhow::{Result, ensure};
use concord_core::decode::{DEFAULT_READINESS, decode};

use super::listen::Heard;

#[derive(clap::Args)]
pub struct Rendering {
    /// What to write
    #[arg(long, default_value = "lab", value_parser = ["lab"])]
    format: String,
    /// How readily chords change, from 0 to 1
    #[arg(long, default_value_t = DEFAULT_READINESS)]
    readiness: f32,
    /// Give what the plugin's live display would have shown, each chord from when it appeared
    #[arg(long)]
    pub live: bool,
}

impl Rendering {
    pub fn check_printable(&self, files: usize) -> Result<()> {
        ensure!(files == 1, "several files need --out-dir");
        Ok(())
    }

    pub fn extension(&self) -> &str {
        &self.format
    }

    pub fn render(&self, heard: Heard) -> Result<Vec<u8>> {
        let _ = heard.tuning_cents;
        let segments = if self.live {
            heard.live
        } else {
            decode(&heard.spans, self.readiness)
        };
        let lines = segments
            .iter()
            .map(|s| format!("{:.3}\t{:.3}\t{}\n", s.start, s.end, s.label));
        Ok(lines.collect::<String>().into())
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        Ok(std::fs::write(path, bytes)?)
    }
}
