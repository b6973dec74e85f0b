//! What holds for every kind of project.

use crate::{assert_says, chart, listed, made, marked, open, save, support};
use concord_core::chord::{Chord, Label, Notation, PitchClass, PitchSet};
use concord_core::project::{Daw, Project};
use concord_core::timeline::{Chart, Meter, Settings, TempoMap};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs;

#[test]
fn a_second_run_replaces_our_markers_and_no_others() {
    let theirs = [(1.0, "Am"), (3.0, "♪ Chorus"), (5.0, "♪ G (hold)")];
    for &daw in Daw::ALL {
        let original = made::project(daw, &theirs);
        let first = marked(daw, &original, &chart("C F#m7b5 N.C. Bb/D"));
        assert_eq!(
            listed(daw, &first),
            "0 ♪ C, 1 Am, 2 ♪ F#m7b5, 3 ♪ Chorus, 4 ♪ N.C., 5 ♪ G (hold), 6 ♪ Bb/D"
        );
        let second = marked(daw, &first, &chart("Dm G"));
        assert_eq!(second, marked(daw, &original, &chart("Dm G")), "{daw:?}");
        assert_eq!(
            listed(daw, &second),
            "0 ♪ Dm, 1 Am, 2 ♪ G, 3 ♪ Chorus, 5 ♪ G (hold)"
        );
    }
}

#[test]
fn markers_lie_on_the_charts_project_grid_if_it_has_one() {
    let tempo = TempoMap::constant(90.0, Meter::COMMON);
    let chart = support::chart(&[(-1.0, "C"), (2.0, "G")], 4.0, |_| {}, tempo);
    for &daw in Daw::ALL {
        let copy = marked(daw, &made::project(daw, &[]), &chart);
        assert_eq!(listed(daw, &copy), "0 ♪ C, 3 ♪ G");
    }
}

#[test]
fn the_songs_own_grid_does_not_move_markers() {
    let mut timeline = support::timeline(&[(0.0, "C"), (2.0, "G")], 4.0, None);
    timeline.song_grid = TempoMap::constant(90.0, Meter::COMMON);
    let chart = timeline.chart(&Settings::default());
    assert!(chart.tempo.is_some());
    let copy = marked(Daw::Live, &made::project(Daw::Live, &[]), &chart);
    assert_eq!(listed(Daw::Live, &copy), "0 ♪ C, 4 ♪ G");
}

#[test]
fn any_name_stays_text() {
    let name = format!("\"/><Marker/>&amp; ♯𝄪' {}", "long ".repeat(20));
    let mut chart = chart("C");
    chart.entries[0].name = format!("{name}\n\0");
    for &daw in Daw::ALL {
        let copy = marked(daw, &made::project(daw, &[]), &chart);
        assert_eq!(made::markers(daw, &copy), [(0.0, format!("♪ {name}  "))]);
    }
}

#[test]
fn a_chord_beyond_reach_is_refused() {
    let chart = support::chart(&[(30_000.0, "C")], 30_001.0, |_| {}, None);
    for &daw in Daw::ALL {
        let project = open(daw, &made::project(daw, &[])).unwrap();
        let refusal = save(&project, &chart).unwrap_err().to_string();
        assert_says(&refusal, "after beat 50000");
    }
}

#[test]
fn only_an_earlier_copy_is_ever_replaced() {
    for &daw in Daw::ALL {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let original = marked(daw, &made::project(daw, &[]), &chart("D"));
        let other = made::project(daw, &[(0.0, "Intro")]);
        fs::write(path("song"), &original).unwrap();
        fs::write(path("other"), &other).unwrap();
        let project = Project::open(&path("song"), daw).unwrap();
        let refusal = |name| (project.save_copy(&chart("C"), &path(name)).unwrap_err()).to_string();

        assert_says(&refusal("./song"), "is the original");
        assert_says(&refusal("other"), "is in the way");
        assert_says(&refusal("missing/copy"), "cannot write");
        project.save_copy(&chart("C"), &path("copy")).unwrap();
        project.save_copy(&chart("G"), &path("copy")).unwrap();

        assert_eq!(listed(daw, &fs::read(path("copy")).unwrap()), "0 ♪ G");
        assert_eq!(fs::read(path("song")).unwrap(), original);
        assert_eq!(fs::read(path("other")).unwrap(), other);
    }
}

#[test]
fn copies_beside_the_original_take_free_names() {
    let folder = tempfile::tempdir().unwrap();
    let mut path = folder.path().join("Take v1.2.als");
    fs::write(&path, made::project(Daw::Live, &[])).unwrap();
    for name in ["chords", "chords 2", "chords 3"] {
        let project = Project::open(&path, Daw::Live).unwrap();
        let saved = project.save_beside(&chart("C G")).unwrap();
        assert_eq!((saved.written, saved.remark()), (2, None));
        path = saved.path;
        assert_eq!(path, folder.path().join(format!("Take v1.2 {name}.als")));
    }
}

#[test]
fn another_kind_of_file_is_named_as_such() {
    for (&daw, &other) in Daw::ALL.iter().zip(Daw::ALL.iter().cycle().skip(1)) {
        let refusal = crate::refusal(daw, &made::project(other, &[]));
        assert_says(&refusal, "the file is not a");
        assert_says(&refusal, daw.title());
        assert_says(&crate::refusal(daw, b""), "empty");
    }
    let folder = tempfile::tempdir().unwrap();
    let refusal = Project::open(folder.path(), Daw::Live).err().unwrap();
    assert_says(&refusal.to_string(), "not a file");
}

fn any_chord() -> impl Strategy<Value = Label> {
    (0..12i32, 0..12i32, any::<u16>()).prop_map(|(root, bass, tones)| {
        let tones = PitchSet::from_bits(tones | 1u16 << root);
        let [root, bass] = [root, bass].map(PitchClass::new);
        Label::Chord(Chord::from_pitches(root, bass, tones))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn taking_our_markers_out_gives_the_original_back(
        daw in prop::sample::select(Daw::ALL),
        theirs in prop::collection::vec((0..40u8, "[ -~äß♯]{0,70}"), 0..5),
        labels in prop::collection::vec(any_chord(), 1..8),
        notation in prop::sample::select(&[Notation::Letters, Notation::Roman, Notation::Nashville]),
    ) {
        // Between the chords, and in no order.
        let theirs: Vec<_> = theirs.iter().map(|(at, name)| (f64::from(*at) + 0.5, &**name)).collect();
        let mut timeline = support::timeline(&[], 0.0, None);
        for (at, label) in (0..).map(f64::from).zip(&labels) {
            timeline.correct(at..at + 1.0, *label);
        }
        let mut settings = Settings::default();
        settings.notation = notation;
        let chart = timeline.chart(&settings);
        let original = made::project(daw, &theirs);

        let copy = marked(daw, &original, &chart);

        let (ours, kept): (Vec<_>, Vec<_>) =
            made::markers(daw, &copy).into_iter().partition(|(_, name)| name.starts_with('♪'));
        let wanted = chart.markers().map(|entry| (2.0 * entry.start, format!("♪ {}", entry.name)));
        prop_assert_eq!(ours, Vec::from_iter(wanted));
        prop_assert_eq!(kept, made::markers(daw, &original));
        let cleared = marked(daw, &copy, &Chart::default());
        match daw {
            Daw::FlStudio => prop_assert_eq!(cleared, original),
            _ => prop_assert_eq!(made::document(daw, &cleared), made::document(daw, &original)),
        }
    }
}
