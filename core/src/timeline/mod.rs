//! What was heard at project time, with the user's edits and the grids of project and song.

mod bars;
mod chart;
mod contents;
mod edits;
mod entry;
mod following;
mod keys;
mod meter;
mod misfit;
mod odds;
mod passage;
mod ranges;
mod settings;
mod snap;
mod song_grid;
mod stored;
mod stretch;
mod tempo;
mod tempo_curve;

pub use bars::ChartBar;
pub use chart::Chart;
pub use contents::Timeline;
pub use edits::Edits;
pub use entry::Entry;
pub use keys::KeyChange;
pub use meter::{Meter, MeterError};
pub use misfit::{Misfit, MisfitKind};
pub use settings::{Grid, Settings};
pub use snap::Snap;
pub use song_grid::Beat;
pub use stored::StoredError;
pub use tempo::{Bar, Position, TempoMap};
