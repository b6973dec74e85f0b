//! Names for the output files, such that none replaces another or an input.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::is_standard_input;

/// `<stem>.<extension>` for each input. Later inputs with the same stem get `<stem>-2` and so on.
pub fn names(inputs: &[PathBuf], extension: &str) -> Vec<OsString> {
    // Windows and macOS take names that differ in case for the same.
    let folded = |stem: &OsStr| stem.to_string_lossy().to_lowercase();
    let mut taken: HashSet<String> = inputs.iter().map(|input| folded(stem(input))).collect();
    let mut seen = HashSet::new();
    let name = |input: &PathBuf| {
        let mut name = stem(input).to_owned();
        let key = folded(&name);
        if !seen.insert(key.clone()) {
            let free = (2..usize::MAX).find(|number| taken.insert(format!("{key}-{number}")));
            name.push(format!("-{}", free.unwrap_or_default()));
        }
        name.push(format!(".{extension}"));
        name
    };
    inputs.iter().map(name).collect()
}

pub fn stem(input: &Path) -> &OsStr {
    if is_standard_input(input) {
        "stdin".as_ref()
    } else {
        input.file_stem().unwrap_or_default()
    }
}

/// The files that this run reads, by their real paths.
pub struct Protected(HashSet<PathBuf>);

impl Protected {
    pub fn new<'a>(inputs: impl Iterator<Item = &'a PathBuf>) -> Self {
        let real = |input: &PathBuf| {
            // On Linux this names the file, if any, that was redirected to standard input.
            if is_standard_input(input) {
                Path::new("/dev/stdin")
            } else {
                input
            }
            .canonicalize()
            .ok()
        };
        Self(inputs.filter_map(real).collect())
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        let is_input = output
            .canonicalize()
            .is_ok_and(|real| self.0.contains(&real));
        ensure!(
            !is_input,
            "writing {} would replace an input: choose another --out-dir",
            output.display()
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_with_one_stem_get_names_that_no_other_input_needs() {
        let inputs = [
            "a/song.wav",
            "b/Song.mp3",
            "song-2.flac",
            "song.ogg",
            "v1.2.wav",
            "-",
        ];
        let expected = [
            "song.lab",
            "Song-3.lab",
            "song-2.lab",
            "song-4.lab",
            "v1.2.lab",
            "stdin.lab",
        ];
        assert_eq!(names(&inputs.map(PathBuf::from), "lab"), expected);
    }
}
