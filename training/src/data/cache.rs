//! Constant-Q features on disk, read an excerpt at a time: 20 to 27 MB for an hour of audio.
//!
//! A `.features` file holds a byte for each magnitude and for the peak of each frame, then the
//! tuning in cents. Its name is a hash of the format's version, the transform and the audio's path,
//! size and date, so stale features are never found. A `.tails` file beside it holds [`TAIL`]
//! frames in every [`TAIL_EVERY`] again, as the live answer hears them: with the future cut off.

use super::hash::stable_hash;
use anyhow::{Context, Result, ensure};
use concord_core::audio::AudioReader;
use concord_core::cqt::{FRAME_SECONDS, Spectra, Spectrum, Transform};
use concord_core::tuning::Tuning;
use std::fs::File;
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use tempfile::NamedTempFile;

pub const TAIL: usize = 4;
pub const TAIL_EVERY: usize = 16;
/// How long after the centre of a tail's last frame the audio is cut off. Tails take these in turn.
const TAIL_LOOK_AHEAD_SECONDS: [f64; 3] = [0.045, 0.055, 0.075];
const VERSION: u32 = 2;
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
    pub transform: Transform,
    pub frames: usize,
    pub cents: f32,
}

impl Features {
    /// Computes them unless `cache` has them already.
    pub fn of(audio: &Path, cache: &Path, transform: Transform, with_tails: bool) -> Result<Self> {
        let open = || -> Result<Self> {
            let about = audio.metadata()?;
            let identity = format!(
                "{VERSION} {transform:?} {with_tails} {:?} {} {:?}",
                audio.canonicalize()?,
                about.len(),
                about.modified().ok()
            );
            let path = cache.join(format!(
                "{:016x}.features",
                stable_hash(identity.as_bytes())
            ));
            if !path.exists() {
                std::fs::create_dir_all(cache)
                    .with_context(|| format!("cannot make the cache {}", cache.display()))?;
                compute(audio, cache, &path, transform, with_tails)?;
            }
            let (mut file, mut cents) = (File::open(&path)?, [0; 4]);
            let frames = file.seek(SeekFrom::End(-4))? as usize / (transform.fine_bins() + 1);
            file.read_exact(&mut cents)?;
            ensure!(frames > 0, "it holds no audio");
            Ok(Self {
                path,
                transform,
                frames,
                cents: f32::from_le_bytes(cents),
            })
        };
        open().with_context(|| audio.display().to_string())
    }

    /// Those of `frames` that exist.
    pub fn read(&self, frames: Range<usize>) -> Result<Vec<Spectrum>> {
        self.read_from(&self.path, frames.start..frames.end.min(self.frames))
    }

    /// The last frames before `end`, a multiple of [`TAIL_EVERY`] below the number of frames.
    pub fn tail(&self, end: usize) -> Result<Vec<Spectrum>> {
        let end = end / TAIL_EVERY * TAIL;
        self.read_from(&self.path.with_extension("tails"), end - TAIL..end)
    }

    fn read_from(&self, path: &Path, frames: Range<usize>) -> Result<Vec<Spectrum>> {
        let bins = self.transform.fine_bins();
        let mut bytes = vec![0; frames.len() * (bins + 1)];
        let mut read = || {
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start((frames.start * (bins + 1)) as u64))?;
            file.read_exact(&mut bytes)
        };
        read().with_context(|| format!("cannot read the cached features {}", path.display()))?;
        let (magnitudes, mut spectra) = (&*MAGNITUDES, vec![Spectrum::SILENT; frames.len()]);
        for (spectrum, bytes) in spectra.iter_mut().zip(bytes.chunks_exact(bins + 1)) {
            for (magnitude, byte) in spectrum.magnitudes.iter_mut().zip(&bytes[..bins]) {
                *magnitude = magnitudes[usize::from(*byte)];
            }
            spectrum.peak = magnitudes[usize::from(bytes[bins])];
        }
        Ok(spectra)
    }
}

fn compute(
    audio: &Path,
    cache: &Path,
    path: &Path,
    transform: Transform,
    with_tails: bool,
) -> Result<()> {
    let mut reader = AudioReader::open(audio)?;
    let rate = reader.sample_rate();
    let (mut spectra, mut tuning) = (Spectra::new(rate, transform), Tuning::default());
    let create = || NamedTempFile::new_in(cache).map(BufWriter::new);
    let (mut file, mut tails) = (create()?, create()?);
    let write = |file: &mut BufWriter<_>, frames: &[Spectrum]| {
        let byte =
            |magnitude: &f32| ((magnitude / FAINTEST).log10() * STEPS_PER_DECADE + 0.5) as u8;
        frames.iter().try_for_each(|frame| {
            let values = frame.magnitudes[..transform.fine_bins()]
                .iter()
                .chain([&frame.peak]);
            file.write_all(&values.map(byte).collect::<Vec<_>>())
        })
    };
    let (mut samples, mut frames, mut tail_end) = (0, 0, TAIL_EVERY);
    while let Some(mut block) = reader.next_block()? {
        while !block.is_empty() {
            let ahead =
                TAIL_LOOK_AHEAD_SECONDS[tail_end / TAIL_EVERY % TAIL_LOOK_AHEAD_SECONDS.len()];
            let cut = (((tail_end - 1) as f64 * FRAME_SECONDS + ahead) * f64::from(rate)) as usize;
            let (now, later) = block.split_at(block.len().min(cut - samples));
            let settled = spectra.push(now);
            settled.iter().for_each(|frame| tuning.hear_spectrum(frame));
            write(&mut file, &settled)?;
            (block, samples, frames) = (later, samples + now.len(), frames + settled.len());
            if samples == cut {
                if with_tails {
                    write(
                        &mut tails,
                        &spectra.remainder()[tail_end - TAIL - frames..][..TAIL],
                    )?;
                }
                tail_end += TAIL_EVERY;
            }
        }
    }
    let rest = spectra.remainder();
    rest.iter().for_each(|frame| tuning.hear_spectrum(frame));
    write(&mut file, &rest)?;
    file.write_all(&tuning.cents().unwrap_or(0.0).to_le_bytes())?;
    if with_tails {
        tails.into_inner()?.persist(path.with_extension("tails"))?;
    }
    file.into_inner()?.persist(path)?;
    Ok(())
}
