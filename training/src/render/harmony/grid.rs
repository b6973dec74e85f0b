//! Chords on a grid of beats.

use crate::render::clip::SECONDS;
use crate::render::dice::Dice;
use concord_core::chord::{Chord, Label, PitchClass};
use concord_core::labels::Interval;

/// A chord, or a break, and its length in beats.
pub type Step = (Option<Chord>, f32);

#[derive(Clone, Copy)]
pub struct Change {
    /// In beats.
    pub start: f32,
    pub end: f32,
    pub chord: Chord,
}

#[derive(Clone)]
pub struct Harmony {
    /// Gaps between them have no chord.
    pub changes: Vec<Change>,
    pub beats_per_bar: usize,
    /// The time of each beat.
    pub(super) beats: Vec<f32>,
    /// Whether the first beat is known to start a bar.
    pub(super) barred: bool,
    /// Where the off-beat falls: a half, or up to two thirds with swing.
    pub(super) off_beat: f32,
}

/// How the beats fall.
pub struct Feel {
    pub beats_per_bar: usize,
    pub beat_seconds: f32,
    /// The deviation of the tempo, as a share.
    pub rubato: f32,
    pub swing: bool,
}

impl Harmony {
    /// Lays out as many of `steps` as fit a clip, repeating them if need be.
    pub fn new(steps: &[Step], feel: &Feel, dice: &mut Dice) -> Self {
        let (mut time, mut drift) = (
            if dice.chance(0.3) {
                dice.between(0.1, 2.0)
            } else {
                0.0
            },
            0.0,
        );
        let last = if dice.chance(0.2) {
            SECONDS - dice.between(1.5, 4.0)
        } else {
            SECONDS
        };
        let mut beats = vec![time];
        while time < last {
            drift = 0.8 * drift + 0.6 * dice.normal(feel.rubato);
            time += feel.beat_seconds * f32::exp(drift);
            beats.push(time);
        }
        let (total, mut start, mut changes) = ((beats.len() - 1) as f32, 0.0, Vec::<Change>::new());
        for (chord, length) in steps.iter().cycle() {
            let end = f32::min(start + length, total);
            match (changes.last_mut(), *chord) {
                (Some(last), Some(chord)) if last.chord == chord && last.end == start => {
                    last.end = end
                }
                (_, Some(chord)) => changes.push(Change { start, end, chord }),
                (_, None) => {}
            }
            start = end;
            if start > total - 0.01 {
                break;
            }
        }
        let off_beat = if feel.swing {
            dice.between(0.58, 0.68)
        } else {
            0.5
        };
        Self {
            changes,
            beats_per_bar: feel.beats_per_bar,
            beats,
            barred: true,
            off_beat,
        }
    }

    pub fn beat_count(&self) -> usize {
        self.beats.len() - 1
    }

    pub fn beat_seconds(&self) -> f32 {
        (self.beats[self.beat_count()] - self.beats[0]) / self.beat_count() as f32
    }

    pub fn seconds(&self, beat: f32) -> f32 {
        let whole = (beat as usize).min(self.beat_count() - 1);
        let part = (beat - whole as f32).min(1.0);
        let swung = part + (self.off_beat - 0.5) * (1.0 - (2.0 * part - 1.0).abs());
        self.beats[whole] + swung * (self.beats[whole + 1] - self.beats[whole])
    }

    pub fn at(&self, beat: f32) -> Option<&Change> {
        self.changes
            .iter()
            .find(|change| change.start <= beat + 1e-3 && beat + 1e-3 < change.end)
    }

    /// Brings some changes forward by half a beat.
    pub fn push_changes(&mut self, chance: f32, dice: &mut Dice) {
        for at in 1..self.changes.len() {
            let before = self.changes[at - 1];
            if before.end == self.changes[at].start
                && before.end - before.start > 1.5
                && dice.chance(chance)
            {
                self.changes[at - 1].end -= 0.5;
                self.changes[at].start -= 0.5;
            }
        }
    }

    /// Inverts some chords where that lets the bass move by step.
    pub fn smooth_bass(&mut self, chance: f32, dice: &mut Dice) {
        for at in 1..self.changes.len() {
            let (before, chord) = (self.changes[at - 1].chord.bass(), self.changes[at].chord);
            let near = |bass: &PitchClass| matches!(bass.above(before), 0..=2 | 10 | 11);
            let basses: Vec<_> = inversions(chord).filter(near).collect();
            if chord.bass() == chord.root() && !basses.is_empty() && dice.chance(chance) {
                self.changes[at].chord = chord.with_bass(dice.pick(&basses));
            }
        }
    }

    /// The tonic of the major scale that holds most of the chords' notes.
    pub fn major_tonic(&self) -> PitchClass {
        let fit = |tonic: &PitchClass| {
            let outside = |change: &Change| {
                change
                    .chord
                    .tones()
                    .iter()
                    .filter(|tone| !MAJOR_SCALE.contains(&tone.above(*tonic)))
                    .count()
            };
            self.changes
                .iter()
                .map(|change| outside(change) * (4.0 * (change.end - change.start)) as usize)
                .sum::<usize>()
        };
        (0..12)
            .map(PitchClass::new)
            .min_by_key(fit)
            .unwrap_or(PitchClass::new(0))
    }

    /// The time of each beat, and its place in the bar or 0.
    pub fn beat_labels(&self) -> Vec<(f32, usize)> {
        let place = |beat: usize| usize::from(self.barred) * (beat % self.beats_per_bar + 1);
        let beats = (0..self.beat_count()).map(|beat| (self.beats[beat], place(beat)));
        beats.filter(|(time, _)| *time < SECONDS).collect()
    }

    /// Labels for the whole clip. Just after a chord ends it may still ring, so that is unknown.
    pub fn labels(&self, name: impl Fn(&Change) -> Label) -> Vec<Interval> {
        let mut labels = Vec::<Interval>::new();
        let mut extend_to = |end: f32, label: Label| {
            let (start, end) = (
                labels.last().map_or(0.0, |last| last.end),
                f64::from(end.min(SECONDS)),
            );
            if end > start + 1e-3 {
                labels.push(Interval { start, end, label });
            }
        };
        let mut rings_until = 0.0;
        for change in &self.changes {
            extend_to(self.seconds(change.start).min(rings_until), Label::Unknown);
            extend_to(self.seconds(change.start), Label::NoChord);
            extend_to(self.seconds(change.end), name(change));
            rings_until = self.seconds(change.end) + 1.0;
        }
        extend_to(rings_until, Label::Unknown);
        extend_to(SECONDS, Label::NoChord);
        labels
    }
}

/// A chord of one of our own tables.
pub fn chord(text: &str) -> Chord {
    text.parse::<Label>()
        .ok()
        .and_then(|label| label.chord())
        .expect("the tables hold Harte chords")
}

pub const MAJOR_SCALE: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];

/// The basses over which `chord` keeps its name. Symmetric and suspended chords have none.
pub fn inversions(chord: Chord) -> impl Iterator<Item = PitchClass> {
    let intervals: Vec<_> = chord.intervals().collect();
    let basses: &[i32] = match intervals[..] {
        [0, 3, 7] => &[3, 7],
        [0, 4, 7] => &[4, 7],
        [0, 4, 7, 10] => &[4, 7, 10],
        [0, 4, 7, 11] => &[4, 7, 11],
        [0, 3, 7, 10] => &[3, 7, 10],
        [0, 3, 6] => &[3],
        [0, 3, 6, 10] => &[6, 10],
        [0, 4, 7, 14] => &[4],
        _ => &[],
    };
    basses
        .iter()
        .map(move |semitones| chord.root().transposed(*semitones))
}
