//! The fonts of the PDF and of the plugin's editor, as OpenType files.

/// Inter Medium: Latin, Greek and Cyrillic.
pub static MEDIUM: &[u8] = include_bytes!("../../../assets/fonts/Inter-Medium.otf");
/// Inter Bold: the same characters.
pub static BOLD: &[u8] = include_bytes!("../../../assets/fonts/Inter-Bold.otf");
/// ♭ and ♯, and ◻ for any character that no font has.
pub static ACCIDENTALS: &[u8] = include_bytes!("../../../assets/fonts/Accidentals.ttf");

pub(super) const MISSING: char = '◻';
