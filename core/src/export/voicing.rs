use crate::chord::{Chord, PitchClass};

const LOWEST_BASS: u8 = 36;
const LOWEST_TONE: u8 = 55;

/// MIDI notes that play the chord, upward: the bass in the second octave, and the tones close
/// together around middle C. It does not allocate.
pub fn voicing(chord: Chord) -> impl Iterator<Item = u8> + Clone {
    let tones = chord.tones();
    let upper = (LOWEST_TONE..LOWEST_TONE + 12)
        .filter(move |key| tones.contains(PitchClass::new((*key).into())));
    [LOWEST_BASS + chord.bass().index() as u8]
        .into_iter()
        .chain(upper)
}
