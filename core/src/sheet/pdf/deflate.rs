//! Packs a stream for PDF's `FlateDecode`.

use flate2::write::ZlibEncoder;
use std::io::{Result, Write};

pub fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}
