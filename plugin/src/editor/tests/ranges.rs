use std::fs;

use egui::vec2;

use super::session::{Session, late_song, song, spans};
use crate::editor::scene::HostApp;

const AS_HEARD: &str = "D A/C# Bm7 G D/F# A7 D";

fn with_bars_3_and_4(view: &str) -> Session {
    let mut session = Session::new(song());
    session.click(view);
    session.click("Chord G");
    session.shift_click("Chord Bm7");
    session
}

#[test]
fn chords_are_selected_with_shift_and_cleared_in_one_step() {
    for view in ["Timeline", "Chart"] {
        let mut session = with_bars_3_and_4(view);
        assert!(session.shows("2 chords in bars 3 to 4"), "{view}");
        assert!(session.shows("First selected: Bm7"), "{view}");
        session.click("Clear the selection");
        assert_eq!(session.names(), "D A/C# D/F# A7 D");
        session.click("Undo");
        assert_eq!(session.names(), AS_HEARD);
    }
}

#[test]
fn bars_are_selected_on_the_ruler_or_by_their_numbers() {
    let mut session = Session::new(song());
    let (ruler, bar) = (session.rect("Ruler"), session.rect("Chord Bm7"));
    session.drag(
        egui::pos2(bar.center().x, ruler.center().y),
        vec2(2.0 * bar.width(), 0.0),
    );
    assert!(session.shows("3 chords in bars 3 to 5"));
    session.click("Chord G");
    assert!(session.shows("Selected: G"));
    session.click("Chart");
    session.click("Bar 2");
    session.shift_click("Bar 7");
    assert!(session.shows("6 chords in bars 2 to 7"));
}

#[test]
fn a_range_is_moved_by_button_number_or_drag() {
    let mut session = with_bars_3_and_4("Timeline");
    session.click("Move a bar later");
    assert_eq!(session.names(), "D A/C# Bm7 G A7 D");
    assert_eq!(session.times(2), (6.0, 8.0));
    session.enter("9");
    assert_eq!(
        (session.times(4), session.times(5)),
        ((16.0, 18.0), (18.0, 20.0))
    );
    let chord = session.rect("Chord Bm7");
    session.drag(chord.center(), vec2(-0.55 * chord.width(), 0.0));
    assert_eq!(session.times(4), (15.0, 17.0));
    session.enter("nine");
    assert!(session.shows("A bar is a number"));
}

#[test]
fn a_range_is_dragged_out_as_a_clip_and_exported_in_its_place() {
    let mut session = with_bars_3_and_4("Timeline");
    let clip = fs::read(session.drag_out().unwrap()).unwrap();
    let mut alone = Session::new(super::session::heard(&["Bm7", "G"]));
    assert_eq!(clip, fs::read(alone.drag_out().unwrap()).unwrap());

    session.click("Export…");
    session.click("Labels");
    session.wait_for("Saved");
    let labels = fs::read_to_string(session.home.path().join("Concord/Chords.txt")).unwrap();
    assert_eq!(labels, "4.000000\t6.000000\tBm7\n6.000000\t8.000000\tG\n");
}

#[test]
fn a_cut_at_a_bar_line_leaves_no_sliver_of_a_chord_or_of_a_correction() {
    for (bar, action, names) in [
        ("Bar 4", "Clear the selection", "D A/C# Bm7 D/F# A7 D"),
        ("Bar 4", "Move a bar earlier", "D A/C# Gm D/F# A7 D"),
        ("Bar 5", "Move a bar later", "D A/C# Bm7 Gm D/F# D"),
        ("Bar 3", "Move a bar later", "D A/C# Bm7 D/F# A7 D"),
    ] {
        let mut session = Session::new(late_song());
        session.click("Chord G");
        session.enter("Gm");
        for name in ["Chart", bar, action] {
            session.click(name);
        }
        assert_eq!(session.names(), names, "{bar}, {action}");
    }
}

#[test]
fn a_clip_ends_on_the_bar_line_that_its_last_chord_barely_crosses() {
    let clips = [("Chord Bm7", "Chord G"), ("Bar 3", "Bar 4")].map(|(first, last)| {
        let desk = song();
        desk.hear(spans(&[(6.0, "G")], 8.02), None);
        let mut session = Session::new(desk);
        session.click("Chart");
        session.click(first);
        session.shift_click(last);
        fs::read(session.drag_out().unwrap()).unwrap()
    });
    assert_eq!(clips[0], clips[1]);
}

#[test]
fn with_a_range_each_host_keeps_its_route_and_is_told_where_to_drop() {
    for (name, takes_markers, words) in [
        ("REAPER", true, "Write markers"),
        ("Ardour", false, "Save Labels"),
        ("Qtractor", false, "below the last track"),
    ] {
        let mut session = Session::new(song());
        session.harness.state_mut().0.daw = HostApp {
            name: name.into(),
            takes_markers,
        };
        assert!(session.shows(words), "{name}");
        session.click("Chord G");
        session.shift_click("Chord A7");
        assert!(session.shows(words) && session.shows("Drag MIDI"), "{name}");
    }
}
