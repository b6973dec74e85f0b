//! `concord-train beats`.

use crate::command::concord_train;
use crate::fixture;
use concord_core::beats::network::Network;
use std::fs;
use std::path::Path;

/// Ticks on the beats and softer ones between them, and a thump on each bar line.
fn clicks(folder: &Path, count: usize) {
    fs::create_dir_all(folder).unwrap();
    for piece in 0..count {
        let path = folder.join(format!("{piece}.wav"));
        let mut audio = crate::mono_wav(&path, 16_000);
        let (length, mut labels) = (7000 + 400 * piece, String::new());
        for beat in 0..8 {
            labels += &format!("{}\t{}\n", (beat * length) as f64 / 16_000.0, beat % 4 + 1);
            for at in 0..length {
                let since = (at % (length / 2)) as f32;
                let tick = (since * since).sin() * if at < length / 2 { 0.4 } else { 0.04 };
                let thump = if beat % 4 == 0 && at < length / 2 {
                    (since / 30.0).sin()
                } else {
                    0.0
                };
                audio
                    .write_sample((tick + 0.5 * thump) * (-since / 400.0).exp())
                    .unwrap();
            }
        }
        fs::write(path.with_extension("beats"), labels).unwrap();
    }
}

fn run(folder: &Path, arguments: &str) -> String {
    let (succeeded, printed) = concord_train(folder, &format!("beats {arguments}"));
    assert!(succeeded, "{printed}");
    printed
}

#[test]
fn learns_where_beats_and_bars_are() {
    let folder = tempfile::tempdir().unwrap();
    clicks(&folder.path().join("data"), 4);
    clicks(&folder.path().join("new"), 6);
    run(
        folder.path(),
        "data --width 16 --steps 120 --learning-rate 0.02 --out run --listen new",
    );
    let bytes = fs::read(folder.path().join("run/heard/5.f32")).unwrap();
    let logits: Vec<_> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|it| f32::from_le_bytes(*it))
        .collect();
    let frame = |beat: f64| &logits[2 * (beat * 9000.0 / 320.0).round() as usize..][..2];
    for beat in [1.0, 2.0, 3.0, 5.0, 6.0] {
        assert!(frame(beat)[0] > frame(beat + 0.5)[0] + 1.0, "beat {beat}");
        assert!(frame(4.0)[1] > frame(beat)[1] + 1.0, "beat {beat}");
    }
}

#[test]
fn a_stopped_run_goes_on_to_the_same_model() {
    let folder = tempfile::tempdir().unwrap();
    clicks(folder.path(), 2);
    let common = ". --width 16 --steps 4 --out";
    run(folder.path(), &format!("{common} whole"));
    run(folder.path(), &format!("{common} parts --stop-after 2"));
    let model = |run: &str| fs::read(folder.path().join(run).join("beats.safetensors")).unwrap();
    assert_ne!(model("whole"), model("parts"));
    assert!(run(folder.path(), &format!("{common} parts")).contains("resuming after step 2"));
    assert_eq!(model("whole"), model("parts"));

    let (succeeded, printed) =
        concord_train(folder.path(), &format!("beats {common} parts --seed 1"));
    assert!(
        !succeeded && printed.contains("other settings"),
        "{printed}"
    );
}

#[test]
fn a_checkpoint_of_version_1_is_resumed_and_its_model_fine_tuned() {
    let folder = tempfile::tempdir().unwrap();
    clicks(folder.path(), 1);
    let checkpoint = folder.path().join("checkpoint.safetensors");
    fs::copy(fixture("beats-checkpoint-v1.safetensors"), checkpoint).unwrap();
    assert!(run(folder.path(), ". --width 1 --steps 3 --out .").contains("resuming after step 2"));
    run(
        folder.path(),
        ". --from beats.safetensors --steps 1 --out tuned",
    );
    let [first, tuned] = ["beats.safetensors", "tuned/beats.safetensors"]
        .map(|name| Network::from_bytes(&fs::read(folder.path().join(name)).unwrap()).unwrap());
    let mut pairs = first.weights().iter().zip(tuned.weights());
    assert!(first != tuned && pairs.all(|(first, tuned)| (first - tuned).abs() < 1e-3));
}

#[test]
fn bad_data_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let assert_refused = |cause: &str| {
        let (succeeded, printed) = concord_train(folder.path(), "beats . --steps 1 --out run");
        assert!(!succeeded && printed.contains(cause), "{printed}");
    };
    assert_refused("no audio file with a .beats file");
    clicks(folder.path(), 1);
    for (name, text, cause) in [
        (
            "0.beats",
            "0.5 1\nsoon 2\n",
            "0.beats: line 2 is not seconds",
        ),
        ("0.beats", "0.5 1\n0.5 2\n", "0.beats: line 2 is not later"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
        assert_refused(cause);
    }
    fs::write(folder.path().join("0.beats"), "\u{feff}0.5 1\r\n\r\n1\r\n").unwrap();
    fs::write(folder.path().join("0.wav"), "no audio").unwrap();
    assert_refused("0.wav");
}
