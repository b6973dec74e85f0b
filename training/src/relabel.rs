//! Better labels for recordings, from their teachers and our own models together.
//!
//! They err in different places, and decoding their joint opinion also tells the next model
//! what held through a whole chord and its repeats.

use crate::data::{Opinions, Pair, pairs};
use crate::score::{Decoding, spans_of};
use crate::{corpus, progress};
use anyhow::{Context, Result};
use concord_core::chord::{Label, PitchClass};
use concord_core::cqt::FRAME_SECONDS;
use concord_core::decode::{DEFAULT_READINESS, Evidence, decode_with_evidence};
use concord_core::labels::Interval;
use concord_core::loss::Opinion;
use concord_core::model::Model;
use rayon::prelude::*;
use std::path::Path;

/// The weight of each further model, and of teachers who are fully trusted, beside the first model's 1.
/// The heaviest decides which costs the decoder uses.
const OTHERS: f64 = 0.99;
const CANDIDATES: usize = 40;

/// Writes each recording in `folder` to `out` with new labels, except those that are there already.
pub fn relabel(models: &[Model], folder: &Path, out: &Path) -> Result<()> {
    let (pairs, problems) = pairs(folder)?;
    for problem in problems {
        eprintln!("left out: {problem}");
    }
    let bar = progress::bar("labelling", pairs.len());
    pairs.par_iter().try_for_each(|pair| {
        let labels = out.join(format!("{}.lab", pair.name));
        if !labels.exists() {
            write(models, pair, &labels).with_context(|| pair.audio.display().to_string())?;
        }
        bar.inc(1);
        Ok(())
    })
}

fn write(models: &[Model], pair: &Pair, labels: &Path) -> Result<()> {
    let teachers = Opinions::beside(&pair.labels)?.context("it has no .soft file")?;
    let hear = |model| spans_of(model, &pair.audio, Decoding::FrameRule);
    let mut heard = models.iter().map(hear);
    let mut frames = heard.next().context("no model was given")??;
    let others = heard.collect::<Result<Vec<_>>>()?;
    for (at, frame) in frames.iter_mut().enumerate() {
        let ours = others.iter().filter_map(|frames| frames.get(at));
        let ours = ours.map(|frame| (frame.evidence, OTHERS));
        let theirs = teachers.at(at, 0);
        let theirs = theirs.map(|(said, trust)| (evidence_of(&said), OTHERS * f64::from(trust)));
        // They join one by one, so that none outweighs those before it.
        let mut total = 1.0;
        for (evidence, weight) in ours.chain(theirs) {
            frame.evidence = Evidence::mean([(frame.evidence, total), (evidence, weight)]);
            total += weight;
        }
    }
    let (mut opinions, mut chords) = (Opinions::default(), Vec::new());
    for (segment, evidence) in decode_with_evidence(&frames, DEFAULT_READINESS) {
        let opinion = opinion_of(&evidence);
        // Quiet passages are also called "no chord", so that answer teaches nothing.
        let (label, trust) = match segment.label.chord() {
            Some(chord) => (segment.label, opinion.root[chord.root().index()]),
            None => (Label::Unknown, 0.0),
        };
        let frames = (segment.end / FRAME_SECONDS).ceil() as usize;
        opinions.extend_to(frames, &opinion, trust);
        let (start, end) = (segment.start, segment.end);
        chords.push(Interval { start, end, label });
    }

    std::fs::create_dir_all(labels.parent().unwrap_or(labels))?;
    let audio = labels.with_extension(pair.audio.extension().unwrap_or_default());
    if !audio.exists() && std::fs::hard_link(&pair.audio, &audio).is_err() {
        crate::write(&audio, &std::fs::read(&pair.audio)?)?;
    }
    opinions.write_beside(labels)?;
    corpus::write_labels(labels, &chords)
}

fn evidence_of(opinion: &Opinion) -> Evidence {
    // No teacher is surer than a stored byte can say.
    let nats = |chance: f32| chance.max(2e-3).ln();
    let notes = opinion.root.into_iter().chain(opinion.bass).map(nats);
    let tones = opinion.tones.map(|tone| nats(tone) - nats(1.0 - tone));
    let logits: Vec<_> = notes.chain(tones).collect();
    Evidence::from_logits(std::array::from_fn(|at| logits[at]))
}

/// The chances of each root, bass and tone among the likeliest chords.
fn opinion_of(evidence: &Evidence) -> Opinion {
    let mut opinion = Opinion {
        root: [0.0; 13],
        bass: [0.0; 13],
        tones: [0.0; 12],
        tone_weights: [1.0; 12],
    };
    let candidates = evidence.candidates(CANDIDATES).into_iter();
    let chords = candidates.filter_map(|(label, chance)| Some((label.chord()?, chance)));
    let total: f32 = chords.clone().map(|(_, chance)| chance).sum();
    for (chord, chance) in chords {
        let chance = chance / total;
        opinion.root[chord.root().index()] += chance;
        opinion.bass[chord.bass().index()] += chance;
        for tone in chord.pitches().iter().map(PitchClass::index) {
            opinion.tones[tone] += chance;
        }
    }
    opinion
}
