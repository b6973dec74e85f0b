//! The project's chores, run as `cargo xtask <task>`.

mod bundle;
mod install;
mod licences;
mod package;
mod validate;
mod workspace;

use anyhow::Result;
use clap::Parser;

use bundle::Platform;
use workspace::Workspace;

/// Bundles, installs, validates and packages Concord.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build Concord.clap and Concord.vst3 in target/bundled
    Bundle(Platform),
    /// Bundle, then copy both plugins to this user's plugin folders
    Install,
    /// Bundle, then run clap-validator and pluginval, if they are on PATH
    Validate,
    /// Make a ZIP archive of the plugins, the command, the DAW scripts and the licences
    Package(Platform),
}

fn main() -> Result<()> {
    let task = Task::parse();
    let workspace = Workspace::enter()?;
    let native = Platform::default();
    match task {
        Task::Bundle(platform) => bundle::run(&workspace, &platform).map(drop),
        Task::Install => install::run(&bundle::run(&workspace, &native)?),
        Task::Validate => validate::run(|| bundle::run(&workspace, &native)),
        Task::Package(platform) => package::run(&workspace, &platform),
    }
}
