use crate::fixture;
use candle_core::{Device, Tensor};
use concord_core::loss::{Loss, Target};
use concord_core::model::{Logits, Model};
use concord_training::import::import;
use rand::prelude::*;

#[test]
fn an_imported_checkpoint_and_the_loss_agree_with_pytorch() {
    let model = Model::from_bytes(
        &import(&fixture("authors.ckpt"))
            .unwrap()
            .to_bytes()
            .unwrap(),
    )
    .unwrap();
    let pytorch =
        candle_core::safetensors::load(fixture("authors.safetensors"), &Device::Cpu).unwrap();
    let logits = model.network().forward(&pytorch["input"], None).unwrap();
    let targets = [Target {
        label: "D:maj/3".parse().unwrap(),
        bass_weight: 1.0,
    }; 48];
    let counting: Loss = toml::from_str("cardinality = 2").unwrap();
    let loss = counting.of(&logits, &targets).unwrap();
    let Logits::Decomposed { root, bass, tones } = logits else {
        panic!("the wrong head")
    };
    for (name, ours) in [
        ("root", root),
        ("bass", bass),
        ("tones", tones),
        ("loss", loss),
    ] {
        let error = (ours - &pytorch[name])
            .and_then(|error: Tensor| error.abs()?.flatten_all()?.max(0)?.to_scalar::<f32>());
        assert!(*error.as_ref().unwrap() < 1e-4, "{name}: {error:?}");
    }
}

#[test]
fn a_damaged_checkpoint_is_an_error_and_never_a_panic() {
    let (sound, file) = (
        std::fs::read(fixture("authors.ckpt")).unwrap(),
        tempfile::NamedTempFile::new().unwrap(),
    );
    for bytes in [&sound[..0], &sound[..sound.len() / 2], b"not a checkpoint"] {
        std::fs::write(&file, bytes).unwrap();
        assert!(
            format!("{:#}", import(file.path()).unwrap_err()).contains("not a PyTorch checkpoint")
        );
    }
    let (mut random, mut refused) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..200 {
        let mut bytes = sound.clone();
        bytes[random.random_range(0..12_000)] = random.random();
        std::fs::write(&file, bytes).unwrap();
        refused += usize::from(import(file.path()).is_err());
    }
    assert!(refused > 100, "{refused}");
}
