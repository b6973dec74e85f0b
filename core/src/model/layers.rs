//! The layers of every encoder, each in its fused form and in stock candle operations.

use super::build::{Pass, Scope, Start};
use super::fused::{self, Activation, apply1, apply2, apply3};
use crate::simd::LANES;
use candle_core::{DType, Result, Tensor};
use candle_nn::ops::{layer_norm_slow, sigmoid};

pub enum Linear {
    /// Weights are inputs × outputs.
    Dense {
        weights: Tensor,
        bias: Tensor,
    },
    Tied {
        spectrum: Tensor,
        bias: Tensor,
    },
}

impl Linear {
    pub fn new(scope: &Scope, inputs: usize, outputs: usize) -> Result<Self> {
        let (classes, start) = (scope.classes, Start::Uniform(1.0 / (inputs as f32).sqrt()));
        let (inputs, outputs) = (inputs / classes, outputs / classes);
        let bias = scope.get("bias", &[outputs], Start::Constant(0.0))?;
        if classes == 1 {
            return Ok(Self::Dense {
                weights: scope.get("weight", &[inputs, outputs], start)?,
                bias,
            });
        }
        let by_interval = scope.get("weight", &[12, inputs, outputs], start)?;
        if scope.fused && inputs.is_multiple_of(LANES) && outputs.is_multiple_of(LANES) {
            return Ok(Self::Tied {
                spectrum: fused::spectrum_of_weights(&by_interval)?,
                bias,
            });
        }
        let intervals: Vec<u32> = (0..144).map(|at| (12 + at / 12 - at % 12) % 12).collect();
        let blocks = by_interval.index_select(&Tensor::new(intervals, bias.device())?, 0)?;
        let weights = blocks.reshape((12, 12, inputs, outputs))?.transpose(1, 2)?;
        Ok(Self::Dense {
            weights: weights.reshape((12 * inputs, 12 * outputs))?,
            bias: scope.spread(&bias)?,
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        match self {
            Self::Dense { weights, bias } if pass.fused => {
                let kernel = fused::Dense {
                    outputs: bias.dims1()?,
                    input_learns: x.track_op(),
                };
                apply3(kernel, x, weights, bias)
            }
            Self::Dense { weights, bias } => x.matmul(weights)?.broadcast_add(bias),
            Self::Tied { spectrum, bias } => {
                let kernel = fused::Tied {
                    inputs: x.dim(1)? / 12,
                    outputs: bias.dims1()?,
                };
                apply3(kernel, x, spectrum, bias)
            }
        }
    }
}

/// Layer norm or batch norm. candle-nn's batch norm updates its statistics in place, so shards
/// that run side by side would race.
pub struct Norm {
    gain: Tensor,
    bias: Tensor,
    running: Option<Running>,
}

struct Running {
    path: String,
    mean: Tensor,
    variance: Tensor,
}

impl Norm {
    pub fn layer(scope: &Scope, width: usize) -> Result<Self> {
        let get = |name, value| {
            scope.spread(&scope.get(name, &[width / scope.classes], Start::Constant(value))?)
        };
        Ok(Self {
            gain: get("gain", 1.0)?,
            bias: get("bias", 0.0)?,
            running: None,
        })
    }

    pub fn batch(scope: &Scope, width: usize) -> Result<Self> {
        let get = |name, value| {
            scope
                .get(name, &[width], Start::Statistic(value))?
                .to_dtype(DType::F32)
        };
        let running = Running {
            path: scope.path.clone(),
            mean: get("mean", 0.0)?,
            variance: get("variance", 1.0)?,
        };
        Ok(Self {
            running: Some(running),
            ..Self::layer(scope, width)?
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let Some(running) = &self.running else {
            return if pass.fused {
                apply3(fused::LayerNorm, x, &self.gain, &self.bias)
            } else {
                // The quick `layer_norm` passes no gradient.
                layer_norm_slow(x, &self.gain, &self.bias, fused::LayerNorm::EPSILON)
            };
        };
        // Half precision cannot hold a sum of squares.
        let x = x.to_dtype(DType::F32)?;
        let (variance, centred) = match pass.training {
            None => (running.variance.clone(), x.broadcast_sub(&running.mean)?),
            Some(training) => {
                let mean = x.mean(0)?;
                let centred = x.broadcast_sub(&mean)?;
                let variance = centred.sqr()?.mean(0)?;
                training.observe(&format!("{}mean", running.path), mean.detach());
                training.observe(&format!("{}variance", running.path), variance.detach());
                (variance, centred)
            }
        };
        let deviation = (variance + f64::from(fused::LayerNorm::EPSILON))?.sqrt()?;
        let normal = centred
            .broadcast_div(&deviation)?
            .to_dtype(self.gain.dtype())?;
        normal.broadcast_mul(&self.gain)?.broadcast_add(&self.bias)
    }
}

/// A convolution over time for each feature. candle's grouped `conv1d` is very slow.
pub struct Depthwise {
    weights: Tensor,
    bias: Tensor,
}

impl Depthwise {
    pub fn new(scope: &Scope, width: usize, taps: usize) -> Result<Self> {
        let channels = width / scope.classes;
        let weights = scope.get(
            "weight",
            &[taps, channels],
            Start::Uniform(1.0 / (taps as f32).sqrt()),
        )?;
        let bias = scope.get("bias", &[channels], Start::Constant(0.0))?;
        Ok(Self {
            weights: scope.spread(&weights)?,
            bias: scope.spread(&bias)?,
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let taps = self.weights.dim(0)?;
        if pass.fused {
            return pass.along_time(x, taps / 2, |x, frames| {
                apply3(fused::Depthwise { frames }, x, &self.weights, &self.bias)
            });
        }
        let padded = pass.by_excerpt(x)?.pad_with_zeros(1, taps / 2, taps / 2)?;
        let mut sum = self.bias.clone();
        for tap in 0..taps {
            sum = padded
                .narrow(1, tap, pass.frames)?
                .broadcast_mul(&self.weights.get(tap)?)?
                .broadcast_add(&sum)?;
        }
        sum.reshape(x.shape())
    }
}

pub fn activate(x: &Tensor, activation: Activation, pass: Pass) -> Result<Tensor> {
    match activation {
        _ if pass.fused => apply1(activation, x),
        // `Tensor::silu` takes the exponential of its input, which overflows half precision.
        Activation::Silu => x * sigmoid(x)?,
        Activation::Gelu => x.gelu_erf(),
    }
}

pub fn glu(values: &Tensor, gates: &Tensor, pass: Pass) -> Result<Tensor> {
    if pass.fused {
        apply2(fused::Glu, values, gates)
    } else {
        values * sigmoid(gates)?
    }
}

/// `a + scale × b`
pub fn add_scaled(a: &Tensor, b: &Tensor, scale: f32, pass: Pass) -> Result<Tensor> {
    if pass.fused {
        apply2(fused::AddScaled(scale), a, b)
    } else {
        a + (b * f64::from(scale))?
    }
}
