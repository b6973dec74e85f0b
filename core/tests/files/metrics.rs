//! The metrics against mir_eval 0.8.2 and SciPy, whose answers `fixtures/make_metrics.py` stored.

use std::collections::BTreeMap;

use concord_core::labels::Interval;
use concord_core::metrics::{Graded, Level, Scores};
use serde::Deserialize;

type Row = (f64, f64, String);

#[derive(Deserialize)]
struct Stored {
    pieces: Vec<Piece>,
    distances: Vec<(String, String, f64, f64)>,
}

#[derive(Deserialize)]
struct Piece {
    reference: Vec<Row>,
    estimate: Vec<Row>,
    scores: BTreeMap<String, f64>,
    pooled: BTreeMap<String, Option<f64>>,
}

fn stored() -> Stored {
    serde_json::from_str(include_str!("fixtures/metrics.json")).unwrap()
}

fn intervals(rows: &[(f64, f64, impl AsRef<str>)]) -> Vec<Interval> {
    rows.iter()
        .map(|(start, end, label)| Interval {
            start: *start,
            end: *end,
            label: label.as_ref().parse().unwrap(),
        })
        .collect()
}

fn held(reference: &str, estimate: &str, seconds: f64) -> Scores {
    Scores::of(
        &intervals(&[(0.0, seconds, reference)]),
        &intervals(&[(0.0, seconds, estimate)]),
    )
}

fn graded(level: Level, reference: &str, estimate: &str) -> Option<Graded> {
    held(reference, estimate, 1.0).at(level).graded
}

#[test]
fn binary_scores_and_segmentation_agree_with_mir_eval() {
    let pieces = stored().pieces;
    assert_eq!(pieces.len(), 100);
    for (index, piece) in pieces.iter().enumerate() {
        let scores = Scores::of(&intervals(&piece.reference), &intervals(&piece.estimate));
        let segmentation = scores.segmentation();
        let mut found = BTreeMap::from([
            ("seg", segmentation.seg),
            ("overseg", segmentation.overseg),
            ("underseg", segmentation.underseg),
        ]);
        found.extend(
            Level::ALL
                .iter()
                .map(|&level| (level.name(), scores.at(level).mir_eval)),
        );
        assert!(found.keys().eq(piece.scores.keys()));
        for (name, expected) in &piece.scores {
            let score = found[name.as_str()];
            assert!(
                (score - expected).abs() < 1e-6,
                "piece {index}, {name}: {score}, not {expected}"
            );
        }
    }
}

#[test]
fn exact_chords_and_inversions_agree_with_mir_evals_encoding() {
    for (index, piece) in stored().pieces.iter().enumerate() {
        let scores = Scores::of(&intervals(&piece.reference), &intervals(&piece.estimate));
        for (name, found) in [
            ("exact", scores.exact()),
            ("inverted", scores.inverted()),
            ("inv_precision", scores.inversion_precision()),
            ("inv_f", scores.inversion_f()),
        ] {
            let expected = piece.pooled[name];
            assert!(
                (found.unwrap_or(-1.0) - expected.unwrap_or(-1.0)).abs() < 1e-6,
                "piece {index}, {name}: {found:?}, not {expected:?}"
            );
        }
    }
}

#[test]
fn exact_asks_for_extensions_and_pools_the_labelled_time() {
    let pieces = [
        held("C:9", "C:7", 1.0),
        held("C:maj(9)/3", "C:maj(2)", 3.0),
        held("X", "C/3", 4.0),
    ];
    assert_eq!(
        pieces.each_ref().map(Scores::exact),
        [Some(0.0), Some(1.0), None]
    );
    let mean = Scores::mean(&pieces);
    assert_eq!(mean.exact(), Some(0.75));
    assert_eq!(
        (mean.inversion_precision(), mean.inversion_f()),
        (None, Some(0.0))
    );
}

#[test]
fn mechanical_distances_pair_notes_as_scipy_does() {
    let distances = stored().distances;
    assert_eq!(distances.len(), 300);
    for (a, b, mech, mech_cons) in distances {
        let found = graded(Level::TetradsInv, &a, &b).unwrap();
        assert_eq!(
            (found.mech, found.mech_cons),
            (mech, mech_cons),
            "{a} and {b}"
        );
    }
}

#[test]
fn tone_by_tone_counts_notes_root_and_bass() {
    let tbt = |level, a, b| graded(level, a, b).unwrap().tbt;
    assert_eq!(tbt(Level::Triads, "C", "C:min"), 4.0 / 5.0);
    assert_eq!(tbt(Level::Tetrads, "C", "C:7"), (1.0 + 5.0 / 6.0) / 2.0);
    assert_eq!(tbt(Level::Triads, "C", "C/3"), 1.0);
    assert_eq!(tbt(Level::TriadsInv, "C", "C/3"), 4.0 / 5.0);
}

#[test]
fn graded_scores_skip_no_chord_and_what_the_level_skips() {
    assert_eq!(graded(Level::Root, "C", "N"), None);
    assert_eq!(graded(Level::Root, "N", "C"), None);
    assert_eq!(graded(Level::Majmin, "C:dim", "C"), None);
    assert!(graded(Level::Mirex, "C:5", "C").is_some());
}

#[test]
fn means_weigh_by_length_and_pool_inverted_time() {
    let pieces = [
        held("C/3", "C:7/3", 1.0),
        held("G/5", "G", 3.0),
        held("F", "D:min", 4.0),
    ];
    let mean = Scores::mean(&pieces);
    assert_eq!(mean.at(Level::Root).mir_eval, 0.5);
    assert_eq!(mean.inverted(), Some(0.25));
    assert_eq!(pieces[2].inverted(), None);
    assert_eq!(
        Scores::unweighted_mean(&pieces).at(Level::Root).mir_eval,
        2.0 / 3.0
    );
}

#[test]
fn an_empty_estimate_is_no_chord() {
    let reference = intervals(&[(0.0, 1.0, "N"), (1.0, 4.0, "C")]);
    assert_eq!(Scores::of(&reference, &[]).at(Level::Majmin).mir_eval, 0.25);
    assert_eq!(Scores::of(&[], &reference).seconds(), 0.0);
}
