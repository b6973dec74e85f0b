//! The timeline as bytes: a version, postcard, then a CRC-32. Times are small whole numbers, so that two
//! hours of music take about half a megabyte.

use super::pace::Pace;
use super::{FARTHEST_SECONDS, Meter, TICKS_PER_SECOND, TempoMap, Timeline};
use crate::chord::Label;
use crate::decode::{Evidence, Span};
use crate::labels::Interval;
use serde::{Deserialize, Serialize};

const VERSION: u8 = 1;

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

#[derive(Serialize, Deserialize)]
struct Version1 {
    /// The gap before each span, and its length, in ticks.
    span_times: Vec<(i64, u64)>,
    evidence: Vec<u8>,
    correction_times: Vec<(i64, u64)>,
    correction_labels: Vec<Label>,
    tempo: Option<Tempo>,
    tuning_cents: Option<f32>,
}

#[derive(Serialize, Deserialize)]
struct Tempo {
    pace: Pace,
    /// The beat, numerator and denominator of each change.
    meters: Vec<(f64, u8, u8)>,
}

impl Tempo {
    fn of(map: &TempoMap) -> Self {
        let plain =
            |(beats, meter): &(f64, Meter)| (*beats, meter.numerator(), meter.denominator());
        Self {
            pace: map.pace.clone(),
            meters: map.meters.iter().map(plain).collect(),
        }
    }

    fn into_map(self) -> Option<TempoMap> {
        let checked = |(beats, above, below): (f64, u8, u8)| {
            Some((beats, Meter::new(above.into(), below.into())?))
        };
        let meters = self
            .meters
            .into_iter()
            .map(checked)
            .collect::<Option<_>>()?;
        Some(TempoMap {
            pace: self.pace,
            meters,
        })
        .filter(TempoMap::is_valid)
    }
}

fn pack(times: impl Iterator<Item = (f64, f64)>) -> Vec<(i64, u64)> {
    let mut reached = 0;
    let pack = |(start, end): (f64, f64)| {
        let [start, end] = [start, end].map(|seconds| (seconds * TICKS_PER_SECOND).round() as i64);
        (
            start - std::mem::replace(&mut reached, end),
            (end - start) as u64,
        )
    };
    times.map(pack).collect()
}

fn unpack(packed: &[(i64, u64)]) -> Option<Vec<(f64, f64)>> {
    let mut reached = 0i64;
    let unpack = |(at, (gap, length)): (usize, &(i64, u64))| {
        let start = reached
            .checked_add(*gap)
            .filter(|_| (at == 0 || *gap >= 0) && *length > 0)?;
        reached = start.checked_add_unsigned(*length)?;
        let [start, end] = [start, reached].map(|ticks| ticks as f64 / TICKS_PER_SECOND);
        (start >= -FARTHEST_SECONDS && end <= FARTHEST_SECONDS).then_some((start, end))
    };
    packed.iter().enumerate().map(unpack).collect()
}

impl Timeline {
    /// Everything in it, in a versioned form that later releases read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = Version1 {
            span_times: pack(self.spans.iter().map(|span| (span.start, span.end))),
            evidence: self
                .spans
                .iter()
                .flat_map(|span| span.evidence.to_bytes())
                .collect(),
            correction_times: pack(
                self.corrections
                    .iter()
                    .map(|correction| (correction.start, correction.end)),
            ),
            correction_labels: self
                .corrections
                .iter()
                .map(|correction| correction.label)
                .collect(),
            tempo: self.tempo.as_ref().map(Tempo::of),
            tuning_cents: self.tuning_cents,
        };
        let mut bytes =
            postcard::to_extend(&stored, vec![VERSION]).expect("plain data always serialises");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Undoes [`to_bytes`](Self::to_bytes).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StoredError> {
        if let Some(&newer) = bytes.first().filter(|version| **version > VERSION) {
            return Err(StoredError::Newer(newer));
        }
        let whole = bytes
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum);
        let stored =
            whole.and_then(|(body, _)| postcard::from_bytes(body.strip_prefix(&[VERSION])?).ok());
        stored
            .and_then(Self::of_version_1)
            .ok_or(StoredError::Damaged)
    }

    fn of_version_1(stored: Version1) -> Option<Self> {
        let sound = stored.evidence.len() == stored.span_times.len() * Evidence::BYTES
            && stored.correction_labels.len() == stored.correction_times.len();
        let tempo = match stored.tempo {
            Some(tempo) => Some(tempo.into_map()?),
            None => None,
        };
        let spans = unpack(&stored.span_times)?
            .into_iter()
            .zip(stored.evidence.as_chunks().0);
        let corrections = unpack(&stored.correction_times)?
            .into_iter()
            .zip(stored.correction_labels);
        sound.then(|| Self {
            spans: spans
                .map(|((start, end), bytes)| Span {
                    start,
                    end,
                    evidence: Evidence::from_bytes(*bytes),
                })
                .collect(),
            corrections: corrections
                .map(|((start, end), label)| Interval { start, end, label })
                .collect(),
            tempo,
            tuning_cents: stored.tuning_cents.filter(|cents| cents.is_finite()),
        })
    }
}
