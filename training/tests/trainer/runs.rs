use crate::{fixture, songs, tiny};
use candle_core::Device;
use concord_training::data::{Dataset, pairs};
use concord_training::recipe::{Method, Recipe};
use concord_training::score::{COLUMNS, Decoding, score};
use concord_training::train::{Run, begun};
use std::path::Path;

struct Setup {
    songs: tempfile::TempDir,
    dataset: Dataset,
}

impl Setup {
    fn new(recipe: &Recipe) -> Self {
        let songs = songs(5);
        Self {
            dataset: Dataset::open(recipe, songs.path(), &songs.path().join("cache")).unwrap(),
            songs,
        }
    }

    fn run<'a>(&'a self, recipe: &'a Recipe, name: &str) -> anyhow::Result<Run<'a>> {
        Run::open(
            recipe,
            &self.dataset,
            &self.songs.path().join(name),
            Device::Cpu,
            None,
        )
    }

    fn metrics(&self, name: &str) -> String {
        std::fs::read_to_string(self.songs.path().join(name).join("metrics.csv")).unwrap()
    }
}

#[test]
fn learns_a_tiny_set_in_full_and_in_mixed_precision() {
    for mixed_precision in [false, true] {
        let mut recipe = tiny();
        (recipe.training.steps, recipe.training.mixed_precision) = (Some(150), mixed_precision);
        let setup = Setup::new(&recipe);
        let model = setup.run(&recipe, "run").unwrap().finish().unwrap();
        let songs = pairs(setup.songs.path()).unwrap().0;
        let column = COLUMNS.iter().position(|column| column.name == "majmin");
        for (decoding, least) in [(Decoding::Ours, 90.0), (Decoding::FrameRule, 70.0)] {
            let majmin = score(&model, &songs, decoding).unwrap()[column.unwrap()];
            assert!(
                majmin > least,
                "mixed precision {mixed_precision}: {majmin}"
            );
        }
    }
}

#[test]
fn a_stopped_run_ends_exactly_like_an_unbroken_one_and_unlike_another_seed() {
    let mut recipe = tiny();
    recipe.augment =
        toml::from_str("shift = true\nnoise = 0.5\nbleed = 0.5\nstretch = 1.5\nequaliser_db = 3")
            .unwrap();
    (recipe.model.dropout, recipe.training.short_batches) = (0.1, 0.3);
    let setup = Setup::new(&recipe);
    let finish = |recipe: &Recipe, name| {
        setup
            .run(recipe, name)
            .unwrap()
            .finish()
            .unwrap()
            .to_bytes()
            .unwrap()
    };
    let mut stopped = setup.run(&recipe, "stopped").unwrap();
    (0..7).for_each(|_| stopped.advance().unwrap());
    assert_eq!(
        setup.run(&recipe, "stopped").unwrap().step(),
        5,
        "the end of the first epoch"
    );
    let unbroken = finish(&recipe, "unbroken");
    assert!(finish(&recipe, "stopped") == unbroken);
    assert_eq!(setup.metrics("stopped"), setup.metrics("unbroken"));

    recipe.training.seed = 1;
    assert!(finish(&recipe, "other") != unbroken);
    assert!(
        setup
            .run(&recipe, "stopped")
            .err()
            .unwrap()
            .to_string()
            .contains("another configuration")
    );
}

#[test]
fn stops_early_when_validation_stalls() {
    let mut recipe = tiny();
    // With every weight at zero, the loss cannot fall.
    recipe.loss = toml::from_str("root = 0\nbass = 0\ntones = 0\ncardinality = 0").unwrap();
    (recipe.training.steps, recipe.training.patience) = (None, 2);
    let setup = Setup::new(&recipe);
    setup.run(&recipe, "run").unwrap().finish().unwrap();
    assert_eq!(setup.metrics("run").lines().count(), 1 + 3);
}

#[test]
fn validation_songs_are_never_trained_on() {
    let Dataset {
        training,
        validation,
        ..
    } = Setup::new(&tiny()).dataset;
    assert_eq!((training[0].len(), validation.len()), (4, 1));
    assert!(
        training[0]
            .iter()
            .all(|song| song.pair.name != validation[0].pair.name)
    );
}

#[test]
fn a_checkpoint_of_version_1_resumes() {
    let (recipe, setup) = (tiny(), Setup::new(&tiny()));
    std::fs::create_dir(setup.songs.path().join("run")).unwrap();
    std::fs::copy(
        fixture("checkpoint-v1.safetensors"),
        setup.songs.path().join("run/checkpoint.safetensors"),
    )
    .unwrap();
    let run = setup.run(&recipe, "run").unwrap();
    assert_eq!(run.step(), 5);
    run.finish().unwrap();
    assert_eq!(setup.metrics("run").lines().count(), 1 + 3);
}

#[test]
fn a_checkpoint_of_version_2_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = folder.path().join("checkpoint.safetensors");
    std::fs::copy(fixture("checkpoint-v2.safetensors"), checkpoint).unwrap();
    let recipe = begun(folder.path()).unwrap().unwrap();
    assert!(recipe.model.harmonic && recipe.training.optimiser == Method::Muon);
    let setup = Setup::new(&recipe);
    let mut run = Run::open(&recipe, &setup.dataset, folder.path(), Device::Cpu, None).unwrap();
    run.advance().unwrap();
    assert_eq!(run.step(), 651);
}

#[test]
fn the_shipped_recipes_are_valid_and_the_paper_s_is_the_paper_s() {
    let read = |name: &str| {
        Recipe::read(
            &Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("recipes")
                .join(name),
        )
        .unwrap()
    };
    assert_eq!(
        &read("first.toml").model,
        concord_core::model::Model::shipped().config()
    );
    assert_eq!(read("shipped.toml").loss, Recipe::fine_tuning().loss);
    assert!(!read("comparison.toml").model.tied);
    let Recipe {
        model, training, ..
    } = read("paper.toml");
    assert_eq!(
        (
            model.width,
            model.blocks,
            model.kernel,
            training.excerpt_frames()
        ),
        (144, 6, 31, 215)
    );
}
