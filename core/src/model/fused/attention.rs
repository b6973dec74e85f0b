use super::kernel::Kernel;
use super::matrix::Matrix;
use crate::simd::{dot, exp, largest, sum, vectorised};

/// Multi-head self-attention over queries, keys and values.
pub struct Attention {
    /// The queries of an excerpt.
    pub frames: usize,
    /// Its keys and values, the last of which are those of the queries. To learn, there must be no others.
    pub heard: usize,
    pub heads: usize,
    /// 12 when a row is pitch class × channel and each head takes whole channels, else 1.
    pub classes: usize,
    pub channels: usize,
    /// For each head, what is added to the score of a key from `heard - 1` before the query to
    /// `frames - 1` after it.
    pub bias: Vec<f32>,
}

impl Attention {
    fn head_width(&self) -> usize {
        self.classes * self.channels / self.heads
    }

    fn excerpt_length(&self) -> usize {
        self.frames * self.classes * self.channels
    }

    /// Copies one head's features of an excerpt into a matrix of their own.
    fn gather(&self, excerpt: &[f32], head: usize, matrix: &mut [f32]) {
        let run = self.channels / self.heads;
        for (to, from) in matrix
            .chunks_exact_mut(run)
            .zip(excerpt.chunks_exact(self.channels))
        {
            copy_run(to, &from[head * run..][..run]);
        }
    }

    fn scatter(&self, matrix: &[f32], head: usize, excerpt: &mut [f32]) {
        let run = self.channels / self.heads;
        for (from, to) in matrix
            .chunks_exact(run)
            .zip(excerpt.chunks_exact_mut(self.channels))
        {
            copy_run(&mut to[head * run..][..run], from);
        }
    }

    /// Gathers a head's queries, keys and values, and works out its attention weights.
    fn attend(&self, inputs: [&[f32]; 3], start: usize, head: usize, work: &mut Workspace) {
        for (input, matrix) in inputs.iter().zip(&mut work.inputs) {
            self.gather(&input[start..], head, matrix);
        }
        let (frames, heard, width) = (self.frames, self.heard, self.head_width());
        let [queries, keys, _] = &work.inputs;
        Matrix::new(queries, width).times(Matrix::new(keys, width).transposed(), &mut work.weights);
        let (scale, bias) = (
            1.0 / (width as f32).sqrt(),
            &self.bias[head * (heard + frames - 1)..],
        );
        vectorised(
            #[inline(always)]
            || {
                for (query, row) in work.weights.chunks_exact_mut(heard).enumerate() {
                    for (score, bias) in row.iter_mut().zip(&bias[frames - 1 - query..]) {
                        *score = *score * scale + bias;
                    }
                    let most = largest(row);
                    for score in row.iter_mut() {
                        *score = exp(*score - most);
                    }
                    let share = 1.0 / sum(row);
                    for score in row.iter_mut() {
                        *score *= share;
                    }
                }
            },
        );
    }

    fn workspace(&self) -> Workspace {
        let matrix = |rows: usize| vec![0.0; rows * self.head_width()];
        Workspace {
            inputs: [self.frames, self.heard, self.heard].map(matrix),
            weights: vec![0.0; self.frames * self.heard],
            result: matrix(self.frames),
        }
    }
}

/// Tied heads have runs of four or eight, for which a call to `memcpy` costs more than the copy.
#[inline(always)]
fn copy_run(to: &mut [f32], from: &[f32]) {
    match from.len() {
        4 => to[..4].copy_from_slice(&from[..4]),
        8 => to[..8].copy_from_slice(&from[..8]),
        _ => to.copy_from_slice(from),
    }
}

struct Workspace {
    inputs: [Vec<f32>; 3],
    weights: Vec<f32>,
    result: Vec<f32>,
}

impl Kernel<3> for Attention {
    fn forward(&self, inputs: [&[f32]; 3], output: &mut [f32]) {
        let mut work = self.workspace();
        for start in (0..output.len()).step_by(self.excerpt_length()) {
            for head in 0..self.heads {
                self.attend(inputs, start, head, &mut work);
                let values = Matrix::new(&work.inputs[2], self.head_width());
                Matrix::new(&work.weights, self.heard).times(values, &mut work.result);
                self.scatter(&work.result, head, &mut output[start..]);
            }
        }
    }

    fn backward(
        &self,
        inputs: [&[f32]; 3],
        upstream: &[f32],
        [d_queries, d_keys, d_values]: [&mut [f32]; 3],
    ) {
        let (frames, width) = (self.frames, self.head_width());
        let scale = 1.0 / (width as f32).sqrt();
        let mut work = self.workspace();
        let (mut d_output, mut d_scores) = (work.result.clone(), work.weights.clone());
        for start in (0..upstream.len()).step_by(self.excerpt_length()) {
            for head in 0..self.heads {
                self.attend(inputs, start, head, &mut work);
                let [queries, keys, values] = work.inputs.each_ref().map(|m| Matrix::new(m, width));
                self.gather(&upstream[start..], head, &mut d_output);
                let d_output = Matrix::new(&d_output, width);
                d_output.times(values.transposed(), &mut d_scores);
                vectorised(
                    #[inline(always)]
                    || {
                        for (row, weights) in d_scores
                            .chunks_exact_mut(frames)
                            .zip(work.weights.chunks_exact(frames))
                        {
                            let mean = dot(row, weights);
                            for (d_score, weight) in row.iter_mut().zip(weights) {
                                *d_score = (*d_score - mean) * weight * scale;
                            }
                        }
                    },
                );
                let d_scores = Matrix::new(&d_scores, frames);
                for (left, right, gradient) in [
                    (d_scores, keys, &mut *d_queries),
                    (d_scores.transposed(), queries, &mut *d_keys),
                    (
                        Matrix::new(&work.weights, frames).transposed(),
                        d_output,
                        &mut *d_values,
                    ),
                ] {
                    left.times(right, &mut work.result);
                    self.scatter(&work.result, head, &mut gradient[start..]);
                }
            }
        }
    }
}
