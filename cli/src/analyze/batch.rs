//! Analyses files on all cores. One that fails is reported, and stops no other.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::model::Model;
use concord_core::song;
use concord_core::timeline::Chart;
use rayon::prelude::*;

use super::charting::Charting;
use super::grid::Tempo;
use super::inputs::{Input, is_standard_input};
use super::live::LiveDisplay;
use super::outputs::{self, Protected};
use super::progress::Progress;
use super::target::Target;
use crate::console;

pub struct Batch<'a> {
    pub files: &'a [Input],
    pub target: Target,
    pub model: Model,
    pub charting: &'a Charting,
    pub progress: Progress,
}

impl Batch<'_> {
    /// Prints the results in the order of the files, each under its name if `named`, and returns the
    /// number that failed.
    pub fn print(&self, named: bool) -> usize {
        let charts: Vec<_> = self
            .files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.analyse(file))
            .collect();
        self.progress.clear();
        let print = |file: &Input, chart: Chart| {
            console::print(|stdout| {
                if !named {
                    return self.target.write(file, &chart, stdout);
                }
                writeln!(stdout, "{}", file.name())?;
                self.target.write(file, &chart, stdout)?;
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
        let create = |folder: &Path| {
            fs::create_dir_all(folder)
                .with_context(|| format!("could not create the folder {}", folder.display()))
        };
        create(folder)?;
        let names = outputs::names(self.files, self.target.extension());
        let write = |file: &Input, output: PathBuf| {
            protected.check(&output)?;
            let chart = self.analyse(file)?;
            create(output.parent().unwrap_or(folder))?;
            if let Some(remark) = self.target.save(file, &chart, &output)? {
                self.warn(file, remark);
            }
            if output.file_stem() != file.stem.file_name() {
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

    fn analyse(&self, file: &Input) -> Result<Chart> {
        let progress = self.progress.file();
        let mut reader = if is_standard_input(&file.path) {
            AudioReader::from_stream(io::stdin())?
        } else {
            AudioReader::open(&file.path)?
        };
        let length = reader.stated_seconds().unwrap_or(f64::INFINITY);
        let advance = |seconds| {
            progress.set(seconds / length);
            ControlFlow::Continue(())
        };
        let rate = reader.sample_rate() as usize;
        let mut display = self.charting.live.then(|| LiveDisplay::new(rate));
        let search = self.charting.grid.search();
        let mut timeline = match &mut display {
            Some(display) => {
                let watch = |analyser: &mut Analyser, block: &[f32]| display.watch(analyser, block);
                song::listen_through(&mut reader, &self.model, search, watch, advance)?
            }
            None if self.charting.frame_rule => {
                let by_frame = |analyser: &mut Analyser, block: &[f32]| {
                    analyser.keep_frames();
                    analyser.push(block)
                };
                song::listen_through(&mut reader, &self.model, search, by_frame, advance)?
            }
            None => song::listen(&mut reader, &self.model, search, advance)?,
        };
        timeline.tempo = self.target.project_tempo();
        for warning in reader.warnings() {
            self.warn(file, warning);
        }
        let no_pulse = timeline.song_grid.is_none();
        let chart = self
            .charting
            .chart(timeline, display.as_ref().map(|it| &it.shown[..]));
        if !chart.has_chords() {
            self.warn(file, "no chord was heard");
        }
        if self.charting.grid.bpm == Some(Tempo::Found) && no_pulse {
            self.warn(
                file,
                "no pulse was heard, so there is no tempo and no bars; --bpm takes a number too",
            );
        }
        match chart.swallowed {
            0 => {}
            1 => self.warn(
                file,
                "--snap left out 1 chord that is too short for its grid",
            ),
            count => self.warn(
                file,
                format_args!("--snap left out {count} chords that are too short for its grid"),
            ),
        }
        Ok(chart)
    }

    fn warn(&self, file: &Input, message: impl Display) {
        self.progress
            .suspend(|| console::warning(format_args!("{}: {message}", file.name())));
    }

    /// Reports a failure, and says whether there was one.
    fn failed(&self, file: &Input, outcome: Result<()>) -> bool {
        let named = outcome.with_context(|| file.name());
        named
            .inspect_err(|error| self.progress.suspend(|| console::error(error)))
            .is_err()
    }
}
