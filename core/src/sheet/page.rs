//! The page that a sheet is set on.

use crate::text::one_line;
use unicode_normalization::UnicodeNormalization;

pub const BARS_PER_LINE: usize = 4;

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
    pub(super) fn heading(&self) -> String {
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
    pub(super) fn points(self) -> (f32, f32) {
        match self {
            Self::A4 => (595.276, 841.89),
            Self::Letter => (612.0, 792.0),
        }
    }
}
