//! What the document can be asked to do, and what it asks of others.

use std::path::PathBuf;

use concord_core::chord::Chord;
use concord_core::timeline::{Position, Settings};
use crossbeam::channel::{Receiver, Sender, unbounded};

use super::edit::Edit;
use super::file::Reading;
use super::notice::{Notice, Subject};
use super::now::{Live, Playhead};
use super::preferences::Preference;
use super::recording::Heard;
use super::state::Fields;

pub enum Command {
    /// One undo step, if it changes anything.
    Edit(Edit),
    Undo,
    Redo,
    Set(Settings),
    /// As [`Set`](Self::Set) in the middle of a drag, which the host need not hear of yet.
    Try(Settings),
    Prefer(Preference),
    /// Takes or declines the offer that follows a change of the project's tempo.
    KeepOnBars(bool),
    /// Has an audio file analysed, and put on the timeline with its start `at` these seconds.
    Open {
        path: PathBuf,
        at: f64,
    },
    /// Puts the file that was just opened at other seconds instead.
    PlaceFile(f64),
    /// Cancels the analysis, or leaves the file where it is.
    CloseFile,
    /// Sounds a chord until [`Release`](Self::Release).
    Press(Chord),
    Release,
    /// Damaged state changes nothing. Trouble comes as a notice.
    Load(Fields),
    /// The outcome comes as a notice.
    WriteMarkers(MarkerKind),

    Hear(Heard),
    /// Where the host said that it was, while a pass of this epoch was recorded.
    Observe {
        epoch: u32,
        grid: Vec<Position>,
    },
    /// What the host says with its transport stopped.
    Rest(Position),
    /// The host plays, at another tempo than it last told.
    Tempo(Position),
    Read {
        ticket: u32,
        reading: Reading,
    },
    Live(Live),
    Playhead(Playhead),
    /// Whether the host has stopped sending audio.
    Idle(bool),
    /// Whether anyone looks. The live chord and provisional chords are worked out only then.
    Watch(bool),

    /// Replaces any earlier notice on the same subject.
    Post(Notice),
    Withdraw(Subject),
}

/// How chords are written into REAPER's ruler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    Markers,
    Regions,
}

/// What a command calls for outside the document.
#[derive(Debug, PartialEq)]
pub enum Errand {
    /// The project has something new to save.
    MarkChanged,
    WriteMarkers(MarkerKind),
}

/// The way to the document, from anywhere but the audio thread.
#[derive(Clone)]
pub struct Commands(Sender<Command>);

impl Commands {
    pub fn channel() -> (Self, Receiver<Command>) {
        let (sender, receiver) = unbounded();
        (Self(sender), receiver)
    }

    pub fn send(&self, command: Command) {
        // A file dialog may outlive the document, and then nobody needs its answer.
        let _ = self.0.send(command);
    }

    pub fn post(&self, notice: Notice) {
        self.send(Command::Post(notice));
    }
}
