//! The `concord` command.

mod analyze;
mod console;
mod score;

use std::process::ExitCode;

use clap::Parser;

/// Names the chords of audio files, and scores chord labels.
#[derive(Parser)]
#[command(name = "concord", version)]
enum Command {
    /// Name the chords of audio files
    #[command(alias = "analyse")]
    Analyze(analyze::Arguments),
    /// Score estimated chord labels against reference ones
    Evaluate(score::evaluate::Arguments),
    /// Measure how well the annotators of JAMS files agree
    Agreement(score::agreement::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Evaluate(arguments) => {
            score::evaluate::run(&arguments).map(|()| ExitCode::SUCCESS)
        }
        Command::Agreement(arguments) => {
            score::agreement::run(&arguments).map(|()| ExitCode::SUCCESS)
        }
    };
    outcome.unwrap_or_else(|error| {
        console::error(&error);
        ExitCode::FAILURE
    })
}
