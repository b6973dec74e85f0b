//! Lets the samples settle what their header leaves open: how wide they are, and where in a wider
//! slot they lie.

use std::io::{self, Cursor, Read};

use super::pcm::{Kind, Pcm};
use crate::audio::error::AudioError;

/// About this much sound is looked at.
const EVIDENCE_BYTES: usize = 1 << 18;
/// The search for sound gives up here, so that an endless pipe of zeros ends in an error later.
const MAX_SILENT_BYTES: u64 = 1 << 30;
/// White noise, which is what samples read at the wrong width become, measures 1.3 or more.
const MAX_ROUGHNESS: f64 = 0.9;

/// The right reading of the `bytes` that `input` holds, and what was read from it to find that.
pub fn settle(
    stated: Pcm,
    channels: usize,
    input: &mut impl Read,
    bytes: u64,
) -> Result<(Pcm, Box<dyn Read + Send>), AudioError> {
    let packed = Pcm::packed(stated.kind, stated.order, stated.bits);
    let (mut silent_bytes, mut evidence) = (0, Vec::new());
    let mut settled = stated;
    if packed.width != stated.width || may_hide_floats(stated) {
        // Either reading must find the start of a frame at the start of the evidence.
        let step = channels * stated.width * packed.width.clamp(1, 8);
        let step = EVIDENCE_BYTES.next_multiple_of(step.max(1)) as u64;
        let mut input = input.take(bytes);
        while input.by_ref().take(step).read_to_end(&mut evidence)? > 0 {
            if silent_bytes >= MAX_SILENT_BYTES || evidence.iter().any(|&byte| byte != 0) {
                // The sound may begin at the very end of the first step.
                input.take(step).read_to_end(&mut evidence)?;
                settled = reading(stated, packed, channels, &evidence)?;
                break;
            }
            silent_bytes += evidence.len() as u64;
            evidence.clear();
        }
    }
    let consumed = io::repeat(0).take(silent_bytes);
    Ok((settled, Box::new(consumed.chain(Cursor::new(evidence)))))
}

fn reading(stated: Pcm, packed: Pcm, channels: usize, bytes: &[u8]) -> Result<Pcm, AudioError> {
    if let Some(found) = floats(stated, bytes).or_else(|| padded(stated, packed, bytes)) {
        return Ok(found);
    }
    if !stated.contradictory {
        return Ok(stated);
    }
    [packed, stated]
        .into_iter()
        .filter(|pcm| pcm.is_readable())
        .map(|pcm| (roughness(pcm, channels, bytes), pcm))
        .filter(|(roughness, _)| *roughness < MAX_ROUGHNESS)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, pcm)| pcm)
        .or(stated.likely_packed.then_some(packed))
        .ok_or_else(|| {
            AudioError::Damaged(format!(
                "its header states {}-bit samples of {} bytes each, and the samples do not show which is right",
                stated.bits, stated.width
            ))
        })
}

fn may_hide_floats(pcm: Pcm) -> bool {
    matches!(pcm.kind, Kind::Signed | Kind::ByWidth) && pcm.width == 4
}

/// Cool Edit and early Audition wrote floats under the tag for integers, at the integers' scale.
fn floats(stated: Pcm, bytes: &[u8]) -> Option<Pcm> {
    if !may_hide_floats(stated) {
        return None;
    }
    let mut peak = 0f32;
    for slot in bytes.chunks_exact(4) {
        let size = f32::from_bits(stated.order.number(slot, 0, 4) as u32).abs();
        // Read as floats, integers near zero are vanishingly small or no numbers at all.
        if size != 0.0 && !(1e-20..1e8).contains(&size) {
            return None;
        }
        peak = peak.max(size);
    }
    let full_scale = match stated.bits {
        _ if peak <= 4.0 => 1,
        24 => 1 << 23,
        _ => 1 << 15,
    };
    Some(Pcm {
        kind: Kind::Float,
        gain: 1.0 / full_scale as f32,
        ..stated
    })
}

/// The reading in which the spare bytes of every slot are padding, if there is one.
fn padded(stated: Pcm, packed: Pcm, bytes: &[u8]) -> Option<Pcm> {
    if stated.kind == Kind::Float || !(1..stated.width).contains(&packed.width) {
        return None;
    }
    let (used, spare) = (8 * packed.width, 8 * (stated.width - packed.width));
    let slots = bytes
        .chunks_exact(stated.width)
        .map(|slot| stated.order.number(slot, 0, stated.width));
    let all = |holds: &dyn Fn(u64) -> bool| slots.clone().all(holds);
    let ones = |count: usize| (1u64 << count) - 1;
    if all(&|slot| slot & ones(spare) == 0) {
        Some(stated)
    } else if all(&|slot| [0, ones(spare + 1)].contains(&(slot >> (used - 1)))) {
        // A gain, unlike a shift, does not wrap round if the spare bytes come into use later.
        Some(Pcm {
            gain: (1u64 << spare) as f32,
            ..stated
        })
    } else if all(&|slot| slot >> used == 0) {
        Some(Pcm {
            unused_bits: spare as u32,
            ..stated
        })
    } else {
        None
    }
}

/// The mean step from sample to sample, against their mean size. Music moves in small steps.
fn roughness(pcm: Pcm, channels: usize, bytes: &[u8]) -> f64 {
    let mut planes = Vec::new();
    pcm.decode(bytes, channels, &mut planes);
    let (mut steps, mut sizes) = (0.0, 0.0);
    for pair in planes.iter().flat_map(|plane| plane.windows(2)) {
        steps += (f64::from(pair[1]) - f64::from(pair[0])).abs();
        sizes += f64::from(pair[1]).abs();
    }
    steps / sizes
}
