//! What the document can be asked to do, and what it asks of others.

use concord_core::timeline::{Position, Settings};
use crossbeam::channel::{Receiver, Sender, unbounded};

use super::edit::Edit;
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
    Prefer(Preference),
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
    Live(Live),
    Playhead(Playhead),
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
