use concord_core::decode::Evidence;
use egui::vec2;
use egui_kittest::kittest::Queryable;

use super::session::{Session, heard, heard_as, label, song};

const AS_HEARD: &str = "D A/C# Bm7 G D/F# A7 D";

#[test]
fn a_doubtful_chord_is_marked_and_its_runner_up_is_one_click_away() {
    let rivals = ["Am7", "C6", "Fmaj7"].map(|symbol| (Evidence::of(label(symbol)), 1.0));
    let mut session = Session::new(heard_as([Evidence::mean(rivals)]));
    let chart = session.desk.chart();
    let runner_up = chart.name(chart.candidates(0.0..2.0, 2)[1].0, 0.0);
    session.click(&format!("Chord {}, doubtful", chart.entries[0].name));
    session.click(&format!("Use {runner_up}"));
    assert_eq!(session.names(), runner_up);
    assert!(session.shows(", corrected") && session.shows("Set by you"));
}

#[test]
fn any_chord_is_built_with_the_mouse_alone() {
    let mut session = Session::new(song());
    for name in ["Chord G", "Build…", "Root E", "Quality m7♭5", "Bass B♭"] {
        session.click(name);
    }
    assert_eq!(session.desk.chart().entries[3].label, label("Em7b5/Bb"));
    for (name, harte) in [
        ("Quality bass", "Bb:1"),
        ("Bass D", "D:1"),
        ("Quality 5", "D:5"),
    ] {
        session.click(name);
        assert_eq!(session.desk.chart().entries[3].label, label(harte));
    }
}

#[test]
fn a_typed_name_applies_and_a_bad_one_changes_nothing() {
    let mut session = Session::new(song());
    session.click("Chord G");
    session.enter("Em9");
    assert_eq!(session.names(), "D A/C# Bm7 Em9 D/F# A7 D");
    session.enter("Qx");
    assert!(session.shows("Qx"));
    assert_eq!(session.names(), "D A/C# Bm7 Em9 D/F# A7 D");
}

#[test]
fn split_merge_delete_and_revert_are_each_one_undo_step() {
    for (action, result) in [
        ("Split", "D A/C# Bm7 G G D/F# A7 D"),
        ("Merge with next", "D A/C# Bm7 G A7 D"),
        ("Merge with previous", "D A/C# G D/F# A7 D"),
        ("Delete", "D A/C# Bm7 N.C. D/F# A7 D"),
    ] {
        let mut session = Session::new(song());
        session.click("Chord G");
        for (button, names) in [(action, result), ("Undo", AS_HEARD), ("Redo", result)] {
            session.click(button);
            assert_eq!(session.names(), names, "{action}, {button}");
        }
        if action != "Split" {
            session.click("Back to what was heard");
            assert_eq!(session.names(), AS_HEARD, "{action}");
        }
    }
}

#[test]
fn a_dragged_boundary_snaps_and_never_swallows_a_chord() {
    let mut session = Session::new(song());
    let bar = session.rect("Chord G");
    session.drag(bar.right_center(), vec2(0.3 * bar.width(), 0.0));
    assert!(
        (session.times(3).1 - 8.6).abs() < 0.05,
        "{:?}",
        session.times(3)
    );
    assert_eq!(session.times(3).1, session.times(4).0);

    for name in ["Undo", "Snap: Off", "Beat"] {
        session.click(name);
    }
    assert_eq!(session.times(3), (6.0, 8.0));
    session.drag(bar.right_center(), vec2(0.3 * bar.width(), 0.0));
    assert_eq!(session.times(3), (6.0, 8.5));
    session.drag(bar.left_center(), vec2(-3.0 * bar.width(), 0.0));
    assert_eq!(session.names(), AS_HEARD);
}

#[test]
fn the_last_chord_can_be_shortened() {
    let mut session = Session::new(heard(&["C", "G"]));
    let bar = session.rect("Chord G");
    session.drag(bar.right_center(), vec2(-0.5 * bar.width(), 0.0));
    assert_eq!(session.names(), "C G N.C.");
    assert!((session.times(1).1 - 3.0).abs() < 0.05);
}

#[test]
fn the_chart_corrects_too() {
    let mut session = Session::new(song());
    for name in ["Chart", "Chord A7", "Delete"] {
        session.click(name);
    }
    assert_eq!(session.names(), "D A/C# Bm7 G D/F# N.C. D");
}

#[test]
fn clear_can_be_undone() {
    let mut session = Session::new(song());
    session.click("Clear");
    assert!(session.shows("Press play"));
    session.click("Undo");
    assert_eq!(session.names(), AS_HEARD);
}

#[test]
fn only_the_text_field_takes_the_keyboard() {
    let mut session = Session::new(song());
    for name in [
        "Freeze",
        "Changes",
        "Chord G",
        "Split",
        "Zoom in",
        "Chart",
        "Export…",
    ] {
        session.click(name);
        assert!(!session.harness.ctx.egui_wants_keyboard_input(), "{name}");
    }
    session.click("Timeline");
    session
        .harness
        .get_by_role(egui::accesskit::Role::TextInput)
        .click();
    session.harness.run();
    assert!(session.harness.ctx.egui_wants_keyboard_input());
    session.enter("Em");
    assert!(!session.harness.ctx.egui_wants_keyboard_input());
}
