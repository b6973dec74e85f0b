//! Bundles as macOS wants them: a library, a property list and a signature.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::format::Format;
use crate::platform::Platform;
use crate::workspace::{self, Workspace};

/// The oldest macOS that the bundles run on.
pub const OLDEST: &str = "11.0";
/// The type, subtype and manufacturer by which saved projects find the Audio Unit. Never change them.
const AUDIO_UNIT: [&str; 3] = ["aufx", "chrd", "Cncd"];

pub fn assemble(
    workspace: &Workspace,
    platform: &Platform,
    format: Format,
    bundle: &Path,
) -> Result<()> {
    lay_out(workspace, platform, format, bundle)?;
    // Ad hoc, without which Apple silicon loads nothing. It seals the property list, so comes last.
    let mut codesign = Command::new("codesign");
    workspace::run(codesign.args(["--force", "--sign", "-"]).arg(bundle))?;
    println!("Created {}", bundle.display());
    Ok(())
}

fn lay_out(
    workspace: &Workspace,
    platform: &Platform,
    format: Format,
    bundle: &Path,
) -> Result<()> {
    let contents = bundle.join("Contents");
    let library = contents.join("MacOS/Concord");
    platform.copy_built(workspace, "libconcord_plugin.dylib", &library)?;
    fs::write(contents.join("PkgInfo"), "BNDL????")?;
    let list = property_list(format, env!("CARGO_PKG_VERSION"))?;
    Ok(fs::write(contents.join("Info.plist"), list)?)
}

fn property_list(format: Format, version: &str) -> Result<String> {
    // Apple allows only the three numbers.
    let version = version.split(['-', '+']).next().unwrap_or(version);
    let extension = format.extension();
    let components = match format {
        Format::AudioUnit => audio_components(version)?,
        _ => String::new(),
    };
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>CFBundleExecutable</key><string>Concord</string>
  <key>CFBundleIdentifier</key><string>concord.chord-recogniser.{extension}</string>
  <key>CFBundleInfoDictionaryVersion</key><string>6.0</string>
  <key>CFBundleName</key><string>Concord</string>
  <key>CFBundlePackageType</key><string>BNDL</string>
  <key>CFBundleShortVersionString</key><string>{version}</string>
  <key>CFBundleSignature</key><string>????</string>
  <key>CFBundleVersion</key><string>{version}</string>
  <key>LSMinimumSystemVersion</key><string>{OLDEST}</string>
  <key>NSHighResolutionCapable</key><true/>{components}
</dict>
</plist>
"#
    ))
}

/// Hosts check an Audio Unit again only when its number changes. It needs files for its exports.
fn audio_components(version: &str) -> Result<String> {
    let mut number = 0;
    for part in version.split('.') {
        let part: u8 = (part.parse()).context("an Audio Unit's version has no part over 255")?;
        number = number << 8 | u32::from(part);
    }
    let [kind, subtype, manufacturer] = AUDIO_UNIT;
    Ok(format!(
        "
  <key>AudioComponents</key>
  <array>
    <dict>
      <key>name</key><string>Concord: Concord</string>
      <key>description</key><string>Names the chords of a track</string>
      <key>factoryFunction</key><string>GetPluginFactoryAUV2_0</string>
      <key>type</key><string>{kind}</string>
      <key>subtype</key><string>{subtype}</string>
      <key>manufacturer</key><string>{manufacturer}</string>
      <key>version</key><integer>{number}</integer>
      <key>resourceUsage</key>
      <dict><key>temporary-exception.files.all.read-write</key><true/></dict>
    </dict>
  </array>"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    /// As Python's `plistlib` reads it.
    fn parsed(format: Format, version: &str) -> Option<Value> {
        let Some(python) = std::env::var_os("CONCORD_PYTHON") else {
            eprintln!("skipped: CONCORD_PYTHON names no Python");
            return None;
        };
        let script =
            "import json, plistlib, sys; print(json.dumps(plistlib.loads(sys.argv[1].encode())))";
        let list = property_list(format, version).unwrap();
        let json = workspace::output(Command::new(python).args(["-c", script, &list])).unwrap();
        Some(serde_json::from_str(&json).unwrap())
    }

    #[test]
    fn each_format_has_its_own_identifier_and_the_releases_version() {
        for (format, identifier) in [
            (Format::Clap, "concord.chord-recogniser.clap"),
            (Format::Vst3, "concord.chord-recogniser.vst3"),
            (Format::AudioUnit, "concord.chord-recogniser.component"),
        ] {
            let Some(list) = parsed(format, "2.13.4-beta.1") else {
                return;
            };
            assert_eq!(list["CFBundleIdentifier"], identifier);
            assert_eq!(list["CFBundleVersion"], "2.13.4");
            assert_eq!(list["CFBundleShortVersionString"], "2.13.4");
            assert_eq!(list["LSMinimumSystemVersion"], "11.0");
            let is_audio_unit = list.get("AudioComponents").is_some();
            assert_eq!(is_audio_unit, format == Format::AudioUnit);
        }
    }

    #[test]
    fn the_audio_unit_keeps_its_codes_and_the_workflow_validates_those() {
        let workflow = include_str!("../../.github/workflows/build.yml");
        assert!(workflow.contains(&format!("auval -strict -v {}", AUDIO_UNIT.join(" "))));
        assert!(property_list(Format::AudioUnit, "1.256.0").is_err());
        if let Some(list) = parsed(Format::AudioUnit, "2.13.4") {
            let unit = &list["AudioComponents"][0];
            let fields = ["type", "subtype", "manufacturer", "version"].map(|key| &unit[key]);
            assert_eq!(json!(fields), json!(["aufx", "chrd", "Cncd", 0x02_0d_04]));
            assert_eq!(unit["factoryFunction"], "GetPluginFactoryAUV2_0");
        }
    }

    #[test]
    fn a_bundle_holds_the_library_under_the_name_that_its_list_gives() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let target_dir = scratch.path().to_owned();
        let release = target_dir.join("aarch64-apple-darwin/release");
        fs::create_dir_all(&release)?;
        fs::write(release.join("libconcord_plugin.dylib"), "library")?;
        let platform = Platform {
            target: Some("aarch64-apple-darwin".into()),
            universal: false,
        };
        let (workspace, bundle) = (Workspace { target_dir }, scratch.path().join("bundle"));

        lay_out(&workspace, &platform, Format::AudioUnit, &bundle)?;

        let read = |name| fs::read_to_string(bundle.join("Contents").join(name));
        assert_eq!(read("MacOS/Concord")?, "library");
        assert_eq!(read("PkgInfo")?, "BNDL????");
        assert!(read("Info.plist")?.contains("Executable</key><string>Concord<"));
        Ok(())
    }
}
