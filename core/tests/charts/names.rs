use crate::{chord, label, shared_data};
use concord_core::chord::{Chord, Detail, Key, Label, Notation, PitchClass};
use std::fs;

fn named(symbols: &str, notation: Notation, key: &str) -> String {
    let names = symbols
        .split(' ')
        .map(|symbol| label(symbol).name(notation, key.parse().unwrap()));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn symbols_are_those_of_a_lead_sheet() {
    for (harte, symbol) in [
        ("D:maj/3", "D/F#"),
        ("A:min7/b7", "Am7/G"),
        ("B:hdim7", "Bm7b5"),
        ("G:sus4(b7)", "G7sus4"),
        ("C:maj(9)", "Cadd9"),
        ("C:minmaj7", "CmMaj7"),
        ("F:maj7(#11)", "Fmaj7(#11)"),
        ("C:(3,b5)", "C(b5)"),
        ("C:aug(7)", "Cmaj7#5"),
        ("C:13(*9,b9)", "C13b9"),
        ("C:sus4(7)", "Csus4(maj7)"),
        ("C:7(*5)", "C7(no5)"),
        ("C:maj/2", "C/D"),
        ("N", "N.C."),
    ] {
        assert_eq!(
            harte
                .parse::<Label>()
                .unwrap()
                .name(Notation::Letters, Key::C_MAJOR),
            symbol
        );
    }
}

#[test]
fn names_are_read_as_people_type_them() {
    for (harte, typed) in [
        ("C:maj", &["C", "c", " C ", "CM", "Cmaj", "C major"][..]),
        (
            "Bb:min",
            &["Bbm", "bbm", "B♭m", "A#-", "Bbmi", "Bb minor", "BbMIN"],
        ),
        (
            "C:maj7",
            &["Cmaj7", "CM7", "CΔ", "C∆7", "C△7", "C^7", "Cma7", "CMaj7"],
        ),
        (
            "F#:hdim7",
            &["F#m7b5", "F♯m7♭5", "F#ø", "F#ø7", "F#m7-5", "F#-7(b5)"],
        ),
        ("B:dim7", &["Bdim7", "B°7", "Bo7", "B diminished 7"]),
        (
            "G:aug(b7)",
            &["G+7", "G7+", "G7#5", "G7+5", "Gaug7", "G7(#5)"],
        ),
        ("D:sus4", &["Dsus", "Dsus4", "D(sus4)"]),
        ("D:sus4(b7)", &["D7sus", "D7sus4", "Dsus7", "Dsus4(7)"]),
        (
            "A:minmaj7",
            &["AmM7", "Am(maj7)", "Am/maj7", "A-Δ7", "Aminmaj7"],
        ),
        ("C:maj6(9)/3", &["C6/9/E", "C69/e", "C6add9/E"]),
        ("E:7(#9)", &["E7#9", "E7(♯9)", "E7+9", "Edom7#9"]),
        ("C:13(*9,b9)", &["C13b9", "C13(b9)"]),
        ("C:maj13", &["CΔ13"]),
        ("C:5", &["C5", "C(no3)", "Comit3"]),
        ("Eb:maj/5", &["Eb/Bb", "eb / bb", "D#/A#", "E♭:maj/5"]),
        ("N", &["N.C.", "NC", "n.c.", "no chord"]),
    ] {
        for text in typed {
            assert_eq!(Label::from_symbol(text), harte.parse(), "{text}");
        }
    }
    for text in ["", "H", "Cx", "C/", "C/H", "Csus5", "Cadd", "C14", "7", "é"] {
        let error = Label::from_symbol(text).unwrap_err().to_string();
        assert!(error.contains("is not a chord name"), "{error}");
    }
}

#[test]
fn the_root_follows_the_key() {
    for (key, symbols) in [
        ("E", "E F#m G#m A B C#m D#dim C D G E/G# B/D#"),
        ("Eb", "Eb Fm Gm Ab Bb Cm Ddim Gb Db Abm Eb/Bb"),
        (
            "C",
            "D/F# E/G# Bb Ab Eb Db F#dim C#dim7 G#dim7 Fm/Ab C7/Bb A/C#",
        ),
        ("F#", "F# G#m A#m B C# D#m E#dim C#/E#"),
        ("Db", "Db Gb Ab Bbm Ebm/Gb"),
        ("Dm", "Dm Gm A/C# Bb C#dim7 Eb"),
        ("Em", "B/D# F#m7b5 Bb"),
        ("Ebm", "Ebm Cb Bb/D Gb"),
    ] {
        assert_eq!(named(symbols, Notation::Letters, key), symbols, "in {key}");
    }
}

#[test]
fn the_bass_follows_the_chord_on_every_root_in_every_key() {
    let step = |name: &str| "CDEFGAB".find(&name[..1]).unwrap();
    let shapes = [
        ("C/E", 2),
        ("C/G", 4),
        ("Cm/Eb", 2),
        ("Cm/G", 4),
        ("C7/Bb", 6),
        ("Cmaj7/B", 6),
    ];
    for key in Key::all() {
        for ((shape, steps), semitones) in shapes
            .into_iter()
            .flat_map(|shape| (0..12).map(move |up| (shape, up)))
        {
            let chord = chord(shape).transposed(semitones);
            let name = chord.name(Notation::Letters, key);
            let bass = name.split_once('/').unwrap().1;
            assert_eq!(label(&name), Label::Chord(chord));
            assert!(
                bass.len() <= 2 && !name.contains("bb") && !name.contains("##"),
                "{name} in {key}"
            );
            // The right letter gives way only where it would need a double sharp or flat.
            let letter = (step(&name) + steps) % 7;
            let signs = chord
                .bass()
                .above(PitchClass::new([0, 2, 4, 5, 7, 9, 11][letter]));
            assert!(
                step(bass) == letter || [2, 10].contains(&signs),
                "{name} in {key}"
            );
        }
    }
}

#[test]
fn numerals_and_numbers_count_from_the_tonic() {
    let major = "D Bm7 Gmaj7 A7/C# C F#m C#dim Bb";
    assert_eq!(
        named(major, Notation::Roman, "D"),
        "I vi7 IVmaj7 V7/7 bVII iii viidim bVI"
    );
    assert_eq!(
        named(major, Notation::Nashville, "D"),
        "1 6m7 4maj7 5^7/7 b7 3m 7dim b6"
    );
    assert_eq!(
        named("Am C Dm E7 F G Bb", Notation::Roman, "Am"),
        "i III iv V7 VI VII bII"
    );
    assert_eq!(named("Am C F G", Notation::Nashville, "Am"), "1m b3 b6 b7");
}

#[test]
fn inversions_are_named() {
    let names =
        ["C", "Am/C", "C/G", "G7/F", "C/D", "C9/D"].map(|symbol| chord(symbol).inversion_name());
    assert_eq!(
        names,
        [
            "root position",
            "first inversion",
            "second inversion",
            "third inversion",
            "slash chord",
            "slash chord"
        ]
    );
}

#[test]
fn detail_drops_tones_from_the_top() {
    for [full, sevenths, triads] in [
        ["C13/E", "C7/E", "C/E"],
        ["Am9", "Am7", "Am"],
        ["Bm7b5", "Bm7b5", "Bdim"],
        ["Bdim7", "Bdim7", "Bdim"],
        ["G9sus4", "G7sus4", "Gsus4"],
        ["E7#9", "E7", "E"],
        ["Cadd9", "C", "C"],
    ] {
        assert_eq!(chord(full).simplified(Detail::Sevenths), chord(sevenths));
        assert_eq!(chord(full).simplified(Detail::Triads), chord(triads));
    }
}

#[test]
fn tones_find_their_natural_name() {
    for symbol in [
        "C9", "Cadd9", "Csus2", "C6", "C13", "Cdim7", "C7#9", "Cm11", "C/D",
    ] {
        let chord = chord(symbol);
        assert_eq!(
            Chord::from_pitches(chord.root(), chord.bass(), chord.tones()),
            chord,
            "{symbol}"
        );
    }
}

#[test]
fn keys_are_found_in_every_transposition() {
    for (key, symbols) in [
        ("C", "C Am F G C"),
        ("Am", "Am Dm E7 Am"),
        ("Am", "Am F C G Am"),
        ("C", "Dm7 G7 Cmaj7"),
        ("C", "C7 F7 C7 C7 F7 F7 C7 C7 G7 F7 C7 C7"),
    ] {
        for semitones in 0..12 {
            let chords: Vec<_> = symbols
                .split(' ')
                .map(|symbol| (chord(symbol).transposed(semitones), 2.0))
                .collect();
            let key: Key = key.parse().unwrap();
            assert_eq!(
                Key::detect(&chords),
                Some(Key {
                    tonic: key.tonic.transposed(semitones),
                    ..key
                }),
                "{symbols}"
            );
        }
    }
    assert_eq!(Key::detect(&[]), None);
    assert!(Key::all().all(|key| key.to_string().parse() == Ok(key)));
}

#[test]
fn the_tonic_of_most_billboard_songs_is_found() {
    let Some(data) = shared_data() else { return };
    let (mut right, mut songs) = (0, 0);
    for file in fs::read_dir(data.join("billboard")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "lab") {
            continue;
        }
        let notes = fs::read_to_string(path.with_extension("txt")).unwrap();
        let tonics: Vec<_> = notes
            .lines()
            .filter_map(|line| line.strip_prefix("# tonic:"))
            .collect();
        let [tonic] = tonics[..] else { continue };
        let intervals = concord_core::labels::read(&path).unwrap();
        let chords: Vec<_> = intervals
            .iter()
            .filter_map(|at| Some((at.label.chord()?, at.end - at.start)))
            .collect();
        right +=
            u32::from(Key::detect(&chords).is_some_and(|key| key.tonic == chord(tonic).root()));
        songs += 1;
    }
    eprintln!("{right} of {songs} tonics");
    assert!(songs > 700 && right * 100 >= songs * 85);
}
