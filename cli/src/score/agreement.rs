//! `concord agreement`.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use concord_core::chord::Label;
use concord_core::labels::{self, Interval};
use concord_core::metrics::Scores;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::files::{all_or_errors, files_in};
use super::report;
use crate::console;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of JAMS files, each with two or more chord annotations of one piece
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Give the level of chance: replace every label by a random one from the same vocabulary
    #[arg(long)]
    random: bool,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

/// The annotations of one piece.
type Piece = Vec<Vec<Interval>>;

pub fn run(
    Arguments {
        folder,
        random,
        json,
    }: &Arguments,
) -> Result<()> {
    let files = if folder.is_file() {
        vec![folder.clone()]
    } else {
        files_in(folder, &["jams", "jamz"])?
    };
    let mut pieces = all_or_errors(
        files
            .par_iter()
            .map(|file| Ok(labels::read_all(file)?))
            .collect(),
    )?;
    for (file, _) in files
        .iter()
        .zip(&pieces)
        .filter(|(_, piece)| piece.len() < 2)
    {
        console::warning(format_args!(
            "{} has one chord annotation, and is left out",
            file.display()
        ));
    }
    pieces.retain(|piece| piece.len() >= 2);
    ensure!(
        !pieces.is_empty(),
        "{} holds no JAMS file with two chord annotations",
        folder.display()
    );
    if *random {
        let mut random = StdRng::seed_from_u64(0);
        pieces
            .iter_mut()
            .for_each(|piece| randomise(piece, &mut random));
    }
    let pairs: Vec<Scores> = pieces.par_iter().flat_map_iter(score_pairs).collect();
    let caption = format!(
        "{} of annotators in {}",
        report::count(pairs.len(), "pair"),
        report::count(pieces.len(), "piece")
    );
    report::print(&Scores::unweighted_mean(&pairs), &caption, *json)
}

/// Every pair once, with the earlier annotator as the reference.
fn score_pairs(piece: &Piece) -> impl Iterator<Item = Scores> {
    piece.iter().enumerate().flat_map(|(index, reference)| {
        piece[index + 1..]
            .iter()
            .map(|estimate| Scores::of(reference, estimate))
    })
}

/// Keeps the times at which each annotator's chords change, and draws the labels evenly from
/// those that the piece's annotators used.
fn randomise(piece: &mut Piece, random: &mut StdRng) {
    let mut seen = HashSet::new();
    let labels = piece.iter().flatten().map(|interval| interval.label);
    let vocabulary: Vec<Label> = labels.filter(|&label| seen.insert(label)).collect();
    for annotation in piece {
        for run in annotation.chunk_by_mut(|a, b| a.label == b.label) {
            let label = vocabulary.choose(random).copied().unwrap_or(Label::NoChord);
            run.iter_mut().for_each(|interval| interval.label = label);
        }
    }
}
