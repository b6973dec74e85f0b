//! Audio files that are opened or dropped.

use std::path::{Path, PathBuf};

use concord_core::audio::AudioReader;
use concord_core::timeline::Grid;
use concord_plugin::document::{Command, FileStage};
use concord_tests::eventually;
use concord_tests::music::{OTHER_PROGRESSION, with_drums};

use crate::support::*;

fn file_of(folder: &Path, audio: &[f32]) -> PathBuf {
    write_wav(folder, audio, RATE as u32)
}

fn open(shared: &Remote, path: PathBuf, at: f64) {
    shared.apply(Command::Open { path, at });
    eventually("the file has been read", || {
        let file = shared.snapshot().file.clone();
        file.is_none_or(|file| matches!(file.stage, FileStage::Placed(_)))
    });
}

#[test]
fn a_file_comes_with_its_own_bars_and_is_one_undo_step_wherever_it_ends_up() {
    let ((mut host, shared), folder) = (Host::linked(RATE, None), tempfile::tempdir().unwrap());
    host.transport.bpm = 90.0;
    host.stop();
    let old = bars(&OTHER_PROGRESSION, 0.0);
    write_in(&shared, &old);
    open(
        &shared,
        file_of(folder.path(), &with_drums(progression().repeat(2), RATE)),
        0.0,
    );
    let chart = shared.chart();
    assert_changes(&changes(&chart), &bars(&PROGRESSION.repeat(2), 0.0), 0.25);
    assert_eq!(
        (chart.grid, chart.bpm().map(f64::round)),
        (Grid::Song, Some(120.0))
    );
    assert_eq!(chart.marker_grid().bpm_at(0.0), 90.0);
    eventually("the host is told", || host.take_dirty());

    shared.apply(Command::PlaceFile(10.0));
    let both = [old.clone(), bars(&PROGRESSION.repeat(2), 10.0)].concat();
    assert_changes(&changes(&shared.chart()), &both, 0.25);
    // The track never had this sound.
    host.play_pass(10.0, &silence(6.0));
    assert_changes(&changes(&shared.chart()), &both, 0.25);
    assert_eq!(shared.chart().silent, []);

    shared.undo();
    assert_eq!((changes(&shared.chart()), shared.can_undo()), (old, false));
    assert_eq!(shared.settings().grid, Grid::Project);
    shared.redo();
    assert_eq!(shared.chart().grid, Grid::Song);
}

#[test]
fn a_bad_file_gets_the_readers_message_and_changes_nothing() {
    let (shared, folder) = (Remote::new(), tempfile::tempdir().unwrap());
    write_in(&shared, &bars(&PROGRESSION, 0.0));
    let (before, text) = (shared.save(), folder.path().join("notes.wav"));
    std::fs::write(&text, "These are no samples, but words.").unwrap();
    for path in [text, folder.path().join("gone.wav"), folder.path().into()] {
        let cause = AudioReader::open(&path).err().unwrap();
        let expected = format!("{}: {cause}.", path.file_name().unwrap().display());
        open(&shared, path, 0.0);
        assert_eq!(shared.notices()[0].to_string(), expected);
    }
    open(&shared, file_of(folder.path(), &silence(3.0)), 0.0);
    assert!(shared.notices()[0].to_string().contains("no chords"));
    assert!(shared.save() == before && !shared.can_undo());
}

#[test]
fn a_file_that_is_cancelled_never_arrives() {
    let (shared, folder) = (Remote::new(), tempfile::tempdir().unwrap());
    let path = file_of(folder.path(), &progression().repeat(20));
    shared.apply(Command::Open { path, at: 0.0 });
    shared.apply(Command::CloseFile);
    let other = tempfile::tempdir().unwrap();
    open(
        &shared,
        file_of(other.path(), &render(&OTHER_PROGRESSION, RATE)),
        400.0,
    );
    assert_heard(&shared.chart(), &bars(&OTHER_PROGRESSION, 400.0));
    assert_eq!(shared.notices(), []);
}
