//! Markers in a copy of the user's own project.

use std::path::Path;

use concord_core::project::{Daw, Project};
use concord_core::timeline::Chart;

use crate::editor::messages::Messages;

/// A large project takes seconds, so this is not for the window's thread.
pub fn mark(daw: Daw, original: &Path, chart: &Chart, messages: &Messages) {
    match Project::open(original, daw).and_then(|project| project.save_beside(chart)) {
        Ok(saved) => {
            let news = format!("Saved {}. Open it to see the markers", saved.path.display());
            match saved.remark() {
                Some(remark) => messages.warn(format!("{news}; {remark}.")),
                None => messages.tell(format!("{news}.")),
            }
        }
        Err(cause) => messages.not_exported(cause),
    }
}
