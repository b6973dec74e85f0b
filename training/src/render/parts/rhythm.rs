//! Notes, and the moments at which a part plays them.

use crate::render::dice::Dice;
use crate::render::harmony::Harmony;
use concord_core::chord::{Chord, PitchClass};

#[derive(Clone, Copy)]
pub struct Note {
    /// In seconds.
    pub start: f32,
    pub end: f32,
    /// A MIDI note number.
    pub key: f32,
    /// From 0 to 1.
    pub force: f32,
}

/// A moment at which a part plays. Times are in seconds.
#[derive(Clone, Copy)]
pub struct Hit {
    pub start: f32,
    /// The next hit, or the end of the chord.
    pub next: f32,
    pub chord_end: f32,
    pub chord: Chord,
    /// How many hits this chord has had before.
    pub count: usize,
    pub on_beat: bool,
    pub force: f32,
}

impl Hit {
    pub fn note(&self, key: i32, end: f32) -> Note {
        Note {
            start: self.start,
            end: end.max(self.start + 0.06),
            key: key as f32,
            force: self.force,
        }
    }

    /// The time `share` of the way to the next hit.
    pub fn part_way(&self, share: f32) -> f32 {
        self.start + share * (self.next - self.start)
    }
}

/// A bar of equal steps, each played or not.
pub struct Rhythm {
    per_beat: usize,
    steps: Vec<bool>,
    /// The chance that a new chord is played at once, whatever the steps say.
    pub prompt: f32,
    /// Whether a sequencer plays it, dead on time and evenly.
    pub quantised: bool,
}

impl Rhythm {
    pub fn new(harmony: &Harmony, per_beat: usize, mut plays: impl FnMut(usize) -> bool) -> Self {
        Self {
            per_beat,
            steps: (0..harmony.beats_per_bar * per_beat)
                .map(&mut plays)
                .collect(),
            prompt: 1.0,
            quantised: false,
        }
    }

    /// Once for each chord, and perhaps for each bar.
    pub fn held(harmony: &Harmony, dice: &mut Dice) -> Self {
        Self::new(harmony, 1, |step| step == 0 && dice.chance(0.7))
    }

    /// Even notes, no faster than `shortest` seconds.
    pub fn even(harmony: &Harmony, shortest: f32, dice: &mut Dice) -> Self {
        let most = (harmony.beat_seconds() / shortest) as usize;
        Self::new(
            harmony,
            dice.pick(&[1, 2, 2, 2, 3, 4, 4]).min(most).max(1),
            |_| true,
        )
    }

    pub fn syncopated(harmony: &Harmony, dice: &mut Dice) -> Self {
        let (per_beat, density) = (
            if harmony.beat_seconds() > 0.55 {
                dice.pick(&[2, 4])
            } else {
                2
            },
            dice.between(0.25, 0.75),
        );
        Self::new(harmony, per_beat, |step| {
            dice.chance(if step == 0 { 0.85 } else { density })
        })
    }

    pub fn hits(&self, harmony: &Harmony, dice: &mut Dice) -> Vec<Hit> {
        let (looseness, force, swell) = (
            dice.between(0.002, 0.016),
            dice.between(0.45, 0.85),
            dice.between(0.0, 0.07),
        );
        let human = f32::from(!self.quantised);
        let (mut hits, mut drift) = (Vec::new(), 0.0);
        for change in &harmony.changes {
            let steps = ((change.start + 0.2) * self.per_beat as f32).ceil() as usize..;
            let played = steps
                .map(|step| (step, step as f32 / self.per_beat as f32))
                .take_while(|(_, beat)| *beat < change.end - 0.1);
            let mut beats: Vec<_> = played
                .filter(|(step, _)| self.steps[step % self.steps.len()])
                .map(|(_, beat)| beat)
                .collect();
            if beats
                .first()
                .is_none_or(|first| *first > change.start + 1.0)
                || dice.chance(self.prompt)
            {
                beats.insert(0, change.start);
            }
            drift = 0.85 * drift + dice.normal(swell);
            for (count, beat) in beats.iter().enumerate() {
                let on_beat = beat.fract() < 0.01;
                hits.push(Hit {
                    start: harmony.seconds(*beat) + human * dice.normal(looseness),
                    next: harmony.seconds(*beats.get(count + 1).unwrap_or(&change.end)),
                    chord_end: harmony.seconds(change.end),
                    chord: change.chord,
                    count,
                    on_beat,
                    force: force
                        + human * (drift + dice.normal(0.05) - if on_beat { 0.0 } else { 0.08 }),
                });
            }
        }
        hits
    }
}

/// The lowest key of class `note` that is not below `floor`.
pub fn key_from(floor: i32, note: PitchClass) -> i32 {
    floor + note.above(PitchClass::new(floor))
}

/// Each of `tones` above the one before, from `floor` up.
pub fn stacked(mut floor: i32, tones: &[PitchClass]) -> Vec<i32> {
    let next = |tone: &PitchClass| {
        floor = key_from(floor, *tone) + 1;
        floor - 1
    };
    tones.iter().map(next).collect()
}
