//! `concord analyze`.

mod batch;
mod charting;
mod listen;
mod outputs;
mod progress;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use concord_core::export::Format;
use concord_core::model::Model;

use batch::Batch;
use charting::Charting;
use outputs::Protected;
use progress::Progress;

#[derive(clap::Args)]
pub struct Arguments {
    /// WAV, AIFF, CAF, FLAC, MP3, Ogg Vorbis or M4A files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What to write
    #[arg(long, default_value = "text", value_parser = formats())]
    format: Format,
    /// Write a file for each input into this folder, in place of standard output
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Use this model file in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    charting: Charting,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>())
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    arguments.check()?;
    let Arguments {
        files,
        format,
        out_dir,
        charting,
        ..
    } = arguments;
    let model = match &arguments.model {
        Some(path) => Model::load(path).with_context(|| path.display().to_string())?,
        None => Model::shipped(),
    };
    let batch = Batch {
        files,
        format: *format,
        model,
        charting,
        progress: Progress::new(files.len()),
    };
    let failures = match out_dir {
        Some(folder) => batch.write_into(
            folder,
            &Protected::new(files.iter().chain(&arguments.model)),
        )?,
        None => batch.print(),
    };
    // Each failure has been reported; only a batch needs a summary.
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

impl Arguments {
    fn check(&self) -> Result<()> {
        let piped = self
            .files
            .iter()
            .filter(|file| is_standard_input(file))
            .count();
        ensure!(piped <= 1, "standard input (-) can be read only once");
        ensure!(
            piped == 0 || !io::stdin().is_terminal(),
            "standard input (-) is a terminal: pipe audio into it"
        );
        if self.out_dir.is_none() {
            let name = self.format.name();
            let for_people = matches!(self.format, Format::Text | Format::Chart);
            ensure!(
                for_people || self.files.len() == 1,
                "several files in the format {name} need --out-dir"
            );
            ensure!(
                !(self.format.is_binary() && io::stdout().is_terminal()),
                "{name} is not text: use --out-dir, or redirect the output to a file"
            );
        }
        Ok(())
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
