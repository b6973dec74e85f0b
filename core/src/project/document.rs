use super::error::ProjectError;
use super::marker::Marker;
use crate::timeline::TempoMap;

/// What each kind of project file can do.
pub trait Document: Send + Sync {
    /// The markers of the list that ours go into.
    fn markers(&self) -> &[Marker];

    fn tempo(&self) -> Result<TempoMap, ProjectError>;

    /// A moment in the unit of that list, exactly as it will read back.
    fn position(&self, seconds: f64, beats: f64) -> Result<f64, ProjectError>;

    /// Whether the user's markers leave room for one of ours.
    fn has_room_at(&self, _position: f64) -> bool {
        true
    }

    /// The unpacked document with `ours`, which are in order of time, in place of our old markers.
    fn splice(&self, ours: &[Marker]) -> Vec<u8>;

    /// A file like the original that holds this document.
    fn pack(&self, spliced: Vec<u8>) -> Result<Vec<u8>, ProjectError>;
}
