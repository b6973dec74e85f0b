//! A small band that plays the tests' music: keys, a bass and drums.

use std::f64::consts::TAU;
use std::io::Cursor;

use concord_core::chord::{Label, voicing};

const RATE: u32 = 22_050;

pub struct Band {
    pub bpm: f64,
    pub beats_per_bar: usize,
    /// Seconds of silence, and then the beats before bar 1.
    pub silence: f64,
    pub pickup: usize,
    pub drums: bool,
}

impl Band {
    pub fn at(bpm: f64) -> Self {
        Self {
            bpm,
            beats_per_bar: 4,
            silence: 0.0,
            pickup: 0,
            drums: true,
        }
    }

    /// A WAV file of chords such as `G Em*2`, each a bar long or as many beats as follow its star.
    pub fn play(&self, chords: &str) -> Vec<u8> {
        let (mut tape, mut reached) = (Tape(Vec::new()), 0.0);
        let time = |beats: f64| self.silence + beats * 60.0 / self.bpm;
        for word in chords.split_whitespace() {
            let (symbol, beats) = match word.split_once('*') {
                Some((symbol, beats)) => (symbol, beats.parse().unwrap()),
                None => (word, self.beats_per_bar as f64),
            };
            let chord = Label::from_symbol(symbol).unwrap().chord().unwrap();
            let end = reached + beats;
            while reached < end {
                let next = (reached.floor() + 1.0).min(end);
                voicing(chord).for_each(|key| tape.note(key, time(reached), time(next)));
                reached = next;
            }
        }
        let length = tape.0.len();
        for beat in (0..reached as usize).filter(|_| self.drums) {
            let start = time(beat as f64);
            match (
                (beat + self.beats_per_bar - self.pickup) % self.beats_per_bar,
                self.beats_per_bar,
            ) {
                (0, _) => tape.kick(start, 0.45),
                (2, 4) => tape.kick(start, 0.25),
                _ => tape.noise(start, 0.15, 30.0),
            }
            tape.noise(time(beat as f64 + 0.5), 0.03, 120.0);
        }
        tape.0.truncate(length);
        tape.wav()
    }
}

struct Tape(Vec<f64>);

impl Tape {
    fn add(&mut self, start: f64, end: f64, mut sound: impl FnMut(f64) -> f64) {
        let [from, to] = [start, end].map(|seconds| (seconds * f64::from(RATE)).round() as usize);
        self.0.resize(self.0.len().max(to), 0.0);
        for (at, sample) in self.0[from..to].iter_mut().enumerate() {
            *sample += sound(at as f64 / f64::from(RATE));
        }
    }

    fn note(&mut self, key: u8, start: f64, end: f64) {
        let hertz = 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2();
        self.add(start, end, |time| {
            let partial = |n: f64| (TAU * hertz * n * time).sin() / n.powf(1.5);
            let edge = (time.min(end - start - time) / 0.005).min(1.0);
            0.08 * edge
                * (-1.5 * time).exp()
                * [1.0, 2.0, 3.0, 4.0].map(partial).iter().sum::<f64>()
        });
    }

    fn kick(&mut self, start: f64, level: f64) {
        self.add(start, start + 0.15, |time| {
            level
                * (-30.0 * time).exp()
                * (TAU * (45.0 * time + 3.0 * (1.0 - (-40.0 * time).exp()))).sin()
        });
    }

    fn noise(&mut self, start: f64, level: f64, decay: f64) {
        let mut state = 1u32;
        self.add(start, start + 0.15, |time| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            level * (-decay * time).exp() * (f64::from(state) / 2f64.powi(31) - 1.0)
        });
    }

    fn wav(&self) -> Vec<u8> {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
        for sample in &self.0 {
            writer.write_sample((sample * 30_000.0) as i16).unwrap();
        }
        writer.finalize().unwrap();
        bytes.into_inner()
    }
}
