//! The editor's part in opening a file. The analysis is the engine's.

use std::sync::Arc;

use concord_core::timeline::Timeline;

use super::session::{Desk, Session, heard, song};
use crate::document::{Command, Reading};
use crate::editor::dialogs::{Answer, Dialogs};
use crate::editor::window::input::Dropped;

fn drop_file(session: &mut Session, path: impl Into<std::path::PathBuf>) {
    session
        .harness
        .input_mut()
        .dropped_files
        .push(Arc::new(Dropped(path.into())));
    session.harness.run();
}

fn finish_reading(session: &Session) {
    let song: Timeline = heard(&["Eb", "Ab"]).snapshot().timeline().clone();
    let ticket = session.desk.snapshot().file.as_ref().unwrap().ticket;
    session.desk.apply(Command::Read {
        ticket,
        reading: Reading::Done(song.into()),
    });
}

#[test]
fn a_file_lands_on_the_bar_under_the_pointer_and_can_go_elsewhere() {
    let mut session = Session::new(song());
    let at = session.rect("Chord G").center();
    session.harness.hover_at(at);
    session.harness.run();
    drop_file(&mut session, "/loops/keys.wav");
    assert!(session.shows("Listening to keys.wav"));
    finish_reading(&session);
    assert!(session.shows("keys.wav starts in bar 4") && session.shows("2 chords in bars 4 to 5"));
    assert_eq!(session.names(), "D A/C# Bm7 Eb Ab A7 D");
    session.enter("8");
    assert_eq!(session.desk.chart().entries.len(), 9);
    session.click("At the playhead");
    assert_eq!(
        session.desk.chart().entries[0].label,
        super::session::label("Eb")
    );
    session.click("Undo");
    assert_eq!(session.names(), "D A/C# Bm7 G D/F# A7 D");
}

#[test]
fn the_projects_bars_outlast_a_clear() {
    let mut session = Session::new(song());
    session.click("Clear");
    drop_file(&mut session, "/loops/keys.wav");
    finish_reading(&session);
    assert!(session.shows("keys.wav starts in bar 1"));
    session.enter("3");
    assert_eq!(session.times(0), (4.0, 6.0));
}

#[test]
fn two_drags_take_a_sample_to_midi_and_our_own_file_is_not_taken_back() {
    let mut session = Session::new(Desk::new());
    drop_file(&mut session, "/loops/keys.wav");
    finish_reading(&session);
    let midi = session.drag_out().unwrap();
    drop_file(&mut session, midi);
    assert!(session.shows("keys.wav starts") && session.shows("Only the selection"));
}

#[test]
fn a_file_is_chosen_in_a_dialog_and_cancelled() {
    let dialogs = Dialogs::new(|_| Box::new(|| Answer::Chosen("/songs/long.flac".into())));
    let mut session = Session::with_dialogs(Desk::new(), dialogs);
    session.click("Open audio…");
    session.wait_for("Listening to long.flac");
    session.click("Cancel");
    assert!(session.desk.snapshot().file.is_none());
}
