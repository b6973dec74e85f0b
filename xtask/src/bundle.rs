//! Release builds, and the plugin bundles made from them.

use std::path::PathBuf;

use anyhow::Result;

use crate::workspace::{self, Workspace, cargo};

pub const PLUGIN: &str = "concord-plugin";
pub const COMMAND: &str = "concord-cli";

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
    /// Empty for this machine.
    pub fn triples(&self) -> Vec<&str> {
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
}

pub struct Bundles {
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

pub fn run(workspace: &Workspace, platform: &Platform) -> Result<Bundles> {
    build(platform, &[PLUGIN])?;
    assemble(workspace, platform)
}

pub fn build(platform: &Platform, packages: &[&str]) -> Result<()> {
    let packages = packages
        .iter()
        .map(|package| format!("--package={package}"));
    workspace::run(
        cargo()
            .args(["build", "--release"])
            .args(packages)
            .args(platform.target_arguments()),
    )
}

/// Makes the bundles from a library that is already built.
pub fn assemble(workspace: &Workspace, platform: &Platform) -> Result<Bundles> {
    let folder = workspace.target_dir.join("bundled");
    let bundles = Bundles {
        clap: folder.join("Concord.clap"),
        vst3: folder.join("Concord.vst3"),
    };
    // Left in place, another platform's binary would stay inside the VST3.
    workspace::remove(&bundles.clap)?;
    workspace::remove(&bundles.vst3)?;
    let mut arguments = platform.target_arguments();
    arguments.push("--release".into());
    nice_plug_xtask::bundle(
        &workspace.target_dir,
        PLUGIN,
        &arguments,
        platform.universal,
    )?;
    Ok(bundles)
}
