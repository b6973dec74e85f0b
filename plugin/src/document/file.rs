//! An audio file on its way into the timeline.

use std::path::PathBuf;
use std::sync::Arc;

use concord_core::timeline::Timeline;

#[derive(Clone)]
pub struct OpenFile {
    /// Tells this opening from earlier ones.
    pub ticket: u32,
    pub path: PathBuf,
    /// Where its start goes, in project seconds.
    pub at: f64,
    pub stage: FileStage,
}

#[derive(Clone)]
pub enum FileStage {
    /// From 0 to 1.
    Reading(f32),
    /// It is on the timeline, and can be placed elsewhere within the same undo step.
    Placed(Arc<Timeline>),
}

/// What the thread that reads a file has to say.
pub enum Reading {
    Progress(f32),
    Done(Box<Timeline>),
    /// With the cause.
    Failed(String),
}

impl OpenFile {
    pub fn name(&self) -> String {
        let name = self.path.file_name().unwrap_or(self.path.as_os_str());
        name.to_string_lossy().into()
    }
}
