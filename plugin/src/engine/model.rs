//! The model that the user chose.

use std::path::PathBuf;

use concord_core::model::Model;

use crate::document::{Commands, Notice};

/// `None` stands for the shipped model. If that is not the user's choice, they have a notice.
pub fn load(path: Option<PathBuf>, commands: &Commands) -> Option<Model> {
    let path = path?;
    // Opening a pipe, say, would block for ever.
    let loaded = if path.is_file() {
        Model::load(&path).map_err(|error| error.to_string())
    } else {
        Err("there is no such file".into())
    };
    loaded
        .map_err(|reason| commands.post(Notice::ModelUnusable { path, reason }))
        .ok()
}
