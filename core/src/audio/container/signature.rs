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

use Signature::{Aiff, Caf, Encoded, Matroska, Mp4, Wav};

/// Offset, bytes and meaning. The first match counts.
const READ: &[(usize, &[u8], Signature)] = &[
    (8, b"WAVE", Wav),
    (24, b"wave\xf3\xac\xd3\x11", Wav),
    (4, b"ftyp", Mp4),
    (4, b"moov", Mp4),
    (4, b"mdat", Mp4),
    (4, b"wide", Mp4),
    (8, b"AIFF", Aiff),
    (8, b"AIFC", Aiff),
    (0, b"caff", Caf),
    (0, b"fLaC", Encoded),
    (0, b"ID3", Encoded),
    (28, b"Speex   ", Signature::Unsupported("Speex")),
    (0, b"OggS", Encoded),
    (0, b"\x1a\x45\xdf\xa3", Matroska),
];

/// Besides naming them, this keeps Symphonia from picking MPEG frames out of other containers.
const NOT_READ: &[(usize, &[u8], &str)] = &[
    (
        0,
        b"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
        "WMA (Windows Media)",
    ),
    (0, b"wvpk", "WavPack"),
    (0, b"MAC ", "Monkey's Audio (APE)"),
    (0, b"TTA1", "True Audio (TTA)"),
    (0, b"tBaK", "TAK"),
    (0, b"MPCK", "Musepack"),
    (0, b"MP+", "Musepack"),
    (0, b"DSD ", "DSD"),
    (0, b"FRM8", "DSD"),
    (0, b"#!AMR", "AMR"),
    (0, b".RMF", "RealAudio"),
    (0, b"\x0b\x77", "Dolby Digital (AC-3)"),
    (4, b"\xf8\x72\x6f", "Dolby TrueHD or MLP"),
    (0, b"\x7f\xfe\x80\x01", "DTS"),
    (0, b"\xfe\x7f\x01\x80", "DTS"),
    (0, b"\x72\xf8\x1f\x4e", "an S/PDIF stream"),
    (0, b"ea3\x03", "Sony's OpenMG"),
    (0, b"\xc0\xde\xc2", "Codec 2"),
    (8, b"AVI ", "AVI video"),
    (0, b"FLV\x01", "Flash video"),
    (0, b"FWS", "Flash (SWF)"),
    (0, b"\0\0\x01\xba", "an MPEG program stream"),
    (0, b"\x06\x0e\x2b\x34", "MXF"),
    (0, b"nut/multimedia", "NUT"),
    (0, b"\xb7\xd8\0\x20\x37\x49", "Windows TV (WTV)"),
    (0, b"\0\nSMJPEG", "SMJPEG"),
    (0, b"FILM", "Sega FILM"),
    (0, b"\x84\x10\xff\xff\xff\xff", "RoQ"),
    (0, b"ALP ", "ALP ADPCM"),
    (0, b"ASF\0", "Argonaut ADPCM"),
    (0, b"KVAG", "KVAG ADPCM"),
    (20, b"vs12", "Ubisoft's APM"),
    (30, b"(c)CRI", "CRI's ADX"),
    (0, b"STRM", "Nintendo's AST"),
    (0, b"MMMD", "Yamaha's SMAF"),
    (0, b".snd", "Sun audio (AU)"),
    (0, b"dns.", "Sun audio (AU)"),
    (0, b"\0ds.", "Sun audio (AU)"),
    (0, b".SoX", "SoX's own format"),
    (0, b"XoS.", "SoX's own format"),
    (0, b"Creative Voice", "Creative Voice (VOC)"),
    (0, b"NIST_1A", "NIST SPHERE"),
    (0, b"\x64\xa3", "IRCAM"),
    (0, b"FORM", "Amiga IFF"),
    (0, b"2BIT", "AVR"),
    (0, b" paf", "Ensoniq PARIS"),
    (0, b"fap ", "Ensoniq PARIS"),
    (0, b"PVF1", "Portable Voice Format"),
    (0, b"MATLAB", "a MATLAB file"),
    (20, b"samplerate\0", "a MATLAB file"),
    (0, b"Extended Instrument", "a FastTracker instrument"),
    (0, b"\xf0\x7e", "a MIDI sample dump"),
    (0, b"ALawSoundFile", "Psion audio"),
    (0, b"\x37\0\0\x10\x6d\0\0\x10", "Psion audio"),
    (0, b"SOUND", "SampleVision or Sounder"),
    (0, b"LM8953", "a Yamaha TX16W sample"),
    (65, b"FSSD", "HCOM"),
    (16, b"ring.bin", "a Grandstream ring tone"),
    (0, b"MThd", "MIDI, which holds notes and no sound,"),
    (0, b"PK\x03\x04", "a ZIP archive"),
];

impl Signature {
    pub(super) fn of(head: &[u8]) -> Self {
        let has = |offset: usize, bytes| {
            head.get(offset..)
                .is_some_and(|rest| rest.starts_with(bytes))
        };
        let read = READ.iter().find(|(offset, bytes, _)| has(*offset, bytes));
        let named = NOT_READ
            .iter()
            .find(|(offset, bytes, _)| has(*offset, bytes));
        // Its packets begin with a G, after four bytes of time stamp on Blu-ray and in cameras.
        let is_transport_stream = [(0, 188), (4, 192)]
            .into_iter()
            .any(|(first, size)| (0..4).all(|packet| has(first + packet * size, b"G")));
        // Symphonia passes over such a stream, as if the file were empty.
        let is_other_opus = has(28, b"OpusHead") && matches!(head.get(46), Some(2..));
        match (read, named) {
            _ if has(0, b"OggS") && is_other_opus => {
                Self::Unsupported("Opus with discrete or Ambisonic channels inside Ogg")
            }
            (Some(&(_, _, signature)), _) => signature,
            (_, Some(&(_, _, name))) => Self::Unsupported(name),
            _ if is_transport_stream => Self::Unsupported("an MPEG transport stream"),
            _ if matches!(head, [0x56, 0xe0..=0xff, ..]) => Self::Unsupported("AAC in LATM"),
            _ => Self::Unknown,
        }
    }
}
