//! How much evidence each kind of chord needs. Costs are in nats, for each frame.

use crate::model::Naming;

/// A kind that is not tried.
pub const NEVER: f32 = 1e4;

/// Each kind of chord with its costs under [`Naming::Charted`] and [`Naming::Played`].
pub const QUALITIES: [(&str, [f32; 2]); 29] = [
    ("maj", [0.0, 0.0]),
    ("min", [0.0, 0.0]),
    ("7", [0.2, 0.2]),
    ("min7", [0.2, 0.05]),
    ("maj7", [0.2, 0.1]),
    ("sus4", [1.4, 1.5]),
    ("sus2", [1.4, 1.5]),
    ("sus4(b7)", [1.4, 1.6]),
    ("dim", [0.6, 0.3]),
    ("dim7", [0.6, 0.3]),
    ("hdim7", [0.6, 0.3]),
    ("aug", [1.0, 0.6]),
    ("maj6", [0.3, 0.8]),
    ("min6", [0.3, 0.6]),
    ("minmaj7", [1.2, 1.0]),
    ("9", [0.7, 0.7]),
    ("min9", [0.7, 0.7]),
    ("maj9", [0.7, 0.8]),
    ("maj(9)", [0.8, 0.35]),
    ("min(9)", [1.0, 0.5]),
    ("7(b9)", [1.0, 0.6]),
    ("5", [3.0, 1.2]),
    ("1", [NEVER, 1.1]),
    ("min11", [NEVER, 0.7]),
    ("min7(11)", [NEVER, 0.7]),
    ("9(13)", [NEVER, 0.7]),
    ("7(13)", [NEVER, 0.7]),
    ("maj6(9)", [NEVER, 0.8]),
    ("sus4(b7,9)", [NEVER, 2.0]),
];

pub struct Costs {
    pub minor: f32,
    pub inversion: f32,
    /// Am7/C has the notes of C6, which is the plainer name.
    pub sixth_in_disguise: f32,
    /// Of a bass that is no chord tone.
    pub slash: f32,
    /// Of any chord that is not among the kinds.
    pub unusual: f32,
    pub no_chord: f32,
    /// Against the root's 1. The twelve tones are far from independent, so their sum counts for less.
    pub bass_weight: f32,
    pub tones_weight: f32,
    /// The three heads hear the same audio, so their product is too sure by about this much.
    pub temperature: f32,
    /// Of a change of chord, once, at the default readiness.
    pub change: f32,
}

/// Where no third sounds people write major, and part of such a model's labels ignore inversions.
const CHARTED: Costs = Costs {
    minor: 0.5,
    inversion: -0.25,
    sixth_in_disguise: 0.6,
    slash: 1.2,
    unusual: 3.0,
    no_chord: 0.0,
    bass_weight: 1.25,
    tones_weight: 0.65,
    temperature: 2.0,
    change: 7.0,
};

const PLAYED: Costs = Costs {
    minor: 0.35,
    inversion: 0.15,
    sixth_in_disguise: 0.6,
    slash: 0.5,
    unusual: 2.0,
    no_chord: 0.0,
    bass_weight: 1.25,
    tones_weight: 0.5,
    temperature: 0.8,
    change: 8.0,
};

impl Costs {
    pub fn of(naming: Naming) -> &'static Self {
        match naming {
            Naming::Charted => &CHARTED,
            Naming::Played => &PLAYED,
        }
    }
}
