//! A known signal, ways to save it, and ways to tell whether it came back.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;
use std::process::Command;

use concord_core::audio::{AudioError, AudioReader, AudioWarning};
use tempfile::TempDir;

pub const RATE: u32 = 44_100;
pub const FRAMES: usize = 4 * RATE as usize;

/// A sweep, which matches itself at no shift but zero.
pub fn sweep() -> Vec<f32> {
    let seconds = (0..FRAMES).map(|frame| frame as f64 / f64::from(RATE));
    seconds
        .map(|t| 0.5 * (std::f64::consts::TAU * (400.0 + 100.0 * t) * t).sin() as f32)
        .collect()
}

pub fn clean_wav() -> Vec<u8> {
    let format = hound::SampleFormat::Int;
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: format,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for sample in sweep()
        .into_iter()
        .flat_map(|sample| [1.5 * sample, 0.5 * sample])
    {
        writer
            .write_sample((sample * 32768.0).round() as i16)
            .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

pub fn patched(mut bytes: Vec<u8>, at: usize, with: &[u8]) -> Vec<u8> {
    bytes[at..at + with.len()].copy_from_slice(with);
    bytes
}

pub struct Ffmpeg(TempDir);

impl Ffmpeg {
    pub fn find() -> Option<Self> {
        if !installed("ffmpeg") {
            return None;
        }
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("clean.wav"), clean_wav()).unwrap();
        Some(Self(folder))
    }

    /// The last of `arguments` names the output; `-` is a pipe, in which ffmpeg cannot seek back.
    pub fn encode(&self, arguments: &str) -> Vec<u8> {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg
            .current_dir(&self.0)
            .args(["-v", "error", "-y", "-i", "clean.wav"]);
        let output = ffmpeg.args(arguments.split(' ')).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        match arguments.rsplit(' ').next().unwrap() {
            "-" => output.stdout,
            name => fs::read(self.path(name)).unwrap(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}

pub fn drain(mut reader: AudioReader) -> Result<(Vec<f32>, Vec<AudioWarning>), AudioError> {
    let mut samples = Vec::new();
    while let Some(block) = reader.next_block()? {
        samples.extend_from_slice(block);
    }
    Ok((samples, reader.warnings()))
}

pub fn decode(bytes: &[u8]) -> Result<(Vec<f32>, Vec<AudioWarning>), AudioError> {
    drain(AudioReader::from_stream(Cursor::new(bytes.to_vec()))?)
}

pub fn refusal(bytes: &[u8]) -> String {
    decode(bytes)
        .map(|(samples, _)| samples.len())
        .unwrap_err()
        .to_string()
}

/// The size of the difference against the size of `expected`. A shift of one sample gives 0.1.
pub fn relative_error(found: &[f32], expected: &[f32]) -> f32 {
    let pairs = found.iter().zip(expected);
    let difference: f32 = pairs.clone().map(|(a, b)| (a - b).powi(2)).sum();
    (difference / pairs.map(|(_, b)| b * b).sum::<f32>()).sqrt()
}

/// Every encoding must give the sweep in place, with at most `padding` frames after it.
pub fn assert_sweep(encodings: &[&str], tolerance: f32, padding: usize) {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let sweep = sweep();
    let wrong = encodings
        .iter()
        .filter_map(|arguments| match decode(&ffmpeg.encode(arguments)) {
            Ok((samples, warnings)) => {
                let (frames, error) = (samples.len(), relative_error(&samples, &sweep));
                let right = (FRAMES..=FRAMES + padding).contains(&frames) && error < tolerance;
                (!right || !warnings.is_empty())
                    .then(|| format!("{arguments}: {frames} frames, error {error}, {warnings:?}"))
            }
            Err(error) => Some(format!("{arguments}: {error}")),
        });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

pub fn installed(program: &str) -> bool {
    let found = Command::new(program).arg("-h").output().is_ok();
    if !found {
        eprintln!("skipped: {program} is not installed");
    }
    found
}

/// Where `wanted` first stands in `bytes`.
pub fn position(bytes: &[u8], wanted: &[u8]) -> usize {
    let mut windows = bytes.windows(wanted.len());
    windows.position(|window| window == wanted).unwrap()
}

/// `bytes` must give the whole sweep in place, and no warning.
#[track_caller]
pub fn assert_is_sweep(bytes: &[u8], tolerance: f32, case: &str) {
    let (samples, warnings) = decode(bytes).unwrap_or_else(|error| panic!("{case}: {error}"));
    let error = relative_error(&samples, &sweep());
    assert_eq!((samples.len(), warnings), (FRAMES, vec![]), "{case}");
    assert!(error < tolerance, "{case}: error {error}");
}

/// A chunk of WAV.
pub fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let size = (content.len() as u32).to_le_bytes();
    [id, &size, content, &[0][..content.len() % 2]].concat()
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[&b"WAVE"[..], &chunks.concat()].concat())
}

/// The content of a format chunk for [`RATE`].
pub fn wave_format(tag: u16, channels: u16, frame_bytes: u16, bits: u16) -> Vec<u8> {
    let byte_rate = RATE * u32::from(frame_bytes);
    let words = |pair: [u16; 2]| pair.map(u16::to_le_bytes).concat();
    let rates = [RATE, byte_rate].map(u32::to_le_bytes).concat();
    [words([tag, channels]), rates, words([frame_bytes, bits])].concat()
}
