use crate::{TINY, fixture, songs};
use concord_core::model::Model;
use std::path::Path;
use std::process::Command;

/// Runs in `folder`, and returns whether it succeeded with all that it printed.
pub fn concord_train(folder: &Path, arguments: &str) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_concord-train"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    (
        output.status.success(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn lists_bad_files_first_then_trains_and_leaves_its_results() {
    let folder = songs(3);
    for (name, text) in [
        ("tiny.toml", TINY),
        ("lonely.lab", "0 1 C"),
        ("lonely too.mp3", ""),
        ("noise.WAV", "no audio"),
        ("noise.lab", "0 1 C"),
        ("2.lab", "0 1 C\n1 2 H:maj\n"),
        ("._0.wav", ""),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (succeeded, printed) = concord_train(folder.path(), "train . --config tiny.toml --out run");
    assert!(succeeded, "{printed}");
    let before_training = printed.split("epoch").next().unwrap();
    for name in ["lonely.lab", "lonely too.mp3", "noise.WAV", "2.lab"] {
        assert!(before_training.contains(name), "{printed}");
    }
    assert!(!printed.contains("._0"), "{printed}");
    Model::load(&folder.path().join("run/model.safetensors")).unwrap();
    assert!(
        std::fs::read_to_string(folder.path().join("run/curves.svg"))
            .unwrap()
            .contains("<polyline")
    );
}

#[test]
fn fine_tuning_starts_from_what_the_shipped_model_knows() {
    let folder = songs(3);
    let (succeeded, printed) =
        concord_train(folder.path(), "train . --from shipped --steps 1 --out run");
    assert!(succeeded, "{printed}");
    let metrics = std::fs::read_to_string(folder.path().join("run/metrics.csv")).unwrap();
    assert!(
        metrics
            .trim()
            .rsplit(',')
            .next()
            .unwrap()
            .parse::<f32>()
            .unwrap()
            > 0.85,
        "{metrics}"
    );
}

#[test]
fn relabelling_weighs_the_teachers_by_their_trust() {
    let folder = songs(2);
    let at = |name: &str| folder.path().join(name);
    // Both songs' teachers insist on F sharp minor, which is not played at 2.5 s.
    for (song, trust) in [(0, 0), (1, 255)] {
        let mut frame = [0u8; 39];
        for place in [6, 13 + 6, 26 + 6, 26 + 9, 26 + 1] {
            frame[place] = 255;
        }
        frame[38] = trust;
        std::fs::write(at(&format!("{song}.soft")), frame.repeat(87)).unwrap();
    }
    let out = tempfile::tempdir().unwrap();
    std::fs::write(at("tiny.toml"), TINY).unwrap();
    let arguments = format!("relabel . --model shipped --out {}", out.path().display());
    let (succeeded, printed) = concord_train(folder.path(), &arguments);
    assert!(succeeded, "{printed}");
    let root_chance = |song: usize, root: usize| {
        let soft = std::fs::read(out.path().join(format!("{song}.soft"))).unwrap();
        assert_eq!(soft.len(), 39 * 87);
        soft[39 * 27 + root]
    };
    assert!(root_chance(0, 10) > 230 && root_chance(0, 6) < 5);
    assert!(root_chance(1, 11) < 200 && root_chance(1, 6) > 40);

    // Three models that agree outvote them.
    std::fs::remove_file(out.path().join("1.lab")).unwrap();
    let arguments = arguments + " --model shipped --model shipped";
    assert!(concord_train(folder.path(), &arguments).0);
    assert!(root_chance(1, 11) > 230 && root_chance(1, 6) < 20);

    let arguments = format!(
        "train {} --config tiny.toml --out run",
        out.path().display()
    );
    let (succeeded, printed) = concord_train(folder.path(), &arguments);
    assert!(succeeded && !printed.contains("left out"), "{printed}");

    std::fs::remove_file(at("0.soft")).unwrap();
    let (succeeded, printed) =
        concord_train(folder.path(), "relabel . --model shipped --out again");
    assert!(
        !succeeded && printed.contains("0.wav: it has no .soft file"),
        "{printed}"
    );
}

#[test]
fn averages_models_of_one_shape() {
    let folder = songs(2);
    let at = |name: &str| folder.path().join(name);
    std::fs::write(at("tiny.toml"), TINY).unwrap();
    let run = |arguments: &str| concord_train(folder.path(), arguments);
    for seed in [1, 2] {
        assert!(
            run(&format!(
                "train . --config tiny.toml --steps 1 --seed {seed} --out run{seed}"
            ))
            .0
        );
    }
    let models = ["run1/model.safetensors", "run2/model.safetensors", "mean"];
    assert!(run(&format!("average {} {} --out mean", models[0], models[1])).0);
    let [a, b, mean] = models.map(|name| {
        let model = Model::load(&at(name)).unwrap();
        let weights = model.parameters()["projection.weight"].flatten_all();
        weights.unwrap().to_vec1::<f32>().unwrap()
    });
    assert_ne!(a, b);
    assert!((0..a.len()).all(|at| mean[at] == (a[at] + b[at]) / 2.0));
    for (arguments, cause) in [
        (
            "average mean shipped --out other",
            "different configurations",
        ),
        ("average mean mean --out mean", "would overwrite"),
    ] {
        let (succeeded, printed) = run(arguments);
        assert!(!succeeded && printed.contains(cause), "{printed}");
    }
}

#[test]
fn compares_six_variants() {
    let folder = songs(2);
    std::fs::write(
        folder.path().join("tiny.toml"),
        TINY.replace("filters = 4", "filters = 0\ntied = false"),
    )
    .unwrap();
    let (succeeded, printed) = concord_train(
        folder.path(),
        "compare . --config tiny.toml --steps 2 --test . --out runs",
    );
    assert!(succeeded, "{printed}");
    let table = std::fs::read_to_string(folder.path().join("runs/table.md")).unwrap();
    assert_eq!(
        table.lines().filter(|line| line.contains('±')).count(),
        6,
        "{table}"
    );
    let model = Model::load(&folder.path().join("runs/btc-170-1/model.safetensors")).unwrap();
    assert!(
        model.parameters().contains_key("blocks.0.future.up.weight")
            && model.parameters().contains_key("classes.bias")
    );
}

#[test]
fn a_comparison_keeps_the_learning_rate_that_validates_best() {
    let folder = songs(3);
    let plain = TINY.replace("filters = 4", "filters = 0\ntied = false");
    std::fs::write(folder.path().join("tiny.toml"), plain).unwrap();
    let (succeeded, printed) = concord_train(
        folder.path(),
        "compare . --config tiny.toml --steps 6 --seeds 1 --learning-rates 1e-8,0.003 --frame-rule --test . --out runs",
    );
    assert!(succeeded, "{printed}");
    let has_run = |name: &str| folder.path().join("runs").join(name).exists();
    assert!(has_run("btc-170-0-at-0.003") && !has_run("btc-170-0-at-0.00000001"));
}

#[test]
fn a_run_keeps_the_defaults_that_it_began_with() {
    for arguments in ["", " --config less.toml", " --from shipped"] {
        let folder = songs(5);
        let less = TINY.replace("cardinality = 0.1", "");
        std::fs::write(folder.path().join("less.toml"), less).unwrap();
        std::fs::create_dir(folder.path().join("run")).unwrap();
        let checkpoint = folder.path().join("run/checkpoint.safetensors");
        std::fs::copy(fixture("checkpoint-v1.safetensors"), checkpoint).unwrap();
        let (succeeded, printed) =
            concord_train(folder.path(), &format!("train . --out run{arguments}"));
        assert!(
            succeeded && printed.contains("resuming after step 5"),
            "{printed}"
        );
    }
}

#[test]
fn imports() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(fixture("authors.ckpt"), folder.path().join("a.ckpt")).unwrap();
    assert!(concord_train(folder.path(), "import a.ckpt --out a.safetensors").0);
    assert_eq!(
        Model::load(&folder.path().join("a.safetensors"))
            .unwrap()
            .config()
            .attention_heads,
        2
    );
}

#[test]
fn mistakes_are_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("typo.toml"), "[training]\nbatsh = 3").unwrap();
    std::fs::write(folder.path().join("zero.toml"), "[training]\nbatch = 0").unwrap();
    for (arguments, cause) in [
        ("train . --out run --device cuda:99", "CUDA"),
        ("train . --out run --device tpu", "unknown device"),
        ("train . --out run --config typo.toml", "batsh"),
        ("train . --out run --config zero.toml", "batch must be"),
        ("train . --out run --from typo.toml", "not a Concord model"),
        ("train . --out run", "no usable audio"),
        ("train nowhere --out run", "cannot read the folder"),
        ("import typo.toml --out typo.toml", "would overwrite"),
    ] {
        let (succeeded, printed) = concord_train(folder.path(), arguments);
        assert!(
            !succeeded && printed.contains(cause),
            "{arguments}: {printed}"
        );
    }
}
