//! Plays written notes on a soundfont that training never uses.

use concord_core::chord::PitchClass;
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use std::fs::File;
use std::io::BufReader;
use std::sync::{Arc, LazyLock};

pub const SAMPLE_RATE: u32 = 22_050;
const SOUNDFONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";

/// Each has a MIDI channel of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instrument {
    Piano,
    Guitar,
    Bass,
    UprightBass,
    Saxophone,
    Voice,
    ElectricPiano,
    DistortedGuitar,
    MusicBox,
    Drums = 9,
}

const PROGRAMS: [(Instrument, i32); 9] = [
    (Instrument::Piano, 0),
    (Instrument::Guitar, 25),
    (Instrument::Bass, 33),
    (Instrument::UprightBass, 32),
    (Instrument::Saxophone, 65),
    (Instrument::Voice, 53),
    (Instrument::ElectricPiano, 4),
    (Instrument::DistortedGuitar, 30),
    (Instrument::MusicBox, 10),
];

/// Times are in seconds.
#[derive(Clone, Copy)]
pub struct Note {
    pub instrument: Instrument,
    pub start: f64,
    pub end: f64,
    pub key: i32,
    pub velocity: i32,
}

/// Notes struck together or, on a guitar, strummed in the order given.
pub fn chord(instrument: Instrument, start: f64, end: f64, keys: &[i32]) -> Vec<Note> {
    let strum = if instrument == Instrument::Guitar {
        0.008
    } else {
        0.0
    };
    let note = |(place, &key): (usize, &i32)| Note {
        instrument,
        start: start + strum * place as f64,
        end,
        key,
        velocity: 88,
    };
    keys.iter().enumerate().map(note).collect()
}

/// The MIDI keys of names such as `"C4 F#4 Bb4"`.
pub fn keys(names: &str) -> Vec<i32> {
    names.split_whitespace().map(key).collect()
}

pub fn key(name: &str) -> i32 {
    let (letter, rest) = name.split_at(1);
    let (accidental, octave) = rest.split_at(rest.len() - 1);
    let natural = "C D EF G A B".find(letter).expect("a note's letter") as i32;
    let shift = accidental.matches('#').count() as i32 - accidental.matches('b').count() as i32;
    12 * (octave.parse::<i32>().expect("an octave") + 1) + natural + shift
}

/// The lowest key of that class from `lowest` up.
pub fn key_from(lowest: i32, class: PitchClass) -> i32 {
    lowest + class.above(PitchClass::new(lowest))
}

pub struct Player {
    font: Arc<SoundFont>,
    cents: f32,
}

impl Player {
    /// `None`, with a message, where the soundfont is not installed.
    pub fn find() -> Option<Self> {
        static FONT: LazyLock<Option<Arc<SoundFont>>> = LazyLock::new(|| {
            let mut file = BufReader::new(File::open(SOUNDFONT).ok()?);
            Some(Arc::new(SoundFont::new(&mut file).expect("a soundfont")))
        });
        if FONT.is_none() {
            eprintln!("skipped: {SOUNDFONT} (package timgm6mb-soundfont) is not installed");
        }
        FONT.clone().map(|font| Self { font, cents: 0.0 })
    }

    /// A player this far above A = 440 Hz.
    pub fn tuned(&self, cents: f32) -> Self {
        Self {
            font: self.font.clone(),
            cents,
        }
    }

    /// Mono audio in a small room, up to the end of the last note.
    pub fn play(&self, notes: &[Note]) -> Vec<f32> {
        let sample = |seconds: f64| (seconds * f64::from(SAMPLE_RATE)).round() as usize;
        let mut events: Vec<_> = notes
            .iter()
            .flat_map(|note| {
                [
                    (sample(note.start), note.velocity, note),
                    (sample(note.end), 0, note),
                ]
            })
            .collect();
        // Releases come first, or they would cut off a repeated note.
        events.sort_by_key(|&(time, velocity, _)| (time, velocity));

        let length = events.last().map_or(0, |&(time, ..)| time);
        let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
        let mut synthesizer = self.synthesizer();
        let mut done = 0;
        for (time, velocity, note) in events {
            synthesizer.render(&mut left[done..time], &mut right[done..time]);
            synthesizer.note_on(note.instrument as i32, note.key, velocity);
            done = time;
        }
        left.iter()
            .zip(&right)
            .map(|(left, right)| left + right)
            .collect()
    }

    fn synthesizer(&self) -> Synthesizer {
        const PROGRAM_CHANGE: i32 = 0xC0;
        const PITCH_BEND: i32 = 0xE0;
        let settings = SynthesizerSettings::new(SAMPLE_RATE as i32);
        let mut synthesizer = Synthesizer::new(&self.font, &settings).expect("valid settings");
        let bend = (8192.0 * (1.0 + self.cents / 200.0)).round() as i32;
        for (instrument, program) in PROGRAMS {
            synthesizer.process_midi_message(instrument as i32, PROGRAM_CHANGE, program, 0);
            synthesizer.process_midi_message(instrument as i32, PITCH_BEND, bend & 0x7F, bend >> 7);
        }
        synthesizer
    }
}
