//! The trainer, from single gradients to the command.

mod beats;
mod command;
mod gradients;
mod import;
mod render;
mod runs;

use concord_training::recipe::Recipe;
use std::f32::consts::TAU;
use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

const TINY: &str = "
[model]
width = 48
feed_forward = 48
filters = 4
blocks = 1
[loss]
cardinality = 0.1
[training]
batch = 4
excerpt_seconds = 3
learning_rate = 0.01
steps = 12
";

fn tiny() -> Recipe {
    toml::from_str(TINY).unwrap()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/trainer/fixtures")
        .join(name)
}

fn mono_wav(path: &Path, sample_rate: u32) -> hound::WavWriter<BufWriter<File>> {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    hound::WavWriter::create(path, format).unwrap()
}

/// A folder of songs, each of eight triads of sine tones over their root.
fn songs(count: usize) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for song in 0..count {
        let mut audio = mono_wav(&folder.path().join(format!("{song}.wav")), 8000);
        let mut labels = String::new();
        for second in 0..8 {
            let (root, minor) = ((song + 5 * second) % 12, (song + second) % 3 == 0);
            let label: concord_core::chord::Label =
                if minor { "C:min" } else { "C:maj" }.parse().unwrap();
            labels += &format!(
                "{second} {} {}\n",
                second + 1,
                label.transposed(root as i32)
            );
            let hertz = [0, 12, 16 - usize::from(minor), 19]
                .map(|above| 130.81 * ((root + above) as f32 / 12.0).exp2());
            for sample in 0..8000 {
                let sum: f32 = hertz
                    .iter()
                    .map(|hertz| (TAU * hertz * sample as f32 / 8000.0).sin())
                    .sum();
                audio.write_sample(0.2 * sum).unwrap();
            }
        }
        std::fs::write(folder.path().join(format!("{song}.lab")), labels).unwrap();
    }
    folder
}
