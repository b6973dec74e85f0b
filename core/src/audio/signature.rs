//! Tells a file's format from its first bytes.

/// What a file's first bytes say it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Signature {
    Wav,
    Mp4,
    Aiff,
    Caf,
    Matroska,
    /// Another container that Symphonia reads.
    Encoded,
    Unsupported(&'static str),
    /// Perhaps MPEG audio, which has no signature and may follow any amount of junk.
    Unknown,
}

use Signature::{Aiff, Caf, Encoded, Matroska, Mp4, Unsupported, Wav};

/// Offset, bytes and meaning. The first match counts.
const SIGNATURES: &[(usize, &[u8], Signature)] = &[
    (0, b"RIFX", Unsupported("big-endian WAV (RIFX)")),
    (8, b"WAVE", Wav),
    (24, b"wave\xf3\xac\xd3\x11", Wav),
    (4, b"ftyp", Mp4),
    (8, b"AIFF", Aiff),
    (8, b"AIFC", Aiff),
    (0, b"caff", Caf),
    (0, b"fLaC", Encoded),
    (0, b"ID3", Encoded),
    (28, b"OpusHead", Unsupported("Opus")),
    (28, b"Speex   ", Unsupported("Speex")),
    (0, b"OggS", Encoded),
    (0, b"\x1a\x45\xdf\xa3", Matroska),
    (
        0,
        b"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
        Unsupported("WMA (Windows Media)"),
    ),
    (0, b"wvpk", Unsupported("WavPack")),
    (0, b"MAC ", Unsupported("Monkey's Audio (APE)")),
    (0, b"TTA1", Unsupported("True Audio (TTA)")),
    (0, b"MPCK", Unsupported("Musepack")),
    (0, b"MP+", Unsupported("Musepack")),
    (0, b"DSD ", Unsupported("DSD")),
    (0, b"FRM8", Unsupported("DSD")),
    (0, b"#!AMR", Unsupported("AMR")),
    (0, b".snd", Unsupported("Sun audio (AU)")),
    (0, b".RMF", Unsupported("RealAudio")),
    (0, b"\x0b\x77", Unsupported("Dolby Digital (AC-3)")),
    (0, b"\x7f\xfe\x80\x01", Unsupported("DTS")),
    (8, b"AVI ", Unsupported("AVI video")),
    (0, b"FLV\x01", Unsupported("Flash video")),
    (
        0,
        b"MThd",
        Unsupported("MIDI, which holds notes and no sound,"),
    ),
    (0, b"PK\x03\x04", Unsupported("a ZIP archive")),
];

impl Signature {
    pub(super) fn of(head: &[u8]) -> Self {
        let found = SIGNATURES.iter().find(|(offset, bytes, _)| {
            head.get(*offset..)
                .is_some_and(|rest| rest.starts_with(bytes))
        });
        found.map_or(Self::Unknown, |&(_, _, signature)| signature)
    }
}
