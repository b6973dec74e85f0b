//! Chord symbols and keys as people type them.

use super::harte::{ParseError, bits, degree, note};
use super::key::Key;
use super::pitch::PitchClass;
use super::symbol::{BASS_ALONE, SUFFIXES, unaltered};
use super::value::{Chord, Label};
use std::str::FromStr;

/// Other ways to write a suffix, in the order in which they are replaced.
const SYNONYMS: &[(&[&str], &str)] = &[
    (
        &[
            "half-diminished7",
            "half-diminished",
            "halfdim7",
            "halfdim",
            "ø7",
            "ø",
            "Ø7",
            "Ø",
        ],
        "m7b5",
    ),
    (&["diminished", "Dim", "DIM", "°", "º"], "dim"),
    (&["augmented", "Aug", "AUG"], "aug"),
    (&["dominant", "dom"], ""),
    (&["omit"], "no"),
    (&["Sus", "SUS"], "sus"),
    (&["Add", "ADD"], "add"),
    (&["Minor", "minor", "MINOR", "Min", "min", "MIN", "mi"], "m"),
    (&["Major", "major", "MAJOR", "MAJ", "Maj", "M"], "maj"),
    (&["∆", "△", "^"], "Δ"),
    (&["Δ7", "ma7"], "maj7"),
    (&["Δ9", "ma9"], "maj9"),
    (&["Δ1"], "maj1"),
    (&["Δ"], "maj7"),
    (&["–", "−"], "-"),
    (&["7-"], "7b"),
    (&["-"], "m"),
    (&["7+5"], "7#5"),
    (&["7+9"], "7#9"),
    (&["7+11"], "7#11"),
    (&["7+"], "aug7"),
    (&["+"], "aug"),
    (&["6/9", "69"], "6add9"),
    (&["m(maj", "m/maj"], "mmaj"),
    (&["maj6"], "6"),
    (&["sus7"], "7sus4"),
    (&["sus9"], "9sus4"),
];

impl Label {
    /// Reads a lead-sheet symbol such as `F#m7b5`, `Bb/D`, `CΔ7`, `C5`, `C bass` or `N.C.`, or a Harte label.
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
    // The b of "C bass" is no flat.
    let bracketed = ["bass", "Bass", "BASS"]
        .into_iter()
        .find_map(|word| text.strip_suffix(word))
        .map(|root| format!("{root}{BASS_ALONE}"));
    let text = bracketed.as_deref().unwrap_or(text);
    let (root, rest) = leading_note(text).ok_or("it must start with a note from A to G")?;
    let slash = rest
        .rsplit_once('/')
        .and_then(|(suffix, bass)| match leading_note(bass)? {
            (bass, "") => Some((suffix, bass)),
            _ => None,
        });
    let (suffix, bass) = slash.unwrap_or((rest, root));
    let suffix = usual_spelling(suffix);
    if suffix.contains('/') {
        return Err("a note must follow the slash");
    }
    let intervals = intervals(&suffix).ok_or("its ending is not known")?;
    Ok(Chord {
        root,
        bass,
        intervals,
    })
}

fn usual_spelling(suffix: &str) -> String {
    let mut suffix = suffix.to_owned();
    for (others, usual) in SYNONYMS {
        suffix = others
            .iter()
            .fold(suffix, |suffix, other| suffix.replace(other, usual));
    }
    if suffix.starts_with('o') {
        suffix.replace_range(..1, "dim");
    }
    suffix
}

/// The longest usual ending, changed by each degree that follows it.
fn intervals(suffix: &str) -> Option<u32> {
    if [BASS_ALONE, "1"].contains(&suffix) {
        return Some(1);
    }
    let major = ("maj", SUFFIXES[0].1);
    let known = SUFFIXES
        .iter()
        .chain([&major])
        .filter(|(name, _)| suffix.starts_with(name));
    let (name, tones) = *known.max_by_key(|(name, _)| name.len())?;
    let (mut intervals, mut rest) = (bits(tones), &suffix[name.len()..]);
    loop {
        rest = rest.trim_start_matches(['(', ')', ',']);
        if rest.is_empty() {
            return Some(intervals);
        }
        let verb = ["add", "no", "sus", "maj"]
            .into_iter()
            .find(|verb| rest.starts_with(verb))
            .unwrap_or("");
        let after_signs = rest[verb.len()..].trim_start_matches(['b', '#']);
        let after_number = after_signs.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let written = &rest[verb.len()..rest.len() - after_number.len()];
        let (dropped, added) = match (verb, written) {
            ("no", "3") if intervals & bits(&[4]) == 0 => (bits(&[3]), 0),
            ("no", "7") if intervals & bits(&[11]) == 0 => (bits(&[10]), 0),
            ("no", _) => (1 << degree(written)?, 0),
            ("sus", "" | "4") => (bits(&[3, 4]), bits(&[5])),
            ("sus", "2") => (bits(&[3, 4]), bits(&[2])),
            ("maj", "7") => (0, bits(&[11])),
            ("sus" | "maj", _) => return None,
            // On a lead sheet, unlike in Harte's syntax, a plain seventh is minor.
            (_, "7") => (0, bits(&[10])),
            ("", _) => (bits(unaltered(written).as_slice()), 1 << degree(written)?),
            _ => (0, 1 << degree(written)?),
        };
        (intervals, rest) = (intervals & !dropped | added, after_number);
    }
}

impl FromStr for Key {
    type Err = ParseError;

    /// Takes `Eb`, `F#m` and `A minor` alike.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let chord = Label::from_symbol(text).ok().and_then(Label::chord);
        let triad = chord.filter(|chord| {
            chord.tones().len() == 3 && chord.has(7) && (chord.has(3) || chord.has(4))
        });
        let key = triad.map(|chord| Self {
            tonic: chord.root(),
            minor: chord.is_minor(),
        });
        key.ok_or_else(|| ParseError::new(text, "key", "write it like Eb or F#m"))
    }
}
