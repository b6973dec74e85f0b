//! Lead-sheet symbols, Roman numerals and Nashville numbers.

use super::harte::{bits, degree, nearest};
use super::key::{Key, Spelled};
use super::pitch::PitchClass;
use super::value::{Chord, Label};

/// How chords are named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Notation {
    /// `D/F#`, `Bm7`
    #[default]
    Letters,
    /// `I/3`, `vi7`; the bass is a degree of the key.
    Roman,
    /// `1/3`, `6m7`
    Nashville,
}

/// What follows the root of a bass note that sounds alone.
pub(super) const BASS_ALONE: &str = "(bass)";

pub(super) const SUFFIXES: &[(&str, &[u8])] = &[
    ("", &[0, 4, 7]),
    ("m", &[0, 3, 7]),
    ("7", &[0, 4, 7, 10]),
    ("m7", &[0, 3, 7, 10]),
    ("maj7", &[0, 4, 7, 11]),
    ("sus4", &[0, 5, 7]),
    ("sus2", &[0, 2, 7]),
    ("7sus4", &[0, 5, 7, 10]),
    ("dim", &[0, 3, 6]),
    ("aug", &[0, 4, 8]),
    ("6", &[0, 4, 7, 9]),
    ("m6", &[0, 3, 7, 9]),
    ("dim7", &[0, 3, 6, 9]),
    ("m7b5", &[0, 3, 6, 10]),
    ("mmaj7", &[0, 3, 7, 11]),
    ("aug7", &[0, 4, 8, 10]),
    ("9", &[0, 4, 7, 10, 14]),
    ("m9", &[0, 3, 7, 10, 14]),
    ("maj9", &[0, 4, 7, 11, 14]),
    ("add9", &[0, 4, 7, 14]),
    ("madd9", &[0, 3, 7, 14]),
    ("7b9", &[0, 4, 7, 10, 13]),
    ("7#9", &[0, 4, 7, 10, 15]),
    ("7b5", &[0, 4, 6, 10]),
    ("9sus4", &[0, 5, 7, 10, 14]),
    ("6add9", &[0, 4, 7, 9, 14]),
    ("11", &[0, 4, 7, 10, 14, 17]),
    ("m11", &[0, 3, 7, 10, 14, 17]),
    ("maj11", &[0, 4, 7, 11, 14, 17]),
    ("13", &[0, 4, 7, 10, 14, 17, 21]),
    ("m13", &[0, 3, 7, 10, 14, 17, 21]),
    ("maj13", &[0, 4, 7, 11, 14, 17, 21]),
    ("5", &[0, 7]),
    ("(b5)", &[0, 4, 6]),
    ("13b9", &[0, 4, 7, 10, 13, 17, 21]),
    ("7sus2", &[0, 2, 7, 10]),
    ("aug9", &[0, 4, 8, 10, 14]),
    ("maj7#5", &[0, 4, 8, 11]),
];

/// The tone that an altered degree stands in for: the b9 of C13b9 replaces its ninth.
pub(super) fn unaltered(degree: &str) -> Option<u8> {
    match degree {
        "b5" | "#5" => Some(7),
        "b9" | "#9" => Some(14),
        "#11" => Some(17),
        "b13" => Some(21),
        _ => None,
    }
}

impl Chord {
    /// Its name in ASCII, spelled for `key`.
    pub fn name(self, notation: Notation, key: Key) -> String {
        let suffix = self.suffix();
        let slash = |bass: String| {
            if self.bass == self.root {
                String::new()
            } else {
                format!("/{bass}")
            }
        };
        if notation == Notation::Letters {
            return format!(
                "{}{suffix}{}",
                key.root(self),
                slash(self.spell(self.bass, key))
            );
        }

        let root = key.strict_root(self);
        let degree = |note: Spelled| {
            let degree = Spelled(note.0 - key.home().0);
            // Roman numerals count a minor key's own third, sixth and seventh as natural.
            let raised =
                notation == Notation::Roman && key.minor && matches!(degree.step(), 2 | 5 | 6);
            Spelled(degree.0 + if raised { 7 } else { 0 })
        };
        let number = |degree: Spelled| format!("{}{}", degree.signs(), degree.step() + 1);
        let bass = slash(number(degree(self.above(root, self.bass))));
        if notation == Notation::Nashville {
            let apart = suffix.starts_with(|first: char| first.is_ascii_digit());
            return format!(
                "{}{}{suffix}{bass}",
                number(degree(root)),
                if apart { "^" } else { "" }
            );
        }
        let numeral = ["I", "II", "III", "IV", "V", "VI", "VII"][degree(root).step()];
        let (numeral, suffix) = match suffix.strip_prefix('m') {
            Some(rest) if self.is_minor() && !rest.starts_with("aj") => {
                (numeral.to_lowercase(), rest)
            }
            _ if self.is_minor() => (numeral.to_lowercase(), suffix.as_str()),
            _ => (numeral.to_owned(), suffix.as_str()),
        };
        format!("{}{numeral}{suffix}{bass}", degree(root).signs())
    }

    /// The chord that a lead sheet would name: it says G13 whether or not the eleventh is played.
    pub(crate) fn as_written(self) -> Self {
        let full = self.intervals | 1 << 17;
        let is_thirteenth =
            |(name, tones): &(&str, &[u8])| name.contains("13") && bits(tones) == full;
        Self {
            intervals: if SUFFIXES.iter().any(is_thirteenth) {
                full
            } else {
                self.intervals
            },
            ..self
        }
    }

    /// The name of `note` as a part of this chord: the third of D is F#, never Gb.
    pub fn spell(self, note: PitchClass, key: Key) -> String {
        match self.above(key.root(self), note) {
            spelled if spelled.accidentals().abs() > 1 => {
                Spelled(spelled.0 - 12 * spelled.0.signum())
            }
            spelled => spelled,
        }
        .to_string()
    }

    /// Such as "first inversion".
    pub fn inversion_name(self) -> &'static str {
        match self.bass.above(self.root) {
            0 if self.is_bass_alone() => "bass note alone",
            0 if self.lacks_third() => "no third",
            0 => "root position",
            _ if !self.tones().contains(self.bass) => "slash chord",
            3 | 4 => "first inversion",
            6..=8 => "second inversion",
            9..=11 => "third inversion",
            _ => "slash chord",
        }
    }

    /// What follows the root: the nearest usual ending, then any differences in brackets.
    fn suffix(self) -> String {
        if self.is_bass_alone() {
            return BASS_ALONE.into();
        }
        let (usual, changes) = nearest(
            self.intervals,
            SUFFIXES.iter().map(|(name, tones)| (*name, bits(tones))),
        );
        let fifth_raised = changes.contains(&(false, "5"));
        let added = changes.iter().filter(|(added, _)| *added);
        let added = added.map(|(_, degree)| {
            if *degree == "b6" && fifth_raised {
                "#5"
            } else {
                degree
            }
        });
        let replaced: Vec<_> = added.clone().filter_map(unaltered).map(u32::from).collect();
        let addition = |degree: &str| match unaltered(degree) {
            _ if degree == "7" => "maj7".to_owned(),
            Some(natural) if self.intervals & bits(&[natural]) == 0 => degree.to_owned(),
            None if degree.starts_with(['b', '#']) => degree.to_owned(),
            _ => format!("add{degree}"),
        };
        let missing = |(added, omitted): &&(bool, &str)| {
            !added && degree(omitted).is_none_or(|tone| !replaced.contains(&tone))
        };
        let omissions = changes.iter().filter(missing).map(|(_, degree)| {
            format!(
                "no{}",
                if *degree == "b3" && self.intervals & bits(&[4]) == 0 {
                    "3"
                } else {
                    degree
                }
            )
        });
        let changes: Vec<_> = added.map(addition).chain(omissions).collect();
        let usual = usual.replace("mmaj", "mMaj");
        if changes.is_empty() {
            usual
        } else {
            format!("{usual}({})", changes.join(",")).replace(")(", ",")
        }
    }

    fn above(self, root: Spelled, note: PitchClass) -> Spelled {
        let fifths = match note.above(self.root) {
            3 if self.has(4) => 9,
            6 if !self.has(7) => -6,
            8 if self.has(8) && !self.has(7) => 8,
            9 if self.is_minor() && self.has(6) => -9,
            semitones => Spelled::from(-5, PitchClass::new(semitones)).0,
        };
        Spelled(root.0 + fifths)
    }
}

impl Label {
    /// Its name in ASCII: `N.C.` for no chord and `?` for an unknown one.
    pub fn name(self, notation: Notation, key: Key) -> String {
        match self {
            Self::NoChord => "N.C.".into(),
            Self::Unknown => "?".into(),
            Self::Chord(chord) => chord.name(notation, key),
        }
    }

    /// The Harte label, with its root spelled for `key`.
    pub fn harte(self, key: Key) -> String {
        let plain = self.to_string();
        match (self.chord(), plain.split_once(':')) {
            (Some(chord), Some((_, quality))) => format!("{}:{quality}", key.root(chord)),
            _ => plain,
        }
    }
}
