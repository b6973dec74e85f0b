//! Copies the bundles to where hosts look for one user's plugins.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle::{self, PLUGIN_ALONE};
use crate::platform::Platform;
use crate::workspace::{Workspace, files_under, remove};

pub fn run(workspace: &Workspace) -> Result<()> {
    let native = Platform::default();
    bundle::run(workspace, &native, PLUGIN_ALONE)?;
    for &format in bundle::formats(&native) {
        let folder = plugin_folder(format.folder()).context("could not find your home folder")?;
        let installed = install(&bundle::path(workspace, format), &folder).with_context(|| {
            format!(
                "could not install into {}; is a DAW using Concord?",
                folder.display()
            )
        })?;
        println!("Installed {}", installed.display());
    }
    println!("Rescan plugins in your DAW to find Concord.");
    Ok(())
}

fn plugin_folder(format: &str) -> Option<PathBuf> {
    Some(if cfg!(windows) {
        dirs::data_local_dir()?
            .join("Programs")
            .join("Common")
            .join(format)
    } else if cfg!(target_os = "macos") {
        dirs::home_dir()?
            .join("Library/Audio/Plug-Ins")
            .join(format)
    } else {
        dirs::home_dir()?.join(format!(".{}", format.to_lowercase()))
    })
}

/// Copies beside the old bundle and then swaps, so that a failed copy leaves the old one whole,
/// and a running host keeps the library that it has mapped.
fn install(bundle: &Path, folder: &Path) -> Result<PathBuf> {
    let name = bundle.file_name().context("a bundle without a name")?;
    let staging = folder.join(".concord-install");
    remove(&staging)?;
    for (file, relative) in files_under(bundle)? {
        let copy = staging.join(relative);
        fs::create_dir_all(copy.parent().unwrap_or(&staging))?;
        fs::copy(file, copy)?;
    }
    let installed = folder.join(name);
    let swapped = remove(&installed).and_then(|()| Ok(fs::rename(staging.join(name), &installed)?));
    remove(&staging)?;
    swapped.map(|()| installed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replaces_an_earlier_bundle_and_leaves_other_plugins_alone() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let (bundle, folder) = (
            scratch.path().join("Concord.vst3"),
            scratch.path().join("vst3"),
        );
        fs::create_dir_all(bundle.join("Contents"))?;
        fs::write(bundle.join("Contents/new"), "new")?;
        fs::create_dir_all(folder.join("Concord.vst3"))?;
        fs::write(folder.join("Concord.vst3/old"), "old")?;
        fs::write(folder.join("Other.vst3"), "other")?;

        install(&bundle, &folder)?;

        let files: Vec<_> = files_under(&folder)?
            .into_iter()
            .map(|(_, name)| name)
            .collect();
        assert_eq!(
            files,
            ["vst3/Concord.vst3/Contents/new", "vst3/Other.vst3"].map(PathBuf::from)
        );
        assert_eq!(fs::read_dir(&folder)?.count(), 2);
        Ok(())
    }
}
