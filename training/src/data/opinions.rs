//! Teachers' probabilities for a recording: the `.soft` file beside its labels.

use anyhow::{Context, Result, ensure};
use concord_core::loss::Opinion;
use std::path::Path;

/// 13 roots, 13 basses, 12 tones and how far to trust them, each from 0 to 255.
const FRAME_BYTES: usize = 39;
/// For each interval above the root. The teachers leave out ninths, elevenths and sixths that sound.
const TRUST_IN_ABSENCE: [f32; 12] = [1.0, 0.5, 0.1, 1.0, 1.0, 0.3, 1.0, 1.0, 1.0, 0.3, 0.7, 0.7];

#[derive(Default)]
pub struct Opinions(Vec<[u8; FRAME_BYTES]>);

impl Opinions {
    /// `None` where there is no such file.
    pub fn beside(labels: &Path) -> Result<Option<Self>> {
        let path = labels.with_extension("soft");
        if !path.exists() {
            return Ok(None);
        }
        let bytes = std::fs::read(&path).with_context(|| path.display().to_string())?;
        let (frames, rest) = bytes.as_chunks();
        ensure!(
            rest.is_empty(),
            "{}: it does not hold whole frames of {FRAME_BYTES} bytes",
            path.display()
        );
        Ok(Some(Self(frames.to_vec())))
    }

    pub fn write_beside(&self, labels: &Path) -> Result<()> {
        crate::write(&labels.with_extension("soft"), self.0.as_flattened())
    }

    /// Holds `opinion` until there are this many `frames`.
    pub fn extend_to(&mut self, frames: usize, opinion: &Opinion, trust: f32) {
        let chances = [&opinion.root[..], &opinion.bass, &opinion.tones, &[trust]].concat();
        let row = std::array::from_fn(|at| (255.0 * chances[at]).round() as u8);
        self.0.resize(frames.max(self.0.len()), row);
    }

    /// The opinion of a frame, moved up by `semitones`, and its weight.
    pub fn at(&self, frame: usize, semitones: i32) -> Option<(Opinion, f32)> {
        let row = self.0.get(frame)?.map(|byte| f32::from(byte) / 255.0);
        let moved = |first: usize, class: usize| match class {
            12 => row[first + 12],
            _ => row[first + (class as i32 - semitones).rem_euclid(12) as usize],
        };
        let root: [f32; 13] = std::array::from_fn(|class| moved(0, class));
        let tones: [f32; 12] = std::array::from_fn(|class| moved(26, class));
        let likeliest = (0..12).max_by(|a, b| root[*a].total_cmp(&root[*b]))?;
        let opinion = Opinion {
            root,
            bass: std::array::from_fn(|class| moved(13, class)),
            tones,
            tone_weights: std::array::from_fn(|class| {
                TRUST_IN_ABSENCE[(class + 12 - likeliest) % 12].max(tones[class])
            }),
        };
        Some((opinion, row[FRAME_BYTES - 1]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opinion_is_transposed_whole() {
        // D over F sharp.
        let mut row = [0; FRAME_BYTES];
        for at in [2, 13 + 6, 26 + 2, 26 + 6, 26 + 9] {
            row[at] = 255;
        }
        row[38] = 51;
        let opinions = Opinions(vec![row]);
        let (opinion, weight) = opinions.at(0, -4).unwrap();
        let sure = |chances: &[f32]| -> Vec<_> {
            (0..chances.len())
                .filter(|at| chances[*at] == 1.0)
                .collect()
        };
        assert_eq!(
            [
                sure(&opinion.root),
                sure(&opinion.bass),
                sure(&opinion.tones)
            ],
            [vec![10], vec![2], vec![2, 5, 10]]
        );
        assert_eq!((opinion.tone_weights[0], weight), (0.1, 0.2));
        assert!(opinions.at(1, 0).is_none());
    }
}
