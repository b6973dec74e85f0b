//! The script for FL Studio's piano roll, run against a stand-in for `flpianoroll`.

use crate::{python, support};
use concord_core::export::Format;
use concord_core::timeline::{Chart, Meter, TempoMap};
use serde_json::{Value, json};

fn chart() -> Chart {
    let chords = [(0.0, "N.C."), (1.0, "C/E"), (2.0, "N.C."), (3.0, "F#m7b5")];
    support::chart(
        &chords,
        4.0,
        |_| {},
        TempoMap::constant(90.0, Meter::COMMON),
    )
}

fn run(kind: &str, chart: &Chart) -> Option<Value> {
    let file = tempfile::NamedTempFile::new().unwrap();
    Format::FlScript.save(chart, file.path()).unwrap();
    assert!(std::fs::read(&file).unwrap().is_ascii());
    python(kind, file.path())
}

#[test]
fn running_it_twice_leaves_the_users_markers_and_one_set_of_ours() {
    let Some(score) = run("pyscript-twice", &chart()) else {
        return;
    };
    let markers = json!([
        [0, "♪ Chorus"],
        [0, "Am"],
        [144, "♪ C/E"],
        [288, "♪ N.C."],
        [432, "♪ F#m7b5"]
    ]);
    assert_eq!(score["markers"], markers);
    let notes =
        |keys: &[u8], time: u32| Vec::from_iter(keys.iter().map(|key| json!([time, 144, key])));
    let expected = [
        notes(&[40, 55, 60, 64], 144),
        notes(&[42, 57, 60, 64, 66], 432),
    ];
    assert_eq!(score["notes"], json!(expected.concat()));
}

#[test]
fn a_name_cannot_become_code() {
    let mut chart = chart();
    let name = "\", []), exit(3), (\"\\ ♯𝄪 CHORDS = []";
    chart.entries[1].name = name.into();
    if let Some(score) = run("pyscript", &chart) {
        assert_eq!(score["markers"][2], json!([144, format!("♪ {name}")]));
    }
}
