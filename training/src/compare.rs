//! The paper's table: two encoders, each with three ways to name chords.

use crate::data::{Dataset, Pair, pairs};
use crate::recipe::Recipe;
use crate::train::Run;
use anyhow::{Result, ensure};
use candle_core::Device;
use concord_core::model::{Encoder, Head, Model};
use std::fmt::Write;
use std::path::{Path, PathBuf};

const ENCODERS: [(&str, Encoder); 2] = [("Conformer", Encoder::Conformer), ("BTC", Encoder::Btc)];
const HEADS: [(&str, Head, bool); 3] = [
    ("170", Head::Vocabulary, false),
    ("decomposed", Head::Decomposed, false),
    ("smoothed", Head::Decomposed, true),
];

/// Trains every variant of `recipe` once for each seed, each in a resumable run under `folder`,
/// and returns a Markdown table of the mean scores on the `tests` folders with their deviations.
pub fn compare(
    recipe: &Recipe,
    dataset: &Dataset,
    tests: &[PathBuf],
    seeds: u64,
    folder: &Path,
    device: &Device,
) -> Result<String> {
    let mut songs: Vec<Pair> = Vec::new();
    for test in tests {
        let (found, problems) = pairs(test)?;
        problems
            .iter()
            .for_each(|problem| eprintln!("left out: {problem}"));
        songs.extend(found);
    }
    ensure!(!songs.is_empty(), "the test folders hold no labelled audio");

    let names = crate::score::COLUMNS.map(|column| column.name);
    let mut table = format!(
        "| encoder | head | {} |\n|{}\n",
        names.join(" | "),
        "---|".repeat(2 + names.len())
    );
    for (encoder_name, encoder) in ENCODERS {
        for (head_name, head, smoothed) in HEADS {
            let mut variant = recipe.clone();
            (variant.model.encoder, variant.model.head) = (encoder, head);
            variant.loss.smoothing = if smoothed { recipe.loss.smoothing } else { 0.0 };
            let mut scores = Vec::new();
            for seed in (recipe.training.seed..).take(seeds as usize) {
                variant.training.seed = seed;
                let name = format!("{encoder_name}-{head_name}-{seed}").to_lowercase();
                eprintln!("{name}");
                let model: Model =
                    Run::open(&variant, dataset, &folder.join(name), device.clone(), None)?
                        .finish()?;
                scores.push(crate::score::score(&model, &songs)?);
            }
            write!(table, "| {encoder_name} | {head_name} |")?;
            for (at, column) in crate::score::COLUMNS.iter().enumerate() {
                let (mean, deviation) =
                    spread(&scores.iter().map(|row| row[at]).collect::<Vec<_>>());
                write!(table, " {mean:.0$} ± {deviation:.0$} |", column.decimals)?;
            }
            table.push('\n');
        }
    }
    Ok(table)
}

/// The mean and the sample standard deviation.
fn spread(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (
        mean,
        (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (count - 1.0).max(1.0))
        .sqrt(),
    )
}
