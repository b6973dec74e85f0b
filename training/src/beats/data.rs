//! Folders of audio with beats, held as spectra of one byte a band.

use crate::progress;
use anyhow::{Context, Result, ensure};
use concord_core::audio::{AudioReader, has_audio_extension};
use concord_core::beats::Beat;
use concord_core::beats::spectrum::{BANDS, FRAME_RATE, Levels, SILENCE_DB, Spectrum};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

const STEPS_PER_DB: f32 = 2.0;
/// One piece in this many is kept for validation.
const HELD_OUT: u64 = 25;

/// A folder and its share of the excerpts.
#[derive(Clone)]
pub struct Source {
    path: PathBuf,
    share: f32,
}

impl FromStr for Source {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shared = text
            .rsplit_once('=')
            .and_then(|(path, share)| Some((path, share.parse::<f32>().ok()?)));
        let (path, share) = shared.unwrap_or((text, 1.0));
        if !(share.is_finite() && share > 0.0) {
            return Err("a share must be above 0".into());
        }
        Ok(Self {
            path: path.into(),
            share,
        })
    }
}

pub struct Piece {
    pub audio: PathBuf,
    frames: Vec<u8>,
    /// Empty if there is no pulse. Position 0 is unknown.
    pub beats: Vec<Beat>,
}

impl Piece {
    pub fn read(audio: PathBuf, beats: Vec<Beat>, cache: &Path) -> Result<Self> {
        let frames = cached_frames(&audio, cache).with_context(|| audio.display().to_string())?;
        ensure!(!frames.is_empty(), "{} is empty", audio.display());
        Ok(Self {
            audio,
            frames,
            beats,
        })
    }

    pub fn frame_count(&self) -> usize {
        self.frames.len() / BANDS
    }

    /// The frames from a second before the first beat to the last beat, or all if there is no pulse.
    pub fn labelled(&self) -> Range<f64> {
        let all = self.frame_count() as f64;
        let frame = |seconds: f64| (seconds * FRAME_RATE).floor().clamp(0.0, all - 1.0);
        match &self.beats[..] {
            [first, .., last] => frame(first.time - 1.0)..frame(last.time),
            _ => 0.0..all,
        }
    }

    /// The levels at a frame's number, which need not be whole. Outside the piece is silence.
    pub fn levels(&self, frame: f64) -> Levels {
        let (frames, _) = self.frames.as_chunks::<BANDS>();
        let Some(before) = frames.get(frame as usize).filter(|_| frame >= 0.0) else {
            return [SILENCE_DB; BANDS];
        };
        let (after, share) = (
            frames.get(frame as usize + 1).unwrap_or(before),
            frame.fract() as f32,
        );
        let mut levels = [0.0; BANDS];
        for (level, (before, after)) in levels.iter_mut().zip(before.iter().zip(after)) {
            let steps = f32::from(*before) * (1.0 - share) + f32::from(*after) * share;
            *level = steps / STEPS_PER_DB + SILENCE_DB;
        }
        levels
    }

    /// The mean over time of the loudest band's level.
    pub fn loudness(&self) -> f32 {
        let peaks = self
            .frames
            .chunks(BANDS)
            .step_by(7)
            .filter_map(|frame| frame.iter().max());
        let powers =
            peaks.map(|steps| 10f32.powf((f32::from(*steps) / STEPS_PER_DB + SILENCE_DB) / 10.0));
        10.0 * (powers.sum::<f32>() / self.frame_count().div_ceil(7) as f32).log10()
    }
}

pub struct Folder {
    pub path: PathBuf,
    pub share: f32,
    pub training: Vec<Piece>,
    /// Which of those have no pulse.
    pub beatless: Vec<usize>,
    pub validation: Vec<Piece>,
}

impl Folder {
    pub fn read(source: &Source, cache: &Path) -> Result<Self> {
        let Source { path, share } = source.clone();
        let mut files = audio_files(&path)?;
        files.retain(|file| file.with_extension("beats").exists());
        ensure!(
            !files.is_empty(),
            "{} has no audio file with a .beats file beside it",
            path.display()
        );

        let (mut training, mut validation) = (Vec::new(), Vec::new());
        for audio in progress::bar("spectra", files.len()).wrap_iter(files.into_iter()) {
            let labels = audio.with_extension("beats");
            let beats = read_beats(&labels).with_context(|| labels.display().to_string())?;
            // Clips of one song are named song-1, song-2 and so on, and stay on the same side.
            let name = audio.file_stem().unwrap_or_default().to_string_lossy();
            let song = name.rsplit_once('-').map_or(&*name, |(song, _)| song);
            let held_out = hash(song).is_multiple_of(HELD_OUT);
            if held_out {
                &mut validation
            } else {
                &mut training
            }
            .push(Piece::read(audio, beats, cache)?);
        }
        if training.is_empty() {
            training.append(&mut validation);
        }
        let beatless = (0..training.len())
            .filter(|at| training[*at].beats.is_empty())
            .collect();
        Ok(Self {
            path,
            share,
            training,
            beatless,
            validation,
        })
    }
}

/// Sorted, and without hidden files.
pub fn audio_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || {
        std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<Vec<_>>>()
    };
    let mut files =
        list().with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let hidden = |file: &Path| {
        file.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|file| has_audio_extension(file) && !hidden(file));
    files.sort();
    Ok(files)
}

/// FNV-1a, since the standard library's hash may change from one release to the next.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

fn read_beats(path: &Path) -> Result<Vec<Beat>> {
    let mut beats: Vec<Beat> = Vec::new();
    let text = std::fs::read_to_string(path)?;
    for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        let mut fields = line.split_whitespace();
        let Some(time) = fields.next() else { continue };
        let time = time.parse().ok().filter(|time: &f64| time.is_finite());
        let position = fields
            .next()
            .map_or(Some(0), |position| position.parse().ok());
        let (time, position) = time
            .zip(position)
            .with_context(|| format!("line {number} is not seconds and a position in the bar"))?;
        ensure!(
            beats.last().is_none_or(|last| last.time < time),
            "line {number} is not later than the one before"
        );
        beats.push(Beat { time, position });
    }
    Ok(beats)
}

fn cached_frames(audio: &Path, cache: &Path) -> Result<Vec<u8>> {
    let metadata = audio.metadata()?;
    let key = format!(
        "{:?}",
        (audio.canonicalize()?, metadata.len(), metadata.modified()?)
    );
    let kept = cache.join(format!("{:016x}.levels", hash(&key)));
    if let Ok(frames) = std::fs::read(&kept)
        && !frames.is_empty()
        && frames.len().is_multiple_of(BANDS)
    {
        return Ok(frames);
    }
    let mut reader = AudioReader::open(audio)?;
    let (mut spectrum, mut frames) = (Spectrum::new(reader.sample_rate()), Vec::new());
    let mut take = |levels: &Levels| {
        frames.extend(levels.map(|level| ((level - SILENCE_DB) * STEPS_PER_DB + 0.5) as u8))
    };
    while let Some(block) = reader.next_block()? {
        spectrum.push(block, &mut take);
    }
    spectrum.finish(take);
    // Not flushed to the disk, which would take longer than computing it.
    let partial = kept.with_extension("partial");
    std::fs::write(&partial, &frames)?;
    std::fs::rename(partial, kept)?;
    Ok(frames)
}
