//! `concord evaluate` and `concord agreement`.

use serde_json::{Value, json};

use crate::support::{Scratch, in_repository, text};

const COLUMNS: [&str; 4] = ["mir_eval", "tbt", "mech", "mech_cons"];

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// One annotation for each list of chords, which last a second each.
fn jams(annotators: &[&[&str]]) -> String {
    let annotation = |chords: &&[&str]| {
        let data = chords
            .iter()
            .enumerate()
            .map(|(time, chord)| json!({"time": time, "duration": 1, "value": chord}));
        json!({"namespace": "chord", "data": Vec::from_iter(data)})
    };
    json!({"annotations": Vec::from_iter(annotators.iter().map(annotation))}).to_string()
}

#[test]
fn evaluate_compares_two_files_of_either_kind() {
    let scratch = Scratch::new();
    scratch.write("truth.lab", "0 1 C:maj/3\n1 2 G:7\n");
    scratch.write("guess.jams", jams(&[&["C", "G:7"]]));
    let scores = parse(&scratch.succeeds("evaluate truth.lab guess.jams --json"));
    assert_eq!(
        scores["majmin"],
        json!({"mir_eval": 1.0, "tbt": 1.0, "mech": 0.0, "mech_cons": 0.0})
    );
    assert_eq!(
        scores["majmin_inv"],
        json!({"mir_eval": 0.5, "tbt": 0.9, "mech": 2.0, "mech_cons": 0.5})
    );
    assert_eq!(
        scores["inverted"],
        json!({"mir_eval": 0.0, "tbt": null, "mech": null, "mech_cons": null})
    );
    assert_eq!(scores.as_object().unwrap().len(), 19);

    let table = scratch.succeeds("evaluate truth.lab guess.jams");
    let row = ["majmin_inv", "0.500", "0.900", "2.000", "0.500"];
    assert!(
        table.lines().any(|line| line.split_whitespace().eq(row)),
        "{table}"
    );
}

#[test]
fn evaluate_pairs_folders_by_stem_and_counts_a_missing_estimate_as_no_chord() {
    let scratch = Scratch::new();
    scratch.write("truth/a.jams", jams(&[&["C"]]));
    scratch.write("truth/b.lab", "0 3 D");
    scratch.write("truth/c.lab", "0 4 E");
    scratch.write("truth/._a.lab", "\0\0");
    scratch.write("guess/a.LAB", "0 1 F");
    scratch.write("guess/b.lab", "0 3 D");
    scratch.write("guess/extra.lab", "0 3 D");
    let (scores, remarks) = scratch.warns("evaluate truth guess --json");
    assert_eq!(parse(&scores)["root"]["mir_eval"], 3.0 / 8.0);
    assert!(
        remarks.contains("c.lab has no estimate") && remarks.contains("extra.lab has no reference"),
        "{remarks}"
    );
}

#[test]
fn evaluate_adds_exact_chords_and_inversions_below_the_other_rows() {
    let scratch = Scratch::new();
    scratch.write("truth.lab", "0 1 C/3\n1 4 G:9/5\n4 8 F\n");
    scratch.write("guess.lab", "0 1 C/3\n1 4 G:7\n4 5 F/5\n5 8 F\n");
    let table = scratch.succeeds("evaluate truth.lab guess.lab");
    let last_rows = "\
inverted          0.250          -          -          -
inv_precision     0.500          -          -          -
inv_f             0.333          -          -          -
exact             0.625          -          -          -
";
    assert!(table.ends_with(last_rows), "{table}");
}

#[test]
fn evaluate_takes_csv_files_from_a_folder_that_has_no_other_labels() {
    let scratch = Scratch::new();
    scratch.write("truth/a.lab", "0 1 C\n1 2 D:maj/3");
    scratch.write("truth/index.csv", "title,artist\na,b\n");
    let chordino = "guess/a_vamp_nnls-chroma_chordino_simplechord.csv";
    scratch.write(chordino, "0.0,\"C\"\n1.0,\"D/F#\"\n2.0,\"N\"\n");
    let scores = parse(&scratch.succeeds("evaluate truth guess --json"));
    assert_eq!(scores["tetrads_inv"]["mir_eval"], 1.0);
}

#[test]
fn evaluate_names_every_bad_file_and_gives_no_score() {
    let scratch = Scratch::new();
    for name in ["truth/a.lab", "truth/b.lab", "other/c.lab"] {
        scratch.write(name, "0 1 C");
    }
    scratch.write("guess/a.lab", "0 1 C\n1 2 H");
    scratch.write("guess/b.lab", "0 1 C:wrong");
    let message = scratch.fails("evaluate truth guess", 1);
    assert!(
        message.contains("a.lab, line 2") && message.contains("b.lab, line 1"),
        "{message}"
    );
    assert!(
        scratch
            .fails("evaluate truth other", 1)
            .contains("has the stem")
    );
    assert!(
        scratch
            .fails("evaluate truth other/c.lab", 1)
            .contains("two files or two folders")
    );
    assert!(
        scratch
            .fails("evaluate truth/a.lab gone.lab", 1)
            .contains("gone.lab")
    );
}

#[test]
fn agreement_is_the_plain_mean_over_pairs_of_annotators() {
    let scratch = Scratch::new();
    scratch.write(
        "study/a.jams",
        jams(&[&["C", "G"], &["C", "G"], &["C", "F"]]),
    );
    scratch.write("study/b.jams", jams(&[&["D"], &["E"]]));
    scratch.write("study/alone.jams", jams(&[&["D"]]));
    let (scores, remarks) = scratch.warns("agreement study --json");
    assert_eq!(
        parse(&scores)["root"]["mir_eval"],
        (1.0 + 0.5 + 0.5 + 0.0) / 4.0
    );
    assert!(remarks.contains("alone.jams"), "{remarks}");
    assert!(scratch.fails("agreement .", 1).contains("no JAMS file"));
}

#[test]
fn the_random_control_is_repeatable_and_at_the_level_of_chance() {
    let scratch = Scratch::new();
    let chords = ["C", "D", "E", "F"].repeat(200);
    scratch.write("study/a.jams", jams(&[&chords, &chords, &chords]));
    let control = scratch.succeeds("agreement study --random --json");
    assert_eq!(control, scratch.succeeds("agreement study --random --json"));
    let share = parse(&control)["root"]["mir_eval"].as_f64().unwrap();
    assert!((share - 0.25).abs() < 0.04, "{share}");
}

#[test]
fn agreement_on_casd_is_the_published_table() {
    let folder = in_repository("../shared/data/casd");
    if !folder.is_dir() {
        return eprintln!("skipped: ../shared/data/casd is absent");
    }
    // Poltronieri, Serra and Rocamora, ISMIR 2025.
    let published = [
        ("root", [0.757, 0.773, 0.817, 0.604]),
        ("thirds", [0.741, 0.773, 0.896, 0.716]),
        ("triads", [0.710, 0.796, 1.549, 1.663]),
        ("majmin", [0.734, 0.803, 1.465, 1.577]),
        ("tetrads", [0.572, 0.786, 1.859, 1.803]),
        ("sevenths", [0.592, 0.794, 1.771, 1.715]),
        ("mirex", [0.744, 0.786, 1.859, 1.803]),
    ];
    let output = Scratch::new()
        .command("agreement --json")
        .arg(folder)
        .output()
        .unwrap();
    let scores = parse(&text(&output.stdout));
    for (level, figures) in published {
        for (column, figure) in COLUMNS.into_iter().zip(figures) {
            let found = scores[level][column].as_f64().unwrap();
            assert!(
                (found - figure).abs() <= 0.0005,
                "{level} {column}: {found}"
            );
        }
    }
}
