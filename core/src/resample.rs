//! Streaming sample-rate conversion.
//!
//! Chords need only the lowest quarter of the output band, so a short polyphase filter does, at a
//! fraction of the cost and delay of a general resampler.

use crate::simd::{LANES, dot, vectorised};
use std::f64::consts::PI;
use std::sync::Arc;

/// The share of the output rate that comes through flat and free of aliases.
const PASSBAND: f64 = 0.27;
/// Awkward rate pairs take the nearest of this many filter phases.
const MOST_PHASES: u64 = 512;

/// Output sample `n` lies at the same time as input sample `n × from / to`: there is no delay to
/// correct and no drift.
#[derive(Clone)]
pub struct Resampler {
    from: u64,
    to: u64,
    taps: usize,
    /// `taps` weights for each phase.
    filters: Arc<[f32]>,
    /// The input from the first tap of the next output on.
    held: Vec<f32>,
    /// How far the next output lies past a whole input sample, in `1 / to` samples.
    fraction: u64,
}

impl Resampler {
    pub fn new(from: u32, to: u32) -> Self {
        let common = greatest_common_divisor(from.into(), to.into());
        let (from, to) = (u64::from(from) / common, u64::from(to) / common);
        let narrower = from.min(to) as f64;
        let passband = (PASSBAND * to as f64).min(0.45 * from as f64);
        let transition = (narrower - 2.0 * passband) / from as f64;
        let taps = ((5.5 / transition) as usize).next_multiple_of(LANES);
        let phases = to.min(MOST_PHASES);
        let filters = (0..phases)
            .flat_map(|phase| low_pass(taps, phase as f64 / phases as f64, narrower / from as f64))
            .collect();
        let held = vec![0.0; taps / 2 - 1];
        Self {
            from,
            to,
            taps,
            filters,
            held,
            fraction: 0,
        }
    }

    /// Appends to `output` every sample that the input so far decides.
    pub fn push(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.held.extend_from_slice(input);
        let Some(last_start) = self.held.len().checked_sub(self.taps) else {
            return;
        };
        let count = ((last_start as u64 + 1) * self.to - self.fraction).div_ceil(self.from);
        let first = output.len();
        output.resize(first + count as usize, 0.0);

        let used = if self.to == 1 {
            self.decimate(&mut output[first..])
        } else {
            self.interpolate(&mut output[first..])
        };
        self.held.drain(..used);
    }

    /// With one filter for all outputs, neighbours are worked out side by side. It returns how
    /// many inputs are done with.
    fn decimate(&self, output: &mut [f32]) -> usize {
        const BLOCK: usize = 4 * LANES;
        let step = self.from as usize;
        // Every `step`th input, from each start.
        let length = output.len().next_multiple_of(BLOCK) + self.taps.div_ceil(step);
        let mut combs = vec![0.0; step * length];
        for (start, comb) in combs.chunks_exact_mut(length).enumerate() {
            for (to, from) in comb.iter_mut().zip(self.held[start..].chunks(step)) {
                *to = from[0];
            }
        }
        let taps = self.filters.iter().enumerate();
        let taps: Vec<_> = taps
            .filter(|(_, weight)| weight.abs() > 1e-9)
            .map(|(tap, weight)| (tap % step * length + tap / step, *weight))
            .collect();
        vectorised(
            #[inline(always)]
            || {
                for (block, output) in output.chunks_mut(BLOCK).enumerate() {
                    let mut sums = [0.0; BLOCK];
                    for (place, weight) in &taps {
                        let inputs = &combs[block * BLOCK + place..][..BLOCK];
                        for lane in 0..BLOCK {
                            sums[lane] += weight * inputs[lane];
                        }
                    }
                    output.copy_from_slice(&{ sums }[..output.len()]);
                }
            },
        );
        output.len() * step
    }

    fn interpolate(&mut self, output: &mut [f32]) -> usize {
        let (whole_step, fraction_step) = ((self.from / self.to) as usize, self.from % self.to);
        let (mut start, mut fraction) = (0, self.fraction);
        vectorised(
            #[inline(always)]
            || {
                for sample in output {
                    let exact = self.to <= MOST_PHASES;
                    let phase = if exact {
                        fraction
                    } else {
                        fraction * MOST_PHASES / self.to
                    };
                    let filter = &self.filters[phase as usize * self.taps..][..self.taps];
                    *sample = dot(filter, &self.held[start..][..self.taps]);
                    start += whole_step;
                    fraction += fraction_step;
                    if fraction >= self.to {
                        fraction -= self.to;
                        start += 1;
                    }
                }
            },
        );
        self.fraction = fraction;
        start
    }

    /// Appends the samples that wait for input which will not come.
    pub fn flush(&mut self, output: &mut Vec<f32>) {
        self.push(&vec![0.0; self.taps / 2], output);
    }
}

/// A sinc under a Blackman window, centred `offset` past the tap before the middle.
fn low_pass(taps: usize, offset: f64, bandwidth: f64) -> impl Iterator<Item = f32> {
    (0..taps).map(move |tap| {
        let distance = tap as f64 - (taps / 2 - 1) as f64 - offset;
        let turn = 2.0 * PI * distance / taps as f64;
        let window = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
        (bandwidth * sinc(bandwidth * distance) * window) as f32
    })
}

pub fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hertz: f64, rate: u32) -> Vec<f32> {
        (0..rate)
            .map(|n| (2.0 * PI * hertz * f64::from(n) / f64::from(rate)).sin() as f32)
            .collect()
    }

    fn resampled(input: &[f32], from: u32) -> Vec<f32> {
        let (mut resampler, mut output) = (Resampler::new(from, 11_025), Vec::new());
        input
            .chunks(777)
            .for_each(|block| resampler.push(block, &mut output));
        resampler.flush(&mut output);
        output
    }

    #[test]
    fn a_tone_keeps_its_level_phase_and_length() {
        for rate in [
            8_000, 11_025, 16_000, 22_050, 44_100, 44_101, 48_000, 192_000,
        ] {
            let (output, expected) = (resampled(&sine(2_800.0, rate), rate), sine(2_800.0, 11_025));
            assert_eq!(output.len(), expected.len(), "{rate}");
            let error = (100..10_900)
                .map(|n| (output[n] - expected[n]).abs())
                .fold(0.0, f32::max);
            assert!(error < 0.005, "{rate} Hz: {error}");
        }
    }

    #[test]
    fn high_tones_do_not_fold_into_the_passband() {
        for hertz in [8_200.0, 10_000.0, 13_000.0, 21_000.0] {
            let output = resampled(&sine(hertz, 48_000), 48_000);
            assert!(
                output[100..10_900].iter().all(|sample| sample.abs() < 5e-4),
                "{hertz}"
            );
        }
    }
}
