use concord_core::cqt::{BINS, Cqt, Frame, Spectra, Transform};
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

fn wide_bins(samples: &[f32]) -> Vec<Vec<f32>> {
    let read = |spectrum| {
        let mut bins = Vec::new();
        Transform::Wide.read(spectrum, 0.0, &mut bins);
        bins
    };
    Spectra::new(44_100, Transform::Wide)
        .push(samples)
        .iter()
        .map(read)
        .collect()
}

fn sine(key: usize, samples: usize) -> impl Iterator<Item = f32> {
    let hertz = 440.0 * ((key as f64 - 69.0) / 12.0).exp2();
    (0..samples).map(move |at| (TAU * hertz * at as f64 / 44_100.0).sin() as f32)
}

#[test]
fn the_wide_transform_gives_every_note_its_bin_at_one_level() {
    let level = |key: usize| {
        let bins = &wide_bins(&sine(key, 90_000).collect::<Vec<_>>())[8];
        let loudest = (0..bins.len()).max_by(|a, b| bins[*a].total_cmp(&bins[*b]));
        assert_eq!(loudest, Some(2 * (key - 24)), "{key}");
        bins[2 * (key - 24)]
    };
    let middle = level(60);
    for key in (27..=107).step_by(5) {
        assert!((0.85..1.15).contains(&(level(key) / middle)), "{key}");
    }
}

#[test]
fn no_short_note_falls_between_the_wide_frames() {
    // 30 ms of C6, at eight places in a frame.
    let heard = (0..8).map(|place| {
        let mut samples = vec![0.0; 20_000 + 512 * place];
        samples.extend(sine(84, 1323).chain([0.0; 60_000]));
        wide_bins(&samples)
            .iter()
            .map(|bins| bins[120])
            .fold(0.0, f32::max)
    });
    let (least, most) = heard.fold((f32::MAX, 0f32), |(least, most), level| {
        (least.min(level), most.max(level))
    });
    assert!(least > 0.4 * most, "{least} to {most}");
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
