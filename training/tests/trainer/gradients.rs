use candle_core::{DType, Device, Tensor};
use concord_core::loss::{Loss, Target};
use concord_core::model::{Config, Operations};
use concord_training::data::Batch;
use concord_training::train::{Compute, Weights};
use rand::prelude::*;

const FRAMES: usize = 7;
const PLAIN: &str = "filters = 0\ntied = false\nwidth = 8\nfeed_forward = 12\nattention_heads = 2\nblocks = 2\npositions = 'sinusoidal'\n";

/// Between them they use every layer.
fn networks() -> Vec<Weights> {
    let settings = [
        "blocks = 1\nkernel = 5".to_owned(),
        "blocks = 1\ntransform = 'wide'\nharmonic = true\nfilters = 16\nwidth = 384".to_owned(),
        "blocks = 1\nwidth = 48\nfeed_forward = 24\nfilters = 3".to_owned(),
        format!("{PLAIN}batch_norm = true\ndropout = 0.2\nhead_dropout = 0.1"),
        format!("{PLAIN}encoder = 'btc'\nhead = 'vocabulary'"),
    ];
    let network = |settings: &String| {
        let config: Config = toml::from_str(settings).unwrap();
        let mut weights =
            Weights::of(&Weights::random_model(&config, 1).unwrap(), &Device::Cpu).unwrap();
        // Gains of one and biases of zero would hide some faults.
        weights.flat = (&weights.flat + noise(weights.flat.elem_count(), 0.05)).unwrap();
        weights
    };
    settings.iter().map(network).collect()
}

fn noise(length: usize, bound: f32) -> Tensor {
    let mut random = StdRng::seed_from_u64(2);
    Tensor::from_iter(
        (0..length).map(|_| random.random_range(-bound..bound)),
        &Device::Cpu,
    )
    .unwrap()
}

fn learn(weights: &Weights, loss: &Loss, operations: Operations, dtype: DType) -> (f32, Vec<f32>) {
    let labels = ["C:maj", "D:min7/b3", "N", "X", "F#:dim"]
        .iter()
        .cycle()
        .take(2 * FRAMES);
    let bins = weights.model().unwrap().config().transform.bins();
    let batch = Batch {
        input: noise(2 * FRAMES * bins, 2.0)
            .abs()
            .unwrap()
            .reshape((2, FRAMES, bins))
            .unwrap(),
        targets: labels
            .map(|label| {
                Target {
                    label: label.parse().unwrap(),
                    bass_weight: 0.7,
                }
                .into()
            })
            .collect(),
    };
    let compute = Compute {
        device: Device::Cpu,
        dtype,
        operations,
    };
    let lesson = weights.learn(&batch, loss, &compute, 3, 64.0).unwrap();
    (lesson.loss, lesson.gradient.to_vec1().unwrap())
}

fn length(values: impl Iterator<Item = f32>) -> f32 {
    values.map(|value| value * value).sum::<f32>().sqrt()
}

#[test]
fn every_gradient_matches_finite_differences() {
    let loss = toml::from_str("cardinality = 2").unwrap();
    for weights in networks() {
        let (here, gradient) = learn(&weights, &loss, Operations::Fused, DType::F32);
        let mut start = 0;
        for (name, count) in weights.layout() {
            let own = start..start + count;
            start += count;
            let slope = length(gradient[own.clone()].iter().copied());
            // Softmax and batch norm cancel what these add.
            if slope < 1e-5 && (name.ends_with("key.bias") || name.ends_with("depthwise.bias")) {
                continue;
            }
            assert!(slope > 1e-5, "{name} learns nothing");
            let step = (0.003 / slope).min(0.005);
            let loss_at = |step: f32| {
                let along = gradient.iter().enumerate().map(|(at, value)| {
                    if own.contains(&at) {
                        step * value / slope
                    } else {
                        0.0
                    }
                });
                let mut moved = weights.clone();
                moved.flat =
                    (&weights.flat + Tensor::from_iter(along, &Device::Cpu).unwrap()).unwrap();
                learn(&moved, &loss, Operations::Fused, DType::F32).0
            };
            // A ReLU's corner may lie on one side of the step, and then only the other side counts.
            let (ahead, behind) = (
                (loss_at(step) - here) / step,
                (here - loss_at(-step)) / step,
            );
            let agrees = |measured: &f32| (measured - slope).abs() < 0.03 * slope + 3e-4;
            assert!(
                [(ahead + behind) / 2.0, ahead, behind].iter().any(agrees),
                "{name}: {slope} against {behind} to {ahead}"
            );
        }
    }
}

#[test]
fn fused_stock_and_half_precision_agree() {
    let every_term = toml::from_str("cardinality = 2").unwrap();
    for weights in networks() {
        let (loss, gradient) = learn(&weights, &every_term, Operations::Fused, DType::F32);
        for (dtype, tolerance) in [(DType::F32, 1e-4), (DType::F16, 5e-2)] {
            let stock = learn(&weights, &every_term, Operations::Stock, dtype);
            assert!(
                (stock.0 - loss).abs() < tolerance * loss,
                "{dtype:?}: {} against {loss}",
                stock.0
            );
            let error = length(stock.1.iter().zip(&gradient).map(|(a, b)| a - b))
                / length(gradient.iter().copied());
            assert!(
                error < 3.0 * tolerance,
                "{dtype:?}: the gradients differ by {error}"
            );
        }
    }
}

#[test]
fn the_cardinality_term_alone_has_a_gradient() {
    let loss = toml::from_str("root = 0\nbass = 0\ntones = 0\ncardinality = 2").unwrap();
    assert!(
        length(
            learn(&networks()[2], &loss, Operations::Fused, DType::F32)
                .1
                .into_iter()
        ) > 0.1
    );
}
