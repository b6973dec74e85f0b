//! The project's chores, run as `cargo xtask <task>`.

mod bundle;
mod format;
mod install;
mod licences;
mod macos;
mod package;
mod platform;
mod validate;
mod workspace;

use anyhow::Result;
use clap::Parser;

use bundle::PLUGIN_ALONE;
use platform::Platform;
use workspace::Workspace;

/// Bundles, installs, validates and packages Concord.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build Concord.clap, Concord.vst3 and, for macOS, Concord.component in target/bundled
    Bundle(Platform),
    /// Bundle, then copy the plugins to this user's plugin folders
    Install,
    /// Bundle, then run clap-validator and pluginval, if they are on PATH
    Validate,
    /// Make a ZIP archive of the plugins, the command, the DAW scripts and the licences
    Package(Platform),
}

fn main() -> Result<()> {
    let task = Task::parse();
    let workspace = Workspace::enter()?;
    match task {
        Task::Bundle(platform) => bundle::run(&workspace, &platform, PLUGIN_ALONE),
        Task::Install => install::run(&workspace),
        Task::Validate => validate::run(&workspace),
        Task::Package(platform) => package::run(&workspace, &platform),
    }
}
