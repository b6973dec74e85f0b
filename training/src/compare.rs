//! The paper's table: two encoders, each with three ways to name chords.

use crate::data::{Dataset, Pair, pairs};
use crate::recipe::Recipe;
use crate::score::Decoding;
use crate::train::Run;
use anyhow::{Context, Result, ensure};
use candle_core::Device;
use concord_core::model::{Encoder, Head};
use std::fmt::Write;
use std::path::{Path, PathBuf};

const ENCODERS: [(&str, Encoder); 2] = [("Conformer", Encoder::Conformer), ("BTC", Encoder::Btc)];
const HEADS: [(&str, Head, bool); 3] = [
    ("170", Head::Vocabulary, false),
    ("decomposed", Head::Decomposed, false),
    ("smoothed", Head::Decomposed, true),
];

#[derive(clap::Args)]
pub struct Trial {
    /// A folder of labelled audio to score on; it can be repeated
    #[arg(long, value_name = "DIR", required = true)]
    test: Vec<PathBuf>,
    /// Runs for each variant
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Give each encoder that of these rates with which its decomposed head validates best
    #[arg(long, value_name = "RATE,RATE", value_delimiter = ',')]
    learning_rates: Vec<f64>,
    /// Score with the paper's decoding in place of ours; finished runs are not trained again
    #[arg(long)]
    frame_rule: bool,
}

/// Trains every variant of `recipe` once for each seed, each in a resumable run under `folder`,
/// and returns a Markdown table of the mean scores with their deviations.
pub fn compare(
    recipe: &Recipe,
    dataset: &Dataset,
    trial: &Trial,
    folder: &Path,
    device: &Device,
) -> Result<String> {
    let mut songs: Vec<Pair> = Vec::new();
    for test in &trial.test {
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
    let decoding = if trial.frame_rule {
        Decoding::FrameRule
    } else {
        Decoding::Ours
    };
    for (encoder_name, encoder) in ENCODERS {
        // Gives the model, and its validation loss.
        let train = |(head_name, head, smoothed): (&str, Head, bool), seed, rate: Option<f64>| {
            let mut variant = recipe.clone();
            (variant.model.encoder, variant.model.head) = (encoder, head);
            variant.loss.smoothing = if smoothed { recipe.loss.smoothing } else { 0.0 };
            variant.training.seed = seed;
            variant.training.learning_rate = rate.unwrap_or(recipe.training.learning_rate);
            let at_rate = rate.map_or(String::new(), |rate| format!("-at-{rate}"));
            let name = format!("{encoder_name}-{head_name}-{seed}{at_rate}").to_lowercase();
            eprintln!("{name}");
            let open = || Run::open(&variant, dataset, &folder.join(&name), device.clone(), None);
            let model = open()?.finish()?;
            Ok::<_, anyhow::Error>((model, open()?.lowest_validation_loss()))
        };
        let mut losses = Vec::new();
        for rate in &trial.learning_rates {
            let (_, loss) = train(HEADS[1], recipe.training.seed, Some(*rate))?;
            let loss = loss.context("choosing a learning rate needs validation songs")?;
            eprintln!("validation loss {loss:.4}");
            losses.push((loss, *rate));
        }
        let best = losses.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        for head in HEADS {
            let (head_name, mut scores) = (head.0, Vec::new());
            for seed in (recipe.training.seed..).take(trial.seeds as usize) {
                let (model, _) = train(head, seed, best.map(|(_, rate)| rate))?;
                scores.push(crate::score::score(&model, &songs, decoding)?);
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
