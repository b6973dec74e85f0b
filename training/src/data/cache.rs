//! Constant-Q features on disk, read an excerpt at a time: 20 MB for an hour of audio.
//!
//! A file holds a byte for each magnitude and for the peak of each frame, then the tuning in cents.
//! Its name is a hash of the format's version and of the audio's path, size and date, so stale
//! features are never found.

use super::stable_hash;
use anyhow::{Context, Result, ensure};
use concord_core::audio::AudioReader;
use concord_core::cqt::{Cqt, FINE_BINS, Frame};
use concord_core::tuning::Tuning;
use std::fs::File;
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const VERSION: u32 = 1;
const FRAME_BYTES: usize = FINE_BINS + 1;
/// Bytes count half decibels, from 1e-4 up to 240; zero is silence.
const STEPS_PER_DECADE: f32 = 40.0;
const FAINTEST: f32 = 1e-4;

static MAGNITUDES: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        if byte == 0 {
            0.0
        } else {
            FAINTEST * 10f32.powf(byte as f32 / STEPS_PER_DECADE)
        }
    })
});

pub struct Features {
    path: PathBuf,
    pub frames: usize,
    pub cents: f32,
}

impl Features {
    /// Computes them unless `cache` has them already.
    pub fn of(audio: &Path, cache: &Path) -> Result<Self> {
        let open = || -> Result<Self> {
            let about = audio.metadata()?;
            let identity = format!(
                "{VERSION} {:?} {} {:?}",
                audio.canonicalize()?,
                about.len(),
                about.modified().ok()
            );
            let path = cache.join(format!(
                "{:016x}.features",
                stable_hash(identity.as_bytes())
            ));
            if !path.exists() {
                compute(audio, cache, &path)?;
            }
            let (mut file, mut cents) = (File::open(&path)?, [0; 4]);
            let frames = file.seek(SeekFrom::End(-4))? as usize / FRAME_BYTES;
            file.read_exact(&mut cents)?;
            ensure!(frames > 0, "it holds no audio");
            Ok(Self {
                path,
                frames,
                cents: f32::from_le_bytes(cents),
            })
        };
        open().with_context(|| audio.display().to_string())
    }

    /// Those of `frames` that exist.
    pub fn read(&self, frames: Range<usize>) -> Result<Vec<Frame>> {
        let mut bytes =
            vec![0; frames.end.min(self.frames).saturating_sub(frames.start) * FRAME_BYTES];
        let mut read = || {
            let mut file = File::open(&self.path)?;
            file.seek(SeekFrom::Start((frames.start * FRAME_BYTES) as u64))?;
            file.read_exact(&mut bytes)
        };
        read()
            .with_context(|| format!("cannot read the cached features {}", self.path.display()))?;
        let magnitudes = &*MAGNITUDES;
        let frame = |bytes: &[u8; FRAME_BYTES]| Frame {
            magnitudes: std::array::from_fn(|bin| magnitudes[usize::from(bytes[bin])]),
            peak: magnitudes[usize::from(bytes[FINE_BINS])],
        };
        Ok(bytes.as_chunks().0.iter().map(frame).collect())
    }
}

fn compute(audio: &Path, cache: &Path, path: &Path) -> Result<()> {
    let mut reader = AudioReader::open(audio)?;
    let (mut cqt, mut tuning) = (Cqt::new(reader.sample_rate()), Tuning::default());
    std::fs::create_dir_all(cache)
        .with_context(|| format!("cannot make the cache {}", cache.display()))?;
    let mut file = BufWriter::new(tempfile::NamedTempFile::new_in(cache)?);
    let mut write = |frames: Vec<Frame>| {
        frames.iter().try_for_each(|frame| {
            tuning.hear(frame);
            let byte =
                |magnitude: f32| ((magnitude / FAINTEST).log10() * STEPS_PER_DECADE + 0.5) as u8;
            file.write_all(&frame.magnitudes.map(byte))?;
            file.write_all(&[byte(frame.peak)])
        })
    };
    while let Some(block) = reader.next_block()? {
        write(cqt.push(block))?;
    }
    write(cqt.remainder())?;
    file.write_all(&tuning.cents().unwrap_or(0.0).to_le_bytes())?;
    file.into_inner()?.persist(path)?;
    Ok(())
}
