use std::fs;
use std::path::PathBuf;

use crossbeam::channel::{Sender, unbounded};
use egui::OutputCommand;
use egui_kittest::kittest::Queryable;

use super::session::{Desk, Session, song};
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

#[test]
fn an_empty_timeline_gets_a_message_and_no_file() {
    let mut session = Session::new(Desk::new());
    assert_eq!(session.drag_out(), None);
    assert!(session.shows("no chords to export"));
    assert_eq!(fs::read_dir(session.home.path()).unwrap().count(), 0);
}

#[test]
fn a_dragged_file_is_never_changed_afterwards() {
    let mut session = Session::new(song());
    let first = session.drag_out().unwrap();
    let bytes = fs::read(&first).unwrap();
    assert!(bytes.starts_with(b"MThd"));
    assert_eq!(session.drag_out().unwrap(), first);
    session.click("Slash chords");
    assert_ne!(session.drag_out().unwrap(), first);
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
    assert_eq!(session.drag_out(), None);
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

#[test]
fn lead_sheets_take_the_files_name_and_the_chosen_paper() {
    let (mut session, choose) = session_with_dialogs();
    let mut save = |item, name| {
        let path = session.home.path().join(name);
        choose.send(path.clone()).unwrap();
        export(&mut session, item);
        session.wait_for(name);
        fs::read(path).unwrap()
    };
    for (item, name) in [
        ("MusicXML", "Blue Hour.musicxml"),
        ("ChordPro", "Blue Hour.cho"),
    ] {
        assert!(
            String::from_utf8(save(item, name))
                .unwrap()
                .contains("Blue Hour"),
            "{item}"
        );
    }
    let papers = [save("PDF, A4", "a.pdf"), save("PDF, Letter", "a.PDF")];
    assert!(papers.iter().all(|it| it.starts_with(b"%PDF")) && papers[0] != papers[1]);
}

#[test]
fn a_project_is_marked_in_a_copy_and_a_bad_one_says_why() {
    let (mut session, choose) = session_with_dialogs();
    export(&mut session, "DAWproject");
    let original = session.home.path().join("song.dawproject");
    choose.send(original.clone()).unwrap();
    session.wait_for("Saved");
    let bytes = fs::read(&original).unwrap();

    choose.send(original.clone()).unwrap();
    export(&mut session, "Exported DAWproject");
    session.wait_for("song chords.dawproject");
    assert!(session.home.path().join("song chords.dawproject").exists());
    assert_eq!(fs::read(&original).unwrap(), bytes);

    choose.send(original).unwrap();
    export(&mut session, "Live set");
    session.wait_for("Nothing was exported");
}
