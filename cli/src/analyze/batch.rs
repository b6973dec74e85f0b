//! Analyses files on all cores. One that fails is reported, and stops no other.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use concord_core::audio::AudioReader;
use concord_core::export::Format;
use concord_core::model::Model;
use concord_core::timeline::Chart;
use rayon::prelude::*;

use super::charting::Charting;
use super::is_standard_input;
use super::listen::listen;
use super::outputs::{self, Protected};
use super::progress::Progress;
use crate::console;

pub struct Batch<'a> {
    pub files: &'a [PathBuf],
    pub format: Format,
    pub model: Model,
    pub charting: &'a Charting,
    pub progress: Progress,
}

impl Batch<'_> {
    /// Prints the results in the order of the files, and returns the number that failed.
    pub fn print(&self) -> usize {
        let charts: Vec<_> = self
            .files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.analyse(file))
            .collect();
        self.progress.clear();
        let print = |file: &Path, chart: Chart| {
            console::print(|stdout| {
                if self.files.len() == 1 {
                    return self.format.write(&chart, stdout);
                }
                writeln!(stdout, "{}", display_name(file))?;
                self.format.write(&chart, &mut *stdout)?;
                writeln!(stdout)
            })
        };
        let outcomes = self
            .files
            .iter()
            .zip(charts)
            .map(|(file, chart)| self.failed(file, chart.and_then(|chart| print(file, chart))));
        outcomes.filter(|&failed| failed).count()
    }

    /// Writes a file for each input, and returns the number that failed.
    pub fn write_into(&self, folder: &Path, protected: &Protected) -> Result<usize> {
        fs::create_dir_all(folder)
            .with_context(|| format!("could not create the folder {}", folder.display()))?;
        let names = outputs::names(self.files, self.format.extension());
        let write = |file: &Path, output: PathBuf| {
            protected.check(&output)?;
            self.format.save(&self.analyse(file)?, &output)?;
            if output.file_stem() != Some(outputs::stem(file)) {
                self.warn(
                    file,
                    format_args!("its stem is taken, so it went to {}", output.display()),
                );
            }
            Ok(())
        };
        let jobs = self.files.par_iter().zip(names).with_max_len(1);
        Ok(jobs
            .filter(|(file, name)| self.failed(file, write(file, folder.join(name))))
            .count())
    }

    fn analyse(&self, file: &Path) -> Result<Chart> {
        let progress = self.progress.file();
        let mut reader = if is_standard_input(file) {
            AudioReader::from_stream(io::stdin())?
        } else {
            AudioReader::open(file)?
        };
        let length = reader.stated_seconds().unwrap_or(f64::INFINITY);
        let advance = |seconds| progress.set(seconds / length);
        let heard = listen(&mut reader, &self.model, self.charting.live, advance)?;
        for warning in reader.warnings() {
            self.warn(file, warning);
        }
        let chart = self.charting.chart(heard);
        if !chart.has_chords() {
            self.warn(file, "no chord was heard");
        }
        Ok(chart)
    }

    fn warn(&self, file: &Path, message: impl Display) {
        self.progress
            .suspend(|| console::warning(format_args!("{}: {message}", display_name(file))));
    }

    /// Reports a failure, and says whether there was one.
    fn failed(&self, file: &Path, outcome: Result<()>) -> bool {
        let named = outcome.with_context(|| display_name(file));
        named
            .inspect_err(|error| self.progress.suspend(|| console::error(error)))
            .is_err()
    }
}

fn display_name(input: &Path) -> String {
    if is_standard_input(input) {
        "standard input".into()
    } else {
        input.display().to_string()
    }
}
