//! The archive that users download.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::{self, WITH_COMMAND};
use crate::licences;
use crate::platform::Platform;
use crate::workspace::{Workspace, files_under};

/// These keep their places, so that the manual's links and commands hold in the archive.
const DOCUMENTS: [&str; 6] = [
    "README.md",
    "ARCHITECTURE.md",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "docs",
    "assets",
];
/// The models and the fonts are compiled in; their cards and licences still go along.
const COMPILED_IN: [&str; 3] = ["safetensors", "ttf", "otf"];

pub fn run(workspace: &Workspace, platform: &Platform) -> Result<()> {
    bundle::run(workspace, platform, WITH_COMMAND)?;
    let command = match platform.is_windows() {
        true => "concord.exe",
        false => "concord",
    };
    let copy = workspace.bundled_dir().join(command);
    platform.copy_built(workspace, command, &copy)?;

    let name = format!("concord-{}-{}", env!("CARGO_PKG_VERSION"), platform.name());
    let folder = workspace.target_dir.join("dist");
    fs::create_dir_all(&folder)?;
    let unfinished = folder.join(format!("{name}.part"));
    let mut archive = Archive {
        zip: ZipWriter::new(File::create(&unfinished)?),
        root: &name,
    };
    for &format in bundle::formats(platform) {
        archive.add(&bundle::path(workspace, format), 0o755)?;
    }
    archive.add(&copy, 0o755)?;
    for document in DOCUMENTS {
        archive.add(document.as_ref(), 0o644)?;
    }
    archive.begin("THIRD-PARTY-LICENSES.txt".as_ref(), 0o644)?;
    archive
        .zip
        .write_all(licences::of_dependencies(platform)?.as_bytes())?;
    archive.zip.finish()?;

    let finished = folder.join(format!("{name}.zip"));
    fs::rename(unfinished, &finished)?;
    println!("Created {}", finished.display());
    Ok(())
}

struct Archive<'a> {
    zip: ZipWriter<File>,
    /// The one folder that it unpacks to.
    root: &'a str,
}

impl Archive<'_> {
    /// Adds a file or a folder at the top.
    fn add(&mut self, path: &Path, mode: u32) -> Result<()> {
        for (file, relative) in files_under(path)? {
            if !COMPILED_IN
                .iter()
                .any(|kind| file.extension().is_some_and(|own| own == *kind))
            {
                self.begin(&relative, mode)?;
                io::copy(&mut File::open(&file)?, &mut self.zip)
                    .with_context(|| format!("could not add {}", file.display()))?;
            }
        }
        Ok(())
    }

    fn begin(&mut self, relative: &Path, mode: u32) -> Result<()> {
        let options = SimpleFileOptions::default().unix_permissions(mode);
        Ok(self
            .zip
            .start_file_from_path(Path::new(self.root).join(relative), options)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fonts_stay_out_and_their_licences_go_in() -> Result<()> {
        let file = tempfile::NamedTempFile::new()?;
        let zip = ZipWriter::new(file.reopen()?);
        let mut archive = Archive { zip, root: "root" };
        assert!(DOCUMENTS.contains(&"assets"));
        let assets = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("assets");
        archive.add(&assets, 0o644)?;
        archive.zip.finish()?;

        let archive = zip::ZipArchive::new(file)?;
        let has = |name| archive.index_for_name(&format!("root/assets/fonts/{name}"));
        assert!(has("LICENSE-Inter.txt").is_some() && has("LICENSE-DejaVu.txt").is_some());
        assert!(has("Inter-Bold.otf").is_none());
        Ok(())
    }
}
