//! Keys, transposition, grids, marks and hearing.

use concord_core::chord::Voicing;
use concord_core::decode::{Evidence, Span};
use concord_core::timeline::{Grid, Meter, Position, TempoMap};

use super::session::{Session, heard, label, song, spans};
use crate::document::{Command, Edit, Heard, MidiSource, Stage};

fn click_all(session: &mut Session, names: &[&str]) {
    names.iter().for_each(|name| session.click(name));
}

#[test]
fn transposing_moves_names_and_key_and_a_correction_is_taken_as_it_is_shown() {
    let mut session = Session::new(song());
    click_all(
        &mut session,
        &["Key: D major", "Transpose up", "Transpose up", "Timeline"],
    );
    assert_eq!(session.names(), "E B/D# C#m7 A E/G# B7 E");
    session.click("Chord A");
    session.enter("Am");
    click_all(&mut session, &["Key: E major", "+2"]);
    assert_eq!(session.names(), "D A/C# Bm7 Gm D/F# A7 D");
}

#[test]
fn a_capo_changes_only_names_and_a_typed_chord_is_a_shape() {
    let mut session = Session::new(song());
    click_all(
        &mut session,
        &[
            "Names: Letters",
            "Capo up",
            "Capo up",
            "Timeline",
            "Chord F",
        ],
    );
    assert_eq!(session.names(), "C G/B Am7 F C/E G7 C");
    assert!(session.shows("Key: D major") && session.shows("Capo 2, sounds as G"));
    session.enter("Dm");
    assert_eq!(session.desk.chart().entries[3].label, label("Em"));
}

#[test]
fn a_key_is_set_from_a_chord_on_and_undone() {
    let mut session = Session::new(song());
    click_all(
        &mut session,
        &[
            "Names: Letters",
            "Roman",
            "Chord IV",
            "Key: D major",
            "From here",
            "G",
        ],
    );
    assert_eq!(session.names(), "I V/7 vi7 I V/7 II7 V");
    session.click("Undo");
    assert_eq!(session.desk.chart().keys.len(), 1);
}

#[test]
fn a_song_at_another_tempo_is_offered_its_own_bars_which_can_be_put_right() {
    let mut session = Session::new(song());
    let mut timeline = session.desk.snapshot().timeline().clone();
    timeline.song_grid = TempoMap::steady(80.0, Meter::COMMON, 0.0);
    session
        .desk
        .apply(Command::Edit(Edit::Place(timeline.into(), 0.0)));
    click_all(&mut session, &["Song: 80 BPM · 4/4", "The project's bars"]);
    assert!(
        session.shows("This sounds like 80 BPM; the project is at 120")
            && session.shows("Project: 120 BPM")
    );
    session.click("Use the song's bars");
    assert!(!session.shows("This sounds like"));
    click_all(
        &mut session,
        &[
            "Song: 80 BPM · 4/4",
            "Double tempo",
            "Bar lines a beat later",
        ],
    );
    let chart = session.desk.chart();
    assert_eq!((chart.grid, chart.bpm()), (Grid::Song, Some(160.0)));
    assert!((chart.tempo.as_ref().unwrap().seconds_at(0.0) - 0.375).abs() < 1e-9);
    click_all(
        &mut session,
        &[
            "Half tempo",
            "The project's bars",
            "Keep the project's bars",
        ],
    );
    assert!(!session.shows("This sounds like") && session.shows("Project: 120 BPM"));
}

#[test]
fn a_new_tempo_shows_while_stopped_with_the_offer_to_keep_the_bars() {
    let mut session = Session::new(song());
    session.desk.apply(Command::Rest(Position {
        seconds: 0.0,
        beats: 0.0,
        bpm: 60.0,
        meter: Meter::COMMON,
        bar_start: None,
    }));
    assert!(session.shows("Project: 60 BPM"));
    session.click("Keep chords on their bars");
    assert_eq!(session.times(1), (4.0, 8.0));
}

#[test]
fn snap_says_how_many_chords_it_hides() {
    let mut session = Session::new(song());
    let evidence = Evidence::of(label("F"));
    session.desk.hear(
        vec![Span {
            start: 1.3,
            end: 2.0,
            evidence,
        }],
        None,
    );
    click_all(&mut session, &["Snap: Off", "Bar"]);
    assert!(session.shows("Snap hides 1 chord"));
}

#[test]
fn a_silent_passage_is_removed_with_one_click() {
    for button in ["Remove", "Remove this passage, whose sound has gone"] {
        let mut session = Session::new(song());
        let (start, end, evidence) = (4.0, 8.0, Evidence::of(label("N.C.")));
        session.desk.apply(Command::Hear(Heard {
            spans: vec![Span {
                start,
                end,
                evidence,
            }],
            silences: std::iter::once(start..end).collect(),
            ..Heard::default()
        }));
        assert!(session.shows("The sound has gone from 1 passage") && session.shows("Chord G"));
        session.click(button);
        assert_eq!(session.names(), "D A/C# D/F# A7 D");
    }
}

#[test]
fn a_silent_passage_is_removed_whole_though_the_chord_before_rang_into_it() {
    let mut session = Session::new(song());
    for (stage, spans) in [
        (Stage::Settled, spans(&[(2.0, "E")], 4.3)),
        (Stage::Last, spans(&[(4.3, "N.C.")], 14.0)),
    ] {
        session.desk.apply(Command::Hear(Heard {
            stage,
            spans,
            silences: std::iter::once(4.0..14.0).collect(),
            ..Heard::default()
        }));
    }
    session.click("Remove");
    assert_eq!(session.names(), "D E");
}

#[test]
fn a_repeated_or_moved_correction_covers_a_last_chord_that_rings_on() {
    let verse = |at: f64| {
        [
            (at, "C"),
            (at + 2.0, "G"),
            (at + 4.0, "Am"),
            (at + 6.0, "F"),
        ]
    };
    let mut session = Session::new(heard(&["C"]));
    session
        .desk
        .hear(spans(&[verse(0.0), verse(8.0)].concat(), 16.4), None);
    session.click("Chord F");
    session.enter("Fm");
    session.click("Correct every repeat");
    assert_eq!(session.names(), "C G Am Fm C G Am Fm");

    let mut session = Session::new(heard(&["C", "G", "Am", "F"]));
    session.click("Chord F");
    session.enter("Fm");
    let moved = [&[(0.0, "B")][..], &verse(4.0)].concat();
    session.desk.hear(spans(&moved, 12.4), None);
    assert_eq!(session.names(), "B C G Am Fm");
}

#[test]
fn a_correction_is_repeated_and_a_stray_one_is_offered() {
    let mut session = Session::new(heard(&["C", "G", "Am", "F"].repeat(3)));
    session.click("Chord F");
    session.enter("Fm");
    session.click("Correct every repeat");
    assert!(session.shows("Corrected 2 repeats"));
    assert_eq!(session.names(), ["C G Am Fm"; 3].join(" "));

    let evidence = Evidence::of(label("B"));
    session.desk.hear(
        vec![Span {
            start: 0.0,
            end: 24.0,
            evidence,
        }],
        None,
    );
    assert!(session.shows("3 corrections have lost their music"));
    click_all(&mut session, &["Fm?", "Apply it here", "Drop"]);
    assert_eq!(session.names(), "B Fm B");
}

#[test]
fn pressing_a_chord_a_runner_up_or_a_part_of_one_sounds_it_unless_that_is_off() {
    let mut session = Session::new(song());
    let mut sounded = |names: &[&str]| {
        click_all(&mut session, names);
        let audition = session.desk.snapshot().now.audition;
        (audition.presses, audition.chord, audition.held)
    };
    assert_eq!(sounded(&["Chord G"]), (1, label("G").chord(), false));
    assert_eq!(sounded(&["Use G"]), (2, label("G").chord(), false));
    assert_eq!(
        sounded(&["Build…", "Quality m7"]),
        (3, label("Gm7").chord(), false)
    );
    assert_eq!(
        sounded(&["Hear a chord when it is pressed", "Chord A7"]).0,
        3
    );
}

#[test]
fn a_chord_that_cannot_sound_since_the_host_is_idle_says_so_once() {
    let mut session = Session::new(song());
    session.desk.apply(Command::Idle(true));
    assert!(!session.shows("cannot sound"));
    session.click("Chord G");
    assert!(session.shows("cannot sound"));
    click_all(&mut session, &["Dismiss", "Chord A7"]);
    assert!(!session.shows("cannot sound"));
}

#[test]
fn the_menu_beside_midi_out_sets_source_and_voicing() {
    let mut session = Session::new(song());
    click_all(
        &mut session,
        &[
            "What MIDI out plays",
            "The live chord",
            "What MIDI out plays",
            "Bass alone",
        ],
    );
    let document = session.desk.snapshot();
    assert_eq!(
        (
            document.preferences.midi_source,
            document.settings().voicing
        ),
        (MidiSource::Live, Voicing::Bass)
    );
}

#[test]
fn power_chords_and_bass_notes_are_explained() {
    let mut session = Session::new(heard(&["E:5", "A:1"]));
    session.click("Chord E5");
    assert!(session.shows("Power chord: no third, bass E"));
    session.click("Chord A(bass), a bass note alone");
    assert!(session.shows("Only the bass note A"));
}
