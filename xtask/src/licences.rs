//! The licences of the crates that are compiled into the plugin and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bundle::{COMMAND, PLUGIN, WITH_AUDIO_UNIT};
use crate::platform::Platform;
use crate::workspace::{cargo, files_under, metadata, output};

const PREAMBLE: &str = "\
Concord is built with the Rust standard library (MIT OR Apache-2.0) and the crates below, all
unmodified. The source code of each is at the address given. First comes the list, then each
licence text and notice that the crates carry, once, under the names of those that carry it.
Where a crate carries no text, the standard text of the licence that it names applies.
";

/// Parts of the names of licence files. The last two are those of fonts.
const LICENCE_WORDS: [&str; 7] = [
    "licen",
    "copying",
    "copyright",
    "notice",
    "authors",
    "ofl",
    "ufl",
];

pub fn of_dependencies(platform: &Platform) -> Result<String> {
    let shipped = shipped_crates(platform)?;
    let metadata = metadata(options(platform))?;
    let packages = metadata["packages"].as_array().context("no packages")?;

    let mut notice = format!("{PREAMBLE}\n");
    let mut carriers: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in packages
        .iter()
        .filter(|package| !package["source"].is_null())
    {
        let field = |name: &str| package[name].as_str();
        let name = format!(
            "{} v{}",
            field("name").unwrap_or(""),
            field("version").unwrap_or("")
        );
        if !shipped.contains(&name) {
            continue;
        }
        let licence = field("license").or(field("license_file"));
        let licence = licence.with_context(|| format!("{name} states no licence"))?;
        let address = field("repository")
            .or(field("homepage"))
            .unwrap_or("no address given");
        writeln!(notice, "{name}: {licence}; {address}{}", authors(package))?;
        let manifest = Path::new(field("manifest_path").context("no manifest")?);
        for text in licence_texts(manifest.parent().context("no crate folder")?)? {
            carriers.entry(text).or_default().insert(name.clone());
        }
    }
    for (text, names) in carriers {
        let (rule, names) = ("=".repeat(100), Vec::from_iter(names).join(", "));
        write!(notice, "\n{rule}\n{names}\n{rule}\n\n{text}\n")?;
    }
    Ok(notice)
}

/// The Audio Unit brings its wrapper, and Apple's SDK inside that.
fn options(platform: &Platform) -> &'static [&'static str] {
    match platform.is_macos() {
        true => &[WITH_AUDIO_UNIT],
        false => &[],
    }
}

/// Each as `name vVERSION`.
fn shipped_crates(platform: &Platform) -> Result<BTreeSet<String>> {
    let mut tree = cargo();
    tree.args([
        "tree",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
        "-p",
        PLUGIN,
        "-p",
        COMMAND,
    ]);
    let listing = output(
        tree.args(options(platform))
            .args(platform.target_arguments()),
    )?;
    Ok(listing
        .lines()
        .map(|line| line.split(" (").next().unwrap_or(line).into())
        .collect())
}

fn authors(package: &Value) -> String {
    let listed = package["authors"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    listed
        .map(|author| format!("; {}", author.split(" <").next().unwrap_or(author)))
        .collect()
}

/// From the whole crate, since bundled fonts and C libraries keep theirs in subfolders.
fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for (file, relative) in files_under(folder)? {
        if is_licence(&relative) {
            texts.push(
                String::from_utf8_lossy(&fs::read(file)?)
                    .replace('\r', "")
                    .trim()
                    .into(),
            );
        }
    }
    Ok(texts)
}

/// `relative` begins with the crate's own folder.
fn is_licence(relative: &Path) -> bool {
    let mut parts = relative
        .iter()
        .skip(1)
        .map(|part| part.to_string_lossy().to_lowercase());
    let extension = relative.extension().unwrap_or_default();
    let is_code = ["rs", "py", "sh", "c", "h", "toml", "json", "yml"]
        .iter()
        .any(|code| extension == *code);
    !is_code
        && parts.any(|part| {
            let mut words = part.split(|c: char| !c.is_alphabetic());
            part == "fonts" && extension == "txt"
                || words.any(|word| LICENCE_WORDS.iter().any(|known| word.starts_with(known)))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_licences_wherever_crates_keep_them() {
        for path in [
            "a/LICENSE-MIT",
            "a/LICENSES/Zlib.txt",
            "a/c/COPYING",
            "a/fonts/Hack.txt",
        ] {
            assert!(is_licence(path.as_ref()), "{path}");
        }
        for path in [
            "license-tool/README.md",
            "a/src/license.rs",
            "a/fonts/Hack.ttf",
            "a/workflow",
        ] {
            assert!(!is_licence(path.as_ref()), "{path}");
        }
    }
}
