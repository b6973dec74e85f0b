//! The chords that the decoder tries, and how well each fits the evidence.
//!
//! Whole chords of the usual kinds are always tried, because a network that is unsure of a third
//! should still name one. They are no vocabulary: whatever the frame rule spells out competes too.

use super::Evidence;
use crate::chord::{Chord, Label, PitchClass};
use crate::simd::{Lanes, exp, vectorised};
use std::sync::LazyLock;

/// Each kind of chord with its cost for each frame, in nats: rarer kinds need more evidence.
const QUALITIES: [(&str, f32); 22] = [
    ("maj", 0.0),
    ("min", 0.0),
    ("7", 0.2),
    ("min7", 0.2),
    ("maj7", 0.2),
    ("sus4", 1.4),
    ("sus2", 1.4),
    ("sus4(b7)", 1.4),
    ("dim", 0.6),
    ("dim7", 0.6),
    ("hdim7", 0.6),
    ("aug", 1.0),
    ("maj6", 0.3),
    ("min6", 0.3),
    ("minmaj7", 1.2),
    ("9", 0.7),
    ("min9", 0.7),
    ("maj9", 0.7),
    ("maj(9)", 0.8),
    ("min(9)", 1.0),
    ("7(b9)", 1.0),
    ("5", 3.0),
];
/// Basses that are no chord tone, in semitones above the root.
const SLASH_CHORDS: [(&str, i32); 5] =
    [("maj", 2), ("maj", 5), ("maj", 10), ("min", 5), ("min", 10)];
/// Where no third sounds, people write major more often than the network does.
const MINOR_COST: f32 = 0.5;
/// The network is slow to name inversions, as part of its training labels ignore them.
const INVERSION_COST: f32 = -0.25;
/// Am7/C has the notes of C6, which is the plainer name.
const SIXTH_IN_DISGUISE_COST: f32 = 0.6;
const SLASH_COST: f32 = 1.2;
/// Against the root's 1. The twelve tones are far from independent, so their sum counts for less.
const BASS_WEIGHT: f32 = 1.25;
const TONES_WEIGHT: f32 = 0.65;
/// What any other chord costs.
const UNUSUAL_COST: f32 = 3.0;
/// The three heads hear the same audio, so their product is too sure by about this much.
const TEMPERATURE: f32 = 2.0;

/// A kind of chord over a kind of bass, on any root.
struct Shape {
    on_c: Chord,
    /// Semitones above the root.
    pitches: Vec<usize>,
    bass: usize,
    cost: f32,
}

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let on_c = |quality: &str| {
        format!("C:{quality}")
            .parse::<Label>()
            .ok()
            .and_then(|label| label.chord())
    };
    let on_c = |quality: &str| on_c(quality).expect("a Harte chord");
    let shape = |on_c: Chord, cost: f32| Shape {
        on_c,
        pitches: on_c.pitches().iter().map(PitchClass::index).collect(),
        bass: on_c.bass().index(),
        cost: cost + if on_c.is_minor() { MINOR_COST } else { 0.0 },
    };
    let mut shapes = Vec::new();
    for (quality, cost) in QUALITIES {
        let chord = on_c(quality);
        shapes.push(shape(chord, cost));
        // With more than four tones, or a ninth or a sixth in the bass, another name is plainer.
        let inversions = chord.tones().iter().filter(|bass| match bass.index() {
            0..=2 | 5 => false,
            9 => quality == "dim7",
            bass => chord.tones().len() <= 4 || bass <= 4,
        });
        shapes.extend(inversions.map(|bass| {
            let disguised = bass.index() == 3 && matches!(quality, "min7" | "hdim7");
            let extra = if disguised {
                SIXTH_IN_DISGUISE_COST
            } else {
                0.0
            };
            shape(chord.with_bass(bass), cost + INVERSION_COST + extra)
        }));
    }
    let slash = |(quality, bass)| shape(on_c(quality).with_bass(PitchClass::new(bass)), SLASH_COST);
    shapes.extend(SLASH_CHORDS.map(slash));
    shapes
});

/// A candidate's place in [`Scores::all`]: twelve roots for each shape, then no chord.
pub type State = usize;

pub fn state_count() -> usize {
    12 * SHAPES.len() + 1
}

pub fn label_of(state: State) -> Label {
    SHAPES.get(state / 12).map_or(Label::NoChord, |shape| {
        Label::Chord(shape.on_c.transposed((state % 12) as i32))
    })
}

/// Evidence in nats. Each list runs round the circle more than twice, so that the values for one
/// interval above all twelve roots lie side by side.
pub struct Scores {
    root: [f32; 28],
    bass: [f32; 28],
    tones: [f32; 28],
    no_chord: f32,
}

impl Scores {
    pub fn new(root: [f32; 13], bass: [f32; 13], tones: [f32; 12]) -> Self {
        let (bass, tones) = (
            bass.map(|nats| nats * BASS_WEIGHT),
            tones.map(|nats| nats * TONES_WEIGHT),
        );
        let around = |values: &[f32]| std::array::from_fn(|at| values[at % 12]);
        Self {
            root: around(&root),
            bass: around(&bass),
            tones: around(&tones),
            no_chord: root[12] + bass[12],
        }
    }

    /// Writes the log probability of every state, up to a constant.
    pub fn all(&self, scores: &mut Vec<f32>) {
        scores.resize(state_count(), self.no_chord);
        let shapes = &*SHAPES;
        vectorised(
            #[inline(always)]
            || {
                for (shape, scores) in shapes.iter().zip(scores.chunks_exact_mut(12)) {
                    scores.copy_from_slice(&self.on_every_root(shape).0[..12]);
                }
            },
        );
        scores[12 * shapes.len()] = self.no_chord;
    }

    pub fn of(&self, state: State) -> f32 {
        SHAPES.get(state / 12).map_or(self.no_chord, |shape| {
            self.on_every_root(shape).0[state % 12]
        })
    }

    #[inline(always)]
    fn on_every_root(&self, shape: &Shape) -> Lanes {
        let mut scores =
            Lanes::load(&self.root) + Lanes::load(&self.bass[shape.bass..]) - shape.cost;
        for pitch in &shape.pitches {
            scores = scores + Lanes::load(&self.tones[*pitch..]);
        }
        scores
    }

    fn of_unusual(&self, chord: Chord) -> f32 {
        let tones: f32 = chord
            .pitches()
            .iter()
            .map(|tone| self.tones[tone.index()])
            .sum();
        self.root[chord.root().index()] + self.bass[chord.bass().index()] + tones - UNUSUAL_COST
    }
}

/// Every label that has a chance, with that chance.
fn chances(evidence: &Evidence) -> Vec<(Label, f32)> {
    let (scores, mut all) = (evidence.scores(), Vec::new());
    scores.all(&mut all);
    let most = crate::simd::largest(&all);
    let likely = all
        .iter()
        .enumerate()
        .filter(|(_, score)| **score > most - 12.0 * TEMPERATURE);
    let mut chances: Vec<_> = likely
        .map(|(state, score)| (label_of(state), *score))
        .collect();
    if let Some(spelt) = evidence.frame_rule().chord() {
        let sound = |chord: Chord| (chord.root(), chord.bass(), chord.pitches());
        if chances
            .iter()
            .all(|(label, _)| label.chord().map(sound) != Some(sound(spelt)))
        {
            chances.push((Label::Chord(spelt), scores.of_unusual(spelt)));
        }
    }
    chances
        .iter_mut()
        .for_each(|(_, score)| *score = exp((*score - most) / TEMPERATURE));
    let total: f32 = chances.iter().map(|(_, share)| share).sum();
    chances.iter_mut().for_each(|(_, share)| *share /= total);
    chances
}

pub fn ranked(evidence: &Evidence, count: usize) -> Vec<(Label, f32)> {
    let mut chances = chances(evidence);
    chances.sort_by(|a, b| b.1.total_cmp(&a.1));
    chances.truncate(count);
    chances
}

/// The likeliest label of the likeliest root and third, and the chance that those two are right.
pub fn name(evidence: &Evidence) -> (Label, f32) {
    let family = |label: Label| label.chord().map(|chord| (chord.root(), chord.is_minor()));
    let mut families = Vec::<(Label, f32)>::new();
    for (label, chance) in ranked(evidence, usize::MAX) {
        match families
            .iter_mut()
            .find(|(best, _)| family(*best) == family(label))
        {
            Some((_, total)) => *total += chance,
            None => families.push((label, chance)),
        }
    }
    let best = families
        .into_iter()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or((Label::NoChord, 0.0), |(label, chance)| {
        (label, chance.min(1.0))
    })
}
