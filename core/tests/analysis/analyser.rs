use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::decode::{DEFAULT_READINESS, Span, decode};
use concord_core::model::Model;
use concord_core::song::{GridSearch, listen};
use concord_core::timeline::Timeline;
use rand::prelude::*;
use std::ops::ControlFlow::Continue;

const RATE: u32 = 11_025;
const NAMES: [&str; 4] = ["G:maj", "D:maj/3", "E:min", "A:7"];

fn song(rounds: usize, rate: u32) -> Vec<f32> {
    crate::play(
        &[
            &[43, 59, 62, 67],
            &[42, 57, 62, 69],
            &[40, 59, 64, 67],
            &[45, 61, 64, 67],
        ],
        2.0,
        0.0,
        rate,
    )
    .repeat(rounds)
}

fn analyser(rate: u32) -> Analyser {
    Analyser::new(&Model::shipped(), rate.into()).unwrap()
}

fn spans(analyser: &mut Analyser, samples: &[f32]) -> Vec<Span> {
    [analyser.push(samples).unwrap(), analyser.finish().unwrap()].concat()
}

fn names(spans: &[Span]) -> Vec<String> {
    decode(spans, DEFAULT_READINESS)
        .iter()
        .map(|segment| segment.label.to_string())
        .collect()
}

#[test]
fn names_chords_on_time_at_any_sample_rate() {
    for rate in [8_000, 44_100, 48_000] {
        let spans = spans(&mut analyser(rate), &song(4, rate));
        assert_eq!(names(&spans), NAMES.repeat(4), "{rate}");
        for (at, segment) in decode(&spans, DEFAULT_READINESS).iter().enumerate() {
            assert!(
                (segment.start - 2.0 * at as f64).abs() < 0.1,
                "{rate}: {segment:?}"
            );
        }
        assert_eq!(spans.last().unwrap().end, 32.0);
    }
}

#[test]
fn blocks_questions_and_earlier_use_change_nothing() {
    let (samples, mut analyser) = (song(3, RATE), analyser(RATE));
    let whole = spans(&mut analyser, &samples);
    let mut random = StdRng::seed_from_u64(1);
    for largest in [1, 300, 30_000] {
        let (mut rest, mut settled) = (samples.as_slice(), Vec::new());
        while let Some(block) =
            rest.split_off(..random.random_range(1..=largest).min(rest.len().max(1)))
        {
            settled.extend(analyser.push(block).unwrap());
            analyser.live().unwrap();
        }
        assert_eq!(
            [settled.clone(), analyser.pending().unwrap()].concat(),
            whole,
            "{largest}"
        );
        assert_eq!(
            [settled, analyser.finish().unwrap()].concat(),
            whole,
            "{largest}"
        );
    }
}

#[test]
fn a_second_thread_changes_nothing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let (samples, mut writer) = (
        song(12, RATE),
        hound::WavWriter::create(&file, spec).unwrap(),
    );
    samples
        .iter()
        .for_each(|it| writer.write_sample(*it).unwrap());
    writer.finalize().unwrap();

    let mut alone = Timeline::default();
    alone.record(&spans(&mut analyser(RATE), &samples));
    let (mut reader, go_on) = (AudioReader::open(file.path()).unwrap(), |_| Continue(()));
    let shared = listen(&mut reader, &Model::shipped(), GridSearch::Off, go_on).unwrap();
    assert_eq!(shared.spans(), alone.spans());
}

#[test]
fn samples_that_are_not_numbers_do_no_harm() {
    let mut samples = song(1, RATE);
    samples[30_000..30_004].copy_from_slice(&[
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        f32::MAX,
    ]);
    assert_eq!(names(&spans(&mut analyser(RATE), &samples)), NAMES);
}

#[test]
fn silence_of_any_length_is_covered_by_no_chord() {
    let mut analyser = analyser(RATE);
    assert_eq!(spans(&mut analyser, &[]), []);
    for length in [1, 100, 1024, 1025, 131_072, 140_500, 400_000] {
        let spans = spans(&mut analyser, &vec![0.0; length]);
        assert_eq!(names(&spans), ["N"], "{length}");
        assert_eq!(
            (spans[0].start, spans.last().unwrap().end),
            (0.0, length as f64 / f64::from(RATE))
        );
        assert_eq!(analyser.tuning_cents(), None);
    }
}

#[test]
fn impossible_sample_rates_are_refused() {
    for rate in [0.0, -44_100.0, 3_999.0, 1e9, f64::NAN] {
        assert!(
            Analyser::new(&Model::shipped(), rate)
                .err()
                .unwrap()
                .to_string()
                .contains("sample rate")
        );
    }
}
