//! Lead sheets: a [`Chart`] in bars, as MusicXML, as a ChordPro grid or as a PDF.
//!
//! A chart without a grid gets bars of two seconds, and its sheet says so.

mod chordpro;
pub mod fonts;
mod measure;
mod musicxml;
mod page;
mod pdf;
mod symbol;

pub use page::{Page, Paper};
pub use symbol::{split_name, with_accidentals};

use crate::timeline::Chart;
use std::io::{Result, Write};

/// Writes one staff of slashes under chord symbols, for a notation program.
pub fn musicxml(chart: &Chart, page: &Page, output: &mut dyn Write) -> Result<()> {
    musicxml::write(&measure::Sheet::new(chart, page), output)
}

/// Writes a ChordPro song that is one grid, with a cell for each beat.
pub fn chordpro(chart: &Chart, page: &Page, output: &mut dyn Write) -> Result<()> {
    chordpro::write(&measure::Sheet::new(chart, page), output)
}

/// Writes pages to play from, with four bars to a line and repeats folded.
pub fn pdf(chart: &Chart, page: &Page, output: &mut dyn Write) -> Result<()> {
    pdf::write(&measure::Sheet::new(chart, page), output)
}
