//! Keys from chords. A search over the 24 keys finds where the key changes, and then each key is
//! named from all of its chords, by weights that know modal and minor music.

use super::key::Key;
use super::key_weights::WEIGHTS;
use super::pitch::PitchClass;
use super::value::Chord;
use std::array::from_fn;

/// In major keys, then in minor ones: how long major and minor chords sound on each semitone above
/// the tonic. Counted in the McGill Billboard songs (CC0) that keep one tonic.
const PERCENT_OF_TIME: [[[u8; 12]; 2]; 2] = [
    [
        [39, 0, 2, 1, 1, 18, 0, 17, 1, 1, 3, 0],
        [1, 0, 5, 0, 2, 1, 0, 1, 0, 5, 0, 0],
    ],
    [
        [4, 0, 1, 6, 0, 7, 0, 6, 10, 0, 10, 0],
        [45, 0, 1, 0, 0, 6, 0, 4, 0, 0, 0, 0],
    ],
];
/// Added to each, so that no chord rules a key out.
const RARE_PERCENT: f64 = 0.5;
/// A chord that is held for longer than this many seconds says no more about a change of key.
const LONGEST: f64 = 4.0;
/// What a change costs, in nats times seconds: up by a step or a half, to a key with nearly the same
/// notes or the same tonic, and to any other.
const STEP_UP_COST: f64 = 74.0;
const RELATED_COST: f64 = 150.0;
const DISTANT_COST: f64 = 120.0;
/// In music of fewer seconds than this a key cannot last as long, so changes cost less,
/// by this power of its length.
const SONG: f64 = 180.0;
const SHORTNESS: f64 = 0.85;
/// In nats. A producer's loop starts at home more surely than the intro of a song does.
const LOOP_STARTS_AT_HOME: f64 = 1.2;
/// The most chords in a loop.
const LONGEST_LOOP: usize = 8;
/// The odds of a major third are divided by this. A root's fifth harmonic is one, and the network's
/// teachers write major where no third sounds, so half a belief in it says little of the mode.
const MAJOR_DOUBT: f32 = 7.4;

/// What a chord says about the key.
#[derive(Clone, Copy)]
pub struct Harmony {
    root: PitchClass,
    seconds: f64,
    /// From C up, the chances of a major chord, a minor chord, a chord without a third, and a note.
    rows: [[f64; 12]; 4],
}

impl Harmony {
    pub fn of(chord: Chord, seconds: f64) -> Self {
        let only = |has: &dyn Fn(PitchClass) -> bool| {
            from_fn(|at| f32::from(has(PitchClass::new(at as i32))))
        };
        let roots = only(&|note| note == chord.root());
        Self {
            root: chord.root(),
            seconds,
            rows: rows(roots, only(&|note| chord.tones().contains(note))),
        }
    }

    /// The same chord as the network heard it, in parts: the chances of roots and notes, and seconds.
    pub fn with_doubts(self, parts: impl Iterator<Item = ([f32; 12], [f32; 12], f64)>) -> Self {
        let parts: Vec<_> = parts
            .map(|(roots, tones, seconds)| Self {
                rows: rows(roots, tones),
                seconds,
                ..self
            })
            .collect();
        Self {
            rows: mean(&parts),
            ..self
        }
    }
}

/// A network that is torn between two chords gives half a chance to the root and notes of each. So
/// a third goes to a root as far as both reach, and only what is left over counts as no third.
fn rows(roots: [f32; 12], tones: [f32; 12]) -> [[f64; 12]; 4] {
    let kinds = |root: usize| {
        // With both thirds, the lower is a sharp ninth.
        let heard = tones[(root + 4) % 12];
        let major = (heard / (heard + MAJOR_DOUBT * (1.0 - heard))).min(roots[root]);
        let minor = tones[(root + 3) % 12].min(roots[root] - major);
        [major, minor, roots[root] - major - minor].map(f64::from)
    };
    let row = |kind: usize| -> [f64; 12] { from_fn(|root| kinds(root)[kind]) };
    let [major, minor, no_third] = [0, 1, 2].map(row);
    // A bass note alone says as much as a power chord.
    let notes = from_fn(|note| f64::from(tones[note]).max(no_third[(note + 5) % 12]));
    [major, minor, no_third, notes]
}

fn mean(harmonies: &[Harmony]) -> [[f64; 12]; 4] {
    let total: f64 = harmonies.iter().map(|harmony| harmony.seconds).sum();
    let sum = |row: usize, note: usize| -> f64 {
        harmonies
            .iter()
            .map(|it| it.seconds * it.rows[row][note])
            .sum()
    };
    from_fn(|row| from_fn(|note| sum(row, note) / total.max(1e-9)))
}

impl Key {
    /// The key that best fits these chords, each with its length, in order of time.
    pub fn detect(chords: &[(Chord, f64)]) -> Option<Self> {
        let harmony = |(chord, seconds): &(Chord, f64)| Harmony::of(*chord, *seconds);
        name(&chords.iter().map(harmony).collect::<Vec<_>>())
    }
}

/// Each key, with the place in `harmonies` at which it starts.
pub fn find_keys(harmonies: &[Harmony]) -> Vec<(usize, Key)> {
    let path = search(harmonies);
    // A key that returns is named once, from all its passages.
    let names: [Option<Key>; 24] = from_fn(|state| {
        let own = harmonies.iter().zip(&path).filter(|(_, at)| **at == state);
        name(&own.map(|(harmony, _)| *harmony).collect::<Vec<_>>())
    });
    let named = |(at, state): (usize, &usize)| Some((at, names[*state]?));
    let mut keys: Vec<_> = path.iter().enumerate().filter_map(named).collect();
    keys.dedup_by_key(|(_, key)| *key);
    keys
}

/// For each harmony, a place in [`Key::all`], by Viterbi's search.
fn search(harmonies: &[Harmony]) -> Vec<usize> {
    let keys: Vec<_> = Key::all().collect();
    let weight = |harmony: &Harmony| harmony.seconds.min(LONGEST);
    let scale = (harmonies.iter().map(weight).sum::<f64>() / SONG)
        .powf(SHORTNESS)
        .min(1.0);
    let costs: [[f64; 24]; 24] =
        from_fn(|to| from_fn(|from| scale * change_cost(keys[from], keys[to])));
    let usual: [[[f64; 12]; 3]; 24] = from_fn(|at| log_shares(keys[at]));

    let (mut totals, mut origins) = ([0.0; 24], Vec::with_capacity(harmonies.len()));
    for harmony in harmonies {
        let from: [usize; 24] = from_fn(|to| best(|from| totals[from] - costs[to][from]));
        totals = from_fn(|to| {
            let pairs = usual[to]
                .as_flattened()
                .iter()
                .zip(harmony.rows.as_flattened());
            let fit: f64 = pairs.map(|(usual, heard)| usual * heard).sum();
            totals[from[to]] - costs[to][from[to]] + fit * weight(harmony)
        });
        origins.push(from);
    }
    let mut state = best(|at| totals[at]);
    let back = origins.iter().rev().map(|from| {
        let before = from[state];
        std::mem::replace(&mut state, before)
    });
    let mut path: Vec<_> = back.collect();
    path.reverse();
    path
}

/// The logarithm of how usual each kind of chord is on each root.
fn log_shares(key: Key) -> [[f64; 12]; 3] {
    let [major, minor] = PERCENT_OF_TIME[usize::from(key.minor)];
    from_fn(|kind| {
        from_fn(|root| {
            let degree = PitchClass::new(root as i32).above(key.tonic) as usize;
            let percent = [major[degree], minor[degree], major[degree] + minor[degree]][kind];
            (f64::from(percent) + RARE_PERCENT).ln()
        })
    })
}

fn change_cost(from: Key, to: Key) -> f64 {
    match (
        to.tonic.above(from.tonic),
        (to.sharps() - from.sharps()).rem_euclid(12),
    ) {
        _ if from == to => 0.0,
        (1 | 2, _) if from.minor == to.minor => STEP_UP_COST,
        (0, _) | (_, 0 | 1 | 11) => RELATED_COST,
        _ => DISTANT_COST,
    }
}

/// Of the 24 places, the first with the highest score.
fn best(score: impl Fn(usize) -> f64) -> usize {
    (0..24)
        .rev()
        .max_by(|a, b| score(*a).total_cmp(&score(*b)))
        .unwrap_or(0)
}

/// The one key of some music. `training/scripts/fit_keys.py` has the same features.
fn name(harmonies: &[Harmony]) -> Option<Key> {
    let (first, last) = (harmonies.first()?, harmonies.last()?);
    let shares = mean(harmonies);
    let shares = [shares, shares.map(|row| row.map(f64::sqrt))].concat();
    let [whole, looped] = opening(harmonies).map(f64::from);
    let score = |key: Key| {
        let (weights, tonic) = (&WEIGHTS[usize::from(key.minor)], key.tonic.index());
        let mut sum = f64::from(weights.bias);
        for (weights, shares) in weights.shares.iter().zip(&shares) {
            let weighed =
                |degree: usize| f64::from(weights[degree]) * shares[(tonic + degree) % 12];
            sum += (0..12).map(weighed).sum::<f64>();
        }
        for (weights, (end, counts)) in
            weights
                .ends
                .iter()
                .zip([(first, whole), (first, looped), (last, 1.0)])
        {
            let weighed = |kind: usize| f64::from(weights[kind]) * end.rows[kind][tonic];
            sum += counts * (0..3).map(weighed).sum::<f64>();
        }
        let at_home = first.rows[usize::from(key.minor)][tonic] + first.rows[2][tonic];
        sum / 100.0 + LOOP_STARTS_AT_HOME * looped * at_home
    };
    let scores: Vec<_> = Key::all().map(score).collect();
    Key::all().nth(best(|at| scores[at]))
}

/// Whether the first chord is whole, unlike an excerpt's, and whether a loop starts with it.
fn opening(harmonies: &[Harmony]) -> [bool; 2] {
    let (roots, lengths): (Vec<_>, Vec<f64>) = harmonies
        .chunk_by(|a, b| a.root == b.root)
        .map(|run| (run[0].root, run.iter().map(|it| it.seconds).sum::<f64>()))
        .unzip();
    let again = (1..roots.len()).filter(|at| roots[*at] == roots[0]);
    let usual = again
        .map(|at| lengths[at])
        .reduce(f64::min)
        .unwrap_or_else(|| {
            let mut sorted = lengths.clone();
            sorted.sort_by(f64::total_cmp);
            sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
        });
    let repeats = |period: usize| {
        let same = roots.iter().zip(&roots[period..]).filter(|(a, b)| a == b);
        same.count() as f64 >= 0.9 * (roots.len() - period) as f64
    };
    let whole = lengths[0] >= 0.85 * usual;
    [
        whole,
        whole && (2..=LONGEST_LOOP.min(roots.len().div_ceil(2))).any(repeats),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubtful_major_third_counts_for_less_than_a_minor_one_and_a_sure_one_in_full() {
        let on_c = |third: usize, chance: f32| {
            let (mut roots, mut tones) = ([0.0; 12], [0.0; 12]);
            (roots[0], tones[0], tones[third], tones[7]) = (1.0, 1.0, chance, 1.0);
            rows(roots, tones).map(|row| row[0])
        };
        assert!(on_c(4, 0.5)[0] < 0.2);
        assert_eq!(on_c(3, 0.5)[1], 0.5);
        assert_eq!(on_c(4, 1.0)[0], 1.0);
    }
}
