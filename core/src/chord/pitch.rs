//! Notes without their octave.

/// One of the twelve notes, however it is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PitchClass(u8);

impl PitchClass {
    /// The note `semitones` above a C.
    pub const fn new(semitones: i32) -> Self {
        Self(semitones.rem_euclid(12) as u8)
    }

    /// 0 for C up to 11 for B.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The note `semitones` higher.
    pub const fn transposed(self, semitones: i32) -> Self {
        Self::new(self.0 as i32 + semitones % 12)
    }

    /// How many semitones, from 0 to 11, this note lies above `other`.
    pub const fn above(self, other: Self) -> i32 {
        (self.0 as i32 - other.0 as i32).rem_euclid(12)
    }
}

/// A set of notes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PitchSet(u16);

impl PitchSet {
    /// Bit 0 is C. Bits above B are ignored.
    pub const fn from_bits(bits: u16) -> Self {
        Self(bits & 0xfff)
    }

    /// Bit 0 is C.
    pub const fn bits(self) -> u16 {
        self.0
    }

    /// Whether `note` is in the set.
    pub const fn contains(self, note: PitchClass) -> bool {
        self.0 >> note.0 & 1 == 1
    }

    /// The notes, from C upward.
    pub fn iter(self) -> impl Iterator<Item = PitchClass> + Clone {
        (0..12)
            .map(PitchClass)
            .filter(move |note| self.contains(*note))
    }

    /// The number of notes.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether there are no notes.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<PitchClass> for PitchSet {
    fn from_iter<I: IntoIterator<Item = PitchClass>>(notes: I) -> Self {
        Self(notes.into_iter().fold(0, |bits, note| bits | 1 << note.0))
    }
}
