//! Scores that give a near miss more credit than a far one.

use super::level::Level;
use super::pairing;
use super::shape::Shape;

/// The cost of moving a note by 0 to 6 semitones.
type Costs = [i32; 7];

const SEMITONES: Costs = [0, 1, 2, 3, 4, 5, 6];
const DISSONANCE: Costs = [0, 7, 5, 1, 1, 2, 3];

/// The graded scores at one level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Graded {
    /// Tone-by-Tone similarity: the share of notes, roots and basses in common, from 0 to 1.
    pub tbt: f64,
    /// Mechanical distance: the semitones that the notes must move. 0 is best.
    pub mech: f64,
    /// Mechanical-Consonance: the same with each move costed by its dissonance. 0 is best.
    pub mech_cons: f64,
}

impl Graded {
    pub(super) fn of(level: Level, a: Shape, b: Shape) -> Self {
        let (a, b) = (Notes::of(level, a), Notes::of(level, b));
        Self {
            tbt: tone_by_tone(&a, &b),
            mech: mechanical(&a, &b, &SEMITONES).into(),
            mech_cons: mechanical(&a, &b, &DISSONANCE).into(),
        }
    }

    /// `None` if there is no weight.
    pub(super) fn mean(weighted: impl Iterator<Item = (Self, f64)>) -> Option<Self> {
        let (mut tbt, mut mech, mut mech_cons, mut total) = (0.0, 0.0, 0.0, 0.0);
        for (scores, weight) in weighted {
            tbt += weight * scores.tbt;
            mech += weight * scores.mech;
            mech_cons += weight * scores.mech_cons;
            total += weight;
        }
        (total > 0.0).then(|| Self {
            tbt: tbt / total,
            mech: mech / total,
            mech_cons: mech_cons / total,
        })
    }
}

/// A chord as one level sees it.
struct Notes {
    root: u8,
    /// A pitch class.
    bass: u8,
    /// Root plus interval, rising. As published, they are not folded into an octave.
    notes: Vec<u8>,
}

impl Notes {
    fn of(level: Level, shape: Shape) -> Self {
        let intervals = shape.intervals & level.graded_intervals();
        Self {
            root: shape.root,
            bass: if level.includes_bass() {
                (shape.root + shape.bass) % 12
            } else {
                shape.root
            },
            notes: (0..12)
                .filter(|i| intervals >> i & 1 == 1)
                .map(|i| shape.root + i)
                .collect(),
        }
    }
}

fn tone_by_tone(a: &Notes, b: &Notes) -> f64 {
    let shared = a.notes.iter().filter(|note| b.notes.contains(note)).count();
    let matches = shared + usize::from(a.root == b.root) + usize::from(a.bass == b.bass);
    let share = |chord: &Notes| matches as f64 / (chord.notes.len() + 2) as f64;
    (share(a) + share(b)) / 2.0
}

/// The move between the basses, the cheapest pairing of the notes, and the way from each note
/// left over to its nearest. First notes stand for the basses, and are not counted twice.
fn mechanical(a: &Notes, b: &Notes, costs: &Costs) -> i32 {
    let cost = |from: u8, to: u8| {
        let semitones = usize::from(from.abs_diff(to) % 12);
        costs[semitones.min(12 - semitones)]
    };
    let (few, many) = if a.notes.len() <= b.notes.len() {
        (&a.notes, &b.notes)
    } else {
        (&b.notes, &a.notes)
    };
    let partners = pairing::cheapest(few.len(), many.len(), |i, j| cost(few[i], many[j]));
    let moves = partners
        .into_iter()
        .enumerate()
        .map(|(index, partner)| match (index, partner) {
            (0, Some(0) | None) => 0,
            (_, Some(partner)) => cost(few[partner], many[index]),
            (_, None) => few
                .iter()
                .map(|&note| cost(note, many[index]))
                .min()
                .unwrap_or(0),
        });
    cost(a.bass, b.bass) + moves.sum::<i32>()
}
