//! Names for the output files, such that none replaces another or an input.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::inputs::{Input, is_standard_input};

/// `<stem>.<extension>` for each input. Later inputs with the same stem get `<stem>-2` and so on.
pub fn names(inputs: &[Input], extension: &str) -> Vec<PathBuf> {
    // Windows and macOS take names that differ in case for the same.
    let folded = |input: &Input| input.stem.to_string_lossy().to_lowercase();
    let mut taken: HashSet<String> = inputs.iter().map(folded).collect();
    let mut seen = HashSet::new();
    let name = |input: &Input| {
        let (mut name, key) = (input.stem.clone().into_os_string(), folded(input));
        if !seen.insert(key.clone()) {
            let free = (2..usize::MAX).find(|number| taken.insert(format!("{key}-{number}")));
            name.push(format!("-{}", free.unwrap_or_default()));
        }
        name.push(format!(".{extension}"));
        PathBuf::from(name)
    };
    inputs.iter().map(name).collect()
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
        let inputs = inputs.map(|path| Input::file(path.as_ref()));
        assert_eq!(names(&inputs, "lab"), expected.map(PathBuf::from));
    }
}
