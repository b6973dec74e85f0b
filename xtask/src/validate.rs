//! Runs the plugin formats' own validators.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::bundle::{self, PLUGIN_ALONE};
use crate::format::Format;
use crate::platform::Platform;
use crate::workspace::{self, Workspace};

pub fn run(workspace: &Workspace) -> Result<()> {
    let clap_validator = find(
        "clap-validator",
        "https://github.com/free-audio/clap-validator",
    );
    let pluginval = find("pluginval", "https://github.com/Tracktion/pluginval");
    ensure!(
        clap_validator.is_some() || pluginval.is_some(),
        "nothing was validated"
    );

    bundle::run(workspace, &Platform::default(), PLUGIN_ALONE)?;
    let [clap, vst3] = [Format::Clap, Format::Vst3].map(|it| bundle::path(workspace, it));
    let clap = clap_validator
        .map(|program| workspace::run(Command::new(program).arg("validate").arg(clap)));
    let vst3 = pluginval.map(|program| {
        let arguments = ["--strictness-level", "5", "--validate"];
        workspace::run(Command::new(program).args(arguments).arg(vst3))
    });
    for (format, result) in [("CLAP", &clap), ("VST3", &vst3)] {
        let verdict = match result {
            Some(Ok(())) => "passed",
            Some(Err(_)) => "FAILED",
            None => "not validated",
        };
        println!("{format}: {verdict}");
    }
    clap.into_iter().chain(vst3).collect()
}

fn find(name: &str, project: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path)
        .map(|folder| folder.join(&file))
        .find(|file| file.is_file());
    if found.is_none() {
        eprintln!("{name} is not on PATH. Download it from {project}/releases and put it there.");
    }
    found
}
