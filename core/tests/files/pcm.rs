//! PCM of every width, container width and byte order, under headers that the tests write.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{
    FRAMES, Ffmpeg, RATE, assert_is_sweep, assert_sweep, chunk, decode, patched, position, refusal,
    relative_error, riff, sweep, wave_format,
};

/// How a sample lies in its bytes.
#[derive(Clone, Copy, Debug)]
enum Place {
    High,
    /// Under copies of its sign.
    Low,
    /// Under zeros.
    LowBare,
}

/// The sweep on two channels.
fn integers(bits: u16, width: u16, place: Place, big_endian: bool) -> Vec<u8> {
    let slot = |sample: f32| {
        let value = (f64::from(sample) * 2f64.powi(i32::from(bits) - 1)).round() as i64;
        let value = match place {
            Place::High => value << (8 * width - bits),
            Place::Low => value,
            Place::LowBare => value & ((1 << bits) - 1),
        };
        let mut bytes = value.to_le_bytes()[..width.into()].to_vec();
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    sweep()
        .into_iter()
        .flat_map(|sample| slot(sample).repeat(2))
        .collect()
}

fn wav(format: &[u8], samples: &[u8]) -> Vec<u8> {
    riff(&[chunk(b"fmt ", format), chunk(b"data", samples)])
}

fn extensible(bits: u16, width: u16) -> Vec<u8> {
    let pcm = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let extension = [22, bits, 3, 0].map(u16::to_le_bytes).concat();
    [
        wave_format(0xfffe, 2, 2 * width, 8 * width),
        extension,
        pcm.into(),
    ]
    .concat()
}

fn aiff(coding: &[u8; 4], bits: u16, samples: &[u8]) -> Vec<u8> {
    let chunk =
        |id: &[u8], content: &[u8]| [id, &(content.len() as u32).to_be_bytes(), content].concat();
    let rate = b"\x40\x0e\xac\x44\0\0\0\0\0\0";
    let frames = (FRAMES as u32).to_be_bytes();
    let common = [
        &[0, 2][..],
        &frames,
        &bits.to_be_bytes(),
        rate,
        coding,
        &[0, 0],
    ]
    .concat();
    // The format may follow the samples, which may follow a gap.
    let sound = [&[0, 0, 0, 2, 0, 0, 0, 0, 9, 9], samples].concat();
    chunk(
        b"FORM",
        &[
            b"AIFC".into(),
            chunk(b"SSND", &sound),
            chunk(b"COMM", &common),
        ]
        .concat(),
    )
}

fn caf(bits: u16, width: u16, big_endian: bool, samples: &[u8]) -> Vec<u8> {
    let chunk =
        |id: &[u8], content: &[u8]| [id, &(content.len() as u64).to_be_bytes(), content].concat();
    let fields = [
        if big_endian { 0 } else { 2 },
        2 * u32::from(width),
        1,
        2,
        bits.into(),
    ];
    let fields = fields.map(u32::to_be_bytes).concat();
    let description = [&f64::from(RATE).to_be_bytes()[..], b"lpcm", &fields].concat();
    let data = chunk(b"data", &[&[0; 4], samples].concat());
    [b"caff\0\x01\0\0".into(), chunk(b"desc", &description), data].concat()
}

#[test]
fn integers_of_every_width_in_every_slot() {
    let packed = [
        (12, 2),
        (16, 2),
        (20, 3),
        (24, 3),
        (32, 4),
        (40, 5),
        (48, 6),
        (56, 7),
        (64, 8),
    ];
    let roomy = [(16, 3), (16, 4), (24, 4), (32, 8)];
    let places = [Place::High, Place::Low, Place::LowBare];
    let cases = (packed.map(|sizes| (sizes, Place::High)).into_iter()).chain(
        roomy
            .into_iter()
            .flat_map(|sizes| places.map(|place| (sizes, place))),
    );
    for ((bits, width), place) in cases {
        let [little, big] = [false, true].map(|order| integers(bits, width, place, order));
        let files = [
            ("WAV", wav(&wave_format(1, 2, 2 * width, bits), &little)),
            ("extensible WAV", wav(&extensible(bits, width), &little)),
            ("AIFF", aiff(b"NONE", bits, &big)),
            ("little-endian AIFF", aiff(b"sowt", bits, &little)),
            ("CAF", caf(bits, width, true, &big)),
            ("little-endian CAF", caf(bits, width, false, &little)),
        ];
        for (kind, file) in files {
            assert_is_sweep(
                &file,
                1e-3,
                &format!("{kind}, {bits} bits in {width} bytes, {place:?}"),
            );
        }
    }
}

#[test]
fn the_samples_settle_a_header_that_contradicts_itself() {
    let packed = integers(16, 2, Place::High, false);
    for frame_bytes in [0, 1, 2, 3, 6, 8, 4096] {
        let file = wav(&wave_format(1, 2, frame_bytes, 16), &packed);
        assert_is_sweep(&file, 1e-4, &format!("frames of {frame_bytes} bytes"));
    }
    for bits in [0, 8, 24, 32] {
        let file = wav(&wave_format(1, 2, 4, bits), &packed);
        assert_is_sweep(&file, 1e-4, &format!("{bits} bits"));
    }
    let full = integers(32, 4, Place::High, false);
    assert_is_sweep(
        &wav(&wave_format(1, 2, 8, 24), &full),
        1e-4,
        "32 bits called 24",
    );
}

#[test]
fn long_silence_at_the_start_settles_nothing_and_is_kept() {
    let silent_frames = 100_001;
    let samples = [
        vec![0; 8 * silent_frames],
        integers(24, 4, Place::LowBare, false),
    ]
    .concat();
    let (found, _) = decode(&wav(&wave_format(1, 2, 8, 24), &samples)).unwrap();
    assert_eq!(found.len(), silent_frames + FRAMES);
    assert!(relative_error(&found[silent_frames..], &sweep()) < 1e-4);
}

#[test]
fn a_contradiction_that_the_samples_leave_open_is_refused() {
    let mut noise = vec![0; 80_000];
    StdRng::seed_from_u64(2).fill(&mut noise[..]);
    let message = refusal(&wav(&wave_format(1, 2, 8, 24), &noise));
    assert!(
        message.contains("24-bit samples of 4 bytes each"),
        "{message}"
    );
    // Noise is no fault under a header that is of one mind.
    for format in [wave_format(1, 2, 8, 32), extensible(24, 4)] {
        assert_eq!(decode(&wav(&format, &noise)).unwrap().0.len(), 10_000);
    }
}

#[test]
fn floats_under_the_tag_for_integers_are_found_out() {
    for (bits, scale) in [(32, 1.0), (32, 32768.0), (24, 8_388_608.0)] {
        let samples = sweep()
            .into_iter()
            .flat_map(|sample| (scale * sample).to_le_bytes());
        let file = wav(&wave_format(1, 1, 4, bits), &samples.collect::<Vec<_>>());
        assert_is_sweep(&file, 1e-6, &format!("{bits} bits at a scale of {scale}"));
    }
}

#[test]
fn a_chunk_of_odd_size_may_lack_its_padding() {
    let format = chunk(b"fmt ", &wave_format(1, 2, 4, 16));
    let samples = chunk(b"data", &integers(16, 2, Place::High, false));
    let odd = chunk(b"note", b"odd");
    for length in [odd.len(), odd.len() - 1] {
        let file = riff(&[format.clone(), odd[..length].into(), samples.clone()]);
        assert_is_sweep(&file, 1e-4, &format!("{length} bytes"));
    }
}

#[test]
fn quicktime_holds_pcm_in_many_ways() {
    let encodings = [
        "-c:a pcm_s24be a.mov",
        "-c:a pcm_f32le a.mov",
        "-c:a pcm_s16le -movflags frag_keyframe+empty_moov -frag_duration 500000 a.mov",
        "-f lavfi -i color=s=32x32:d=4 -c:v mpeg4 -c:a pcm_s24le a.mov",
        "-f lavfi -i color=s=32x32:d=4 -c:v mpeg4 -c:a pcm_s32be -movflags frag_keyframe+omit_tfhd_offset a.mov",
        "-af pan=4c|c0=c0|c1=c1|c2=c0|c3=c1 -c:a pcm_s16be a.mov",
    ];
    assert_sweep(&encodings, 1e-4, 0);
    let Some(ffmpeg) = Ffmpeg::find() else { return };

    let file = ffmpeg.encode("-c:a pcm_s16be -movflags +faststart a.mov");
    let size_of_one = patched(file.clone(), position(&file, b"stsz") + 8, &[0, 0, 0, 1]);
    assert_is_sweep(
        &patched(size_of_one, 4, b"wide"),
        1e-4,
        "as old cameras write it",
    );

    // ffmpeg 5 cannot write ISO's PCM, whose configuration here replaces the layout of channels.
    let file = ffmpeg.encode("-c:a pcm_s16le -movflags +faststart a.mov");
    let (entry, layout) = (position(&file, b"sowt"), position(&file, b"chan"));
    let iso = patched(
        patched(file, entry, b"ipcm"),
        layout,
        b"pcmC\0\0\0\0\x01\x10",
    );
    assert_is_sweep(&iso, 1e-4, "ISO 23003-5");

    // Version 2 of the description, for rates above 65,535 Hz.
    for coding in ["pcm_s24be", "pcm_f32le"] {
        let found =
            |name| decode(&ffmpeg.encode(&format!("-ar 96000 -c:a {coding} {name}"))).unwrap();
        assert!(found("a.mov") == found("a.caf"), "{coding}");
    }
}
