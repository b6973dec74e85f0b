use candle_core::{Device, Tensor};
use concord_core::analyser::Analyser;
use concord_core::cqt::{BINS, Cqt};
use concord_core::decode::{DEFAULT_READINESS, Evidence, decode};
use concord_core::model::{Model, ModelError};
use rand::prelude::*;

/// A small trained model in format version 1. Every later release must read it.
const VERSION_1: &[u8] = include_bytes!("fixtures/model-v1.safetensors");
/// The same for version 2, with the wide transform, harmonic filters and played names.
const VERSION_2: &[u8] = include_bytes!("fixtures/model-v2.safetensors");

/// Replaces text in the header with text of the same length.
fn edited(from: &str, to: &str) -> Result<Model, ModelError> {
    let at = VERSION_1
        .windows(from.len())
        .position(|window| window == from.as_bytes())
        .unwrap();
    Model::from_bytes(
        &[
            &VERSION_1[..at],
            to.as_bytes(),
            &VERSION_1[at + from.len()..],
        ]
        .concat(),
    )
}

#[test]
fn every_version_still_names_chords() {
    let samples = crate::play(&[&[43, 59, 62, 67], &[40, 59, 64, 67]], 2.0, 0.0, 11_025);
    for file in [VERSION_1, VERSION_2] {
        let mut analyser = Analyser::new(&Model::from_bytes(file).unwrap(), 11_025.0).unwrap();
        analyser.push(&samples).unwrap();
        let chords = decode(&analyser.finish().unwrap(), DEFAULT_READINESS);
        let names: Vec<_> = chords.iter().map(|it| it.label.to_string()).collect();
        assert_eq!(names, ["G:maj", "E:min"]);
    }
}

#[test]
fn the_shipped_model_is_small_and_survives_a_round_trip() {
    let bytes = Model::shipped().to_bytes().unwrap();
    assert!(bytes.len() <= 8_000_000);
    assert_eq!(
        Model::from_bytes(&bytes).unwrap().to_bytes().unwrap(),
        bytes
    );
}

#[test]
fn the_shipped_network_still_takes_the_paper_s_bins_and_refuses_other_numbers() {
    let (model, audio) = (
        Model::shipped(),
        crate::play(&[&[43, 59, 62, 67]], 3.0, 0.0, 11_025),
    );
    let frames = Cqt::new(11_025).push(&audio);
    let mut bins: Vec<_> = frames.iter().map(|frame| frame.bins(0.0)).collect();
    model.config().scaling.apply(&mut bins, 1.0);
    let input = Tensor::from_vec(bins.into_flattened(), (1, (), BINS), &Device::Cpu).unwrap();
    let heard = Evidence::of_frames(&model.network().forward(&input, None).unwrap()).unwrap();
    assert_eq!(heard[10].frame_rule().to_string(), "G:maj");
    let narrow = input.narrow(2, 0, 100).unwrap();
    assert!(model.network().forward(&narrow, None).is_err());
}

#[test]
fn each_fault_is_named() {
    let not_numbers = [&VERSION_1[..VERSION_1.len() - 4], &f32::NAN.to_le_bytes()].concat();
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(1 << 30).unwrap();
    for (result, cause) in [
        (
            edited(r#"version\":1"#, r#"version\":9"#),
            "format version 9",
        ),
        (
            edited(r#"blocks\":1"#, r#"blocks\":2"#),
            "blocks.1.first.norm.gain is missing",
        ),
        (
            edited(r#"blocks\":1"#, r#"blocks\":0"#),
            "blocks must be from 1",
        ),
        (edited(r#"kernel\":9"#, r#"kernel\":7"#), "has the shape"),
        (edited("concord", "discord"), "no Concord configuration"),
        (Model::from_bytes(&not_numbers), "not numbers"),
        (
            Model::from_bytes(&VERSION_1[..VERSION_1.len() / 2]),
            "damaged",
        ),
        (Model::from_bytes(b""), "damaged"),
        (Model::load(huge.path()), "larger than the limit"),
        (Model::load("no such model".as_ref()), "cannot read"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_mangled_file_is_refused_or_works() {
    let header = 8 + u64::from_le_bytes(VERSION_1[..8].try_into().unwrap()) as usize;
    let (mut random, mut refused) = (StdRng::seed_from_u64(1), 0);
    let samples = crate::play(&[&[48, 64, 67]], 0.3, 0.0, 8_000);
    for round in 0..3000 {
        let mut bytes = VERSION_1.to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..[500, header, bytes.len()][round % 3]);
            bytes[at] = if bytes[at].is_ascii_digit() {
                random.random_range(b'0'..=b'9')
            } else {
                random.random()
            };
        }
        let Ok(model) = Model::from_bytes(&bytes) else {
            refused += 1;
            continue;
        };
        let mut analyser = Analyser::new(&model, 8_000.0).unwrap();
        analyser.push(&samples).unwrap();
        assert_eq!(
            decode(&analyser.finish().unwrap(), DEFAULT_READINESS)
                .last()
                .unwrap()
                .end,
            0.3
        );
    }
    assert!((1000..3000).contains(&refused), "{refused}");
}
