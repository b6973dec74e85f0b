//! The chord syntax of Harte et al. 2005, as mir_eval reads it.

use super::pitch::PitchClass;
use super::value::{Chord, Label};
use std::fmt;
use std::str::FromStr;

const ROOTS: [&str; 12] = [
    "C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B",
];
const DEGREES: [&str; 24] = [
    "1", "b2", "2", "b3", "3", "4", "b5", "5", "b6", "6", "b7", "7", "8", "b9", "9", "#9", "10",
    "11", "#11", "12", "b13", "13", "#13", "##13",
];
/// The last two are read but never written, because mir_eval cannot encode them.
const SHORTHANDS: [(&str, &[u8]); 26] = [
    ("maj", &[0, 4, 7]),
    ("min", &[0, 3, 7]),
    ("7", &[0, 4, 7, 10]),
    ("min7", &[0, 3, 7, 10]),
    ("maj7", &[0, 4, 7, 11]),
    ("sus4", &[0, 5, 7]),
    ("sus2", &[0, 2, 7]),
    ("dim", &[0, 3, 6]),
    ("aug", &[0, 4, 8]),
    ("maj6", &[0, 4, 7, 9]),
    ("min6", &[0, 3, 7, 9]),
    ("dim7", &[0, 3, 6, 9]),
    ("hdim7", &[0, 3, 6, 10]),
    ("minmaj7", &[0, 3, 7, 11]),
    ("9", &[0, 4, 7, 10, 14]),
    ("min9", &[0, 3, 7, 10, 14]),
    ("maj9", &[0, 4, 7, 11, 14]),
    ("11", &[0, 4, 7, 10, 14, 17]),
    ("min11", &[0, 3, 7, 10, 14, 17]),
    ("13", &[0, 4, 7, 10, 14, 17, 21]),
    ("min13", &[0, 3, 7, 10, 14, 17, 21]),
    ("maj13", &[0, 4, 7, 11, 14, 17, 21]),
    ("5", &[0, 7]),
    ("1", &[0]),
    ("aug7", &[0, 4, 8, 10]),
    ("maj11", &[0, 4, 7, 11, 14, 17]),
];

/// Text that is not a chord or a key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a {kind}: {cause}")]
pub struct ParseError {
    text: String,
    kind: &'static str,
    cause: &'static str,
}

impl ParseError {
    pub(super) fn new(text: &str, kind: &'static str, cause: &'static str) -> Self {
        Self {
            text: text.into(),
            kind,
            cause,
        }
    }
}

/// The name among `names` whose intervals are closest to `intervals`, and the degrees to add
/// (`true`) or leave out.
pub(super) fn nearest(
    intervals: u32,
    names: impl Iterator<Item = (&'static str, u32)>,
) -> (&'static str, Vec<(bool, &'static str)>) {
    let distance =
        |base: u32| (intervals & !base).count_ones() + 2 * (base & !intervals).count_ones();
    let (name, base) = names
        .min_by_key(|(_, base)| distance(*base))
        .unwrap_or_default();
    let changed = (0..24).filter(|semitones| (intervals ^ base) >> semitones & 1 == 1);
    (
        name,
        changed
            .map(|semitones| (intervals >> semitones & 1 == 1, DEGREES[semitones]))
            .collect(),
    )
}

/// A capital letter with its flats or sharps.
pub(super) fn note(text: &str) -> Option<PitchClass> {
    let letter = text.chars().next().filter(char::is_ascii_uppercase)?;
    Some(PitchClass::new(
        "C D EF G A B".find(letter)? as i32 + accidentals(&text[1..])?,
    ))
}

pub(super) fn bits(semitones: &[u8]) -> u32 {
    semitones
        .iter()
        .fold(0, |bits, semitone| bits | 1 << semitone)
}

fn accidentals(signs: &str) -> Option<i32> {
    signs
        .chars()
        .map(|sign| {
            "b #"
                .find(sign)
                .filter(|at| *at != 1)
                .map(|at| at as i32 - 1)
        })
        .sum()
}

/// Semitones above the root.
pub(super) fn degree(text: &str) -> Option<u32> {
    let (signs, number) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let step = number
        .parse::<usize>()
        .ok()
        .filter(|number| (1..=13).contains(number))?
        - 1;
    let semitones = [0, 2, 4, 5, 7, 9, 11][step % 7] + 12 * (step / 7) as i32 + accidentals(signs)?;
    Some(if (0..24).contains(&semitones) {
        semitones
    } else {
        semitones.rem_euclid(12)
    } as u32)
}

fn chord(text: &str) -> Result<Chord, &'static str> {
    let (body, bass) = text.split_once('/').unwrap_or((text, "1"));
    let (root, quality) = body.split_once(':').unwrap_or((body, "maj"));
    let root = note(root).ok_or("it must start with a note from A to G, then a colon")?;
    let (shorthand, list) = match quality.split_once('(') {
        Some((shorthand, list)) => (
            shorthand,
            Some(list.strip_suffix(')').ok_or("a bracket is not closed")?),
        ),
        None => (quality, None),
    };
    let mut intervals = match SHORTHANDS.iter().find(|(name, _)| *name == shorthand) {
        Some((_, semitones)) => bits(semitones),
        None if shorthand.is_empty() && list.is_some() => 1,
        None => return Err("unknown quality"),
    };
    let (mut added, mut omitted) = (0, 0);
    for item in list
        .into_iter()
        .flat_map(|list| list.split(','))
        .map(str::trim)
    {
        let (set, item) = item
            .strip_prefix('*')
            .map_or((&mut added, item), |item| (&mut omitted, item));
        *set |= 1 << degree(item).ok_or("unknown degree")?;
    }
    intervals = intervals & !(omitted & !added) | added & !omitted;
    let bass = degree(bass).ok_or("the bass must be a degree, such as 3 or b7")?;
    Ok(Chord {
        root,
        bass: root.transposed(bass as i32),
        intervals,
    })
}

impl FromStr for Label {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "N" => Ok(Self::NoChord),
            "X" => Ok(Self::Unknown),
            _ => chord(text)
                .map(Self::Chord)
                .map_err(|cause| ParseError::new(text, "chord label", cause)),
        }
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = SHORTHANDS[..SHORTHANDS.len() - 2]
            .iter()
            .map(|(name, semitones)| (*name, bits(semitones)));
        let (name, changes) = nearest(self.intervals, written);
        write!(formatter, "{}:{name}", ROOTS[self.root.index()])?;
        let changes: Vec<_> = changes
            .iter()
            .map(|(added, degree)| format!("{}{degree}", if *added { "" } else { "*" }))
            .collect();
        if !changes.is_empty() {
            write!(formatter, "({})", changes.join(","))?;
        }
        match self.bass.above(self.root) {
            0 => Ok(()),
            bass => write!(formatter, "/{}", DEGREES[bass as usize]),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoChord => formatter.write_str("N"),
            Self::Unknown => formatter.write_str("X"),
            Self::Chord(chord) => chord.fmt(formatter),
        }
    }
}
