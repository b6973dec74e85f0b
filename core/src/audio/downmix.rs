//! Any number of channels to one.

/// Polarity is judged once in this many frames, counted from the first, whatever the block size.
const CELL: usize = 512;
/// One frame in this many is measured: enough for a ratio of energies, and nearly free.
const STRIDE: usize = 13;
/// The share of the measured energy kept from cell to cell: about a second's memory.
const MEMORY: f32 = 0.99;
/// The pair is opposed when its sum has less than this share of the energy of its difference.
const OPPOSED_BELOW: f32 = 0.05;
/// It stays so until the share has passed this one, so that the mix does not flutter.
const ALIGNED_ABOVE: f32 = 0.25;
/// Energy that has faded this far is dropped before it turns subnormal and slow.
const SILENT: f32 = 1e-24;

/// Mixes channels to mono without allocating or panicking, so it may run on an audio thread.
///
/// The result is the mean of the channels. While the first two cancel each other, as they do
/// behind a miswired cable, the second is inverted first. Block size makes no difference.
#[derive(Clone, Debug, Default)]
pub struct Downmix {
    frames_into_cell: usize,
    sum_energy: f32,
    difference_energy: f32,
    opposed: bool,
}

impl Downmix {
    /// Fills `mono` from the start of each of `channels`. Where a channel is too short to fill
    /// it, or there is none, the rest is silence.
    pub fn mix<C: AsRef<[f32]>>(&mut self, channels: &[C], mono: &mut [f32]) {
        let shortest = channels.iter().map(|channel| channel.as_ref().len()).min();
        let (mono, unfilled) = mono.split_at_mut(shortest.unwrap_or(0).min(mono.len()));
        unfilled.fill(0.0);
        match channels {
            [] => {}
            [only] => mono.copy_from_slice(&only.as_ref()[..mono.len()]),
            [left, right, others @ ..] => {
                let gain = 1.0 / channels.len() as f32;
                self.mix_pair(left.as_ref(), right.as_ref(), gain, mono);
                for channel in others {
                    for (mixed, sample) in mono.iter_mut().zip(channel.as_ref()) {
                        *mixed += gain * sample;
                    }
                }
            }
        }
    }

    fn mix_pair(&mut self, left: &[f32], right: &[f32], gain: f32, mono: &mut [f32]) {
        let mut start = 0;
        while start < mono.len() {
            let end = mono.len().min(start + CELL - self.frames_into_cell);
            let (left, right) = (&left[start..end], &right[start..end]);
            let polarity = if self.opposed { -1.0 } else { 1.0 };
            for ((mixed, left), right) in mono[start..end].iter_mut().zip(left).zip(right) {
                *mixed = gain * (left + polarity * right);
            }
            self.measure(left, right);
            start = end;
        }
    }

    /// Takes in frames that all lie in the current cell.
    fn measure(&mut self, left: &[f32], right: &[f32]) {
        let first = self.frames_into_cell.next_multiple_of(STRIDE) - self.frames_into_cell;
        for (left, right) in left.iter().zip(right).skip(first).step_by(STRIDE) {
            self.sum_energy += (left + right).powi(2);
            self.difference_energy += (left - right).powi(2);
        }
        self.frames_into_cell = (self.frames_into_cell + left.len()) % CELL;
        if self.frames_into_cell == 0 {
            self.judge();
        }
    }

    fn judge(&mut self) {
        let total = self.sum_energy + self.difference_energy;
        if total.is_finite() && total > SILENT {
            let limit = if self.opposed {
                ALIGNED_ABOVE
            } else {
                OPPOSED_BELOW
            };
            self.opposed = self.sum_energy < limit * self.difference_energy;
        }
        for energy in [&mut self.sum_energy, &mut self.difference_energy] {
            let lasts = total.is_finite() && *energy > SILENT;
            *energy = if lasts { *energy * MEMORY } else { 0.0 };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(step: f32, frames: usize) -> Vec<f32> {
        (0..frames).map(|i| (i as f32 * step).sin()).collect()
    }

    fn inverted(samples: &[f32]) -> Vec<f32> {
        samples.iter().map(|sample| -sample).collect()
    }

    fn mixed(left: &[f32], right: &[f32], block: usize) -> Vec<f32> {
        let mut downmix = Downmix::default();
        let mut mono = vec![9.0; left.len()];
        let pairs = left.chunks(block).zip(right.chunks(block));
        for (mono, (left, right)) in mono.chunks_mut(block).zip(pairs) {
            downmix.mix(&[left, right], mono);
        }
        mono
    }

    #[test]
    fn ordinary_stereo_gives_the_mean() {
        let left = tone(0.05, 9000);
        for right in [left.clone(), tone(0.031, 9000), vec![0.0; 9000]] {
            let mean: Vec<f32> = left
                .iter()
                .zip(&right)
                .map(|(l, r)| (l + r) / 2.0)
                .collect();
            assert_eq!(mixed(&left, &right, 1000), mean);
        }
    }

    #[test]
    fn opposite_phase_is_undone_after_one_cell() {
        let left = tone(0.05, 9000);
        assert_eq!(mixed(&left, &inverted(&left), 1000)[CELL..], left[CELL..]);
    }

    #[test]
    fn follows_a_change_of_polarity_alike_at_any_block_size() {
        let left = tone(0.05, 60_000);
        let right = [inverted(&left[..20_000]), left[20_000..].to_vec()].concat();
        let whole = mixed(&left, &right, left.len());
        assert_eq!(whole[40_000..], left[40_000..]);
        for block in [1, 7, 512, 513, 4096] {
            assert_eq!(mixed(&left, &right, block), whole, "blocks of {block}");
        }
    }

    #[test]
    fn recovers_from_samples_that_are_no_numbers() {
        let mut left = tone(0.05, 9000);
        let right = inverted(&left);
        left[0] = f32::NAN;
        left[STRIDE] = f32::INFINITY;
        assert_eq!(mixed(&left, &right, 100)[2 * CELL..], left[2 * CELL..]);
    }

    #[test]
    fn mixes_any_number_and_length_of_channels() {
        let mut mono = [9.0; 3];
        Downmix::default().mix::<&[f32]>(&[], &mut mono);
        assert_eq!(mono, [0.0; 3]);
        Downmix::default().mix(&[[1.0, 2.0]], &mut mono);
        assert_eq!(mono, [1.0, 2.0, 0.0]);
        Downmix::default().mix(&[[1.0; 4], [2.0; 4], [3.0; 4], [6.0; 4]], &mut mono);
        assert_eq!(mono, [3.0; 3]);
    }
}
