//! Standard output and standard error, without the panic of `println!` on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Context, Result};

/// Writes a result. A reader that has left, as `head` does, has all it wants: that is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("could not write to standard output"),
    }
}

pub fn warning(message: impl Display) {
    remark(format_args!("warning: {message}"));
}

pub fn hint(message: impl Display) {
    remark(format_args!("hint: {message}"));
}

/// Ends the program as clap does for any other wrong option.
pub fn misuse(message: impl Display) -> ! {
    clap::Error::raw(
        clap::error::ErrorKind::ArgumentConflict,
        format!("{message}\n"),
    )
    .exit()
}

pub fn error(error: &anyhow::Error) {
    remark(format_args!("error: {error:#}"));
}

fn remark(line: impl Display) {
    // If standard error is closed too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{line}");
}
