use super::value::Label;

/// Round the circle of fifths from C, so that related chords have related colours.
const BY_FIFTHS: [[u8; 3]; 12] = [
    [236, 112, 104],
    [240, 146, 84],
    [232, 184, 78],
    [190, 200, 84],
    [124, 202, 110],
    [78, 200, 160],
    [72, 192, 208],
    [92, 166, 236],
    [132, 142, 244],
    [174, 128, 238],
    [212, 116, 212],
    [234, 108, 160],
];

/// The red, green and blue of a chord's root, in the editor and on markers. No chord is grey.
pub fn colour(label: Label) -> [u8; 3] {
    label.chord().map_or([128, 132, 142], |chord| {
        BY_FIFTHS[7 * chord.root().index() % 12]
    })
}
