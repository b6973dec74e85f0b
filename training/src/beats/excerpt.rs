//! Training excerpts: a random stretch of a piece, at another tempo and in another mix.
//!
//! All is done on the spectrum in decibels, where the louder of two sounds stands for their sum.

use super::data::{Folder, Piece};
use anyhow::Result;
use concord_core::beats::Beat;
use concord_core::beats::features::{FEATURES, Features};
use concord_core::beats::network::OUTPUTS;
use concord_core::beats::spectrum::{BANDS, FRAME_RATE, Levels, SILENCE_DB};
use rand::prelude::*;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

const FRAMES: usize = 800;
/// The deviation of a beat's bell-shaped target, in frames. Its centre lies between frames.
const TARGET_WIDTH: f64 = 1.2;
/// Labels further apart than this many seconds have an unlabelled stretch between them.
const LONGEST_BEAT: f64 = 1.6;

/// What an output should be at one frame, and how much that matters.
#[derive(Clone, Copy, Default)]
struct Target {
    value: f32,
    weight: f32,
}

pub struct Excerpt {
    pub features: Vec<f32>,
    targets: Vec<Target>,
}

impl Excerpt {
    pub fn draw(folders: &[Folder], random: &mut StdRng) -> Result<Self> {
        let folder = folders.choose_weighted(random, |folder| folder.share)?;
        let piece = &folder.training[random.random_range(0..folder.training.len())];
        let mut pace = Pace::draw(piece, random);
        let mut mix = Mix::draw(piece, folders, random);
        // Some start after a silence and some are short, as loops are.
        let silent = if random.random_bool(0.1) {
            random.random_range(0..60)
        } else {
            0
        };
        let length = if random.random_bool(0.12) {
            random.random_range(150..500)
        } else {
            FRAMES
        };

        let mut features = Features::default();
        let mut excerpt = Self {
            features: Vec::with_capacity(length * FEATURES),
            targets: Vec::with_capacity(length * OUTPUTS),
        };
        for frame in 0..length {
            let (position, speed) = pace.advance();
            let (levels, targets) = if frame < silent {
                ([SILENCE_DB; BANDS], targets(&[], 0.0, 1.0))
            } else if position < piece.frame_count() as f64 {
                (
                    mix.apply(piece.levels(position), random),
                    targets(&piece.beats, position, speed),
                )
            } else {
                break;
            };
            excerpt
                .features
                .extend(features.next_frame(&levels).features);
            excerpt.targets.extend(targets);
        }
        Ok(excerpt)
    }

    /// The binary cross-entropy. The logits are replaced with its derivatives by them.
    pub fn loss(&self, logits: &mut [f32]) -> f32 {
        let mut loss = 0.0;
        for (logit, Target { value, weight }) in logits.iter_mut().zip(&self.targets) {
            let (weight, bounded) = (weight / FRAMES as f32, logit.clamp(-15.0, 15.0));
            let odds = bounded.exp();
            loss += weight * ((1.0 + odds).ln() - value * bounded);
            *logit = weight * (odds / (1.0 + odds) - value);
        }
        loss
    }
}

/// The bar line's output is asked only at beats, so it is the chance that a beat starts a bar.
fn targets(beats: &[Beat], frame: f64, speed: f64) -> [Target; OUTPUTS] {
    let time = frame / FRAME_RATE;
    let next = beats.partition_point(|beat| beat.time < time);
    let around = &beats[next.saturating_sub(1)..beats.len().min(next + 1)];
    let distance = |beat: &Beat| (beat.time - time).abs();
    let Some(nearest) = around
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    else {
        return [
            Target {
                value: 0.0,
                weight: 1.0,
            },
            Target::default(),
        ];
    };
    let between = matches!(around, [before, after] if after.time - before.time < LONGEST_BEAT);
    let widths = distance(nearest) * FRAME_RATE / speed / TARGET_WIDTH;
    let bell = if widths < 4.0 {
        (-0.5 * widths * widths).exp() as f32
    } else {
        0.0
    };
    [
        Target {
            value: bell,
            weight: f32::from(between || bell > 0.0),
        },
        Target {
            value: f32::from(nearest.position == 1),
            weight: bell * f32::from(nearest.position > 0),
        },
    ]
}

/// A way through a piece's frames, at a speed that may wander as a player's does.
struct Pace {
    position: f64,
    speed: f64,
    /// The depth, the turns for each frame and the phase of each wave of the speed.
    waves: [(f64, f64, f64); 2],
}

impl Pace {
    fn draw(piece: &Piece, random: &mut StdRng) -> Self {
        let middle = piece.beats.len() / 2;
        let bpm = piece
            .beats
            .get(middle + 1)
            .map_or(120.0, |next| 60.0 / (next.time - piece.beats[middle].time));
        let speed = random.random_range(-0.17f64..0.17).exp();
        let stretched = random.random_bool(0.8) && (56.0..215.0).contains(&(bpm * speed));
        let speed = if stretched { speed } else { 1.0 };
        let depth = if stretched {
            [0.0, 0.0, 0.01, 0.04][random.random_range(0..4)]
        } else {
            0.0
        };
        let Range { start, end } = piece.labelled();
        let spare = (end - start - 0.85 * FRAMES as f64 * speed).max((end - start) / 8.0);
        let position = if random.random_bool(0.08) {
            start
        } else {
            start + (spare * random.random::<f64>()).floor()
        };
        Self {
            position,
            speed,
            waves: [400.0, 90.0].map(|frames| {
                (
                    depth * random.random::<f64>(),
                    random.random_range(0.5..1.5) / frames,
                    random.random(),
                )
            }),
        }
    }

    /// The next position and the speed there.
    fn advance(&mut self) -> (f64, f64) {
        let position = self.position;
        let wave = |(depth, turns, phase): &(f64, f64, f64)| {
            depth * (TAU * (turns * position + phase)).sin()
        };
        let speed = self.speed * (1.0 + self.waves.iter().map(wave).sum::<f64>());
        self.position += speed;
        (position, speed)
    }
}

/// Another sound under the piece: a voice, a noise or faint music, none of it in time.
struct Intruder<'a> {
    piece: &'a Piece,
    position: f64,
    speed: f64,
    gain: f32,
    /// In bands, to make a voice higher or lower.
    shift: usize,
}

/// Changes of sound that leave the beats where they are.
struct Mix<'a> {
    intruders: Vec<Intruder<'a>>,
    tone: Levels,
    /// Under 1, the spectrum is flatter, as that of a dense and compressed record is.
    contrast: f32,
    loudness: f32,
    /// The reverberation's level, and its fall for each frame.
    room: Option<(f32, f32)>,
    tail: Levels,
    /// The depth of random changes to each band, in decibels.
    grain: f32,
}

impl<'a> Mix<'a> {
    fn draw(piece: &Piece, folders: &'a [Folder], random: &mut StdRng) -> Self {
        let loudness = piece.loudness();
        let mut intruders = Vec::new();
        for (chance, beatless, gains) in [(0.35, true, -14.0..2.0), (0.2, false, -28.0..-16.0f32)] {
            let other = folders
                .iter()
                .filter(|folder| !beatless || !folder.beatless.is_empty())
                .choose(random);
            let wanted = random.random_bool(chance) && (beatless || !piece.beats.is_empty());
            let Some(other) = other.filter(|_| wanted) else {
                continue;
            };
            let at = other.beatless.choose(random).filter(|_| beatless).copied();
            let piece =
                &other.training[at.unwrap_or_else(|| random.random_range(0..other.training.len()))];
            intruders.push(Intruder {
                piece,
                position: piece.frame_count() as f64 * random.random::<f64>(),
                speed: random.random_range(0.5..1.2),
                gain: loudness - piece.loudness() + random.random_range(gains),
                shift: random.random_range(0..8),
            });
        }
        let knots: [f32; 7] = from_fn(|_| random.random_range(-7.0..7.0));
        let tilt = random.random_range(-8.0..16.0);
        let lowest = if random.random_bool(0.15) {
            random.random_range(3..14)
        } else {
            0
        };
        let highest = if random.random_bool(0.15) {
            random.random_range(48..70)
        } else {
            BANDS
        };
        let tone = from_fn(|band| {
            let along = band as f32 / BANDS as f32;
            let (knot, share) = ((6.0 * along) as usize, (6.0 * along).fract());
            let cut = usize::saturating_sub(lowest, band) + band.saturating_sub(highest);
            knots[knot] * (1.0 - share) + knots[knot + 1] * share + tilt * along - 5.0 * cut as f32
        });
        Self {
            intruders,
            tone,
            contrast: random.random_range(0.7..1.15),
            loudness,
            room: random.random_bool(0.3).then(|| {
                (
                    random.random_range(-16.0..-3.0),
                    random.random_range(0.5..2.5),
                )
            }),
            tail: [SILENCE_DB; BANDS],
            grain: random.random_range(-2.0..5.0f32).max(0.0),
        }
    }

    fn apply(&mut self, mut levels: Levels, random: &mut StdRng) -> Levels {
        for intruder in &mut self.intruders {
            intruder.position =
                (intruder.position + intruder.speed) % intruder.piece.frame_count() as f64;
            let other = intruder.piece.levels(intruder.position);
            for (level, other) in levels[intruder.shift..].iter_mut().zip(other) {
                *level = level.max(other + intruder.gain);
            }
        }
        if let Some((wet, fall)) = self.room {
            for (level, tail) in levels.iter_mut().zip(&mut self.tail) {
                *tail = (*tail - fall).max(*level + wet);
                *level = level.max(*tail);
            }
        }
        let mut grains = [0u8; BANDS];
        random.fill(&mut grains[..]);
        for ((level, tone), grain) in levels.iter_mut().zip(self.tone).zip(grains) {
            let grain = self.grain * (f32::from(grain) / 255.0 - 0.5);
            let changed = self.loudness + self.contrast * (*level - self.loudness) + tone + grain;
            *level = if *level > SILENCE_DB {
                changed
            } else {
                SILENCE_DB
            };
        }
        levels
    }
}
