//! A silent mono WAV file, from time zero to the last chord's end, with a named cue for each chord.

use crate::text::one_line;
use crate::timeline::Chart;
use std::io::{self, Error, Read, Result, Write};

const RATE: u32 = 44_100;

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [
        id.as_slice(),
        &(body.len() as u32).to_le_bytes(),
        body,
        &[0][..body.len() % 2],
    ]
    .concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let frame = |seconds: f64| (seconds * f64::from(RATE)).round() as u64;
    let (mut cues, mut labels) = (words(&[chart.markers().count() as u32]), b"adtl".to_vec());
    for (id, entry) in (1..).zip(chart.markers()) {
        let at = frame(entry.start) as u32;
        cues.extend(words(&[id, at, u32::from_le_bytes(*b"data"), 0, 0, at]));
        labels.extend(chunk(
            b"labl",
            &[&words(&[id]), one_line(&entry.name).as_bytes(), &[0]].concat(),
        ));
    }
    // PCM in one channel; the rate; bytes a second; two bytes and 16 bits a frame.
    let format = chunk(
        b"fmt ",
        &words(&[1 | 1 << 16, RATE, 2 * RATE, 2 | 16 << 16]),
    );
    let tail = [chunk(b"cue ", &cues), chunk(b"LIST", &labels)].concat();
    let silence = 2 * (frame(chart.after_zero().last().map_or(0.0, |last| last.end)) + 1);
    let size = u32::try_from(silence + (12 + format.len() + tail.len()) as u64)
        .map_err(|_| Error::other("a WAV file holds at most 13 hours"))?;

    output.write_all(
        &[
            b"RIFF",
            words(&[size]).as_slice(),
            b"WAVE",
            &format,
            b"data",
            &words(&[silence as u32]),
        ]
        .concat(),
    )?;
    io::copy(&mut io::repeat(0).take(silence), output)?;
    output.write_all(&tail)
}
