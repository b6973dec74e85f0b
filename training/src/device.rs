//! The device named on the command line.

use anyhow::{Context, Result, bail, ensure};
use candle_core::Device;

/// `cpu`, `cuda` or `cuda:N`.
pub fn open(name: &str) -> Result<Device> {
    let ordinal = match name.split_once(':') {
        None if name == "cpu" => return Ok(Device::Cpu),
        None if name == "cuda" => 0,
        Some(("cuda", ordinal)) => ordinal
            .parse()
            .with_context(|| format!("{name} has no valid device number"))?,
        _ => bail!("unknown device {name}: use cpu, cuda or cuda:N"),
    };
    ensure!(
        cfg!(feature = "cuda"),
        "this concord-train was built without CUDA: build it with --features cuda, or use --device cpu"
    );
    Device::new_cuda(ordinal).with_context(|| format!("CUDA device {ordinal} is not available"))
}
