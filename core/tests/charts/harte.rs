use crate::{read_back, shared_data};
use concord_core::chord::{Chord, Key, Label, Notation, PitchClass, PitchSet};
use rand::prelude::*;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;

/// Every set of tones on some root, over a bass inside or outside it.
pub fn every_shape() -> impl Iterator<Item = Chord> {
    (0..4096).map(|bits| {
        let (root, bass) = (PitchClass::new(bits / 7), PitchClass::new(bits / 3));
        Chord::from_pitches(root, bass, PitchSet::from_bits(bits as u16))
    })
}

/// Straight from the files' text, so that our own reader hides nothing.
fn labels_of_the_data_sets() -> Option<BTreeSet<String>> {
    let mut labels = BTreeSet::new();
    let sets = fs::read_dir(shared_data()?)
        .unwrap()
        .map(|set| set.unwrap().path())
        // Those files are odd on purpose.
        .filter(|set| !set.ends_with("reports"))
        .flat_map(fs::read_dir);
    for path in sets.flatten().map(|file| file.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "lab") {
            let text = fs::read_to_string(&path).unwrap();
            labels.extend(
                text.lines()
                    .filter_map(|line| line.split_whitespace().nth(2))
                    .map(String::from),
            );
        } else if path
            .extension()
            .is_some_and(|extension| extension == "jams")
        {
            let jams: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
            let annotations = jams["annotations"].as_array().unwrap().iter();
            let observations =
                annotations.flat_map(|annotation| annotation["data"].as_array().unwrap());
            labels.extend(observations.map(|seen| seen["value"].as_str().unwrap().to_owned()));
        }
    }
    assert!(labels.len() > 1000, "only {} labels", labels.len());
    Some(labels)
}

fn encoding(label: Label) -> Value {
    label.chord().map_or(json!([-1, [], -1]), |chord| {
        let bass = chord.bass().above(chord.root());
        let intervals: BTreeSet<_> = chord
            .intervals()
            .filter(|semitones| *semitones < 12)
            .chain([bass])
            .collect();
        json!([chord.root().index(), intervals, bass])
    })
}

#[test]
fn labels_mean_what_harte_defined() {
    for (text, root, intervals, bass) in [
        ("C", 0, &[0, 4, 7][..], 0),
        ("Cb:min/b3", 11, &[0, 3, 7], 2),
        ("F##:7(#9)", 7, &[0, 4, 7, 10, 15], 7),
        ("A:(3,5,b7)/b7", 9, &[0, 4, 7, 10], 7),
        ("D:maj7(*3,2)", 2, &[0, 2, 7, 11], 2),
        ("E:min(*1)/5", 4, &[3, 7], 11),
        ("G:maj/9", 7, &[0, 4, 7], 9),
        ("Bb:aug7", 10, &[0, 4, 8, 10], 10),
    ] {
        let chord = text.parse::<Label>().unwrap().chord().unwrap();
        assert_eq!(
            (chord.root().index(), chord.bass().index()),
            (root, bass),
            "{text}"
        );
        assert_eq!(chord.intervals().collect::<Vec<_>>(), intervals, "{text}");
    }
}

#[test]
fn bad_labels_are_named_with_their_cause() {
    for (text, cause) in [
        ("", "must start with a note"),
        ("H:maj", "must start with a note"),
        ("C:", "unknown quality"),
        ("C:major", "unknown quality"),
        ("C:maj(9", "not closed"),
        ("C:maj(14)", "unknown degree"),
        ("C:maj()", "unknown degree"),
        ("C:maj/E", "must be a degree"),
    ] {
        let error = text.parse::<Label>().unwrap_err().to_string();
        assert!(
            error.contains(&format!("`{text}`")) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn every_label_survives_a_round_trip_as_harte_and_as_a_symbol() {
    let real = labels_of_the_data_sets().unwrap_or_default();
    let real = real.iter().map(|text| text.parse().unwrap());
    let keys = Key::all().collect::<Vec<_>>().into_iter().cycle();
    for (label, key) in every_shape().map(Label::Chord).chain(real).zip(keys) {
        assert_eq!(label.to_string().parse(), Ok(label));
        assert_eq!(label.harte(key).parse(), Ok(label));
        if label != Label::Unknown {
            let symbol = label.name(Notation::Letters, key);
            assert_eq!(Label::from_symbol(&symbol), Ok(label), "{symbol}");
        }
    }
}

#[test]
fn mir_eval_reads_the_same_chords_as_we_do() {
    let real = labels_of_the_data_sets().unwrap_or_default();
    let parsed = real.iter().map(|text| text.parse().unwrap());
    let ours = every_shape()
        .map(Label::Chord)
        .chain(parsed)
        .zip(Key::all().collect::<Vec<_>>().into_iter().cycle());
    let ours: Vec<_> = ours.map(|(label, key)| label.harte(key)).collect();
    let texts: Vec<_> = ours.iter().chain(&real).map(String::as_str).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, texts.join("\n")).unwrap();
    let Some(Value::Array(theirs)) = read_back("harte", file.path()) else {
        return;
    };
    assert_eq!(theirs.len(), texts.len());
    for (at, (text, theirs)) in texts.iter().zip(theirs).enumerate() {
        // It may refuse a data set's label, but never one that we print.
        if at < ours.len() || !theirs.is_null() {
            assert_eq!(encoding(text.parse().unwrap()), theirs, "{text}");
        }
    }
}

#[test]
fn scrambled_text_is_refused_or_read_stably() {
    let pieces = [
        "C", "B", "b", "#", "♭", ":", "/", "(", ")", ",", "*", "maj", "min", "m", "sus", "add",
        "no", "dim", "Δ", "ø", "é", "1", "3", "5", "7", "9", "13", "0", "-", "+", " ", "N",
    ];
    let (mut random, mut accepted) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..50_000 {
        let start = ["C", "Bb:", "a", ""].choose(&mut random).unwrap();
        let rest: String = (0..random.random_range(0..7))
            .map(|_| *pieces.choose(&mut random).unwrap())
            .collect();
        let text = format!("{start}{rest}");
        for label in [text.parse(), Label::from_symbol(&text)]
            .into_iter()
            .flatten()
        {
            assert_eq!(label.to_string().parse(), Ok(label), "{text}");
            assert!(!label.name(Notation::Roman, Key::C_MAJOR).is_empty());
            accepted += 1;
        }
    }
    assert!(
        (2000..50_000).contains(&accepted),
        "{accepted} were accepted"
    );
}
