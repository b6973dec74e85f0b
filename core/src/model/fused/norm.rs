use super::kernel::Kernel;
use crate::simd::{dot, sum, vectorised};

/// Normalises each row, then applies a gain and a bias.
pub struct LayerNorm;

impl LayerNorm {
    pub const EPSILON: f32 = 1e-5;
}

/// Writes `row` less its mean, and returns the factor that gives it unit variance.
#[inline(always)]
fn centre(row: &[f32], centred: &mut [f32]) -> f32 {
    let mean = sum(row) / row.len() as f32;
    for (centred, x) in centred.iter_mut().zip(row) {
        *centred = x - mean;
    }
    1.0 / (dot(centred, centred) / row.len() as f32 + LayerNorm::EPSILON).sqrt()
}

impl Kernel<3> for LayerNorm {
    fn forward(&self, [input, gain, bias]: [&[f32]; 3], output: &mut [f32]) {
        vectorised(
            #[inline(always)]
            || {
                for (x, y) in input
                    .chunks_exact(gain.len())
                    .zip(output.chunks_exact_mut(gain.len()))
                {
                    let scale = centre(x, y);
                    for ((y, gain), bias) in y.iter_mut().zip(gain).zip(bias) {
                        *y = *y * scale * gain + bias;
                    }
                }
            },
        );
    }

    fn backward(
        &self,
        [input, gain, _]: [&[f32]; 3],
        upstream: &[f32],
        [d_input, d_gain, d_bias]: [&mut [f32]; 3],
    ) {
        let width = gain.len();
        let mut centred = vec![0.0; width];
        vectorised(
            #[inline(always)]
            || {
                let rows = input.chunks_exact(width).zip(upstream.chunks_exact(width));
                for ((x, dy), dx) in rows.zip(d_input.chunks_exact_mut(width)) {
                    let scale = centre(x, &mut centred);
                    for ((d_gain, dy), centred) in d_gain.iter_mut().zip(dy).zip(&centred) {
                        *d_gain += dy * centred * scale;
                    }
                    for (((dx, d_bias), dy), gain) in
                        dx.iter_mut().zip(&mut *d_bias).zip(dy).zip(gain)
                    {
                        *d_bias += dy;
                        *dx = dy * gain;
                    }
                    let mean = sum(dx) / width as f32;
                    let along = dot(dx, &centred) * scale * scale / width as f32;
                    for (dx, centred) in dx.iter_mut().zip(&centred) {
                        *dx = (*dx - mean - centred * along) * scale;
                    }
                }
            },
        );
    }
}
