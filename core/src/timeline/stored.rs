//! The timeline as bytes: a version, postcard, then a CRC-32. Times are small whole numbers, so that two
//! hours of music take about half a megabyte.

use super::contents::Timeline;
use super::edits::{Correction, SetKey};
use super::meter::Meter;
use super::passage::{Passage, Sound};
use super::stretch::{FARTHEST_SECONDS, Stretch, TICKS_PER_SECOND};
use super::tempo::TempoMap;
use super::tempo_curve::TempoCurve;
use crate::chord::{Key, Label};
use crate::decode::{Evidence, Span};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const VERSION: u8 = 2;

/// Why bytes are not a timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StoredError {
    /// They have this format version, which is newer than ours.
    #[error("it was saved by a newer Concord (format {0})")]
    Newer(u8),
    /// They are cut short or garbled.
    #[error("it is damaged")]
    Damaged,
}

/// The gap before each stretch, and its length, in ticks.
type Times = Vec<(i64, u64)>;

#[derive(Serialize, Deserialize)]
struct Version1 {
    span_times: Times,
    evidence: Vec<u8>,
    correction_times: Times,
    correction_labels: Vec<Label>,
    tempo: Option<Tempo>,
    tuning_cents: Option<f32>,
}

#[derive(Serialize, Deserialize)]
struct Version2 {
    first: Version1,
    /// One for each correction.
    anchors: Vec<Anchor>,
    strays: Vec<((i64, u64), Label, Anchor)>,
    key_times: Times,
    keys: Vec<Key>,
    silent: Times,
    /// With the seconds in which its beats were found.
    song_grid: Option<(Tempo, Option<Range<f64>>)>,
}

/// The music that a correction was meant for.
#[derive(Serialize, Deserialize)]
struct Anchor {
    times: Times,
    notes: Vec<[u8; 12]>,
    bpm: Option<f64>,
}

impl Anchor {
    fn of(correction: &Correction) -> Self {
        let sounds = &correction.passage.sounds;
        Self {
            times: pack(sounds),
            notes: sounds.iter().map(|sound| sound.notes).collect(),
            bpm: correction.bpm,
        }
    }

    fn into_correction(self, seconds: Range<f64>, label: Label) -> Option<Correction> {
        let sound = |(Range { start, end }, notes)| Sound { start, end, notes };
        let sounds = paired(&self.times, self.notes)?.map(sound).collect();
        Some(Correction {
            label,
            passage: Passage { seconds, sounds },
            bpm: self.bpm.filter(|bpm| bpm.is_normal() && *bpm > 0.0),
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Tempo {
    curve: TempoCurve,
    /// The beat, numerator and denominator of each change.
    meters: Vec<(f64, u8, u8)>,
}

impl Tempo {
    fn of(map: &TempoMap) -> Self {
        let plain =
            |(beats, meter): &(f64, Meter)| (*beats, meter.numerator(), meter.denominator());
        Self {
            curve: map.curve.clone(),
            meters: map.meters.iter().map(plain).collect(),
        }
    }

    fn into_map(self, found: Option<Range<f64>>) -> Option<TempoMap> {
        let checked = |(beats, above, below): (f64, u8, u8)| {
            Some((beats, Meter::new(above.into(), below.into())?))
        };
        let meters = self
            .meters
            .into_iter()
            .map(checked)
            .collect::<Option<_>>()?;
        Some(TempoMap {
            curve: self.curve,
            meters,
            found,
        })
        .filter(TempoMap::is_valid)
    }
}

fn pack(list: &[impl Stretch]) -> Times {
    let mut reached = 0;
    let pack = |(start, end): (f64, f64)| {
        let [start, end] = [start, end].map(|seconds| (seconds * TICKS_PER_SECOND).round() as i64);
        (
            start - std::mem::replace(&mut reached, end),
            (end - start) as u64,
        )
    };
    list.iter().map(Stretch::times).map(pack).collect()
}

fn unpack(packed: &[(i64, u64)]) -> Option<Vec<Range<f64>>> {
    let mut reached = 0i64;
    let unpack = |(at, (gap, length)): (usize, &(i64, u64))| {
        let start = reached
            .checked_add(*gap)
            .filter(|_| (at == 0 || *gap >= 0) && *length > 0)?;
        reached = start.checked_add_unsigned(*length)?;
        let [start, end] = [start, reached].map(|ticks| ticks as f64 / TICKS_PER_SECOND);
        (start >= -FARTHEST_SECONDS && end <= FARTHEST_SECONDS).then_some(start..end)
    };
    packed.iter().enumerate().map(unpack).collect()
}

/// Each stretch with its value. `None` unless there are as many of both.
fn paired<T>(
    packed: &[(i64, u64)],
    values: Vec<T>,
) -> Option<impl Iterator<Item = (Range<f64>, T)> + use<T>> {
    let times = unpack(packed).filter(|times| times.len() == values.len())?;
    Some(times.into_iter().zip(values))
}

impl Timeline {
    /// Everything in it, in a versioned form that later releases read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (corrections, keys) = (self.edits.corrections(), &self.edits.keys);
        let stray = |stray: &Correction| {
            (
                pack(std::slice::from_ref(stray))[0],
                stray.label,
                Anchor::of(stray),
            )
        };
        let evidence = self.spans.iter().flat_map(|span| span.evidence.to_bytes());
        let stored = Version2 {
            first: Version1 {
                span_times: pack(&self.spans),
                evidence: evidence.collect(),
                correction_times: pack(corrections),
                correction_labels: corrections.iter().map(|it| it.label).collect(),
                tempo: self.tempo.as_ref().map(Tempo::of),
                tuning_cents: self.tuning_cents,
            },
            anchors: corrections.iter().map(Anchor::of).collect(),
            strays: self.edits.strays.iter().map(stray).collect(),
            key_times: pack(keys),
            keys: keys.iter().map(|set| set.key).collect(),
            silent: pack(&self.silent),
            song_grid: self
                .song_grid
                .as_ref()
                .map(|grid| (Tempo::of(grid), grid.found.clone())),
        };
        let mut bytes =
            postcard::to_extend(&stored, vec![VERSION]).expect("plain data always serialises");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Undoes [`to_bytes`](Self::to_bytes), of this release or an earlier one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StoredError> {
        if let Some(&newer) = bytes.first().filter(|version| **version > VERSION) {
            return Err(StoredError::Newer(newer));
        }
        let whole = bytes
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum);
        let timeline = whole.and_then(|(body, _)| match body.split_first()? {
            (1, rest) => Self::of_version_1(postcard::from_bytes(rest).ok()?),
            (2, rest) => Self::of_version_2(postcard::from_bytes(rest).ok()?),
            _ => None,
        });
        timeline.ok_or(StoredError::Damaged)
    }

    /// Its corrections are taken to be meant for the music that was stored with them.
    fn of_version_1(stored: Version1) -> Option<Self> {
        let (evidence, []) = stored.evidence.as_chunks() else {
            return None;
        };
        let span = |(Range { start, end }, bytes)| Span {
            start,
            end,
            evidence: Evidence::from_bytes(bytes),
        };
        let mut timeline = Self {
            spans: paired(&stored.span_times, evidence.to_vec())?
                .map(span)
                .collect(),
            tuning_cents: stored.tuning_cents.filter(|cents| cents.is_finite()),
            ..Self::default()
        };
        if let Some(tempo) = stored.tempo {
            timeline.tempo = Some(tempo.into_map(None)?);
        }
        let corrections = paired(&stored.correction_times, stored.correction_labels)?;
        let corrections = corrections
            .map(|(seconds, label)| timeline.correction(&seconds, label))
            .collect();
        timeline.edits.change(|list| *list = corrections);
        Some(timeline)
    }

    fn of_version_2(mut stored: Version2) -> Option<Self> {
        let times = std::mem::take(&mut stored.first.correction_times);
        let labels = std::mem::take(&mut stored.first.correction_labels);
        if labels.len() != stored.anchors.len() {
            return None;
        }
        let mut timeline = Self::of_version_1(stored.first)?;
        let corrections = paired(&times, labels)?
            .zip(stored.anchors)
            .map(|((seconds, label), anchor)| anchor.into_correction(seconds, label))
            .collect::<Option<_>>()?;
        timeline.edits.change(|list| *list = corrections);
        for (times, label, anchor) in stored.strays {
            let stray = anchor.into_correction(unpack(&[times])?.pop()?, label)?;
            timeline.edits.strays.push(stray);
        }
        let set = |(Range { start, end }, key)| SetKey { start, end, key };
        timeline.edits.keys = paired(&stored.key_times, stored.keys)?.map(set).collect();
        timeline.silent = unpack(&stored.silent)?;
        if let Some((tempo, found)) = stored.song_grid {
            timeline.song_grid = Some(tempo.into_map(found)?);
        }
        Some(timeline)
    }
}
