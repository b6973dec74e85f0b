//! The workspace, and the programs and files that every task deals with.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub struct Workspace {
    pub target_dir: PathBuf,
}

impl Workspace {
    /// Makes the workspace's root the current directory.
    pub fn enter() -> Result<Self> {
        env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        let metadata = metadata(&["--no-deps"])?;
        let target_dir = metadata["target_directory"]
            .as_str()
            .context("no target directory")?;
        Ok(Self {
            target_dir: target_dir.into(),
        })
    }

    /// The framework's bundler chooses this folder.
    pub fn bundled_dir(&self) -> PathBuf {
        self.target_dir.join("bundled")
    }
}

pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn metadata(arguments: &[&str]) -> Result<Value> {
    let json = output(
        cargo()
            .args(["metadata", "--format-version=1"])
            .args(arguments),
    )?;
    Ok(serde_json::from_str(&json)?)
}

pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("could not start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// The files at or under `path`, sorted, each with its path from the folder that holds `path`.
pub fn files_under(path: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let name = Path::new(path.file_name().context("a path without a name")?);
    if path.is_file() {
        return Ok(vec![(path.into(), name.into())]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).with_context(|| format!("could not read {}", path.display()))? {
        let inner = files_under(&entry?.path())?;
        files.extend(
            inner
                .into_iter()
                .map(|(file, relative)| (file, name.join(relative))),
        );
    }
    files.sort();
    Ok(files)
}

/// Removes a file or a folder, if it is there. A link is removed, not followed.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("could not remove {}", path.display()))
}
