//! Release builds, and the plugin bundles made from them.

use std::path::PathBuf;

use anyhow::Result;

use crate::format::Format;
use crate::macos;
use crate::platform::Platform;
use crate::workspace::{self, Workspace, cargo};

pub const PLUGIN: &str = "concord-plugin";
pub const COMMAND: &str = "concord-cli";
pub const WITH_AUDIO_UNIT: &str = "--features=concord-plugin/audio-unit";

/// Cargo chooses each crate's features from all the packages that it is given, built or not. These
/// choose as the whole workspace does, so the build shares its crates with a plain `cargo run`.
const PACKAGES: [&str; 3] = [PLUGIN, COMMAND, "xtask"];
/// The plugin's is the only library among them.
pub const PLUGIN_ALONE: &[&str] = &["--lib"];
pub const WITH_COMMAND: &[&str] = &["--lib", "--bin=concord"];

pub fn formats(platform: &Platform) -> &'static [Format] {
    match platform.is_macos() {
        true => &[Format::Clap, Format::Vst3, Format::AudioUnit],
        false => &[Format::Clap, Format::Vst3],
    }
}

pub fn path(workspace: &Workspace, format: Format) -> PathBuf {
    let bundle = workspace.bundled_dir().join("Concord");
    bundle.with_extension(format.extension())
}

/// Builds `targets`, which include the plugin, and makes a bundle of each format.
pub fn run(workspace: &Workspace, platform: &Platform, targets: &[&str]) -> Result<()> {
    build(platform, targets)?;
    // Left in place, another platform's binary would stay inside the VST3.
    for &format in formats(platform) {
        workspace::remove(&path(workspace, format))?;
    }
    if !platform.is_macos() {
        let mut arguments = platform.target_arguments();
        arguments.push("--release".into());
        return nice_plug_xtask::bundle(&workspace.target_dir, PLUGIN, &arguments, false);
    }
    let assemble = |format| macos::assemble(workspace, platform, format, &path(workspace, format));
    assemble(Format::Clap)?;
    assemble(Format::Vst3)?;
    // The wrapper runs code and registers Objective-C classes as its library loads. In a build of
    // its own, it cannot meet a copy of itself in a host that loads several formats.
    build(platform, &[targets, &[WITH_AUDIO_UNIT]].concat())?;
    assemble(Format::AudioUnit)
}

fn build(platform: &Platform, options: &[&str]) -> Result<()> {
    let mut build = cargo();
    build.args(["build", "--release"]).args(options);
    build.args(package_arguments());
    if platform.is_macos() {
        build.env("MACOSX_DEPLOYMENT_TARGET", macos::OLDEST);
    }
    workspace::run(build.args(platform.target_arguments()))
}

fn package_arguments() -> [String; 3] {
    PACKAGES.map(|package| format!("--package={package}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_reuses_what_cargo_run_has_built() {
        let crates = |packages: &[String]| {
            let mut tree = cargo();
            tree.args(["tree", "--edges=normal,build", "--prefix=none"]);
            let listed = workspace::output(tree.arg("--format={p} {f}").args(packages));
            listed.unwrap().replace(" (*)", "")
        };
        let (bundled, run) = (
            crates(&package_arguments()),
            crates(&["--workspace".into()]),
        );
        assert!(bundled.contains("candle-core"));
        for built in bundled.lines() {
            assert!(run.lines().any(|it| it == built), "{built}");
        }
    }

    #[test]
    fn only_macos_gets_an_audio_unit() {
        for (target, universal, expected) in [
            (None, true, true),
            (Some("x86_64-apple-darwin"), false, true),
            (Some("x86_64-pc-windows-gnu"), false, false),
            (Some("aarch64-unknown-linux-gnu"), false, false),
            (None, false, cfg!(target_os = "macos")),
        ] {
            let target = target.map(String::from);
            let formats = formats(&Platform { target, universal });
            assert_eq!(formats.contains(&Format::AudioUnit), expected);
        }
    }
}
