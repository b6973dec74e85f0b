//! HE-AAC as the AAC-LC that it is built on.
//!
//! The core has half the sample rate and everything below several kilohertz, which is all that
//! chords are read from. Symphonia passes over the rest, but refuses a stream that announces it.

use crate::audio::bytes::Order;

const LOW_COMPLEXITY: u128 = 2;
const BAND_REPLICATION: u128 = 5;
const PARAMETRIC_STEREO: u128 = 29;
/// In place of an index into the table of sample rates, this says that 24 bits of rate follow.
const EXPLICIT_RATE: u128 = 15;

/// The `AudioSpecificConfig` of the core, if `config` announces HE-AAC (ISO 14496-3, 1.6.2.1).
pub(super) fn core_config(config: &[u8]) -> Option<Box<[u8]>> {
    let bits = (0..16).fold(0, |bits, at| {
        bits << 8 | u128::from(Order::Big.number(config, at, 1))
    });
    let field = |start: u32, length: u32| bits << start >> (128 - length);
    let rate_length = |start| {
        if field(start, 4) == EXPLICIT_RATE {
            28
        } else {
            4
        }
    };

    let rate_and_channels = rate_length(5) + 4;
    let core_type_at = 5 + rate_and_channels + rate_length(5 + rate_and_channels);
    if ![BAND_REPLICATION, PARAMETRIC_STEREO].contains(&field(0, 5))
        || field(core_type_at, 5) != LOW_COMPLEXITY
    {
        return None;
    }
    let core = (LOW_COMPLEXITY << rate_and_channels | field(5, rate_and_channels)) << 3
        | field(core_type_at + 5, 3);
    let bytes = (5 + rate_and_channels + 3) as usize / 8;
    Some(core.to_be_bytes()[16 - bytes..].into())
}
