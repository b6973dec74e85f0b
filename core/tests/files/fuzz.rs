//! Seeded mutations of sound files of every kind that we parse. Each must end in an error or a
//! result, without a panic and within a cap on memory. The long run also caps the time:
//!
//! ```sh
//! cargo test --release --test files fuzz -- --ignored --nocapture
//! ```

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::beats::BeatListener;
use concord_core::beats::network::Network;
use concord_core::export::Format;
use concord_core::labels;
use concord_core::model::Model;
use concord_core::timeline::Timeline;

use crate::fuzzer::{Parser, Seed, fuzz};
use crate::support::{Ffmpeg, chunk, riff, wave_format};

const MAX_TIME: Duration = Duration::from_secs(10);
/// A few kilobytes may stand for this much silence, where packets claim to be long and are lost.
const MAX_SAMPLES: usize = 1 << 26;

fn audio(path: &Path) -> bool {
    let Ok(mut reader) = AudioReader::open(path) else {
        return false;
    };
    let mut samples = 0;
    while let Ok(Some(block)) = reader.next_block() {
        samples += block.len();
        assert!(samples < MAX_SAMPLES);
    }
    assert!(
        reader
            .stated_tempo()
            .is_none_or(|tempo| (20.0..=400.0).contains(&tempo.bpm))
    );
    samples > 0
}

fn tone() -> Vec<f32> {
    (0..4000).map(|frame| (0.2 * frame as f32).sin()).collect()
}

fn model(path: &Path) -> bool {
    let Ok(model) = Model::load(path) else {
        return false;
    };
    Analyser::new(&model, 11_025.0)
        .is_ok_and(|mut analyser| analyser.push(&tone()).is_ok() && analyser.finish().is_ok())
}

fn beat_model(path: &Path) -> bool {
    let Ok(network) = Network::from_bytes(&fs::read(path).unwrap()) else {
        return false;
    };
    let mut listener = BeatListener::with_network(network.into(), 11_025.0, 0.0).unwrap();
    listener.push(&tone());
    !listener.finish().is_empty()
}

/// What the plugin's state holds: a line of settings, and a timeline. That lacks its checksum,
/// which would otherwise stop every mutant at the door.
fn state(path: &Path) -> bool {
    let bytes = fs::read(path).unwrap();
    let line = bytes.iter().take_while(|byte| **byte != b'\n').count();
    let stored = bytes.get(line + 1..).unwrap_or_default();
    let (Ok(settings), Ok(timeline)) = (
        serde_json::from_slice(&bytes[..line]),
        Timeline::from_bytes(&[stored, &crc32fast::hash(stored).to_le_bytes()].concat()),
    ) else {
        return false;
    };
    assert!(Timeline::from_bytes(&timeline.to_bytes()).is_ok());
    let chart = timeline.chart(&settings);
    let written = [Format::Json, Format::Midi].map(|format| format.write(&chart, io::sink()));
    written.iter().all(Result::is_ok)
}

fn state_seed(name: &'static str, settings: &str, stored: &[u8]) -> Seed {
    let parts = [settings.as_bytes(), b"\n", &stored[..stored.len() - 4]];
    (name, parts.concat(), state)
}

fn audio_seeds() -> Vec<Seed> {
    let Some(ffmpeg) = Ffmpeg::find() else {
        return Vec::new();
    };
    let encodings = [
        "a.wav",
        "-c:a pcm_s24le -rf64 always a.wav",
        "-c:a adpcm_ms a.wav",
        "-c:a mp3 a.wav",
        "-c:a pcm_f32le a.w64",
        "-write_id3v2 1 -metadata TBPM=90 a.aiff",
        "-c:a adpcm_ima_qt a.aiff",
        "a.caf",
        "-c:a alac a.caf",
        "a.flac",
        "a.mp3",
        "-ac 6 a.webm",
        "-c:a pcm_s24be a.mka",
        "-movflags +faststart a.m4a",
        "-c:a libopus -movflags +faststart a.mp4",
        "-c:a pcm_s24le -movflags +faststart a.mov",
        "-c:a pcm_s16be -movflags frag_keyframe+empty_moov a.mov",
    ];
    let seed = |arguments| {
        let bytes = ffmpeg.encode(&format!("-t 0.06 -fflags +bitexact {arguments}"));
        (arguments, bytes, audio as Parser)
    };
    let mut seeds = Vec::from(encodings.map(seed));
    let acid = [4, 0, 0, 8, 0x4_0004, 120f32.to_bits()].map(u32::to_le_bytes);
    let chunks = [
        chunk(b"fmt ", &wave_format(1, 2, 8, 24)),
        chunk(b"data", &[0, 1, 2, 3].repeat(100)),
        chunk(b"acid", acid.as_flattened()),
    ];
    seeds.push(("24 bits in 32, and ACID", riff(&chunks), audio));
    seeds
}

fn other_seeds() -> Vec<Seed> {
    let labels: Parser = |path| labels::read_all(path).is_ok();
    let jams = r#"{"annotations": [{"namespace": "chord", "data": [
        {"time": 0, "duration": 1.5, "value": "Bb:7(b9,13)/3", "confidence": NaN}]}]}"#;
    vec![
        (
            "lab",
            b"0\t1.5\tN\n1.5\t1:02.25\tBb7(b9,13)/D\n".into(),
            labels,
        ),
        (
            "Chordino",
            b"\"a.wav\",0.0,\"F#m7b5\"\n,1.5,\"N\"\n".into(),
            labels,
        ),
        ("JAMS", jams.into(), labels),
        state_seed(
            "timeline 1",
            "{}",
            include_bytes!("../charts/fixtures/timeline-v1.bin"),
        ),
        state_seed(
            "timeline 2",
            r#"{"snap":"beat","grid":"song","readiness":0.500,"transpose":-11,"capo":11}"#,
            include_bytes!("../charts/fixtures/timeline-v2.bin"),
        ),
        (
            "model",
            include_bytes!("../analysis/fixtures/model-v1.safetensors").into(),
            model,
        ),
    ]
}

#[test]
fn audio_files() {
    fuzz(audio_seeds(), 300, Duration::MAX);
}

#[test]
fn labels_timelines_and_models() {
    fuzz(other_seeds(), 300, Duration::MAX);
}

#[test]
#[ignore = "slow"]
fn everything_at_length() {
    let seeds = audio_seeds().into_iter().chain(other_seeds());
    fuzz(seeds.collect(), 10_000, MAX_TIME);
}

#[test]
#[ignore = "slow"]
fn the_shipped_models() {
    let seeds: [Seed; 2] = [
        ("chords", Model::shipped().to_bytes().unwrap(), model),
        ("beats", Network::shipped().to_bytes().unwrap(), beat_model),
    ];
    fuzz(seeds.into(), 1000, MAX_TIME);
}
