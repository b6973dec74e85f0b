//! What files say of their tempo, and which of them are taken for audio by name.

use std::fs;
use std::io::Cursor;

use concord_core::audio::{AudioReader, has_audio_extension};

use crate::support::{Ffmpeg, RATE, chunk, riff, wave_format};

type Stated = Option<(f64, Option<(u8, u8)>, Option<u32>)>;

/// A file must give it on opening, and a stream the same at its end.
fn stated(bytes: &[u8]) -> Stated {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loop");
    fs::write(&path, bytes).unwrap();
    let tempo = AudioReader::open(&path).unwrap().stated_tempo();
    let mut stream = AudioReader::from_stream(Cursor::new(bytes.to_vec())).unwrap();
    while stream.next_block().unwrap().is_some() {}
    assert_eq!(stream.stated_tempo(), tempo);
    tempo.map(|tempo| (tempo.bpm, tempo.meter, tempo.beats))
}

fn acid(flags: u32, beats: u32, (count, unit): (u16, u16), bpm: f32) -> Vec<u8> {
    let meter = u32::from(unit) | u32::from(count) << 16;
    let fields = [flags, 0x8000_003c, 0, beats, meter, bpm.to_bits()];
    chunk(b"acid", &fields.map(u32::to_le_bytes).concat())
}

/// Four seconds and a sample, so that the data chunk is padded.
fn wav(before: &[u8], after: &[u8]) -> Vec<u8> {
    let samples = chunk(b"data", &vec![128; 4 * RATE as usize + 1]);
    riff(&[
        chunk(b"fmt ", &wave_format(1, 1, 1, 8)),
        before.into(),
        samples,
        after.into(),
    ])
}

#[test]
fn an_acid_chunk_counts_before_or_after_the_samples() {
    let waltz = acid(4, 6, (3, 4), 90.0);
    let expected = Some((90.0, Some((3, 4)), Some(6)));
    assert_eq!(stated(&wav(&waltz, &[])), expected);
    assert_eq!(stated(&wav(&[], &waltz)), expected);
    assert_eq!(
        stated(&wav(&acid(0, 8, (0, 0), 0.0), &[])),
        Some((120.0, None, Some(8)))
    );
    assert_eq!(stated(&wav(&[], &[])), None);
}

#[test]
fn a_one_shot_or_a_loop_that_does_not_fit_states_nothing_but_its_tag() {
    let tag = chunk(b"id3 ", b"ID3\x03\0\0\0\0\0\x0fTBPM\0\0\0\x05\0\0\x0097.5");
    for header in [
        acid(1, 6, (4, 4), 90.0),
        acid(4, 6, (4, 4), 120.0),
        acid(4, 0, (4, 4), 120.0),
        acid(4, 6, (4, 4), f32::NAN),
        chunk(b"acid", &[0; 5]),
    ] {
        assert_eq!(stated(&wav(&header, &[])), None);
        assert_eq!(stated(&wav(&header, &tag)), Some((97.5, None, None)));
    }
}

#[test]
fn tags_give_a_tempo_in_every_container() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let cases = [
        ("TBPM=97.5 a.mp3", Some(97.5)),
        ("BPM=97,5 a.mp3", Some(97.5)),
        ("TBPM=174 -write_id3v2 1 a.aiff", Some(174.0)),
        ("BPM=97.5 a.flac", Some(97.5)),
        ("bpm=97.5BPM -c:a libvorbis a.ogg", Some(97.5)),
        ("TEMPO=97 a.opus", Some(97.0)),
        ("tmpo=300 a.m4a", Some(300.0)),
        ("BPM=97.5 -c:a flac a.mka", Some(97.5)),
        ("tempo=97.5 a.caf", Some(97.5)),
        ("TBPM=0 a.mp3", None),
        ("BPM=fast a.flac", None),
        ("title=120 a.flac", None),
    ];
    for (arguments, bpm) in cases {
        let file = ffmpeg.encode(&format!("-t 0.5 -metadata {arguments}"));
        assert_eq!(
            stated(&file),
            bpm.map(|bpm| (bpm, None, None)),
            "{arguments}"
        );
    }
}

#[test]
fn apple_loops_give_their_beats_and_meter() {
    let Some(ffmpeg) = Ffmpeg::find() else { return };
    let expected = Some((90.0, Some((3, 4)), Some(6)));
    let basc = b"basc\0\0\0\x12\0\0\0\x01\0\0\0\x06\0\x30\0\x02\0\x03\0\x04\0\0";
    assert_eq!(
        stated(&[&ffmpeg.encode("a.aiff")[..], basc].concat()),
        expected
    );

    let id = 0x2981_9273_b5bf_4aef_b78d_62d1_ef90_bb2c_u128.to_be_bytes();
    let strings = [
        &id[..],
        b"\0\0\0\x02beat count\x006\0time signature\x003/4\0",
    ]
    .concat();
    let uuid = [
        &b"uuid"[..],
        &(strings.len() as u64).to_be_bytes(),
        &strings,
    ]
    .concat();
    for arguments in ["a.caf", "-ar 40960 -c:a alac a.caf"] {
        let file = [ffmpeg.encode(arguments), uuid.clone()].concat();
        assert_eq!(stated(&file), expected, "{arguments}");
    }
}

#[test]
fn extensions_count_in_any_case() {
    for (name, is_audio) in [
        ("a/b.WAV", true),
        ("b.c.opus", true),
        ("b.wav.asd", false),
        ("wav", false),
    ] {
        assert_eq!(has_audio_extension(name.as_ref()), is_audio, "{name}");
    }
}
