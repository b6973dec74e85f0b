use concord_core::decode::Evidence;
use egui::accesskit::Role;
use egui::epaint::ClippedShape;
use egui::{Rect, Shape, vec2};
use egui_kittest::kittest::Queryable;

use super::session::{Desk, Session, heard, heard_as, label, song};
use crate::document::{Command, Live, Notice, Playhead};
use crate::editor::theme::SMALLEST_SIZE;
use crate::editor::widgets::{percent, with_accidentals};

#[test]
fn the_live_chord_is_spelled_for_the_key_with_its_inversion() {
    let mut session = Session::new(song());
    session.desk.apply(Command::Live(Live {
        label: label("D/Gb"),
        confidence: 0.87,
        silent: false,
    }));
    assert!(session.shows("Now: D/F♯. First inversion, bass F♯. 87% confident"));
    session.click("Slash chords");
    assert!(session.shows("Now: D. Root position, bass D. At least 87% confident"));
}

#[test]
fn a_chord_has_one_chance_above_and_below_at_every_detail() {
    let sure = |symbol| Evidence::of(label(symbol));
    let torn = Evidence::mean([(sure("D/F#"), 0.52), (sure("D7"), 0.48)]);
    let mut session = Session::new(heard_as([sure("G"), torn, sure("A")]));
    let at = session.rect("Chord G").center() + vec2(session.rect("Chord G").width(), 0.0);
    session.drag(at, egui::Vec2::ZERO);
    for clicks in [&[][..], &["Detail: Full", "Triads"], &["Slash chords"]] {
        clicks.iter().for_each(|name| session.click(name));
        let entry = session.desk.chart().entries[1].clone();
        let (name, chance) = (with_accidentals(&entry.name), percent(entry.confidence));
        assert!(session.shows(&format!(". {chance} confident")), "{name}");
        assert!(session.shows(&format!("Use {name}, {chance}")), "{name}");
    }
}

#[test]
fn settings_apply_at_once() {
    let mut session = Session::new(song());
    for (clicks, names) in [
        (&["Detail: Full", "Triads"][..], "D A/C# Bm G D/F# A D"),
        (&["Slash chords"], "D A Bm G D A D"),
        (&["Names: Letters", "Roman"], "I V vi IV I V I"),
        (&["Key: D major", "G"], "V II iii I V II V"),
        (&["Names: Roman", "Nashville"], "5 2 3m 1 5 2 5"),
        (
            &["Key: G major", "Detect from the chords"],
            "1 5 6m 4 1 5 1",
        ),
    ] {
        clicks.iter().for_each(|name| session.click(name));
        assert_eq!(session.names(), names);
    }
    let slider = session.rect("Changes");
    session.drag(slider.center(), vec2(slider.width(), 0.0));
    assert_eq!(session.desk.snapshot().settings().readiness, 1.0);
}

#[test]
fn the_switches_reach_only_their_own_instance() {
    let (mut one, mut other) = (Session::new(song()), Session::new(heard(&["Eb"])));
    one.click("Freeze");
    other.click("MIDI out");
    assert!(one.desk.snapshot().preferences.frozen && !one.desk.snapshot().preferences.midi_out);
    assert!(
        !other.desk.snapshot().preferences.frozen && other.desk.snapshot().preferences.midi_out
    );
    assert!(other.shows("Chord E♭") && !one.shows("Chord E♭"));
}

#[test]
fn an_empty_editor_says_what_to_do() {
    let mut session = Session::new(Desk::new());
    assert!(session.shows("Press play"));
    session.desk.apply(Command::Playhead(Playhead {
        seconds: 3.0,
        playing: true,
    }));
    assert!(session.shows("Listening"));
    session.desk.apply(Command::Live(Live {
        silent: true,
        ..Live::default()
    }));
    assert!(session.shows("No sound"));
    session.click("Freeze");
    assert!(session.shows("frozen"));
}

#[test]
fn a_notice_stays_until_it_is_dismissed() {
    let mut session = Session::new(song());
    session.desk.apply(Command::Post(Notice::FellBehind));
    assert!(session.shows("fell behind"));
    session.click("Dismiss");
    assert!(!session.shows("fell behind"));
}

#[test]
fn the_tuning_found_is_shown() {
    let mut session = Session::new(song());
    session.desk.hear(Vec::new(), Some(-32.0));
    assert!(session.shows("A = 431.9 Hz (−32 ct)"));
}

#[test]
fn a_model_is_chosen_by_its_path_and_given_up_again() {
    let mut session = Session::new(song());
    session.click("Model");
    session.enter("\"/модели/τζαζ.safetensors\"");
    assert_eq!(
        session.desk.snapshot().preferences.model_path,
        Some("/модели/τζαζ.safetensors".into())
    );
    session.click("Model");
    assert!(session.shows("τζαζ.safetensors"));
    session.click("Shipped model");
    assert_eq!(session.desk.snapshot().preferences.model_path, None);
}

#[test]
fn both_views_follow_the_playhead_through_two_hours() {
    let mut symbols = ["C", "G"].repeat(1800);
    symbols.push("F#m");
    for view in ["Timeline", "Chart"] {
        let mut session = Session::new(heard(&symbols));
        session.click(view);
        assert!(!session.shows("Chord F♯m"));
        session.desk.apply(Command::Playhead(Playhead {
            seconds: 7201.0,
            playing: true,
        }));
        assert!(session.shows("Chord F♯m"), "{view}");
    }
}

#[test]
fn the_timeline_zooms_and_scrolls() {
    let mut session = Session::new(song());
    let before = session.rect("Chord G");
    session.click("Zoom in");
    let zoomed = session.rect("Chord G");
    assert!((zoomed.width() / before.width() - 1.5).abs() < 0.05);
    session.drag(zoomed.center(), vec2(60.0, 0.0));
    assert!((session.rect("Chord G").left() - zoomed.left() - 60.0).abs() < 1.0);
    session.click("Show everything");
    assert!((session.rect("Chord G").center().x - session.rect("Overview").center().x).abs() < 1.0);
}

#[test]
fn no_control_is_clipped_or_covered_in_the_smallest_window() {
    let mut session = Session::new(song());
    session.harness.set_size(SMALLEST_SIZE);
    session.click("Chord G");
    assert_all_in_sight(&session);
    session.shift_click("Chord A7");
    assert_all_in_sight(&session);
    for (menu, last) in [
        ("Export…", "Ask where to save"),
        ("Key: D major", "Transpose up"),
    ] {
        session.click(menu);
        let window = Rect::from_min_size(egui::Pos2::ZERO, SMALLEST_SIZE);
        assert!(window.contains_rect(session.rect(last)), "{menu}");
        session.click(menu);
    }
}

#[test]
fn a_name_with_no_room_keeps_its_root() {
    let mut session = Session::new(heard(&["C", "F#m7b5/E"].repeat(8)));
    session.harness.set_size(SMALLEST_SIZE);
    session.click("Show everything");
    let is_cut =
        |it: &&ClippedShape| matches!(&it.shape, Shape::Text(text) if text.galley.text() == "…");
    assert_eq!(
        session
            .harness
            .output()
            .shapes
            .iter()
            .filter(is_cut)
            .count(),
        8
    );
}

#[test]
fn the_chart_starts_with_the_first_chord() {
    let mut session = Session::new(heard(&["N.C.", "N.C.", "N.C.", "N.C.", "C"]));
    session.click("Chart");
    assert!(session.shows("Bar 5") && !session.shows("Bar 4"));
}

fn assert_all_in_sight(session: &Session) {
    let roles = [
        Role::Button,
        Role::CheckBox,
        Role::ComboBox,
        Role::Slider,
        Role::TextInput,
    ];
    let controls: Vec<Rect> = roles
        .iter()
        .flat_map(|role| session.harness.get_all_by_role(*role))
        .map(|node| node.rect())
        .collect();
    let window = Rect::from_min_size(egui::Pos2::ZERO, SMALLEST_SIZE);
    for (at, control) in controls.iter().enumerate() {
        assert!(window.contains_rect(*control), "{control}");
        assert!(
            !controls[..at]
                .iter()
                .any(|other| other.intersects(control.shrink(0.5))),
            "{control}"
        );
    }
}

#[test]
fn a_still_editor_asks_for_no_repaint() {
    let mut session = Session::new(song());
    session.click("Chord G");
    session.harness.run_steps(50);
    let output = &session.harness.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(output.repaint_delay, std::time::Duration::MAX);
}
