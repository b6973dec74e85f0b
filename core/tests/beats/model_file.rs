//! The network, its gradient and its file.

use concord_core::beats::BeatModelError;
use concord_core::beats::features::FEATURES;
use concord_core::beats::network::Network;

const VERSION_1: &[u8] = include_bytes!("fixtures/beats-v1.safetensors");

pub fn small_network() -> Network {
    Network::from_bytes(VERSION_1).unwrap()
}

fn features() -> Vec<f32> {
    (0..20 * FEATURES)
        .map(|at| ((at * at % 101) as f32).sin())
        .collect()
}

#[test]
fn version_1_gives_numpys_logits_and_is_written_whole() {
    let expected: Vec<f32> = serde_json::from_str(include_str!("fixtures/beats-v1.json")).unwrap();
    let network = small_network();
    let logits = network.logits(&features());
    assert_eq!(logits.len(), expected.len());
    for (found, expected) in logits.iter().zip(expected) {
        assert!((found - expected).abs() < 1e-4, "{found} for {expected}");
    }
    assert_eq!(
        Network::from_bytes(&network.to_bytes().unwrap()).unwrap(),
        network
    );
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    let (mut network, features) = (small_network(), features());
    let mut gradient = vec![0.0; network.weights().len()];
    // The derivatives of half the sum of squares are the logits themselves.
    network.add_gradient(&features, |_| {}, &mut gradient);
    let mut misses = 0;
    for (at, slope) in gradient.iter().enumerate() {
        let weight = network.weights()[at];
        let [above, below, _] = [1e-3, -1e-3, 0.0].map(|step| {
            network.weights_mut()[at] = weight + step;
            let logits = network.logits(&features);
            logits
                .iter()
                .map(|logit| f64::from(*logit).powi(2) / 2.0)
                .sum::<f64>()
        });
        let measured = ((above - below) / 2e-3) as f32;
        misses += usize::from((measured - slope).abs() > 2e-3 + 0.01 * slope.abs());
    }
    // A step now and then crosses the corner of a rectifier.
    assert!(misses < gradient.len() / 100, "{misses}");
    assert!(gradient.iter().filter(|slope| slope.abs() > 0.02).count() > gradient.len() / 10);
}

#[test]
fn newer_and_damaged_files_are_refused() {
    let changed = |from: &[u8], to: &[u8]| {
        let at = VERSION_1
            .windows(from.len())
            .position(|it| it == from)
            .unwrap();
        Network::from_bytes(&[&VERSION_1[..at], to, &VERSION_1[at + from.len()..]].concat())
    };
    let newer = changed(br#"version\": 1"#, br#"version\": 2"#);
    assert!(matches!(newer, Err(BeatModelError::Newer(2))));
    let (rest, last) = VERSION_1.split_at(VERSION_1.len() - 4);
    for damaged in [
        changed(br#"width\": 4"#, br#"width\": 5"#),
        changed(b"F32", b"I32"),
        changed(last, &f32::NAN.to_le_bytes()),
        Network::from_bytes(rest),
        Network::from_bytes(b""),
        Network::from_bytes(include_bytes!("../analysis/fixtures/model-v1.safetensors")),
    ] {
        assert!(matches!(damaged, Err(BeatModelError::Damaged(_))));
    }
}
