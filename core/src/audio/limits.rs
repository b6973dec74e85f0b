//! What a file may state, and no more.

use std::ops::RangeInclusive;

pub(super) use crate::analyser::SAMPLE_RATES;

pub(super) const CHANNELS: RangeInclusive<usize> = 1..=64;
pub(super) const MAX_HOURS: u32 = 24;
