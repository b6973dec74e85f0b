//! Sixteen bars, one root-position chord in each, written out for several instruments.

use crate::player::{Instrument, Note, chord, key, keys};
use concord_core::labels::Interval;

struct Bar {
    label: &'static str,
    /// The right hand.
    piano: &'static str,
    /// An open or barre shape.
    guitar: &'static str,
    /// The string that the thumb alternates with the root.
    fifth: &'static str,
    /// Crotchets, from the root.
    walk: &'static str,
    /// Quavers; a dash holds the note before it.
    tune: &'static str,
}

#[rustfmt::skip]
const BARS: [Bar; 16] = [
    Bar { label: "C:maj",  piano: "G3 C4 E4",   guitar: "C3 E3 G3 C4 E4",     fifth: "G2",  walk: "C2 E2 G2 G#2",   tune: "E4 - F4 G4 - - A4 G4" },
    Bar { label: "A:min",  piano: "A3 C4 E4",   guitar: "A2 E3 A3 C4 E4",     fifth: "E2",  walk: "A2 E2 C2 E2",    tune: "B4 A4 - - E4 - G4 -" },
    Bar { label: "F:maj",  piano: "A3 C4 F4",   guitar: "F2 C3 F3 A3 C4 F4",  fifth: "C3",  walk: "F2 C2 A1 F#1",   tune: "A4 - - G4 F4 - A4 C5" },
    Bar { label: "G:maj",  piano: "G3 B3 D4",   guitar: "G2 B2 D3 G3 B3 G4",  fifth: "D3",  walk: "G1 A1 B1 D2",    tune: "C5 - B4 - - A4 G4 -" },
    Bar { label: "E:min",  piano: "G3 B3 E4",   guitar: "E2 B2 E3 G3 B3 E4",  fifth: "B2",  walk: "E2 D2 B1 G1",    tune: "G4 - A4 B4 - - D5 B4" },
    Bar { label: "A:min",  piano: "A3 C4 E4",   guitar: "A2 E3 A3 C4 E4",     fifth: "E2",  walk: "A1 B1 C2 C#2",   tune: "C5 - - B4 A4 - E4 -" },
    Bar { label: "D:min",  piano: "A3 D4 F4",   guitar: "D3 A3 D4 F4",        fifth: "A2",  walk: "D2 E2 F2 A2",    tune: "G4 F4 - E4 D4 - F4 A4" },
    Bar { label: "G:7",    piano: "B3 D4 F4",   guitar: "G2 B2 D3 G3 B3 F4",  fifth: "D3",  walk: "G2 F2 D2 B1",    tune: "G4 - - - A4 - B4 -" },
    Bar { label: "C:maj",  piano: "G3 C4 E4",   guitar: "C3 E3 G3 C4 E4",     fifth: "G2",  walk: "C2 G1 C2 D2",    tune: "D5 - C5 - G4 - E4 -" },
    Bar { label: "E:7",    piano: "G#3 B3 D4",  guitar: "E2 B2 D3 G#3 B3 E4", fifth: "B2",  walk: "E2 B1 G#1 B1",   tune: "G#4 - A4 B4 - - D5 -" },
    Bar { label: "A:min",  piano: "A3 C4 E4",   guitar: "A2 E3 A3 C4 E4",     fifth: "E2",  walk: "A1 C2 E2 Eb2",   tune: "C5 - B4 A4 - - E4 G4" },
    Bar { label: "D:7",    piano: "A3 C4 F#4",  guitar: "D3 A3 C4 F#4",       fifth: "A2",  walk: "D2 C2 A1 F#1",   tune: "F#4 - G4 A4 - - C5 -" },
    Bar { label: "G:maj",  piano: "B3 D4 G4",   guitar: "G2 B2 D3 G3 B3 G4",  fifth: "D3",  walk: "G1 D2 B1 A1",    tune: "B4 - - A4 G4 - B4 C5" },
    Bar { label: "Bb:maj", piano: "Bb3 D4 F4",  guitar: "Bb2 F3 Bb3 D4 F4",   fifth: "F2",  walk: "Bb1 C2 D2 E2",   tune: "D5 - - C5 Bb4 - F4 G4" },
    Bar { label: "F:maj",  piano: "A3 C4 F4",   guitar: "F2 C3 F3 A3 C4 F4",  fifth: "C3",  walk: "F2 C2 A1 B1",    tune: "Bb4 - A4 - - G4 F4 -" },
    Bar { label: "C:maj",  piano: "G3 C4 E4",   guitar: "C3 E3 G3 C4 E4",     fifth: "G2",  walk: "C2 G1 E1 C2",    tune: "F4 - E4 D4 C4 - - -" },
];

#[derive(Clone, Copy)]
pub enum Part {
    /// The right hand, in minims.
    PianoChords,
    /// The left hand.
    PianoRoots,
    /// Both hands, with the pedal down.
    PianoArpeggios,
    Strumming,
    /// Every string rings to the end of the bar.
    GuitarArpeggios,
    /// The thumb alternates root and fifth under the top strings.
    RootFifthPicking,
    RootBass,
    RootFifthBass,
    WalkingBass,
    Melody(Instrument),
    Drums,
}

pub const BAND: &[Part] = &[
    Part::PianoChords,
    Part::Strumming,
    Part::RootBass,
    Part::Melody(Instrument::Saxophone),
    Part::Drums,
];

#[derive(Clone, Copy)]
pub struct Song {
    pub beats_per_minute: f64,
}

impl Song {
    /// About half a minute.
    pub const MODERATE: Self = Self {
        beats_per_minute: 112.0,
    };

    pub fn chords(self) -> Vec<Interval> {
        let interval = |(index, bar): (usize, &Bar)| Interval {
            start: self.seconds(index, 0.0),
            end: self.seconds(index + 1, 0.0),
            label: bar.label.parse().unwrap(),
        };
        BARS.iter().enumerate().map(interval).collect()
    }

    pub fn notes(self, parts: &[Part]) -> Vec<Note> {
        let mut notes = Vec::new();
        for (index, bar) in BARS.iter().enumerate() {
            for part in parts {
                let (instrument, strokes) = bar.strokes(*part);
                for (from, to, keys) in strokes {
                    let (start, end) = (self.seconds(index, from), self.seconds(index, to));
                    notes.extend(chord(instrument, start, end, &keys));
                }
            }
        }
        notes
    }

    fn seconds(self, bar: usize, beat: f64) -> f64 {
        (4.0 * bar as f64 + beat) * 60.0 / self.beats_per_minute
    }
}

/// Keys that sound from one beat of the bar until another.
type Stroke = (f64, f64, Vec<i32>);

impl Bar {
    fn strokes(&self, part: Part) -> (Instrument, Vec<Stroke>) {
        let (piano, guitar, walk) = (keys(self.piano), keys(self.guitar), keys(self.walk));
        let (root, top) = (walk[0], &guitar[guitar.len() - 3..]);
        let left_hand = 36 + root % 12;
        match part {
            Part::PianoChords => (Instrument::Piano, evenly(&[&piano, &piano])),
            Part::PianoRoots => (Instrument::Piano, evenly(&[&[left_hand], &[left_hand]])),
            Part::PianoArpeggios => (
                Instrument::Piano,
                arpeggio(left_hand, left_hand + 12, &piano),
            ),
            Part::Strumming => (Instrument::Guitar, evenly(&[&guitar[..]; 4])),
            Part::GuitarArpeggios => (Instrument::Guitar, arpeggio(guitar[0], guitar[1], top)),
            Part::RootFifthPicking => {
                let mut strokes = evenly(&[&[guitar[0]], &[key(self.fifth)]]);
                strokes.extend([(1.0, 3.0, top.to_vec()), (3.0, 4.0, top.to_vec())]);
                (Instrument::Guitar, strokes)
            }
            Part::RootBass => (Instrument::Bass, evenly(&[&[root], &[root]])),
            Part::RootFifthBass => (Instrument::Bass, evenly(&[&[left_hand], &[left_hand - 5]])),
            Part::WalkingBass => (
                Instrument::UprightBass,
                evenly(&walk.chunks(1).collect::<Vec<_>>()),
            ),
            Part::Melody(instrument) => (instrument, self.melody()),
            Part::Drums => {
                let [kick, snare, hat, high_tom, low_tom] = [36, 38, 42, 48, 43];
                let pattern: [&[i32]; 8] = [
                    &[kick, hat],
                    &[hat],
                    &[snare, hat],
                    &[kick, hat],
                    &[kick, hat],
                    &[hat],
                    &[snare, high_tom],
                    &[low_tom],
                ];
                (Instrument::Drums, evenly(&pattern))
            }
        }
    }

    fn melody(&self) -> Vec<Stroke> {
        let mut strokes: Vec<Stroke> = Vec::new();
        for (quaver, name) in self.tune.split_whitespace().enumerate() {
            let beat = quaver as f64 / 2.0;
            match strokes.last_mut() {
                Some(held) if name == "-" => held.1 = beat + 0.5,
                _ => strokes.push((beat, beat + 0.5, vec![key(name)])),
            }
        }
        strokes
    }
}

/// Fills the bar with strokes of equal length.
fn evenly(strokes: &[&[i32]]) -> Vec<Stroke> {
    let beat = |index: usize| 4.0 * index as f64 / strokes.len() as f64;
    let stroke = |(index, keys): (usize, &&[i32])| (beat(index), beat(index + 1), keys.to_vec());
    strokes.iter().enumerate().map(stroke).collect()
}

/// Quavers up through the five notes and back, all ringing to the end of the bar.
fn arpeggio(bass: i32, second: i32, top: &[i32]) -> Vec<Stroke> {
    let order = [bass, second, top[0], top[1], top[2], top[1], top[0], top[1]];
    let stroke = |(quaver, key): (usize, i32)| (quaver as f64 / 2.0, 4.0, vec![key]);
    order.into_iter().enumerate().map(stroke).collect()
}
