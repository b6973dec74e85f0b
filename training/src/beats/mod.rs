//! `concord-train beats`: trains the network that hears beats and bar lines.

mod checkpoint;
mod data;
mod excerpt;
mod listen;
mod validate;

use crate::progress;
use anyhow::{Context, Result, ensure};
use checkpoint::{Settings, State};
use concord_core::beats::network::{Network, Shape};
use data::{Folder, Source};
use excerpt::Excerpt;
use rand::prelude::*;
use std::path::{Path, PathBuf};

pub const MODEL_FILE: &str = "beats.safetensors";
const CHECKPOINT_FILE: &str = "checkpoint.safetensors";
/// Two rounds of dilations, so that the second can compare what the first found a bar apart.
const DILATIONS: [u8; 11] = [1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 6];
const BATCH: usize = 8;
const WARM_UP_STEPS: f32 = 100.0;
const STEPS_PER_CHECKPOINT: usize = 500;

#[derive(clap::Args)]
pub struct Args {
    /// Folders of audio files with .beats files of the same names, each with its share of the
    /// training if that is not 1. A line of a .beats file has a beat's seconds and its position in
    /// the bar, from 1, or 0 if that is unknown; an empty file means that there is no pulse
    #[arg(value_name = "DIR[=SHARE]", required = true)]
    data: Vec<Source>,
    /// The run's folder, for the model and the checkpoint
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Where spectra are kept [default: cache, in the run's folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Go on training this beat model
    #[arg(long, value_name = "MODEL", conflicts_with = "width")]
    from: Option<PathBuf>,
    /// The network's channels
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u8).range(1..))]
    width: u8,
    /// Each step learns from eight excerpts of 16 s
    #[arg(long, default_value_t = 10_000)]
    steps: usize,
    /// The highest learning rate
    #[arg(long, default_value_t = 0.008)]
    learning_rate: f32,
    /// The same seed and data give the same model
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Stop after this step; the same command without it goes on
    #[arg(long, value_name = "STEP")]
    stop_after: Option<usize>,
    /// Afterwards write the model's logits for each audio file in this folder, to `heard` in the
    /// run's folder, so that it can help to label them
    #[arg(long, value_name = "DIR")]
    listen: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(
        args.learning_rate.is_normal() && args.learning_rate > 0.0,
        "the learning rate must be above 0"
    );
    let cache = args.cache.clone().unwrap_or_else(|| args.out.join("cache"));
    std::fs::create_dir_all(&cache).with_context(|| format!("cannot make {}", cache.display()))?;
    let read = |source| Folder::read(source, &cache);
    let folders = args.data.iter().map(read).collect::<Result<Vec<_>>>()?;
    std::fs::create_dir_all(&args.out)
        .with_context(|| format!("cannot make {}", args.out.display()))?;

    let first = first_network(args)?;
    let settings = Settings {
        shape: first.shape().clone(),
        steps: args.steps,
        learning_rate: args.learning_rate,
        seed: args.seed,
    };
    let checkpoint = args.out.join(CHECKPOINT_FILE);
    let mut state = if checkpoint.exists() {
        let state = State::read(&checkpoint, &settings)?;
        eprintln!("resuming after step {}", state.step);
        state
    } else {
        State::new(first)
    };

    let last = args.steps.min(args.stop_after.unwrap_or(usize::MAX));
    let bar = progress::bar("training", last);
    let mut losses = Vec::new();
    while state.step < last {
        losses.push(step(&mut state, &settings, &folders)?);
        bar.set_position(state.step as u64);
        if state.step.is_multiple_of(STEPS_PER_CHECKPOINT) || state.step == last {
            state.write(&checkpoint, &settings)?;
            let loss = losses.iter().sum::<f32>() / losses.len() as f32;
            bar.suspend(|| eprintln!("step {}: loss {loss:.4}", state.step));
            losses.clear();
        }
    }
    bar.finish_and_clear();
    crate::write(&args.out.join(MODEL_FILE), &state.network.to_bytes()?)?;
    for folder in &folders {
        validate::report(&state.network, folder)?;
    }
    let listen =
        |folder| listen::write_logits(&state.network, folder, &cache, &args.out.join("heard"));
    args.listen.as_deref().map_or(Ok(()), listen)
}

fn first_network(args: &Args) -> Result<Network> {
    let load = |path: &Path| Ok::<_, anyhow::Error>(Network::from_bytes(&std::fs::read(path)?)?);
    if let Some(path) = &args.from {
        return load(path).with_context(|| path.display().to_string());
    }
    let mut random = StdRng::seed_from_u64(args.seed);
    let shape = Shape {
        width: args.width,
        dilations: DILATIONS.into(),
    };
    Network::untrained(shape, || random.sample(rand_distr::StandardNormal))
        .context("the network has no width")
}

/// Takes one step and returns its loss. The step's number seeds it, so a resumed run is the same run.
fn step(state: &mut State, settings: &Settings, folders: &[Folder]) -> Result<f32> {
    let mut random = StdRng::seed_from_u64(settings.seed.rotate_left(32) ^ (state.step as u64 + 1));
    let (mut gradient, mut loss) = (vec![0.0; state.network.weights().len()], 0.0);
    for _ in 0..BATCH {
        let excerpt = Excerpt::draw(folders, &mut random)?;
        let learn = |logits: &mut [f32]| loss += excerpt.loss(logits);
        state
            .network
            .add_gradient(&excerpt.features, learn, &mut gradient);
    }
    let warmth = ((state.step + 1) as f32 / WARM_UP_STEPS).min(1.0);
    let left = 1.0 - state.step as f32 / settings.steps as f32;
    state.descend(
        &gradient,
        settings.learning_rate * warmth * (left / 0.7).min(1.0),
    )?;
    Ok(loss / BATCH as f32)
}
