//! A scratch folder in which to run `concord` and ffmpeg.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use concord_core::labels::{self, Interval};
use concord_core::metrics::{Level, Scores};
use tempfile::TempDir;

/// The demo clip's name, in `assets` and in every scratch folder.
pub const DEMO: &str = "demo.ogg";

pub fn in_repository(path: &str) -> PathBuf {
    // On Windows this adds the drive, which the scratch folder may not share.
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

/// The share of time in which two results name the same triad over the same bass.
pub fn agreement(reference: &[Interval], estimate: &[Interval]) -> f64 {
    Scores::of(reference, estimate)
        .at(Level::TriadsInv)
        .mir_eval
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        fs::copy(in_repository("assets").join(DEMO), scratch.path(DEMO)).unwrap();
        scratch
    }

    pub fn with_ffmpeg() -> Option<Self> {
        let found = Command::new("ffmpeg").arg("-version").output().is_ok();
        if !found {
            eprintln!("skipped: ffmpeg is not installed");
        }
        found.then(Self::new)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn labels(&self, name: &str) -> Vec<Interval> {
        labels::read(&self.path(name)).unwrap()
    }

    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Converts the demo clip, and returns what ffmpeg printed.
    pub fn ffmpeg(&self, arguments: &str) -> Vec<u8> {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg
            .current_dir(&self.0)
            .args(["-v", "error", "-y", "-i", DEMO]);
        let output = ffmpeg.args(arguments.split(' ')).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            text(&output.stderr)
        );
        output.stdout
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_concord"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// The standard output of a run that must succeed without a remark.
    pub fn succeeds(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(
            (output.status.code(), text(&output.stderr)),
            (Some(0), String::new()),
            "{arguments}"
        );
        text(&output.stdout)
    }

    /// The standard output and standard error of a run that must succeed with a warning.
    pub fn warns(&self, arguments: &str) -> (String, String) {
        let output = self.run(arguments);
        let remarks = text(&output.stderr);
        assert!(
            output.status.success() && remarks.starts_with("warning: "),
            "{arguments}: {remarks}"
        );
        (text(&output.stdout), remarks)
    }

    /// The standard error of a run that must exit with `code` and print no result.
    pub fn fails(&self, arguments: &str, code: i32) -> String {
        let output = self.run(arguments);
        assert_eq!(
            (output.status.code(), text(&output.stdout)),
            (Some(code), String::new()),
            "{arguments}"
        );
        text(&output.stderr)
    }

    pub fn parse_lab(&self, lab: &str) -> Vec<Interval> {
        self.write("printed.lab", lab);
        self.labels("printed.lab")
    }

    /// The chords that `concord analyze` gives with these arguments.
    pub fn chords(&self, arguments: &str) -> Vec<Interval> {
        self.parse_lab(&self.succeeds(&format!("analyze --format lab {arguments}")))
    }
}
