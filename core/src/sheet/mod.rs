//! Lead sheets: a [`Chart`] in bars, as MusicXML, as a ChordPro grid or as a PDF.
//!
//! A chart without a grid gets bars of two seconds, and its sheet says so.

mod chordpro;
pub mod fonts;
mod measure;
mod musicxml;
mod pdf;
mod symbol;

pub use symbol::{split_name, with_accidentals};

use crate::text::one_line;
use crate::timeline::Chart;
use std::io::{Result, Write};
use unicode_normalization::UnicodeNormalization;

const BARS_PER_LINE: usize = 4;

/// What a sheet needs besides the music.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// Any text. Without one the sheet is called "Chords".
    pub title: String,
    /// For the PDF and MusicXML.
    pub paper: Paper,
}

impl Page {
    /// An A4 page.
    pub fn titled(title: &str) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// File names on macOS have their accents as separate characters, which our font lacks.
    fn heading(&self) -> String {
        match one_line(&self.title).trim() {
            "" => "Chords".into(),
            title => title.nfc().collect(),
        }
    }
}

/// A size of paper, upright.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 210 by 297 mm.
    #[default]
    A4,
    /// 8½ by 11 inches.
    Letter,
}

impl Paper {
    /// The width and the height, in 72nds of an inch.
    fn points(self) -> (f32, f32) {
        match self {
            Self::A4 => (595.276, 841.89),
            Self::Letter => (612.0, 792.0),
        }
    }
}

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
