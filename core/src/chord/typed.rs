//! Chord symbols as people type them.

use super::harte::{bits, degree, note};
use super::symbol::SUFFIXES;
use super::{Chord, Label, ParseError, PitchClass};

/// Other ways to write a suffix, in the order in which they are replaced.
const SYNONYMS: [(&str, &str); 23] = [
    ("Major", "maj"),
    ("major", "maj"),
    ("MAJ", "maj"),
    ("Maj", "maj"),
    ("Minor", "m"),
    ("minor", "m"),
    ("Min", "m"),
    ("min", "m"),
    ("M", "maj"),
    ("Δ7", "maj7"),
    ("Δ9", "maj9"),
    ("Δ", "maj7"),
    ("-", "m"),
    ("ø7", "m7b5"),
    ("ø", "m7b5"),
    ("°", "dim"),
    ("º", "dim"),
    ("omit", "no"),
    ("7+", "aug7"),
    ("+", "aug"),
    ("69", "6add9"),
    ("m(maj", "mmaj"),
    ("maj6", "6"),
];

impl Label {
    /// Reads a lead-sheet symbol such as `F#m7b5`, `Bb/D`, `CΔ7` or `N.C.`, or a Harte label.
    pub fn from_symbol(text: &str) -> Result<Self, ParseError> {
        let plain: String = text
            .replace('♭', "b")
            .replace('♯', "#")
            .split_whitespace()
            .collect();
        if plain.contains(':') {
            return plain.parse();
        }
        if ["N", "NC", "NOCHORD"].contains(&plain.replace('.', "").to_uppercase().as_str()) {
            return Ok(Self::NoChord);
        }
        chord(&plain)
            .map(Self::Chord)
            .map_err(|cause| ParseError::new(text, "chord name", cause))
    }
}

/// The note that `text` starts with, and the rest.
fn leading_note(text: &str) -> Option<(PitchClass, &str)> {
    let letter = text.chars().next().filter(char::is_ascii)?;
    let rest = text[1..].trim_start_matches(['b', '#']);
    Some((
        note(&format!(
            "{}{}",
            letter.to_ascii_uppercase(),
            &text[1..text.len() - rest.len()]
        ))?,
        rest,
    ))
}

fn chord(text: &str) -> Result<Chord, &'static str> {
    let (root, rest) = leading_note(text).ok_or("it must start with a note from A to G")?;
    let rest = rest.replace("6/9", "6add9");
    let (suffix, bass) = match rest.split_once('/') {
        None => (rest.as_str(), root),
        Some((suffix, bass)) => (
            suffix,
            leading_note(bass)
                .filter(|(_, rest)| rest.is_empty())
                .ok_or("a note must follow the slash")?
                .0,
        ),
    };
    let mut suffix = SYNONYMS
        .iter()
        .fold(suffix.to_owned(), |suffix, (from, to)| {
            suffix.replace(from, to)
        });
    if suffix.starts_with('o') {
        suffix.replace_range(..1, "dim");
    }
    let known = SUFFIXES
        .iter()
        .chain(&[("maj", SUFFIXES[0].1)])
        .filter(|(name, _)| suffix.starts_with(name));
    let (name, tones) = *known
        .max_by_key(|(name, _)| name.len())
        .unwrap_or(&SUFFIXES[0]);
    let (mut intervals, mut rest) = (bits(tones), &suffix[name.len()..]);
    loop {
        rest = rest.trim_start_matches(['(', ')', ',']);
        if rest.is_empty() {
            return Ok(Chord {
                root,
                bass,
                intervals,
            });
        }
        let verb = ["add", "no", "sus"]
            .into_iter()
            .find(|verb| rest.starts_with(verb))
            .unwrap_or("");
        let after_signs = rest[verb.len()..].trim_start_matches(['b', '#']);
        let after_number = after_signs.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let written = &rest[verb.len()..rest.len() - after_number.len()];
        let semitones = degree(if written.is_empty() && verb == "sus" {
            "4"
        } else {
            written
        })
        .ok_or("its ending is not known")?;
        intervals = match (verb, semitones) {
            ("no", 4) if intervals & bits(&[4]) == 0 => intervals & !bits(&[3]),
            ("no", _) => intervals & !(1 << semitones),
            ("sus", _) => intervals & !bits(&[3, 4]) | 1 << semitones,
            ("", 6 | 8) if written.ends_with('5') => intervals & !bits(&[7]) | 1 << semitones,
            _ => intervals | 1 << semitones,
        };
        rest = after_number;
    }
}
