//! What the network hears: how loudness and pitch change, with the pitches themselves left out.
//!
//! That leaves little to tell one instrument, key or mix from another, so what is learnt on
//! rendered music carries over to recordings.

use super::spectrum::{BANDS, LOW_BANDS, Levels, SILENCE_DB};
use crate::simd::{dot, largest, vectorised};
use std::array::from_fn;

/// Numbers in a frame of features.
pub const FEATURES: usize = 4 * REGIONS + 2 * MEMORIES.len() + 2;

const REGIONS: usize = 12;
const REGION_EDGES: [usize; REGIONS + 1] = [0, 4, 7, 11, 16, 22, 28, 34, 40, 48, 56, 66, BANDS];
/// Bands further than this below the recent peak count as silent.
const RANGE_DB: f32 = 60.0;
const PEAK_FALL_DB: f32 = 0.03;
const LOWEST_PEAK_DB: f32 = -65.0;
/// A frame with no band above this holds no sound.
const AUDIBLE_DB: f32 = -85.0;
/// The present harmony is compared with its means over about this many frames.
const MEMORIES: [f32; 3] = [10.0, 30.0, 90.0];

/// One frame's features, and what the decoder needs of it.
pub struct Frame {
    /// The network's input.
    pub features: [f32; FEATURES],
    /// The mean rise of the bands in decibels, or `None` in silence.
    pub onset: Option<f32>,
}

/// Turns [`Levels`] into features, frame by frame. The overall level makes no difference.
#[derive(Clone)]
pub struct Features {
    peak: f32,
    previous: Levels,
    /// Each band's level, falling slowly: only a new note rises above it.
    held: Levels,
    usual: [f32; REGIONS],
    frames: f32,
    bass: Harmony<LOW_BANDS>,
    chroma: Harmony<12>,
}

impl Default for Features {
    fn default() -> Self {
        Self {
            peak: LOWEST_PEAK_DB,
            previous: [SILENCE_DB; BANDS],
            held: [SILENCE_DB; BANDS],
            usual: [0.0; REGIONS],
            frames: 0.0,
            bass: Harmony::new(),
            chroma: Harmony::new(),
        }
    }
}

impl Features {
    /// The features of the next frame.
    pub fn next_frame(&mut self, levels: &Levels) -> Frame {
        vectorised(
            #[inline(always)]
            || self.step(levels),
        )
    }

    #[inline(always)]
    fn step(&mut self, levels: &Levels) -> Frame {
        let loudest = largest(levels);
        self.peak = (self.peak - PEAK_FALL_DB).max(loudest).max(LOWEST_PEAK_DB);
        let floor = self.peak - RANGE_DB;
        let height = |level: f32| ((level - floor) / RANGE_DB).clamp(0.0, 1.0);
        // Close to loudness as it is heard, where height alone gives faint onsets too much weight.
        let strength = |height: f32| (height * height) * (height * height);

        let [mut heights, mut strengths, mut rises, mut accents, mut news] = [[0.0; BANDS]; 5];
        for band in 0..BANDS {
            let (now, before) = (height(levels[band]), height(self.previous[band]));
            heights[band] = now;
            strengths[band] = strength(now);
            rises[band] = (now - before).max(0.0);
            accents[band] = (strength(now) - strength(before)).max(0.0);
            news[band] = (now - height(self.held[band])).max(0.0) * now;
            self.held[band] = (self.held[band] - 0.25).max(levels[band]);
        }
        self.previous = *levels;

        let mut features = [0.0; FEATURES];
        self.frames = (self.frames + 1.0).min(100.0);
        for region in 0..REGIONS {
            let bands = REGION_EDGES[region]..REGION_EDGES[region + 1];
            let mean =
                |values: &Levels| values[bands.clone()].iter().sum::<f32>() / bands.len() as f32;
            let level = mean(&heights);
            self.usual[region] += (level - self.usual[region]) / self.frames + 1e-9;
            features[4 * region..][..4].copy_from_slice(&[
                8.0 * (level - self.usual[region]),
                limited(20.0 * mean(&rises)),
                limited(30.0 * mean(&accents)),
                limited(80.0 * mean(&news)),
            ]);
        }
        let pitch_class = |class: usize| {
            (0..3)
                .map(|octave| strengths[LOW_BANDS + 12 * octave + class])
                .sum()
        };
        let changes = [
            self.bass.change(from_fn(|band| strengths[band])),
            self.chroma.change(from_fn(pitch_class)),
        ];
        let onset = rises.iter().sum::<f32>() * RANGE_DB / BANDS as f32;
        let (harmony, overall) = features[4 * REGIONS..].split_at_mut(2 * MEMORIES.len());
        harmony.copy_from_slice(changes.as_flattened());
        overall.copy_from_slice(&[4.0 * (height(loudest) - 0.9), limited(onset / 3.0)]);
        Frame {
            features,
            onset: (loudest > AUDIBLE_DB).then_some(onset),
        }
    }
}

/// Grows as `value` does at first, and never reaches 6.
#[inline(always)]
fn limited(value: f32) -> f32 {
    value / (1.0 + value / 6.0)
}

/// Running means of a profile of pitches.
#[derive(Clone)]
struct Harmony<const N: usize> {
    present: [f32; N],
    past: [[f32; N]; MEMORIES.len()],
}

impl<const N: usize> Harmony<N> {
    fn new() -> Self {
        Self {
            present: [0.0; N],
            past: [[0.0; N]; MEMORIES.len()],
        }
    }

    /// How far the present profile's shape is from that of each memory.
    #[inline(always)]
    fn change(&mut self, profile: [f32; N]) -> [f32; MEMORIES.len()] {
        let follow = |mean: &mut [f32; N], target: &[f32; N], frames: f32| {
            for (mean, target) in mean.iter_mut().zip(target) {
                // The offset keeps a mean from fading into subnormal numbers.
                *mean += (target + 1e-6 - *mean) / frames;
            }
        };
        let shape = |profile: &[f32; N]| {
            let mean = profile.iter().sum::<f32>() / N as f32;
            profile.map(|value| value - 0.8 * mean)
        };
        follow(&mut self.present, &profile, 4.0);
        let present = shape(&self.present);
        from_fn(|memory| {
            let past = shape(&self.past[memory]);
            follow(&mut self.past[memory], &self.present, MEMORIES[memory]);
            let lengths = (dot(&present, &present) * dot(&past, &past)).sqrt();
            let likeness = (dot(&present, &past) + 1e-3) / (lengths + 1e-3);
            4.0 * (1.0 - likeness).max(0.0).sqrt() - 1.0
        })
    }
}
