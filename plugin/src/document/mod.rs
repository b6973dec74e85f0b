//! The timeline, settings, undo, notices and saved state. Nothing here knows a thread, a host or a
//! window.
//!
//! A [`Command`] goes into [`Document::apply`], the only place where anything changes. A
//! [`Snapshot`] comes out for all to look at, and now and then an [`Errand`] for someone to run.

mod apply;
mod command;
mod edit;
mod file;
mod history;
mod music;
mod notice;
mod now;
mod preferences;
mod recording;
mod slivers;
mod snapshot;
mod song_grid;
mod state;
mod stretches;
mod tempo;

pub use apply::Document;
pub use command::{Command, Commands, Errand, MarkerKind};
pub use edit::{Edit, GridChange};
pub use file::{FileStage, OpenFile, Reading};
pub use notice::{Notice, Subject};
pub use now::{Live, Playhead};
pub use preferences::{MidiSource, Preference, Preferences};
pub use recording::{Heard, Stage};
pub use snapshot::Snapshot;
pub use state::Fields;
pub use stretches::{ALWAYS, common};
