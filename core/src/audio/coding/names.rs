//! The names of codings that are not read, for the error that says so.

use symphonia::core::codecs::audio::{AudioCodecParameters, well_known as codec};

/// From the format tag of WAV.
pub fn wave_name(tag: u16) -> String {
    match tag {
        0x02 | 0x11 => "ADPCM",
        0x10 | 0x17 => "OKI ADPCM",
        0x14 | 0x42 => "G.723",
        0x20 => "Yamaha ADPCM",
        0x22 => "TrueSpeech",
        0x31 => "GSM",
        0x38 => "NMS ADPCM",
        0x40 => "G.721 ADPCM",
        0x45 | 0x64 => "G.726 ADPCM",
        0x50 | 0x55 => "MPEG audio",
        0x57 | 0x58 => "AMR",
        0x65 | 0x28f => "G.722 ADPCM",
        0x92 | 0x2000 => "Dolby Digital (AC-3)",
        0xff | 0x1600..=0x1602 | 0x1610 | 0x706d => "AAC",
        0x160..=0x163 => "WMA",
        0x270 => "ATRAC",
        0x2001 => "DTS",
        0x2048 => "Sonic",
        0x5346 => "Flash ADPCM",
        0x566f | 0x674f..=0x6751 | 0x676f..=0x6771 => "Vorbis without its Ogg headers",
        0x704f => "Opus",
        0xa109 => "Speex",
        0xf1ac => "FLAC",
        _ => return format!("coding {tag:#06x}"),
    }
    .into()
}

/// From the four letters of AIFF-C, CAF and QuickTime.
pub fn quicktime_name(id: [u8; 4]) -> String {
    match &id {
        b"ms\0\x01" => "PCM of no stated width",
        [b'm', b's', high, low] => return wave_name(u16::from_be_bytes([*high, *low])),
        b"MAC3" | b"MAC6" => "MACE",
        b"GSM " | b"agsm" => "GSM",
        b"flac" => "FLAC",
        b"DWVW" => "DWVW",
        b"QDMC" | b"QDM2" => "QDesign",
        b"Qclp" | b"sqcp" => "QCELP",
        b"samr" | b"sawb" => "AMR",
        b"ilbc" => "iLBC",
        b"nmos" => "Nellymoser",
        b"spex" | b"SPXN" => "Speex",
        b"ac-3" | b"sac3" => "Dolby Digital (AC-3)",
        b"ec-3" => "Dolby Digital Plus (E-AC-3)",
        b"mlpa" => "Dolby TrueHD",
        [b'd', b't', b's', _] | b"DTS " => "DTS",
        b"enca" | b"drms" | b"aavd" => "copy-protected audio",
        _ => return format!("coding `{}`", id.escape_ascii()),
    }
    .into()
}

/// From Symphonia's number for it.
pub(super) fn symphonia_name(parameters: &AudioCodecParameters) -> Option<&'static str> {
    let channels = parameters.channels.as_ref();
    Some(match parameters.codec {
        codec::CODEC_ID_AAC if channels.is_none_or(|channels| channels.count() > 2) => {
            "surround AAC"
        }
        codec::CODEC_ID_AAC => "AAC of a profile other than LC and HE",
        codec::CODEC_ID_SPEEX => "Speex",
        codec::CODEC_ID_AC3 => "Dolby Digital (AC-3)",
        codec::CODEC_ID_EAC3 => "Dolby Digital Plus (E-AC-3)",
        codec::CODEC_ID_TRUEHD => "Dolby TrueHD",
        codec::CODEC_ID_DCA => "DTS",
        codec::CODEC_ID_WMA => "WMA",
        codec::CODEC_ID_WAVPACK => "WavPack",
        codec::CODEC_ID_TTA => "True Audio (TTA)",
        _ => return None,
    })
}
