use super::kernel::Kernel;
use crate::simd::{exp, sigmoid, vectorised};

#[derive(Clone, Copy)]
pub enum Activation {
    Silu,
    Gelu,
}

/// Both activations are `x × gate(x)`. These give the gate and its slope.
#[inline(always)]
fn logistic(x: f32) -> (f32, f32) {
    let gate = sigmoid(x);
    (gate, gate * (1.0 - gate))
}

/// The normal distribution by Abramowitz and Stegun 26.2.17, good to 1e-7.
#[inline(always)]
fn normal(x: f32) -> (f32, f32) {
    let density = 0.398_942_3 * exp(-0.5 * x * x);
    let t = 1.0 / (1.0 + 0.231_641_9 * x.abs());
    let series = 1.781_477_9 + t * (-1.821_255_9 + t * 1.330_274_5);
    let tail = density * t * (0.319_381_53 + t * (-0.356_563_78 + t * series));
    (if x > 0.0 { 1.0 - tail } else { tail }, density)
}

fn gated(gate: impl Fn(f32) -> (f32, f32), input: &[f32], output: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            for (y, x) in output.iter_mut().zip(input) {
                *y = x * gate(*x).0;
            }
        },
    );
}

fn gated_gradient(
    gate: impl Fn(f32) -> (f32, f32),
    input: &[f32],
    upstream: &[f32],
    gradient: &mut [f32],
) {
    vectorised(
        #[inline(always)]
        || {
            for ((dx, x), dy) in gradient.iter_mut().zip(input).zip(upstream) {
                let (open, slope) = gate(*x);
                *dx = dy * (open + x * slope);
            }
        },
    );
}

// The choice is made outside the loops: inside, the compiler would compute both and pick one.
impl Kernel<1> for Activation {
    fn forward(&self, [input]: [&[f32]; 1], output: &mut [f32]) {
        match self {
            Self::Silu => gated(logistic, input, output),
            Self::Gelu => gated(normal, input, output),
        }
    }

    fn backward(&self, [input]: [&[f32]; 1], upstream: &[f32], [gradient]: [&mut [f32]; 1]) {
        match self {
            Self::Silu => gated_gradient(logistic, input, upstream, gradient),
            Self::Gelu => gated_gradient(normal, input, upstream, gradient),
        }
    }
}

/// Values times the sigmoid of gates.
pub struct Glu;

impl Kernel<2> for Glu {
    fn forward(&self, [values, gates]: [&[f32]; 2], output: &mut [f32]) {
        vectorised(
            #[inline(always)]
            || {
                for ((y, value), gate) in output.iter_mut().zip(values).zip(gates) {
                    *y = value * sigmoid(*gate);
                }
            },
        );
    }

    fn backward(
        &self,
        [values, gates]: [&[f32]; 2],
        upstream: &[f32],
        [d_values, d_gates]: [&mut [f32]; 2],
    ) {
        vectorised(
            #[inline(always)]
            || {
                let inputs = values.iter().zip(gates).zip(upstream);
                for (((value, gate), dy), (d_value, d_gate)) in
                    inputs.zip(d_values.iter_mut().zip(d_gates))
                {
                    let open = sigmoid(*gate);
                    *d_value = dy * open;
                    *d_gate = dy * value * open * (1.0 - open);
                }
            },
        );
    }
}

/// The first input plus this multiple of the second.
pub struct AddScaled(pub f32);

impl Kernel<2> for AddScaled {
    fn forward(&self, [a, b]: [&[f32]; 2], output: &mut [f32]) {
        let scale = self.0;
        vectorised(
            #[inline(always)]
            || {
                for ((y, a), b) in output.iter_mut().zip(a).zip(b) {
                    *y = a + b * scale;
                }
            },
        );
    }

    fn backward(&self, _: [&[f32]; 2], upstream: &[f32], [d_a, d_b]: [&mut [f32]; 2]) {
        d_a.copy_from_slice(upstream);
        crate::simd::add_scaled(d_b, upstream, self.0);
    }
}
