//! Pairs audio files with label files of the same name.

use anyhow::{Context, Result};
use concord_core::{audio, labels};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Pair {
    /// The path inside the folder, without its extension.
    pub name: String,
    pub audio: PathBuf,
    pub labels: PathBuf,
}

/// The pairs in `folder` and below it, and a line on each file that has no partner.
pub fn pairs(folder: &Path) -> Result<(Vec<Pair>, Vec<String>)> {
    let mut by_name = BTreeMap::<String, [Vec<PathBuf>; 3]>::new();
    // Names with a leading dot include the `._` companions that macOS leaves beside real files.
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let (mut pairs, mut problems) = (Vec::new(), Vec::new());
    std::fs::read_dir(folder)
        .with_context(|| format!("cannot read the folder {}", folder.display()))?;
    for entry in walkdir::WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(visible)
    {
        let path = match entry {
            Ok(entry) => entry.into_path(),
            Err(error) => {
                problems.push(error.to_string());
                continue;
            }
        };
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if let Some(kind) = [audio::EXTENSIONS, labels::EXTENSIONS, &["csv"]]
            .iter()
            .position(|known| known.contains(&extension.as_str()))
        {
            let stem = if kind == 0 {
                path.file_stem().unwrap_or_default()
            } else {
                labels::stem(&path)
            };
            let name = path
                .strip_prefix(folder)?
                .with_file_name(stem)
                .to_string_lossy()
                .replace('\\', "/");
            by_name.entry(name).or_default()[kind].push(path);
        }
    }
    for (name, [audio, mut labels, tables]) in by_name {
        // Any other CSV file is more likely a list of songs than Chordino's.
        if labels.is_empty() && !audio.is_empty() {
            labels = tables;
        }
        let mut report = |paths: &[PathBuf], cause: &str| {
            problems.extend(
                paths
                    .iter()
                    .map(|path| format!("{}: {cause}", path.display())),
            )
        };
        match (audio.split_first(), labels.split_first()) {
            (Some((audio, more_audio)), Some((labels, more_labels))) => {
                report(more_audio, &format!("{} is used instead", audio.display()));
                report(
                    more_labels,
                    &format!("{} is used instead", labels.display()),
                );
                pairs.push(Pair {
                    name,
                    audio: audio.clone(),
                    labels: labels.clone(),
                });
            }
            (Some(_), None) => report(&audio, "no .lab or .jams file of the same name"),
            (None, _) => report(&labels, "no audio file of the same name"),
        }
    }
    Ok((pairs, problems))
}
