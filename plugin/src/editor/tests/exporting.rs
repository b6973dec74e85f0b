use std::fs;
use std::path::PathBuf;

use crossbeam::channel::{Sender, unbounded};
use egui::{OutputCommand, vec2};
use egui_kittest::kittest::Queryable;

use super::Desk;
use super::{Session, song};
use crate::editor::dialogs::{Answer, Dialogs};

/// Its dialogs stay open until a path is sent.
fn session_with_dialogs() -> (Session, Sender<PathBuf>) {
    let (choose, chosen) = unbounded();
    let dialogs = Dialogs::new(move |_| {
        let chosen = chosen.clone();
        Box::new(move || chosen.recv().map_or(Answer::Cancelled, Answer::Chosen))
    });
    (Session::with_dialogs(song(), dialogs), choose)
}

fn export(session: &mut Session, item: &str) {
    session.click("Export…");
    session.click(item);
}

fn drag_out(session: &mut Session) -> Option<PathBuf> {
    let button = session.rect("Drag MIDI");
    session.drag(button.center(), vec2(0.0, -80.0));
    session.harness.state_mut().1.take()
}

#[test]
fn an_empty_timeline_gets_a_message_and_no_file() {
    let mut session = Session::new(Desk::new());
    assert_eq!(drag_out(&mut session), None);
    assert!(session.shows("no chords to export"));
    assert_eq!(fs::read_dir(session.home.path()).unwrap().count(), 0);
}

#[test]
fn a_dragged_file_is_never_changed_afterwards() {
    let mut session = Session::new(song());
    let first = drag_out(&mut session).unwrap();
    let bytes = fs::read(&first).unwrap();
    assert!(bytes.starts_with(b"MThd"));
    assert_eq!(drag_out(&mut session).unwrap(), first);
    session.click("Slash chords");
    assert_ne!(drag_out(&mut session).unwrap(), first);
    assert_eq!(fs::read(&first).unwrap(), bytes);
}

#[test]
fn without_dialogs_files_go_to_the_export_folder() {
    let mut session = Session::new(song());
    export(&mut session, "Labels");
    session.wait_for("Saved");
    let labels = fs::read_to_string(session.home.path().join("Concord/Chords.txt")).unwrap();
    assert!(labels.contains("8.000000\t10.000000\tD/F#"), "{labels}");
}

#[test]
fn the_editor_goes_on_behind_a_dialog_and_may_close() {
    let (mut session, choose) = session_with_dialogs();
    export(&mut session, "Harte labels");
    session.click("Freeze");
    assert!(session.desk.snapshot().preferences.frozen);
    export(&mut session, "JSON");
    assert!(session.shows("open already"));

    let Session { harness, home, .. } = session;
    drop(harness);
    let path = home.path().join("song.lab");
    choose.send(path.clone()).unwrap();
    let written = (0..2000).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        fs::read_to_string(&path).ok()
    });
    assert!(written.unwrap().contains("B:min7"));
}

#[test]
fn a_failed_write_says_why() {
    let (mut session, choose) = session_with_dialogs();
    choose
        .send(session.home.path().join("gone/song.mid"))
        .unwrap();
    export(&mut session, "MIDI file");
    session.wait_for("Nothing was exported: cannot write");

    fs::write(session.home.path().join("Concord"), "not a folder").unwrap();
    assert_eq!(drag_out(&mut session), None);
    assert!(session.shows("Nothing was exported: cannot make"));
}

#[test]
fn the_chart_is_copied_as_text() {
    let mut session = Session::new(song());
    session.click("Export…");
    session
        .harness
        .get_by_label("Copy chord chart")
        .click_accesskit();
    session.harness.step();
    let commands = &session.harness.output().platform_output.commands;
    assert!(
        matches!(&commands[..], [OutputCommand::CopyText(text)] if text.contains("D/F#")),
        "{commands:?}"
    );
}
