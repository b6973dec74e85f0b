//! `concord evaluate`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use concord_core::labels::{self, LabelError};
use concord_core::metrics::Scores;
use rayon::prelude::*;

use super::files::{all_or_errors, files_in};
use super::report;
use crate::console;

#[derive(clap::Args)]
pub struct Arguments {
    /// The true chords: a .lab, JAMS or Chordino file, or a folder of them
    reference: PathBuf,
    /// The chords to score: a file, or a folder whose files have the same stems
    estimate: PathBuf,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

/// A reference and its estimate, if it has one.
type Pair = (PathBuf, Option<PathBuf>);

pub fn run(
    Arguments {
        reference,
        estimate,
        json,
    }: &Arguments,
) -> Result<()> {
    let is_folder = |path: &Path| {
        path.metadata()
            .map(|found| found.is_dir())
            .with_context(|| path.display().to_string())
    };
    let pairs = match (is_folder(reference)?, is_folder(estimate)?) {
        (false, false) => vec![(reference.clone(), Some(estimate.clone()))],
        (true, true) => pairs_in(reference, estimate)?,
        _ => bail!("give two files or two folders, not one of each"),
    };
    let pieces = all_or_errors(pairs.par_iter().map(score).collect())?;
    let mean = Scores::mean(&pieces);
    let caption = format!(
        "{}, {:.1} minutes",
        report::count(pieces.len(), "piece"),
        mean.seconds() / 60.0
    );
    report::print(&mean, &caption, *json)
}

fn pairs_in(reference_folder: &Path, estimate_folder: &Path) -> Result<Vec<Pair>> {
    let (references, mut estimates) = (by_stem(reference_folder)?, by_stem(estimate_folder)?);
    ensure!(
        references.keys().any(|stem| estimates.contains_key(stem)),
        "no file in {} has the stem of one in {}",
        estimate_folder.display(),
        reference_folder.display()
    );
    let pairs = references
        .into_iter()
        .map(|(stem, reference)| (reference, estimates.remove(&stem)));
    let pairs = pairs.collect();
    for estimate in estimates.values() {
        console::warning(format_args!(
            "{} has no reference, and is left out",
            estimate.display()
        ));
    }
    Ok(pairs)
}

fn by_stem(folder: &Path) -> Result<BTreeMap<OsString, PathBuf>> {
    let mut found = Vec::new();
    for extension in labels::EXTENSIONS.iter().rev() {
        found.extend(files_in(folder, &[extension])?);
    }
    // Beside other labels, a CSV file is more likely a list of songs.
    if found.is_empty() {
        found = files_in(folder, &["csv"])?;
    }
    let mut files = BTreeMap::new();
    for file in found {
        if let Some(twin) = files.insert(labels::stem(&file).into(), file.clone()) {
            console::warning(format_args!(
                "{} is left out in favour of {}",
                twin.display(),
                file.display()
            ));
        }
    }
    ensure!(
        !files.is_empty(),
        "{} holds no .lab, .jams, .jamz or .csv file",
        folder.display()
    );
    Ok(files)
}

/// A missing or empty estimate counts as no chord, so that failing on a piece raises no score.
fn score((reference, estimate): &Pair) -> Result<Scores> {
    let truth = labels::read(reference)?;
    let estimate = match estimate.as_deref().map(labels::read) {
        None | Some(Err(LabelError::Empty { .. })) => {
            console::warning(format_args!(
                "{} has no estimate, which counts as no chord",
                reference.display()
            ));
            Vec::new()
        }
        Some(read) => read?,
    };
    Ok(Scores::of(&truth, &estimate))
}
