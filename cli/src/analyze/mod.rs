//! `concord analyze`.

mod listen;
mod outputs;
mod progress;
mod rendering;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use concord_core::audio::AudioReader;
use concord_core::model::Model;
use rayon::prelude::*;

use crate::console;
use outputs::Protected;
use progress::Progress;
use rendering::Rendering;

#[derive(clap::Args)]
pub struct Arguments {
    /// WAV, AIFF, CAF, FLAC, MP3, Ogg Vorbis or M4A files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write DIR/<stem>.<extension> for each file, in place of standard output
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Use this model file in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    rendering: Rendering,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let Arguments {
        files,
        out_dir,
        model,
        rendering,
    } = arguments;
    let piped = files.iter().filter(|file| is_standard_input(file)).count();
    ensure!(piped <= 1, "standard input (-) can be read only once");
    if out_dir.is_none() {
        rendering.check_printable(files.len())?;
    }
    let model = match model {
        Some(path) => Model::load(path).with_context(|| path.display().to_string())?,
        None => Model::shipped(),
    };
    let batch = Batch {
        files,
        model,
        rendering,
        progress: Progress::new(files.len()),
    };
    let failures = match out_dir {
        Some(folder) => batch.write_into(
            folder,
            &Protected::new(files.iter().chain(&arguments.model)),
        )?,
        None => batch.print(),
    };
    drop(batch);
    ensure!(
        failures == 0 || files.len() == 1,
        "{failures} of {} files failed",
        files.len()
    );
    Ok(if failures == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn display_name(input: &Path) -> String {
    if is_standard_input(input) {
        "standard input".into()
    } else {
        input.display().to_string()
    }
}

struct Batch<'a> {
    files: &'a [PathBuf],
    model: Model,
    rendering: &'a Rendering,
    progress: Progress,
}

impl Batch<'_> {
    /// Prints the results in the order of the files, and returns the number that failed.
    fn print(&self) -> usize {
        let results: Vec<_> = self
            .files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.analyse(file))
            .collect();
        let print = |file: &Path, bytes: Vec<u8>| {
            if self.files.len() == 1 {
                return console::print(bytes);
            }
            console::print(
                [
                    format!("{}\n", display_name(file)).as_bytes(),
                    &bytes,
                    b"\n",
                ]
                .concat(),
            )
        };
        let printed = self.files.iter().zip(results).map(|(file, result)| {
            self.failed(
                file,
                result.and_then(|bytes| self.progress.suspend(|| print(file, bytes))),
            )
        });
        printed.filter(|&failed| failed).count()
    }

    /// Writes a file for each input, and returns the number that failed.
    fn write_into(&self, folder: &Path, protected: &Protected) -> Result<usize> {
        fs::create_dir_all(folder)
            .with_context(|| format!("could not create the folder {}", folder.display()))?;
        let names = outputs::names(self.files, self.rendering.extension());
        let write = |file: &Path, output: PathBuf| {
            protected.check(&output)?;
            self.rendering.write(&output, &self.analyse(file)?)?;
            if output.file_stem() != Some(outputs::stem(file)) {
                self.warn(
                    file,
                    format!(
                        "an earlier input has the same stem, so this one went to {}",
                        output.display()
                    ),
                );
            }
            Ok(())
        };
        let jobs = self.files.par_iter().zip(names).with_max_len(1);
        Ok(jobs
            .filter(|(file, name)| self.failed(file, write(file, folder.join(name))))
            .count())
    }

    fn analyse(&self, file: &Path) -> Result<Vec<u8>> {
        let progress = self.progress.file();
        let mut reader = if is_standard_input(file) {
            AudioReader::from_stream(io::stdin())?
        } else {
            AudioReader::open(file)?
        };
        let length = reader.stated_seconds().unwrap_or(f64::INFINITY);
        let heard = listen::listen(&mut reader, &self.model, self.rendering.live, |seconds| {
            progress.set(seconds / length)
        })?;
        for warning in reader.warnings() {
            self.warn(file, warning.to_string());
        }
        self.rendering.render(heard)
    }

    fn warn(&self, file: &Path, message: String) {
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
