//! The system to build for, and where its binaries end up.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{self, Workspace};

/// What to build for; by default, this machine.
#[derive(Default, clap::Args)]
pub struct Platform {
    /// Build for another target triple
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// On macOS, build for both Apple silicon and Intel
    #[arg(long, conflicts_with = "target")]
    pub universal: bool,
}

impl Platform {
    /// As in the archive's name.
    pub fn name(&self) -> String {
        match &self.target {
            Some(triple) => triple.clone(),
            None if self.universal => "macos-universal".into(),
            None => format!("{OS}-{ARCH}"),
        }
    }

    pub fn is_macos(&self) -> bool {
        let name = self.name();
        name.starts_with("macos") || name.ends_with("apple-darwin")
    }

    pub fn is_windows(&self) -> bool {
        self.name().contains("windows")
    }

    /// Empty for this machine.
    fn triples(&self) -> Vec<&str> {
        if self.universal {
            vec!["aarch64-apple-darwin", "x86_64-apple-darwin"]
        } else {
            self.target.as_deref().into_iter().collect()
        }
    }

    pub fn target_arguments(&self) -> Vec<String> {
        self.triples()
            .iter()
            .map(|triple| format!("--target={triple}"))
            .collect()
    }

    /// Copies a file of the release build, with all its architectures joined.
    pub fn copy_built(&self, workspace: &Workspace, name: &str, copy: &Path) -> Result<()> {
        fs::create_dir_all(copy.parent().context("a path without a folder")?)?;
        let built = |triple: &str| workspace.target_dir.join(triple).join("release").join(name);
        if self.universal {
            let mut lipo = Command::new("lipo");
            lipo.args(["-create", "-output"]).arg(copy);
            return workspace::run(lipo.args(self.triples().into_iter().map(built)));
        }
        let built = built(self.target.as_deref().unwrap_or_default());
        fs::copy(&built, copy)
            .map(drop)
            .with_context(|| format!("could not copy {}", built.display()))
    }
}
