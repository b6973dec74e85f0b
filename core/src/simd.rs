//! Vector arithmetic that picks its instructions at run time, so one binary suits every processor.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

pub const LANES: usize = 16;

/// Runs `work` compiled for the widest vectors of this processor. Only inlined code is compiled
/// that way, so the closure and what it calls are marked `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Numbers that the compiler keeps in vector registers.
#[derive(Clone, Copy, Default)]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load(from: &[f32]) -> Self {
        Self(from[..LANES].as_chunks().0[0])
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f32]) {
        to[..LANES].copy_from_slice(&self.0);
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        let half: [f32; 8] = from_fn(|lane| self.0[lane] + self.0[lane + 8]);
        let quarter: [f32; 4] = from_fn(|lane| half[lane] + half[lane + 4]);
        (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
    }
}

macro_rules! lanewise {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }

        impl $trait<f32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(Self([other; LANES]))
            }
        }
    };
}
lanewise!(Add, add);
lanewise!(Sub, sub);
lanewise!(Mul, mul);

#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut lanes = Lanes::default();
    for (a, b) in a.iter().zip(b) {
        lanes = lanes + Lanes(*a) * Lanes(*b);
    }
    let mut total = lanes.sum();
    for (a, b) in a_rest.iter().zip(b_rest) {
        total += a * b;
    }
    total
}

#[inline(always)]
pub fn sum(values: &[f32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut lanes = Lanes::default();
    for chunk in chunks {
        lanes = lanes + Lanes(*chunk);
    }
    lanes.sum() + rest.iter().sum::<f32>()
}

#[inline(always)]
pub fn largest(values: &[f32]) -> f32 {
    // Integers vectorise where floats, with their rules for NaN, do not. This mapping keeps the
    // order, and is its own inverse.
    let ordered = |bits: i32| bits ^ ((bits >> 31) & i32::MAX);
    let mut most = ordered(f32::NEG_INFINITY.to_bits().cast_signed());
    for value in values {
        most = most.max(ordered(value.to_bits().cast_signed()));
    }
    f32::from_bits(ordered(most).cast_unsigned())
}

/// `to += from * scale`
#[inline(always)]
pub fn add_scaled(to: &mut [f32], from: &[f32], scale: f32) {
    // Left to itself, the compiler vectorises only runs of 64 or more.
    let from = &from[..to.len()];
    let ((to, to_rest), (from, from_rest)) =
        (to.as_chunks_mut::<LANES>(), from.as_chunks::<LANES>());
    for (to, from) in to.iter_mut().zip(from) {
        *to = (Lanes(*to) + Lanes(*from) * scale).0;
    }
    for (to, from) in to_rest.iter_mut().zip(from_rest) {
        *to += from * scale;
    }
}

/// e to the `x`, without the library call that would stop a loop from being vectorised. It
/// saturates at ±30, which keeps slow subnormal numbers out of what follows.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding 1.5 × 2²³ leaves the nearest integer in the low bits.
    const ROUND: f32 = 12_582_912.0;
    let power = x.clamp(-30.0, 30.0) * std::f32::consts::LOG2_E;
    let rounded = power + ROUND;
    let r = (power - (rounded - ROUND)) * std::f32::consts::LN_2;
    let tail = 1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0)));
    let series = 1.0 + r * (1.0 + r * (0.5 + r * tail));
    f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// The natural logarithm of a positive, normal number, likewise without the library call.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    // x is 2ⁿ times a number between √½ and √2.
    let lowest = std::f32::consts::FRAC_1_SQRT_2.to_bits().cast_signed();
    let power = (x.to_bits().cast_signed() - lowest) >> 23;
    let rest = f32::from_bits((x.to_bits().cast_signed() - (power << 23)).cast_unsigned());
    let r = (rest - 1.0) / (rest + 1.0);
    let square = r * r;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0)));
    power as f32 * std::f32::consts::LN_2 + r * series
}

#[inline(always)]
pub fn sigmoid(x: f32) -> f32 {
    1.0 / (1.0 + exp(-x))
}

#[cfg(test)]
mod tests {
    #[test]
    fn ln_agrees_with_the_standard_library() {
        for step in -2000..2000 {
            let x = (step as f32 / 300.0).exp();
            assert!((super::ln(x) - x.ln()).abs() < 1e-6, "{x}");
        }
    }

    #[test]
    fn exp_agrees_with_the_standard_library() {
        for step in -2900..2900 {
            let x = step as f32 / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 4e-6, "{x}");
        }
    }
}
