//! A chord in MusicXML's terms: the nearest of its kinds, and degrees for the difference.

use crate::chord::{Chord, Key, Notation};
use crate::sheet::measure::Run;
use crate::sheet::symbol::split_name;
use crate::text::xml_text;

/// With their tones in semitones above the root. Of two that fit equally, the first is taken.
const KINDS: [(&str, &[i32]); 26] = [
    ("dominant", &[0, 4, 7, 10]),
    ("minor-seventh", &[0, 3, 7, 10]),
    ("major-seventh", &[0, 4, 7, 11]),
    ("major-sixth", &[0, 4, 7, 9]),
    ("minor-sixth", &[0, 3, 7, 9]),
    ("major", &[0, 4, 7]),
    ("minor", &[0, 3, 7]),
    ("half-diminished", &[0, 3, 6, 10]),
    ("diminished-seventh", &[0, 3, 6, 9]),
    ("major-minor", &[0, 3, 7, 11]),
    ("augmented-seventh", &[0, 4, 8, 10]),
    ("diminished", &[0, 3, 6]),
    ("augmented", &[0, 4, 8]),
    ("suspended-fourth", &[0, 5, 7]),
    ("suspended-second", &[0, 2, 7]),
    ("power", &[0, 7]),
    ("pedal", &[0]),
    ("dominant-ninth", &[0, 4, 7, 10, 14]),
    ("minor-ninth", &[0, 3, 7, 10, 14]),
    ("major-ninth", &[0, 4, 7, 11, 14]),
    ("dominant-11th", &[0, 4, 7, 10, 14, 17]),
    ("minor-11th", &[0, 3, 7, 10, 14, 17]),
    ("major-11th", &[0, 4, 7, 11, 14, 17]),
    ("dominant-13th", &[0, 4, 7, 10, 14, 17, 21]),
    ("minor-13th", &[0, 3, 7, 10, 14, 17, 21]),
    ("major-13th", &[0, 4, 7, 11, 14, 17, 21]),
];

/// The degree of each semitone over two octaves, and how it differs from that degree of a
/// dominant chord, which is what MusicXML counts from.
#[rustfmt::skip]
const DEGREES: [(u8, i32); 24] = [
    (1, 0), (2, -1), (2, 0), (3, -1), (3, 0), (4, 0), (5, -1), (5, 0), (5, 1), (6, 0), (7, 0), (7, 1),
    (8, 0), (9, -1), (9, 0), (9, 1), (10, 0), (11, 0), (11, 1), (12, 0), (13, -1), (13, 0), (13, 1), (14, 1),
];

/// What goes inside `<harmony>`.
pub fn content(run: &Run) -> String {
    match run.chord {
        Some((chord, key)) => of_chord(chord, key),
        // Even this needs a root.
        None => format!(
            r#"<root><root-step text="">C</root-step></root><kind text="{}">none</kind>"#,
            xml_text(&run.name)
        ),
    }
}

fn of_chord(chord: Chord, key: Key) -> String {
    let name = chord.name(Notation::Letters, key);
    let (root, quality, bass) = split_name(&name);
    let tones: Vec<_> = chord.intervals().collect();
    let only_in = |these: &[i32], those: &[i32]| -> Vec<i32> {
        let missing = |tone: &i32| !those.contains(tone);
        these.iter().copied().filter(missing).collect()
    };
    // Readers cope better with an added tone than with one that is taken away, but they disagree
    // on whether an added seventh is major or minor.
    let cost = |added: &i32| if matches!(added, 10 | 11) { 6 } else { 2 };
    let distance = |own: &[i32]| {
        only_in(&tones, own).iter().map(cost).sum::<usize>() + 3 * only_in(own, &tones).len()
    };
    let nearest = KINDS.iter().min_by_key(|(_, own)| distance(own));
    let (kind, own) = nearest.copied().unwrap_or(KINDS[0]);

    let (mut added, mut degrees) = (only_in(&tones, own), String::new());
    for lost in only_in(own, &tones) {
        let number = DEGREES[lost as usize].0;
        let stands_in = |tone: &i32| DEGREES[*tone as usize].0 == number;
        degrees += &match added.iter().position(stands_in) {
            Some(at) => degree(number, added.remove(at) - lost, "alter"),
            None => degree(number, 0, "subtract"),
        };
    }
    for (number, alter) in added.iter().map(|tone| DEGREES[*tone as usize]) {
        degrees += &degree(number, alter, "add");
    }
    let bass = bass.strip_prefix('/').map(|bass| note("bass", bass));
    format!(
        "{}<kind text=\"{quality}\">{kind}</kind>{}{degrees}",
        note("root", root),
        bass.unwrap_or_default()
    )
}

/// The kind's text has the whole quality, so the degree is not printed again.
fn degree(number: u8, alter: i32, how: &str) -> String {
    format!(
        "<degree print-object=\"no\"><degree-value>{number}</degree-value>\
         <degree-alter>{alter}</degree-alter><degree-type>{how}</degree-type></degree>"
    )
}

fn note(role: &str, name: &str) -> String {
    let (step, signs) = name.split_at(1);
    let alter = match signs.len() as i32 {
        0 => String::new(),
        count => {
            let alter = if signs.starts_with('b') {
                -count
            } else {
                count
            };
            format!("<{role}-alter>{alter}</{role}-alter>")
        }
    };
    format!("<{role}><{role}-step>{step}</{role}-step>{alter}</{role}>")
}
