//! Audio files written by ffmpeg and hound must give back the samples that went in.

use std::io::Cursor;

use concord_core::audio::{AudioError, AudioReader, AudioWarning};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{
    FRAMES, Ffmpeg, RATE, assert_sweep, clean_wav, decode, patched, refusal, relative_error, sweep,
};

/// Offsets in the 44-byte header that hound writes.
const CHANNELS_AT: usize = 22;
const RATE_AT: usize = 24;
const DATA_SIZE_AT: usize = 40;

#[test]
fn lossless_formats_give_the_mean_of_the_channels() {
    let encodings = [
        "-c:a pcm_s24le a.wav",
        "-c:a pcm_s32le a.wav",
        "-c:a pcm_f32le a.wav",
        "-c:a pcm_f64le a.wav",
        "-rf64 always a.wav",
        "-write_bext 1 -metadata title=odd a.wav",
        "a.w64",
        "a.aiff",
        "-c:a pcm_s24be a.aiff",
        "-c:a pcm_f32be a.aiff",
        "-c:a pcm_s16le a.aiff",
        "a.caf",
        "-c:a alac a.caf",
        "-c:a alac a.m4a",
        "a.flac",
        "-c:a flac a.oga",
        "-c:a flac a.mka",
        "-c:a alac a.mov",
    ];
    assert_sweep(&encodings, 1e-4, 0);
}

#[test]
fn files_written_to_a_pipe_have_no_length_and_are_read_to_the_end() {
    let encodings = [
        "-f wav -",
        "-rf64 always -f wav -",
        "-f w64 -",
        "-f flac -",
        "-f caf -",
        "-f aiff -",
        "-c:a alac -f ismv -",
    ];
    assert_sweep(&encodings, 1e-4, 0);
}

#[test]
fn lossy_formats_lose_their_encoder_delay() {
    assert_sweep(
        &[
            "a.mp3",
            "-q:a 2 a.mp3",
            "a.m4a",
            "-movflags +faststart a.m4a",
        ],
        0.07,
        0,
    );
    assert_sweep(
        &[
            "-c:a pcm_u8 a.wav",
            "-c:a pcm_mulaw a.wav",
            "-c:a libvorbis a.ogg",
        ],
        0.07,
        0,
    );
    assert_sweep(
        &[
            "-c:a adpcm_ima_wav a.wav",
            "-c:a libvorbis -output_ts_offset 100 a.ogg",
        ],
        0.07,
        2048,
    );
}

#[test]
fn pictures_are_passed_over() {
    let cover = "-f lavfi -i nullsrc=s=256x256:d=0.04,geq=random(1)*255 -map 0 -map 1 -c:v png -disposition:v attached_pic";
    let video = "-f lavfi -i color=s=32x32:d=4 -c:v mpeg4";
    let encodings = ["mp3", "m4a", "flac"].map(|kind| format!("{cover} a.{kind}"));
    assert_sweep(&encodings.each_ref().map(String::as_str), 0.07, 0);
    assert_sweep(
        &[&format!("{video} a.mp4"), &format!("{video} a.mov")],
        0.07,
        0,
    );
}

#[test]
fn an_itunes_tag_gives_the_delay_where_there_is_no_edit_list() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let atom = |kind: &[u8], content: &[u8]| {
        [&(content.len() as u32 + 8).to_be_bytes(), kind, content].concat()
    };
    let value = format!("\0\0\0\x01\0\0\0\0 00000000 00000400 00000400 {FRAMES:016X}");
    let parts = [
        atom(b"mean", b"\0\0\0\0com.apple.iTunes"),
        atom(b"name", b"\0\0\0\0iTunSMPB"),
        atom(b"data", value.as_bytes()),
    ];
    let tag = atom(b"----", &parts.concat());
    // ffmpeg cannot write this tag, so it writes a title of the same size to be overwritten.
    let title = "x".repeat(tag.len() - 24);
    let file = ffmpeg.encode(&format!("-use_editlist 0 -metadata title={title} a.m4a"));
    let at = file
        .windows(4)
        .rposition(|kind| kind == b"\xa9nam")
        .unwrap()
        - 4;
    let (samples, _) = decode(&patched(file, at, &tag)).unwrap();
    assert_eq!(samples.len(), FRAMES);
    assert!(relative_error(&samples, &sweep()) < 0.07);
}

#[test]
fn streams_joined_end_to_end_or_without_a_length_are_read_whole() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let mp3 = ffmpeg.encode("a.mp3");
    let chained = [
        ffmpeg.encode("-c:a libvorbis a.ogg"),
        ffmpeg.encode("-c:a libvorbis b.ogg"),
    ];
    // A loud start and a silent rest make the length guessed from the bit rate far too short.
    let falling_rate = ffmpeg.encode("-af apad=pad_dur=4 -q:a 0 -write_xing 0 a.mp3");
    let after_junk = [
        vec![0; 3000],
        ffmpeg.encode("-af apad=pad_dur=4 -id3v2_version 0 a.mp3"),
    ];
    let adts = ffmpeg.encode("-af apad=pad_dur=4 a.aac");
    for (index, bytes) in [
        mp3.repeat(2),
        chained.concat(),
        falling_rate,
        after_junk.concat(),
        adts,
    ]
    .iter()
    .enumerate()
    {
        let (samples, warnings) = decode(bytes).unwrap();
        assert!(
            (2 * FRAMES..2 * FRAMES + 4096).contains(&samples.len()),
            "{index}: {}",
            samples.len()
        );
        assert_eq!(warnings, [], "{index}");
    }
}

#[test]
fn a_wav_header_left_unfinished_is_read_to_the_end() {
    let clean = decode(&clean_wav()).unwrap();
    assert!(relative_error(&clean.0, &sweep()) < 1e-4);
    for size in [0, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000, u32::MAX] {
        let bytes = patched(
            patched(clean_wav(), 4, &[0; 4]),
            DATA_SIZE_AT,
            &size.to_le_bytes(),
        );
        assert!(decode(&bytes).unwrap() == clean, "size {size:#x}");
    }
}

#[test]
fn a_truncated_file_gives_what_it_holds_and_a_warning() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let encodings = [
        "a.wav",
        "a.aiff",
        "a.caf",
        "a.flac",
        "a.mp3",
        "-c:a libvorbis a.ogg",
        "-movflags +faststart a.m4a",
        "-c:a flac a.mka",
        "-c:a pcm_s24be -movflags +faststart a.mov",
        "-c:a adpcm_ima_qt a.aiff",
    ];
    for arguments in encodings {
        let bytes = ffmpeg.encode(arguments);
        let (samples, warnings) = decode(&bytes[..bytes.len() * 2 / 3 + 1]).expect(arguments);
        let seconds = samples.len() as f64 / f64::from(RATE);
        assert!((0.9..3.0).contains(&seconds), "{arguments}: {seconds} s");
        assert!(relative_error(&samples, &sweep()) < 0.07, "{arguments}");
        assert_eq!(
            warnings,
            [AudioWarning::Truncated { seconds }],
            "{arguments}"
        );
    }
    let index_last = ffmpeg.encode("a.m4a");
    assert!(refusal(&index_last[..index_last.len() / 2]).contains("index is missing"));
}

#[test]
fn damage_in_the_middle_does_not_shift_what_follows() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    for arguments in ["a.flac", "a.m4a", "-c:a libvorbis a.ogg"] {
        let bytes = ffmpeg.encode(arguments);
        let middle = bytes.len() / 2;
        let (samples, warnings) = decode(&patched(bytes, middle, &[0x55; 600])).expect(arguments);
        assert_eq!(samples.len(), FRAMES, "{arguments}");
        let late = FRAMES - RATE as usize / 2;
        assert!(
            relative_error(&samples[late..], &sweep()[late..]) < 0.07,
            "{arguments}"
        );
        assert!(
            matches!(warnings[..], [AudioWarning::Damaged { .. }]),
            "{arguments}: {warnings:?}"
        );
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let cases = [
        ("-c:a libspeex -ar 16000 a.ogg", "Speex"),
        ("-c:a adpcm_yamaha a.mka", "Yamaha ADPCM inside Matroska"),
        ("a.wma", "WMA"),
        ("a.wv", "WavPack"),
        ("a.ac3", "AC-3"),
        ("-c:a ac3 a.mp4", "AC-3"),
        ("-ac 6 a.m4a", "surround AAC"),
        ("-c:a aac a.wav", "AAC inside WAV"),
        ("-t 0.1 -mapping_family 255 a.opus", "Opus with discrete"),
    ];
    for (arguments, name) in cases {
        let message = refusal(&ffmpeg.encode(arguments));
        assert!(
            message.contains(name) && message.contains("not supported"),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn what_is_not_audio_is_refused_with_the_cause() {
    let mut noise = vec![0; 300_000];
    StdRng::seed_from_u64(1).fill(&mut noise[..]);
    let no_samples = patched(clean_wav()[..44].to_vec(), DATA_SIZE_AT, &[0; 4]);
    let cases = [
        (Vec::new(), "empty"),
        (b"<html>Not found</html>".to_vec(), "not an audio file"),
        (noise, "not an audio file"),
        (b"MThd\0\0\0\x06".to_vec(), "MIDI"),
        (clean_wav()[..30].to_vec(), "ends inside its WAV header"),
        (
            [&no_samples[..], b"LIST\x04\0\0\0INFO"].concat(),
            "holds no audio",
        ),
        (no_samples, "holds no audio"),
    ];
    for (bytes, cause) in cases {
        assert!(
            refusal(&bytes).contains(cause),
            "{cause}: {}",
            refusal(&bytes)
        );
    }
    assert!(matches!(
        AudioReader::from_stream(std::io::repeat(0)),
        Err(AudioError::NotAudio)
    ));
}

#[test]
fn absurd_headers_are_refused_on_opening() {
    let open = |bytes| AudioReader::from_stream(Cursor::new(bytes)).err();
    for rate in [0, 1, 3999, 768_001, u32::MAX] {
        let error = open(patched(clean_wav(), RATE_AT, &rate.to_le_bytes()));
        assert!(matches!(error, Some(AudioError::SampleRate(stated)) if stated == rate));
    }
    for channels in [0, 65, u16::MAX] {
        let error = open(patched(clean_wav(), CHANNELS_AT, &channels.to_le_bytes()));
        assert!(
            matches!(error, Some(AudioError::Channels(stated)) if stated == usize::from(channels))
        );
    }
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let rf64 = patched(
        ffmpeg.encode("-rf64 always a.wav"),
        28,
        &(1u64 << 50).to_le_bytes(),
    );
    let flac = patched(ffmpeg.encode("a.flac"), 21, &[0xff; 5]);
    for bytes in [rf64, flac] {
        assert!(matches!(open(bytes), Some(AudioError::TooLong)));
    }
}
