//! `concord analyze`.

mod batch;
mod charting;
mod choices;
mod grid;
mod inputs;
mod live;
mod outputs;
mod progress;
mod target;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use concord_core::export::Format;
use concord_core::model::Model;

use crate::console;
use batch::Batch;
use charting::Charting;
use grid::Tempo;
use outputs::Protected;
use progress::Progress;
use target::TargetOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Audio files (WAV, AIFF, CAF, FLAC, MP3, Ogg, Opus, M4A and more) or folders; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    target: TargetOptions,
    /// Write a file for each input into this folder, in place of standard output
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Use this model file in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    charting: Charting,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (out_dir, charting) = (&arguments.out_dir, &arguments.charting());
    inputs::check_standard_input(&arguments.files)?;
    let listed = arguments
        .files
        .iter()
        .flat_map(|path| inputs::expand(path, out_dir.as_deref()));
    let (mut files, mut unlisted) = (Vec::new(), Vec::new());
    for input in listed {
        match input {
            Ok(input) => files.push(input),
            Err(error) => unlisted.push(error),
        }
    }
    let count = files.len() + unlisted.len();
    arguments.check_output(count)?;
    let model = match &arguments.model {
        Some(path) => Model::load(path).with_context(|| path.display().to_string())?,
        None => Model::shipped(),
    };
    unlisted.iter().for_each(console::error);
    let batch = Batch {
        files: &files,
        target: arguments.target.open(charting.grid.given())?,
        model,
        charting,
        progress: Progress::new(files.len()),
    };
    let failed = match out_dir {
        Some(folder) => {
            let others = arguments.model.iter().chain(&arguments.target.project);
            let read = files.iter().map(|file| &file.path).chain(others);
            batch.write_into(folder, &Protected::new(read))?
        }
        None => batch.print(count > 1),
    };
    if arguments.target.format() == Some(Format::Chart)
        && charting.grid.bpm.is_none()
        && failed < files.len()
    {
        console::hint("for a chart in bars, add --bpm auto, or --bpm and the tempo");
    }
    // Each failure has been reported; only a batch needs a summary.
    let failures = failed + unlisted.len();
    ensure!(
        failures == 0 || count == 1,
        "{failures} of {count} files failed"
    );
    Ok(if failures == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

impl Arguments {
    /// The options as they apply to this format. Those that contradict one another end the program.
    fn charting(&self) -> Charting {
        if let Some(conflict) = self.target.conflict() {
            console::misuse(conflict);
        }
        let mut charting = self.charting.clone();
        if self.target.needs_grid() {
            charting.grid.bpm.get_or_insert(Tempo::Found);
        }
        if let Some(option) = charting.grid.lacking_tempo(self.target.project.is_some()) {
            console::misuse(format_args!(
                "{option} needs a tempo: add --bpm auto, or --bpm and a number"
            ));
        }
        charting
    }

    fn check_output(&self, files: usize) -> Result<()> {
        if let (None, Some(format)) = (&self.out_dir, self.target.format()) {
            let name = format.name();
            let for_people = matches!(format, Format::Text | Format::Chart);
            ensure!(
                for_people || files == 1,
                "several files in the format {name} need --out-dir"
            );
            ensure!(
                !(format.is_binary() && io::stdout().is_terminal()),
                "{name} is not text: use --out-dir, or redirect the output to a file"
            );
        }
        Ok(())
    }
}
