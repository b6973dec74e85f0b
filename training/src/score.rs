//! A model's scores on labelled recordings, in the columns of the paper's table.

use crate::data::Pair;
use anyhow::{Context, Result};
use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::decode::{DEFAULT_READINESS, Segment, Span, decode, decode_by_frame_rule};
use concord_core::labels::{self, Interval};
use concord_core::metrics::{Graded, Level, Scores};
use concord_core::model::Model;
use rayon::prelude::*;
use std::path::Path;

pub struct Column {
    pub name: &'static str,
    pub decimals: usize,
    value: fn(&Scores) -> f64,
}

const fn percent(name: &'static str, value: fn(&Scores) -> f64) -> Column {
    Column {
        name,
        decimals: 1,
        value,
    }
}

fn share(scores: &Scores, level: Level) -> f64 {
    100.0 * scores.at(level).mir_eval
}

/// The graded metrics are those of whole chords.
fn graded(scores: &Scores, value: fn(Graded) -> f64) -> f64 {
    scores.at(Level::Tetrads).graded.map_or(f64::NAN, value)
}

pub const COLUMNS: [Column; 11] = [
    percent("root", |scores| share(scores, Level::Root)),
    percent("majmin", |scores| share(scores, Level::Majmin)),
    percent("thirds", |scores| share(scores, Level::Thirds)),
    percent("triads", |scores| share(scores, Level::Triads)),
    percent("tetrads", |scores| share(scores, Level::Tetrads)),
    percent("sevenths", |scores| share(scores, Level::Sevenths)),
    percent("mirex", |scores| share(scores, Level::Mirex)),
    percent("TbT", |scores| graded(scores, |graded| 100.0 * graded.tbt)),
    Column {
        name: "Mech",
        decimals: 2,
        value: |scores| graded(scores, |graded| graded.mech),
    },
    Column {
        name: "Mech-Cons",
        decimals: 2,
        value: |scores| graded(scores, |graded| graded.mech_cons),
    },
    percent("majmin_inv", |scores| share(scores, Level::MajminInv)),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Decoding {
    Ours,
    FrameRule,
}

/// One value for each of [`COLUMNS`], with songs weighted by their length.
pub fn score(model: &Model, songs: &[Pair], decoding: Decoding) -> Result<Vec<f64>> {
    let of_song = |song: &Pair| {
        let estimate =
            recognise(model, song, decoding).with_context(|| song.audio.display().to_string())?;
        Ok(Scores::of(&labels::read(&song.labels)?, &estimate))
    };
    let mean = Scores::mean(&songs.par_iter().map(of_song).collect::<Result<Vec<_>>>()?);
    Ok(COLUMNS.iter().map(|column| (column.value)(&mean)).collect())
}

/// For the frame rule, each frame is a span.
pub(crate) fn spans_of(model: &Model, audio: &Path, decoding: Decoding) -> Result<Vec<Span>> {
    let mut reader = AudioReader::open(audio)?;
    let (mut analyser, mut spans) = (
        Analyser::new(model, reader.sample_rate().into())?,
        Vec::new(),
    );
    if decoding == Decoding::FrameRule {
        analyser.keep_frames();
    }
    while let Some(block) = reader.next_block()? {
        spans.extend(analyser.push(block)?);
    }
    spans.extend(analyser.finish()?);
    Ok(spans)
}

fn recognise(model: &Model, song: &Pair, decoding: Decoding) -> Result<Vec<Interval>> {
    let spans = spans_of(model, &song.audio, decoding)?;
    let interval = |Segment {
                        start, end, label, ..
                    }| Interval { start, end, label };
    let segments = match decoding {
        Decoding::Ours => decode(&spans, DEFAULT_READINESS),
        Decoding::FrameRule => decode_by_frame_rule(&spans),
    };
    Ok(segments.into_iter().map(interval).collect())
}
