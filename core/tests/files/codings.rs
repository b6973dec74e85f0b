//! Opus, HE-AAC, audio inside WAV, careless FLAC, and delay in Matroska.

use concord_core::audio::AudioWarning;

use crate::support::{
    FRAMES, Ffmpeg, RATE, assert_is_sweep, assert_sweep, chunk, decode, patched, position, refusal,
    relative_error, riff, sweep, wave_format,
};

/// The mean of the channels that ffmpeg's libopus decodes `name` to.
fn by_libopus(ffmpeg: &Ffmpeg, name: &str, channels: usize) -> Vec<f32> {
    let bytes = ffmpeg.encode(&format!(
        "-c:a libopus -request_sample_fmt flt -i {name} -map 1 -f f32le -"
    ));
    let samples: Vec<f32> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| f32::from_le_bytes(four))
        .collect();
    let mean = |frame: &[f32]| frame.iter().sum::<f32>() / channels as f32;
    samples.chunks(channels).map(mean).collect()
}

#[test]
fn opus_gives_what_libopus_gives_in_every_container_and_layout() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let frames = 48_000;
    let cases = [
        ("a.opus", 2),
        ("a.webm", 2),
        ("a.mp4", 2),
        ("-ac 1 -b:a 12k -application voip a.opus", 1),
        ("-frame_duration 120 a.opus", 2),
        ("-ac 6 -mapping_family 1 a.opus", 6),
        ("-ac 6 -frame_duration 40 a.mp4", 6),
        ("-ac 7 -frame_duration 60 -vbr off a.webm", 7),
        ("-ac 3 -frame_duration 80 -mapping_family 255 a.webm", 3),
    ];
    for (arguments, channels) in cases {
        let file = ffmpeg.encode(&format!(
            "-t 1 -c:a libopus -compression_level 0 {arguments}"
        ));
        let (samples, warnings) = decode(&file).expect(arguments);
        let expected = by_libopus(&ffmpeg, arguments.rsplit(' ').next().unwrap(), channels);
        let error = relative_error(&samples, &expected);
        assert!(
            error < 2e-3 && warnings.is_empty(),
            "{arguments}: {error}, {warnings:?}"
        );
        // Symphonia does not pass on how much of Matroska's last packet is padding.
        let padding = if arguments.ends_with("webm") { 5760 } else { 0 };
        let length = samples.len();
        assert!(
            (frames..=frames + padding).contains(&length),
            "{arguments}: {length}"
        );
    }
}

#[test]
fn opus_loses_the_delay_of_each_chained_stream_and_keeps_its_gain() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let links = ["a.opus", "b.opus"].map(|name| ffmpeg.encode(&format!("-t 1 {name}")));
    let (one, _) = decode(&links[0]).unwrap();
    assert!(decode(&links.concat()).unwrap() == (one.repeat(2), vec![]));

    let file = ffmpeg.encode("-t 1 -c:a libopus a.mp4");
    let half: Vec<f32> = decode(&file)
        .unwrap()
        .0
        .iter()
        .map(|sample| sample / 2.0)
        .collect();
    let gain_at = position(&file, b"dOps") + 12;
    let (quieter, _) = decode(&patched(file, gain_at, &(-1541i16).to_be_bytes())).unwrap();
    assert!(relative_error(&quieter, &half) < 1e-3);

    let (unedited, _) = decode(&ffmpeg.encode("-t 1 -c:a libopus -use_editlist 0 a.mp4")).unwrap();
    assert!(relative_error(&unedited, &one) < 1e-3);
}

#[test]
fn a_lost_page_of_opus_does_not_shift_what_follows() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let file = ffmpeg.encode("a.opus");
    let ((clean, _), early) = (decode(&file).unwrap(), file.len() / 3);
    let (samples, warnings) = decode(&patched(file, early, &[0x55; 600])).unwrap();
    assert!(
        matches!(warnings[..], [AudioWarning::Damaged { .. }]),
        "{warnings:?}"
    );
    assert_eq!(samples.len(), clean.len());
    assert!(relative_error(&samples[170_000..], &clean[170_000..]) < 0.01);
}

#[test]
fn he_aac_gives_its_core() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    // No free encoder writes HE-AAC, so plain AAC is announced as the core of twice its rate.
    let cases: [(&str, &[u8], &[u8]); 3] = [
        ("a.m4a", b"\x12\x10\x56\xe5\0", b"\x2a\x10\x88\0\0"),
        ("-ac 1 a.m4a", b"\x12\x08\x56\xe5\0", b"\xea\x08\x88\0\0"),
        (
            "-write_crc32 0 -c:a aac a.mka",
            b"\x12\x10\x56\xe5\0",
            b"\x2a\x10\x88\0\0",
        ),
    ];
    for (arguments, plain, efficient) in cases {
        let file = ffmpeg.encode(&format!("-t 1 {arguments}"));
        let announced = patched(file.clone(), position(&file, plain), efficient);
        assert!(
            decode(&announced).unwrap() == decode(&file).unwrap(),
            "{arguments}"
        );
    }
}

#[test]
fn matroska_loses_the_delay_that_it_states() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    // ffmpeg 5 states no delay for AAC, and later versions do. Here any is made void, and a
    // title of the same size makes room for ours.
    let file = ffmpeg.encode("-c:a aac -write_crc32 0 -metadata:s:a title=xxxxxxxx a.mka");
    let title_at = position(&file, b"\x53\x6e\x88xxxxxxxx");
    let file = match file[..title_at + 100]
        .windows(2)
        .position(|id| id == b"\x56\xaa")
    {
        Some(at) if file[at + 2] == 0x84 => patched(file, at, b"\xec\x85"),
        _ => file,
    };
    let nanoseconds = 1024 * 1_000_000_000 / u64::from(RATE);
    let delay = [&b"\x56\xaa\x88"[..], &nanoseconds.to_be_bytes()].concat();
    let (samples, _) = decode(&patched(file, title_at, &delay)).unwrap();
    assert!(relative_error(&samples, &sweep()) < 0.07);

    // At 32 kHz, AAC's delay is a whole number of Matroska's milliseconds.
    let (early, _) =
        decode(&ffmpeg.encode("-ar 32000 -c:a aac -avoid_negative_ts disabled a.mka")).unwrap();
    let (clean, _) = decode(&ffmpeg.encode("-ar 32000 a.wav")).unwrap();
    assert!(relative_error(&early, &clean) < 0.07);
}

#[test]
fn ima4_is_read_in_each_of_apples_containers() {
    let encodings = [
        "-c:a adpcm_ima_qt a.aiff",
        "-c:a adpcm_ima_qt a.caf",
        "-c:a adpcm_ima_qt a.mov",
    ];
    assert_sweep(&encodings, 0.02, 63);
}

#[test]
fn vorbis_and_mp3_are_read_inside_wav() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let wrapped = |format: &[u8], stream: &[u8]| {
        riff(&[
            chunk(b"fmt ", format),
            chunk(b"data", stream),
            chunk(b"LIST", &[0xff; 3000]),
        ])
    };
    let ogg = ffmpeg.encode("-c:a libvorbis a.ogg");
    for tag in [0x674f, 0x6750, 0x6751, 0x676f, 0x6770, 0x6771] {
        let format = wave_format(tag, 2, 1, 16);
        assert_is_sweep(&wrapped(&format, &ogg), 0.07, &format!("{tag:#x}"));
        assert!(refusal(&wrapped(&format, &ogg[99..])).contains("Vorbis without its Ogg headers"));
    }

    let with_delay = |frames: u16| {
        let extension = [12, 1, 2, 0, 418, 1, frames].map(u16::to_le_bytes).concat();
        [wave_format(0x55, 2, 1, 0), extension].concat()
    };
    // LAME's own tag knows better than the header.
    assert_is_sweep(
        &wrapped(&with_delay(1393), &ffmpeg.encode("a.mp3")),
        0.07,
        "tagged MP3",
    );
    let bare = wrapped(
        &with_delay(1105),
        &ffmpeg.encode("-write_xing 0 -id3v2_version 0 a.mp3"),
    );
    let (samples, warnings) = decode(&bare).unwrap();
    assert!((FRAMES..FRAMES + 1152).contains(&samples.len()) && warnings.is_empty());
    assert!(relative_error(&samples, &sweep()) < 0.07);
    let (_, warnings) = decode(&bare[..bare.len() / 2]).unwrap();
    assert!(
        matches!(warnings[..], [AudioWarning::Truncated { .. }]),
        "{warnings:?}"
    );
}

#[test]
fn flacs_frames_overrule_a_careless_streaminfo() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let faults: [(&str, usize, &[u8]); 9] = [
        ("least block of 0", 8, &[0, 0]),
        ("least block is the last", 8, &[0, 99]),
        ("blocks of 0", 8, &[0; 4]),
        ("blocks too small", 8, &[1, 0, 1, 0]),
        ("blocks too large", 8, &[0xff; 4]),
        ("frame sizes swapped", 12, &[0xff, 0, 0, 0, 0, 9]),
        ("48 kHz, mono, 24 bits", 18, &[0x0b, 0xb8, 0x01, 0x70]),
        ("too few samples", 22, &[0, 0, 0, 9]),
        ("all zeros", 8, &[0; 34]),
    ];
    for arguments in ["a.flac", "-frame_size 1000 a.flac"] {
        let file = ffmpeg.encode(arguments);
        for (fault, at, bytes) in faults {
            let careless = patched(file.clone(), at, bytes);
            assert_is_sweep(&careless, 1e-4, fault);
            let tag = b"ID3\x03\0\0\0\0\x01\0";
            assert_is_sweep(&[&tag[..], &[0; 128], &careless].concat(), 1e-4, fault);
        }
    }
}
