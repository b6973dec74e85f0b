//! The archive that users download.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::{self, COMMAND, PLUGIN, Platform};
use crate::licences;
use crate::workspace::{self, Workspace, files_under};

/// These keep their places, so that the manual's links and commands hold in the archive.
const DOCUMENTS: [&str; 6] = [
    "README.md",
    "ARCHITECTURE.md",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "docs",
    "assets",
];
/// The model and the fonts are compiled in; their card and licences still go along.
const COMPILED_IN: [&str; 3] = ["safetensors", "ttf", "otf"];

pub fn run(workspace: &Workspace, platform: &Platform) -> Result<()> {
    bundle::build(platform, &[PLUGIN, COMMAND])?;
    let bundles = bundle::assemble(workspace, platform)?;
    let command = command(workspace, platform)?;

    let name = format!(
        "concord-{}-{}",
        env!("CARGO_PKG_VERSION"),
        platform_name(platform)
    );
    let folder = workspace.target_dir.join("dist");
    fs::create_dir_all(&folder)?;
    let unfinished = folder.join(format!("{name}.part"));
    let mut archive = Archive {
        zip: ZipWriter::new(File::create(&unfinished)?),
        root: &name,
    };
    for program in [&bundles.clap, &bundles.vst3, &command] {
        archive.add(program, 0o755)?;
    }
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

fn platform_name(platform: &Platform) -> String {
    match &platform.target {
        Some(triple) => triple.clone(),
        None if platform.universal => "macos-universal".into(),
        None => format!("{OS}-{ARCH}"),
    }
}

/// The built `concord` command.
fn command(workspace: &Workspace, platform: &Platform) -> Result<PathBuf> {
    let built = |triple: &str| {
        workspace
            .target_dir
            .join(triple)
            .join("release")
            .join("concord")
    };
    Ok(match platform.triples()[..] {
        [] => built("").with_extension(EXE_SUFFIX.trim_start_matches('.')),
        [triple] => built(triple).with_extension(if triple.contains("windows") {
            "exe"
        } else {
            ""
        }),
        ref triples => {
            let joined = workspace.target_dir.join("bundled").join("concord");
            let parts = triples.iter().map(|triple| built(triple));
            workspace::run(
                Command::new("lipo")
                    .args(["-create", "-output"])
                    .arg(&joined)
                    .args(parts),
            )?;
            joined
        }
    })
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
