//! Frames a second of training the shipped network: stock candle operations against fused ones,
//! on one core and on all.

use candle_core::{DType, Device, Tensor};
use concord_core::loss::{Loss, Target};
use concord_core::model::{Model, Operations};
use concord_training::data::Batch;
use concord_training::train::{Compute, Weights};
use rayon::prelude::*;
use std::time::{Duration, Instant};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXCERPTS: usize = 6;
const FRAMES: usize = 96;

fn main() -> anyhow::Result<()> {
    // SAFETY: no thread has been started yet.
    unsafe { concord_training::keep_candle_to_one_thread() };
    let weights = Weights::of(&Model::shipped(), &Device::Cpu)?;
    let batch = Batch {
        input: Tensor::rand(
            0f32,
            3.0,
            (EXCERPTS, FRAMES, Model::shipped().config().transform.bins()),
            &Device::Cpu,
        )?,
        targets: vec![
            Target {
                label: "D:maj/3".parse()?,
                bass_weight: 1.0
            }
            .into();
            EXCERPTS * FRAMES
        ],
    };
    let cores = std::thread::available_parallelism()?.get();
    let mut stock = None;
    for (operations, shards) in [
        (Operations::Stock, 1),
        (Operations::Fused, 1),
        (Operations::Fused, cores),
    ] {
        let compute = Compute {
            device: Device::Cpu,
            dtype: DType::F32,
            operations,
        };
        let step = || {
            let learn = |_| {
                weights
                    .learn(&batch, &Loss::default(), &compute, 0, 1.0)
                    .map(drop)
            };
            (0..shards).into_par_iter().try_for_each(learn)
        };
        step()?;
        let (start, mut frames) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_secs(3) {
            step()?;
            frames += shards * EXCERPTS * FRAMES;
        }
        let speed = frames as f64 / start.elapsed().as_secs_f64();
        println!(
            "{operations:?}, {shards} shard(s): {speed:.0} frames a second, {:.1} times stock",
            speed / *stock.get_or_insert(speed)
        );
    }
    Ok(())
}
