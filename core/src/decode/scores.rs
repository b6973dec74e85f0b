//! The chords that the decoder tries, and how well each fits the evidence.
//!
//! Whole chords of the usual kinds are always tried, because a network that is unsure of a third
//! should still name one. They are no vocabulary: whatever the frame rule spells out competes too.

use super::costs::{Costs, NEVER, QUALITIES};
use crate::chord::{Chord, Label, PitchClass};
use crate::model::{Evidence, Naming};
use crate::simd::{Lanes, vectorised};
use std::sync::LazyLock;

/// Basses that are no chord tone, in semitones above the root.
const SLASH_CHORDS: [(&str, i32); 5] =
    [("maj", 2), ("maj", 5), ("maj", 10), ("min", 5), ("min", 10)];
const NAMINGS: [Naming; 2] = [Naming::Charted, Naming::Played];

/// A kind of chord over a kind of bass, on any root.
struct Shape {
    on_c: Chord,
    /// Semitones above the root.
    pitches: Vec<usize>,
    bass: usize,
    /// For each of the [`NAMINGS`].
    costs: [f32; 2],
}

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let on_c = |quality: &str| {
        format!("C:{quality}")
            .parse::<Label>()
            .ok()
            .and_then(|label| label.chord())
    };
    let on_c = |quality: &str| on_c(quality).expect("a Harte chord");
    let shape = |on_c: Chord, own: [f32; 2], more: &dyn Fn(&Costs) -> f32| Shape {
        on_c,
        pitches: on_c.pitches().iter().map(PitchClass::index).collect(),
        bass: on_c.bass().index(),
        costs: [0, 1].map(|at| {
            let costs = Costs::of(NAMINGS[at]);
            own[at] + more(costs) + if on_c.is_minor() { costs.minor } else { 0.0 }
        }),
    };
    let mut shapes = Vec::new();
    for (quality, cost) in QUALITIES {
        let chord = on_c(quality);
        shapes.push(shape(chord, cost, &|_| 0.0));
        // With more than four tones, or a ninth or a sixth in the bass, another name is plainer.
        let inversions = chord.tones().iter().filter(|bass| match bass.index() {
            0..=2 | 5 => false,
            9 => quality == "dim7",
            bass => cost[0] != NEVER && (chord.tones().len() <= 4 || bass <= 4),
        });
        shapes.extend(inversions.map(|bass| {
            let disguised = bass.index() == 3 && matches!(quality, "min7" | "hdim7");
            let more =
                |costs: &Costs| costs.inversion + f32::from(disguised) * costs.sixth_in_disguise;
            shape(chord.with_bass(bass), cost, &more)
        }));
    }
    let slash = |(quality, bass)| {
        shape(
            on_c(quality).with_bass(PitchClass::new(bass)),
            [0.0; 2],
            &|costs| costs.slash,
        )
    };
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
    played: bool,
    pub costs: &'static Costs,
}

impl Scores {
    pub fn new(evidence: &Evidence) -> Self {
        let ((root, bass, tones), naming) = (evidence.nats(), evidence.naming());
        let costs = Costs::of(naming);
        let (bass, tones) = (
            bass.map(|nats| nats * costs.bass_weight),
            tones.map(|nats| nats * costs.tones_weight),
        );
        let around = |values: &[f32]| std::array::from_fn(|at| values[at % 12]);
        Self {
            root: around(&root),
            bass: around(&bass),
            tones: around(&tones),
            no_chord: root[12] + bass[12] - costs.no_chord,
            played: naming == Naming::Played,
            costs,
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
        let mut scores = Lanes::load(&self.root) + Lanes::load(&self.bass[shape.bass..])
            - shape.costs[usize::from(self.played)];
        for pitch in &shape.pitches {
            scores = scores + Lanes::load(&self.tones[*pitch..]);
        }
        scores
    }

    pub fn of_unusual(&self, chord: Chord) -> f32 {
        let tones: f32 = chord
            .pitches()
            .iter()
            .map(|tone| self.tones[tone.index()])
            .sum();
        self.root[chord.root().index()] + self.bass[chord.bass().index()] + tones
            - self.costs.unusual
    }
}
