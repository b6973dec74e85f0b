//! Written by `training/scripts/fit_keys.py`, from the McGill Billboard songs (CC0).

/// How much each feature speaks for a key, in hundredths of a nat.
pub struct Weights {
    /// By semitones above the tonic: the share of major chords, minor chords, chords without a third,
    /// and notes; then the square roots of those four.
    pub shares: [[i16; 12]; 8],
    /// The tonic, as each of the three kinds of chord: opening whole, opening a loop, and closing.
    pub ends: [[i16; 3]; 3],
    pub bias: i16,
}

/// For major keys, then for minor ones.
pub const WEIGHTS: [Weights; 2] = [
    Weights {
        shares: [
            [219, 10, -50, 7, -19, 2, 39, 26, 23, -10, -51, -8],
            [-55, -16, -31, 51, 24, -35, 6, -48, 4, -98, 7, -28],
            [150, -17, -19, -31, 29, -68, -17, 25, -3, -7, -2, -36],
            [236, 51, -35, 33, -48, -48, -17, 92, -35, -22, -94, -98],
            [221, -58, -96, -67, -22, 69, 18, 154, 9, -28, -78, -74],
            [-76, -27, 5, 52, 82, 10, -2, -81, -28, 92, -49, -131],
            [42, -31, -67, -122, 24, -4, -51, 159, 13, 46, 12, -68],
            [46, -82, 46, -38, 119, 241, -113, 63, -77, 17, -153, 86],
        ],
        ends: [[85, 35, 91], [20, 37, 39], [24, -34, 30]],
        bias: -28,
    },
    Weights {
        shares: [
            [-73, -85, 37, -100, -19, -20, -5, 47, -12, -9, 70, -20],
            [76, 35, 63, 29, -17, 53, -7, -2, -19, 55, -43, -6],
            [73, -14, -43, -56, 41, -2, -9, -67, 38, -22, 47, 11],
            [116, -110, -4, 51, 18, 22, -41, 87, -125, 78, -27, -80],
            [-43, -164, -56, -64, -30, 41, -11, 164, 185, -40, 14, -44],
            [296, 46, -102, 11, -74, 66, -29, 39, 27, -37, -81, -10],
            [199, -67, -160, 46, 31, 71, -36, -38, 94, -129, 26, 9],
            [66, -130, 72, 158, -77, 22, -153, 127, 64, -196, -39, -70],
        ],
        ends: [[0, 116, 82], [71, 5, 32], [5, 35, 22]],
        bias: 28,
    },
];
