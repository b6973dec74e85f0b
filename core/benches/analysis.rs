//! How many times faster than real time each stage of the analysis runs, on one core.
//!
//! It reads the demo clip, repeated to five minutes and saved as 44.1 kHz stereo WAV.

use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::cqt::{Spectra, Spectrum};
use concord_core::decode::{DEFAULT_READINESS, decode};
use concord_core::model::Model;
use concord_core::tuning::Tuning;
use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

// The stage is private to the library, and needs nothing else of it but `simd`.
#[allow(dead_code)]
#[path = "../src"]
mod private {
    pub mod resample;
    pub mod simd;
}
use private::simd;

const RATE: u32 = 44_100;
const SECONDS: usize = 300;
const BLOCK: usize = 4096;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Prints the best of five runs, since other programs can only slow one down.
fn stage<T>(name: &str, mut work: impl FnMut() -> Result<T>) -> Result<T> {
    let mut best = f64::INFINITY;
    for _ in 0..5 {
        let start = Instant::now();
        black_box(work()?);
        best = best.min(start.elapsed().as_secs_f64());
    }
    println!("{name:40}{:10.0} times real time", SECONDS as f64 / best);
    work()
}

fn read(path: &Path, mut take: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
    let mut reader = AudioReader::open(path)?;
    while let Some(block) = reader.next_block()? {
        take(block)?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut clip = Vec::new();
    read(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/demo.ogg"),
        |block| {
            clip.extend_from_slice(block);
            Ok(())
        },
    )?;
    let samples: Vec<f32> = clip
        .into_iter()
        .cycle()
        .take(SECONDS * RATE as usize)
        .collect();
    let file = tempfile::NamedTempFile::new()?;
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&file, format)?;
    samples
        .iter()
        .flat_map(|sample| [(sample * 30_000.0) as i16; 2])
        .try_for_each(|sample| writer.write_sample(sample))?;
    writer.finalize()?;
    let model = Model::shipped();

    stage("reading WAV", || {
        read(file.path(), |block| {
            black_box(block);
            Ok(())
        })
    })?;
    stage("resampling", || {
        let (mut resampler, mut output) =
            (private::resample::Resampler::new(RATE, 11_025), Vec::new());
        samples
            .chunks(BLOCK)
            .for_each(|block| resampler.push(block, &mut output));
        Ok(output)
    })?;
    let frames: Vec<Spectrum> = stage("constant-Q transform, with resampling", || {
        let mut cqt = Spectra::new(RATE, model.config().transform);
        Ok(samples
            .chunks(BLOCK)
            .flat_map(|block| cqt.push(block))
            .collect())
    })?;
    stage("tuning", || {
        let mut tuning = Tuning::default();
        frames.iter().for_each(|frame| tuning.hear_spectrum(frame));
        Ok(tuning)
    })?;
    stage("network, on overlapping windows", || {
        let window = model.config().window;
        for frames in frames
            .windows(window)
            .step_by(window - 2 * model.config().margin())
        {
            let (transform, mut bins) = (model.config().transform, Vec::new());
            frames
                .iter()
                .for_each(|frame| transform.read(frame, 0.0, &mut bins));
            model
                .config()
                .scaling
                .apply_to_rows(&mut bins, transform.bins(), 1.0);
            let input = candle_core::Tensor::from_vec(
                bins,
                (1, window, transform.bins()),
                &candle_core::Device::Cpu,
            )?;
            black_box(model.network().forward(&input, None)?);
        }
        Ok(())
    })?;
    let analyse = |live: bool| {
        let (mut analyser, mut spans) = (Analyser::new(&model, RATE.into())?, Vec::new());
        read(file.path(), |samples| {
            for block in samples.chunks(if live { 512 } else { usize::MAX }) {
                spans.extend(analyser.push(block)?);
                if live {
                    analyser.live()?;
                }
            }
            Ok(())
        })?;
        Ok([spans, analyser.finish()?].concat())
    };
    let spans = stage("all, from file to spans", || analyse(false))?;
    stage("Viterbi, from spans to chords", || {
        Ok(decode(&spans, DEFAULT_READINESS))
    })?;
    stage("all, with the live answer", || analyse(true)).map(drop)
}
