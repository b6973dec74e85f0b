//! Puts a FLAC file's STREAMINFO right by its first frame.
//!
//! Encoders that stream, and tools that cut or convert, fill it in carelessly. The frames repeat
//! what matters under a checksum, but Symphonia drops each one that differs from STREAMINFO.

use std::fs::File;
use std::io;

use symphonia::core::checksum::Crc8Ccitt;
use symphonia::core::io::Monitor;

use crate::audio::bytes::{MAX_CHUNKS, Order, read_range};
use crate::audio::mended::Mended;

/// The part of STREAMINFO before its MD5 sum.
const INFO_BYTES: u64 = 18;
const MIN_BLOCK_FRAMES: u64 = 16;
/// By their code in a frame. Zero leaves it to STREAMINFO.
const SAMPLE_RATES: [u64; 12] = [
    0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
];
const SAMPLE_BITS: [u64; 8] = [0, 8, 12, 0, 16, 20, 24, 32];

/// A file that is no FLAC is read as it is.
pub(super) fn mended(file: File) -> io::Result<Mended> {
    let replacement = stream_info(&file)?;
    let mut mended = Mended::whole(file)?;
    if let Some((offset, info)) = replacement {
        mended.replace(offset, &info);
    }
    Ok(mended)
}

/// Where STREAMINFO is, and what it should be.
fn stream_info(file: &File) -> io::Result<Option<(u64, Vec<u8>)>> {
    let start = match &read_range(file, 0..10)?[..] {
        [b'I', b'D', b'3', _, _, _, size @ ..] => {
            10 + (size.iter()).fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7f))
        }
        _ => 0,
    };
    let head = read_range(file, start..start + 8 + INFO_BYTES)?;
    if !head.starts_with(b"fLaC") || Order::Big.number(&head, 4, 4) & 0x7fff_ffff != 34 {
        return Ok(None);
    }
    let mut next = start + 4;
    for _ in 0..MAX_CHUNKS {
        let block = Order::Big.number(&read_range(file, next..next + 4)?, 0, 4);
        next += 4 + (block & 0xff_ffff);
        if block >> 31 == 1 {
            break;
        }
    }
    let info = corrected(&head[8..], &read_range(file, next..next + 16)?);
    Ok(info.map(|info| (start + 8, info)))
}

/// `None` unless `frame` begins with a sound frame header.
fn corrected(info: &[u8], frame: &[u8]) -> Option<Vec<u8>> {
    let [0xff, sync @ (0xf8 | 0xf9), sizes, layout, number, ..] = *frame else {
        return None;
    };
    let mut end = 4 + (number.leading_ones() as usize).max(1);
    let mut trailing = |width| {
        end += width;
        Order::Big.number(frame, end - width, width)
    };
    let block_frames = match sizes >> 4 {
        0 => return None,
        1 => 192,
        code @ 2..=5 => 144 << code,
        code @ 6..=7 => trailing(usize::from(code) - 5) + 1,
        code => 1 << code,
    };
    let sample_rate = match sizes & 15 {
        12 => 1000 * trailing(1),
        13 => trailing(2),
        14 => 10 * trailing(2),
        code => *SAMPLE_RATES.get(usize::from(code))?,
    };
    let mut checksum = Crc8Ccitt::new(0);
    checksum.process_buf_bytes(frame.get(..end)?);
    if checksum.crc() != *frame.get(end)? {
        return None;
    }

    let channels_less_one = match layout >> 4 {
        code @ ..8 => u64::from(code),
        _ => 1,
    };
    let bits_less_one = SAMPLE_BITS[usize::from(layout >> 1 & 7)].checked_sub(1);
    let stated = Order::Big.number(info, 10, 8);
    let format = if sample_rate > 0 {
        sample_rate
    } else {
        stated >> 44
    } << 44
        | channels_less_one << 41
        | bits_less_one.unwrap_or(stated >> 36 & 31) << 36
        | stated & ((1 << 36) - 1);
    // Symphonia tells blocks of one size from blocks of many by whether these two are equal.
    let block_bounds = match sync {
        0xf8 => [block_frames.clamp(MIN_BLOCK_FRAMES, 0xffff) as u16; 2],
        _ => [MIN_BLOCK_FRAMES as u16, 0xffff],
    };
    let unknown_frame_sizes = [0; 6];
    let block_bounds = block_bounds.map(u16::to_be_bytes);
    Some(
        [
            block_bounds.as_flattened(),
            &unknown_frame_sizes,
            &format.to_be_bytes(),
        ]
        .concat(),
    )
}
