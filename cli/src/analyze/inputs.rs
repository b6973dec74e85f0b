//! The files that the arguments name, one by one or by their folders.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use concord_core::audio::has_audio_extension;
use walkdir::{DirEntry, WalkDir};

pub struct Input {
    pub path: PathBuf,
    /// What its output is called, without an extension. Inside a folder, that is its place in the tree.
    pub stem: PathBuf,
}

impl Input {
    pub fn file(path: &Path) -> Self {
        let stem = if is_standard_input(path) {
            "stdin".as_ref()
        } else {
            path.file_stem().unwrap_or_default()
        };
        Self {
            path: path.into(),
            stem: stem.into(),
        }
    }

    /// For messages.
    pub fn name(&self) -> String {
        if is_standard_input(&self.path) {
            "standard input".into()
        } else {
            self.path.display().to_string()
        }
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file as it is, or the audio files of a folder by name, with an error for what cannot be listed.
pub fn expand(path: &Path, out_dir: Option<&Path>) -> Vec<Result<Input>> {
    if is_standard_input(path) || !path.is_dir() {
        return vec![Ok(Input::file(path))];
    }
    // Some of our own outputs are WAV files.
    let outputs = out_dir.and_then(|folder| folder.canonicalize().ok());
    let is_wanted = |entry: &DirEntry| {
        let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let ours = || outputs.is_some() && entry.path().canonicalize().ok() == outputs;
        entry.depth() == 0 || !(hidden || entry.file_type().is_dir() && ours())
    };
    let found = |entry: Result<DirEntry, walkdir::Error>| match entry {
        Ok(entry) if entry.file_type().is_file() && has_audio_extension(entry.path()) => {
            let stem = entry.path().strip_prefix(path).ok()?.with_extension("");
            let path = entry.into_path();
            Some(Ok(Input { path, stem }))
        }
        Ok(_) => None,
        Err(error) => {
            // A link that leads in a circle, or one that is broken and no audio, loses nothing.
            let (place, cause) = (error.path()?, error.io_error()?);
            let matters = !place.is_symlink() || has_audio_extension(place);
            matters.then(|| Err(anyhow!("{}: {cause}", place.display())))
        }
    };
    let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
    let mut inputs: Vec<_> = walk
        .into_iter()
        .filter_entry(is_wanted)
        .filter_map(found)
        .collect();
    if inputs.is_empty() {
        inputs.push(Err(anyhow!(
            "{}: this folder holds no audio files",
            path.display()
        )));
    }
    inputs
}

/// Standard input must be there to read, and is so only once.
pub fn check_standard_input(paths: &[PathBuf]) -> Result<()> {
    let piped = paths.iter().filter(|path| is_standard_input(path)).count();
    ensure!(piped <= 1, "standard input (-) can be read only once");
    ensure!(
        piped == 0 || !std::io::stdin().is_terminal(),
        "standard input (-) is a terminal: pipe audio into it"
    );
    Ok(())
}
