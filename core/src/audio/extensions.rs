//! Which files of a folder are audio.

use std::path::Path;

/// The usual extensions of files that hold audio, in lower case.
///
/// The last few are of formats that are not read: an error that names the format serves better
/// than a song that is passed over without a word.
pub const EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "flac", "mp3", "mp2", "aac",
    "ogg", "oga", "opus", "m4a", "m4b", "mp4", "mov", "mka", "mkv", "webm", "weba", "wma", "wv",
    "ape",
];

/// Whether a path ends in one of [`EXTENSIONS`], in any case. This is for choosing among the files
/// of a folder; reading goes by content alone.
pub fn has_audio_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}
