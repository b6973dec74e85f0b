//! The headers of audio files. Each kind gives either plain blocks, or packets through Symphonia
//! with what that needs to be told.

mod aiff;
mod caf;
mod flac;
mod matroska;
mod mp4;
mod signature;
mod wav;
mod wave_format;

use super::encoded;
use super::error::AudioError;
use super::input::Input;
use super::mended::Mended;
use super::packets::Hints;
use super::source::Opened;
use signature::Signature;

/// How much of a file is looked at to tell its format.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) fn open(mut input: Input) -> Opened {
    let head = input.peek(HEAD_BYTES)?;
    if head.is_empty() {
        return Err(AudioError::Empty);
    }
    match Signature::of(&head) {
        Signature::Unsupported(name) => Err(AudioError::Unsupported(name.into())),
        Signature::Wav => wav::open(input),
        Signature::Aiff => aiff::open(input.into_file()?),
        Signature::Caf => caf::open(input.into_file()?),
        Signature::Mp4 => mp4::open(input.into_file()?),
        Signature::Matroska => matroska::open(input.into_file()?),
        Signature::Encoded => encoded::open(flac::mended(input.into_file()?)?, Hints::default()),
        Signature::Unknown if encoded::begins_within(&head) => {
            let hints = Hints {
                unmarked: true,
                ..Hints::default()
            };
            encoded::open(Mended::whole(input.into_file()?)?, hints)
        }
        Signature::Unknown => Err(AudioError::NotAudio),
    }
}
