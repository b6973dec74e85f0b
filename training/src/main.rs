//! The `concord-train` command.

use anyhow::{Context, Result};
use clap::{Args, Parser};
use concord_core::model::Model;
use concord_training::data::Dataset;
use concord_training::recipe::Recipe;
use concord_training::render::{Renderer, Sources};
use concord_training::train::{MODEL_FILE, Run, begun};
use concord_training::{average, compare, corpus, device, import, relabel, write};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

// The system allocator returns each large activation to the kernel, and faults it in again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Renders data for Concord's chord models, trains them and compares them.
#[derive(Parser)]
#[command(name = "concord-train", version)]
enum Command {
    /// Render labelled arrangements as WAV and .lab files. A stopped run goes on.
    Render {
        /// The folder of McGill Billboard transcriptions
        #[arg(long, value_name = "DIR")]
        billboard: PathBuf,
        /// The folder of POP909 MIDI and .lab files
        #[arg(long, value_name = "DIR")]
        pop909: PathBuf,
        /// A folder of songs with piano, as scripts/lieder.py writes it
        #[arg(long, value_name = "DIR")]
        lieder: Option<PathBuf>,
        /// Recorded notes, as INSTRUMENT/KEY.ogg
        #[arg(long, value_name = "DIR")]
        notes: Option<PathBuf>,
        /// Recorded drums, percussion, loops, crowds and singing, in a folder each
        #[arg(long, value_name = "DIR")]
        layers: Option<PathBuf>,
        /// A General MIDI soundfont; repeat it for more variety
        #[arg(long, value_name = "SF2", required = true)]
        soundfont: Vec<PathBuf>,
        /// A soundfont of drums alone; it can be repeated
        #[arg(long, value_name = "SF2")]
        drum_kit: Vec<PathBuf>,
        /// Make half of the clips whole songs, with ornaments, overdubs and blue notes
        #[arg(long)]
        songs: bool,
        /// How many clips, of 20 s each
        #[arg(long, default_value_t = 1000)]
        clips: u32,
        /// The seed of the first clip; the others count up from it
        #[arg(long, default_value_t = 0)]
        seed: u32,
        /// Where the files go
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Train on audio files with .lab or JAMS labels. The same command resumes a stopped run.
    Train {
        #[command(flatten)]
        setup: Setup,
        /// Fine-tune this model file, or `shipped`, in place of the configuration's [model]
        #[arg(long, value_name = "MODEL")]
        from: Option<PathBuf>,
    },
    /// Label recordings anew, from their .soft files and models together. A stopped run goes on.
    Relabel {
        /// The folder of audio, .lab and .soft files
        data: PathBuf,
        /// A model file, or `shipped`. Give it again for more opinions
        #[arg(long, required = true)]
        model: Vec<PathBuf>,
        /// Where the audio and its new labels go
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Average the weights of models that come from one run, or from runs that went on from it.
    Average {
        /// Model files, or `shipped`
        #[arg(required = true, value_name = "MODEL")]
        models: Vec<PathBuf>,
        /// The model file to write
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Train the beat tracker on audio files with .beats labels. The same command resumes a stopped run.
    Beats(concord_training::beats::Args),
    /// Train and score the six variants of the paper's table.
    Compare {
        #[command(flatten)]
        setup: Setup,
        #[command(flatten)]
        trial: compare::Trial,
    },
    /// Convert a checkpoint of the paper's authors into a model file.
    Import {
        /// Their PyTorch Lightning .ckpt file
        checkpoint: PathBuf,
        /// The model file to write
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

#[derive(Args)]
struct Setup {
    /// The folder of audio files and label files with the same names
    data: PathBuf,
    /// The run's folder, for the model, checkpoint, metrics and curves
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The configuration [default: the paper's protocol, or a gentler one with --from]
    #[arg(long, value_name = "TOML")]
    config: Option<PathBuf>,
    /// Where features are kept [default: cache, in the run's folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// cpu, cuda or cuda:N
    #[arg(long, default_value = "cpu")]
    device: String,
    /// Compute in half precision, with master weights in full precision
    #[arg(long)]
    mixed_precision: bool,
    /// In place of the configuration's seed
    #[arg(long)]
    seed: Option<u64>,
    /// In place of the configuration's epochs or steps
    #[arg(long)]
    steps: Option<usize>,
}

impl Setup {
    fn recipe(&self, default: Recipe) -> Result<Recipe> {
        // Defaults may change between releases, so a run keeps those that it began with.
        let mut recipe = match (&self.config, begun(&self.out)?) {
            (Some(path), begun) => begun.unwrap_or_default().changed_by(path)?,
            (None, begun) => begun.unwrap_or(default),
        };
        let training = &mut recipe.training;
        training.seed = self.seed.unwrap_or(training.seed);
        training.steps = self.steps.or(training.steps);
        training.mixed_precision |= self.mixed_precision;
        recipe.validate()?;
        Ok(recipe)
    }

    fn dataset(&self, recipe: &Recipe) -> Result<Dataset> {
        let dataset = Dataset::open(
            recipe,
            &self.data,
            self.cache.as_ref().unwrap_or(&self.out.join("cache")),
        )?;
        dataset
            .problems
            .iter()
            .for_each(|problem| eprintln!("left out: {problem}"));
        let training: usize = dataset.training.iter().map(Vec::len).sum();
        eprintln!(
            "{training} songs to train on, {} to validate with",
            dataset.validation.len()
        );
        Ok(dataset)
    }
}

fn load_all(paths: &[PathBuf]) -> Result<Vec<Model>> {
    paths.iter().map(|path| load(path)).collect()
}

fn load(model: &Path) -> Result<Model> {
    match model.to_str() {
        Some("shipped") => Ok(Model::shipped()),
        _ => Model::load(model).with_context(|| model.display().to_string()),
    }
}

fn refuse_to_overwrite(out: &Path, inputs: &[PathBuf], what: &str) -> Result<()> {
    let mut inputs = inputs.iter().filter_map(|input| input.canonicalize().ok());
    let same = out
        .canonicalize()
        .is_ok_and(|out| inputs.any(|input| input == out));
    anyhow::ensure!(!same, "--out would overwrite {what}");
    Ok(())
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Render {
            billboard,
            pop909,
            lieder,
            notes,
            layers,
            soundfont,
            drum_kit,
            songs,
            clips,
            seed,
            out,
        } => {
            let mut renderer = Renderer::new(&Sources {
                billboard,
                pop909,
                lieder,
                notes,
                layers,
                soundfonts: soundfont,
                drum_kits: drum_kit,
            })?;
            if songs {
                renderer.favour_songs();
            }
            corpus::write(
                &renderer,
                u64::from(seed)..u64::from(seed) + u64::from(clips),
                &out,
            )
        }
        Command::Train { setup, from } => {
            let default = from
                .as_ref()
                .map_or_else(Recipe::default, |_| Recipe::fine_tuning());
            let (device, mut recipe) = (device::open(&setup.device)?, setup.recipe(default)?);
            let first = from.as_deref().map(load).transpose()?;
            if let Some(first) = &first {
                let began_with = begun(&setup.out)?.map(|begun| begun.model);
                recipe.model = began_with.unwrap_or_else(|| first.config().clone());
            }
            let dataset = setup.dataset(&recipe)?;
            let run = Run::open(&recipe, &dataset, &setup.out, device, first.as_ref())?;
            if run.step() > 0 {
                eprintln!("resuming after step {}", run.step());
            }
            run.finish()?;
            eprintln!("the best model is {}", setup.out.join(MODEL_FILE).display());
            Ok(())
        }
        Command::Relabel { data, model, out } => relabel::relabel(&load_all(&model)?, &data, &out),
        Command::Average { models, out } => {
            refuse_to_overwrite(&out, &models, "a model that was given")?;
            write(&out, &average::average(&load_all(&models)?)?.to_bytes()?)
        }
        Command::Beats(args) => concord_training::beats::run(&args),
        Command::Compare { setup, trial } => {
            let (device, recipe) = (
                device::open(&setup.device)?,
                setup.recipe(Recipe::default())?,
            );
            let table = compare::compare(
                &recipe,
                &setup.dataset(&recipe)?,
                &trial,
                &setup.out,
                &device,
            )?;
            write(&setup.out.join("table.md"), table.as_bytes())?;
            Ok(std::io::stdout().write_all(table.as_bytes())?)
        }
        Command::Import { checkpoint, out } => {
            refuse_to_overwrite(&out, std::slice::from_ref(&checkpoint), "the checkpoint")?;
            write(&out, &import::import(&checkpoint)?.to_bytes()?)
        }
    }
}

fn main() -> ExitCode {
    // SAFETY: no thread has been started yet.
    unsafe { concord_training::keep_candle_to_one_thread() };
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
