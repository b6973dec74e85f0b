use concord_core::cqt::{BINS, Cqt, Frame};
use concord_core::tuning::Tuning;
use std::f64::consts::TAU;

fn frames(samples: &[f32], rate: u32) -> Vec<Frame> {
    let mut cqt = Cqt::new(rate);
    let mut frames = cqt.push(samples);
    frames.extend(cqt.remainder());
    frames
}

/// The signal of `fixtures/make_librosa_cqt.py`.
fn sweep_and_tones(rate: u32) -> Vec<f32> {
    let sample = |time: f64| {
        let sweep = 0.3 * (TAU * 30.0 * ((1.1 * time).exp() - 1.0) / 1.1).sin();
        let tones: f64 = [41.2, 146.8, 440.0, 1975.5]
            .iter()
            .map(|hertz| 0.1 * (TAU * hertz * time).sin())
            .sum();
        (sweep + tones * (20.0 * (time - 1.0)).clamp(0.0, 1.0) * (-0.5 * time).exp()) as f32
    };
    (0..4 * rate)
        .map(|at| sample(f64::from(at) / f64::from(rate)))
        .collect()
}

#[test]
fn agrees_with_librosa_at_any_sample_rate() {
    let stored = include_bytes!("fixtures/librosa_cqt.f32").as_chunks().0;
    let librosa: Vec<f32> = stored.iter().copied().map(f32::from_le_bytes).collect();
    for rate in [8_000, 22_050, 44_100, 96_000] {
        let ours = frames(&sweep_and_tones(rate), rate);
        assert_eq!(ours.len(), librosa.len() / BINS);
        for (at, (ours, theirs)) in ours.iter().zip(librosa.chunks(BINS)).enumerate() {
            let error = ours
                .bins(0.0)
                .iter()
                .zip(theirs)
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f32::max);
            let share = error / theirs.iter().copied().fold(0.0, f32::max);
            assert!(
                share < 0.03,
                "{rate} Hz, frame {at}: off by {share} of the frame's peak"
            );
        }
    }
}

#[test]
fn finds_the_tuning() {
    for cents in [-45.0, -20.0, 0.0, 7.0, 45.0] {
        let mut tuning = Tuning::default();
        assert_eq!(tuning.cents(), None);
        let samples = crate::play(&[&[48, 60, 64, 67], &[45, 57, 64, 72]], 1.5, cents, 11_025);
        frames(&samples, 11_025)
            .iter()
            .for_each(|frame| tuning.hear(frame));
        let found = f64::from(tuning.cents().unwrap());
        assert!((found - cents).abs() < 3.0, "{found} for {cents}");
    }
}
