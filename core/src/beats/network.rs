//! A temporal convolutional network, after Böck and Davies 2020, with its own gradient.
//!
//! It is a chain of like stages: a dilated convolution, a rectifier and a dense layer, added to the
//! stage's input where the widths agree. Values are row-major, with a row for each frame.

use super::features::FEATURES;
use crate::model::fused::matrix::Matrix;
use crate::simd::{add_scaled, vectorised};
use serde::{Deserialize, Serialize};

/// Logits for each frame: that it is a beat, and that a beat there starts a bar.
pub const OUTPUTS: usize = 2;

/// The size of a network.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// Channels between the stages.
    pub width: u8,
    /// One for each residual stage, in frames.
    pub dilations: Vec<u8>,
}

impl Shape {
    fn stages(&self) -> Vec<Stage> {
        let (width, mut first) = (usize::from(self.width), 0);
        let residual = |&dilation: &u8| (width, 5, usize::from(dilation), width, true);
        std::iter::once((FEATURES, 3, 1, width, false))
            .chain(self.dilations.iter().map(residual))
            .chain([(width, 1, 1, OUTPUTS, false)])
            .map(|(inputs, taps, dilation, outputs, residual)| {
                let stage = Stage {
                    first,
                    inputs,
                    taps,
                    dilation,
                    hidden: width,
                    outputs,
                    residual,
                };
                first += stage.sizes().iter().sum::<usize>();
                stage
            })
            .collect()
    }

    /// Where each matrix starts among the weights, with its inputs and outputs.
    pub fn matrices(&self) -> Vec<(usize, [usize; 2])> {
        let of_stage = |stage: &Stage| {
            let [kernels, _, dense, _] = stage.parts();
            [
                (kernels.start, [stage.taps * stage.inputs, stage.hidden]),
                (dense.start, [stage.hidden, stage.outputs]),
            ]
        };
        self.stages().iter().flat_map(of_stage).collect()
    }

    /// How many weights a network of this shape has.
    pub fn weight_count(&self) -> usize {
        self.stages().iter().flat_map(Stage::sizes).sum()
    }
}

/// A network and its weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    shape: Shape,
    stages: Vec<Stage>,
    weights: Vec<f32>,
}

impl Network {
    /// `None` unless the weights are finite and as many as the shape needs.
    pub fn new(shape: Shape, weights: Vec<f32>) -> Option<Self> {
        let fits = shape.width > 0 && weights.len() == shape.weight_count();
        (fits && weights.iter().all(|weight| weight.is_finite())).then(|| Self {
            stages: shape.stages(),
            shape,
            weights,
        })
    }

    /// A network to train, from a source of standard normal numbers.
    pub fn untrained(shape: Shape, mut normal: impl FnMut() -> f32) -> Option<Self> {
        let mut weights = Vec::new();
        for stage in shape.stages() {
            let deviations = [
                (2.0 / (stage.taps * stage.inputs) as f32).sqrt(),
                0.0,
                if stage.inputs == FEATURES { 1.0 } else { 0.2 } / (stage.hidden as f32).sqrt(),
                0.0,
            ];
            for (size, deviation) in stage.sizes().into_iter().zip(deviations) {
                weights.extend((0..size).map(|_| deviation * normal()));
            }
        }
        Self::new(shape, weights)
    }

    /// Its size.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// All its weights.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// For an optimiser.
    pub fn weights_mut(&mut self) -> &mut [f32] {
        &mut self.weights
    }

    /// The logits of a whole excerpt.
    pub fn logits(&self, features: &[f32]) -> Vec<f32> {
        Stream::new(self).push(self, features.to_vec(), true)
    }

    /// Runs on a whole excerpt, and adds the gradient of a loss to `gradient`. `loss` replaces the
    /// logits with its derivatives by them.
    pub fn add_gradient(
        &self,
        features: &[f32],
        loss: impl FnOnce(&mut [f32]),
        gradient: &mut [f32],
    ) {
        let (mut values, mut kept) = (features.to_vec(), Vec::new());
        for stage in &self.stages {
            let input = [&stage.padding()[..], &values, &stage.padding()].concat();
            let hidden;
            (hidden, values) = stage.forward(&self.weights, &input);
            kept.push((input, hidden));
        }
        loss(&mut values);
        for (stage, (input, hidden)) in self.stages.iter().zip(&kept).rev() {
            values = stage.backward(&self.weights, input, hidden, &values, gradient);
        }
    }
}

/// A network running on a stream. Each stage keeps the input that it still needs, so no frame is
/// computed twice.
#[derive(Clone)]
pub(super) struct Stream {
    inputs: Vec<Vec<f32>>,
}

impl Stream {
    pub fn new(network: &Network) -> Self {
        Self {
            inputs: network.stages.iter().map(Stage::padding).collect(),
        }
    }

    /// The logits that `features` decide; all that remain if they are the `last`.
    pub fn push(&mut self, network: &Network, mut values: Vec<f32>, last: bool) -> Vec<f32> {
        for (stage, input) in network.stages.iter().zip(&mut self.inputs) {
            input.append(&mut values);
            if last {
                input.extend(stage.padding());
            }
            (_, values) = stage.forward(&network.weights, input);
            input.drain(..values.len() / stage.outputs * stage.inputs);
        }
        values
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Stage {
    /// Where its weights start.
    first: usize,
    inputs: usize,
    taps: usize,
    dilation: usize,
    hidden: usize,
    outputs: usize,
    residual: bool,
}

impl Stage {
    /// Of the convolution, its bias, the dense layer and its bias.
    fn sizes(&self) -> [usize; 4] {
        [
            self.taps * self.inputs * self.hidden,
            self.hidden,
            self.hidden * self.outputs,
            self.outputs,
        ]
    }

    fn parts(&self) -> [std::ops::Range<usize>; 4] {
        let mut end = self.first;
        self.sizes().map(|size| {
            end += size;
            end - size..end
        })
    }

    /// How many values of the input lie to each side of the frame that is computed.
    fn reach(&self) -> usize {
        self.taps / 2 * self.dilation * self.inputs
    }

    fn padding(&self) -> Vec<f32> {
        vec![0.0; self.reach()]
    }

    /// The part of the input that a tap reads.
    fn under_tap(&self, tap: usize, frames: usize) -> std::ops::Range<usize> {
        let start = tap * self.dilation * self.inputs;
        start..start + frames * self.inputs
    }

    /// The hidden values and the outputs, for each frame that has all its input.
    fn forward(&self, weights: &[f32], input: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let frames = input.len().saturating_sub(2 * self.reach()) / self.inputs;
        if frames == 0 {
            return Default::default();
        }
        let [kernels, kernel_bias, dense, dense_bias] = self.parts().map(|part| &weights[part]);
        let mut hidden = kernel_bias.repeat(frames);
        for (tap, kernel) in kernels.chunks(self.inputs * self.hidden).enumerate() {
            Matrix::new(&input[self.under_tap(tap, frames)], self.inputs)
                .add_times(Matrix::new(kernel, self.hidden), &mut hidden);
        }
        let mut output = dense_bias.repeat(frames);
        vectorised(
            #[inline(always)]
            || {
                hidden.iter_mut().for_each(|value| *value = value.max(0.0));
                if self.residual {
                    add_scaled(&mut output, &input[self.reach()..], 1.0);
                }
            },
        );
        Matrix::new(&hidden, self.hidden).add_times(Matrix::new(dense, self.outputs), &mut output);
        (hidden, output)
    }

    /// Adds to the weights' `gradient`, and returns that of the input without its padding.
    fn backward(
        &self,
        weights: &[f32],
        input: &[f32],
        hidden: &[f32],
        upstream: &[f32],
        gradient: &mut [f32],
    ) -> Vec<f32> {
        let frames = hidden.len() / self.hidden;
        let [kernels, kernel_bias, dense, dense_bias] = self.parts();
        let above = Matrix::new(upstream, self.outputs);
        Matrix::new(hidden, self.hidden)
            .transposed()
            .add_times(above, &mut gradient[dense.clone()]);
        let mut by_hidden = vec![0.0; hidden.len()];
        above.times(
            Matrix::new(&transposed(&weights[dense], self.outputs), self.hidden),
            &mut by_hidden,
        );
        let mut by_input = vec![0.0; input.len()];
        vectorised(
            #[inline(always)]
            || {
                for (slope, value) in by_hidden.iter_mut().zip(hidden) {
                    *slope = if *value > 0.0 { *slope } else { 0.0 };
                }
                for (bias, slopes) in [(kernel_bias, &by_hidden[..]), (dense_bias, upstream)] {
                    for row in slopes.chunks(bias.len()) {
                        add_scaled(&mut gradient[bias.clone()], row, 1.0);
                    }
                }
            },
        );
        let unpadded = self.reach()..input.len() - self.reach();
        if self.residual {
            by_input[unpadded.clone()].copy_from_slice(upstream);
        }
        let (size, by_hidden) = (
            self.inputs * self.hidden,
            Matrix::new(&by_hidden, self.hidden),
        );
        for (tap, start) in kernels.step_by(size).enumerate() {
            let read = self.under_tap(tap, frames);
            Matrix::new(&input[read.clone()], self.inputs)
                .transposed()
                .add_times(by_hidden, &mut gradient[start..][..size]);
            // Nothing is learnt before the first stage.
            if self.first > 0 {
                let kernel = transposed(&weights[start..][..size], self.hidden);
                by_hidden.add_times(Matrix::new(&kernel, self.inputs), &mut by_input[read]);
            }
        }
        by_input[unpadded].to_vec()
    }
}

/// A copy, since products are fastest when their right side lies in rows.
fn transposed(values: &[f32], columns: usize) -> Vec<f32> {
    let column = |column: usize| values[column..].iter().step_by(columns).copied();
    (0..columns).flat_map(column).collect()
}
