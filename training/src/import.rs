//! Converts a PyTorch Lightning checkpoint of the paper's authors into a model.
//!
//! candle's reader only parses the pickle. It calls nothing that the file names, so no code runs.

use anyhow::{Context, Result, bail, ensure};
use candle_core::pickle::{Object, PthTensors, Stack};
use candle_core::{DType, Tensor};
use concord_core::model::{Config, Model, Positions, Scaling};
use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;

const LARGEST_FILE: u64 = 2 << 30;
/// The authors' default, for a checkpoint that does not say.
const DEFAULT_HEADS: usize = 4;
/// 20 s, as in their training.
const WINDOW: usize = 216;

pub fn import(path: &Path) -> Result<Model> {
    let convert = || {
        ensure!(
            path.metadata()?.len() <= LARGEST_FILE,
            "it is larger than the limit of 2 GB"
        );
        let settings = hyper_parameters(path).context("it is not a PyTorch checkpoint")?;
        let mut converter = Converter {
            theirs: PthTensors::new(path, Some("state_dict"))?,
            ours: BTreeMap::new(),
        };
        let config = converter.config(&settings)?;
        config.validate()?;
        converter.convert(&config)?;
        Ok(Model::new(config, converter.ours)?)
    };
    convert().with_context(|| format!("cannot import {}", path.display()))
}

/// The entries of `hyper_parameters`, by name.
fn hyper_parameters(path: &Path) -> Result<BTreeMap<String, Object>> {
    let named = |object| -> Result<BTreeMap<String, Object>> {
        let Object::Dict(entries) = object else {
            bail!("a dictionary is missing")
        };
        Ok(entries
            .into_iter()
            .filter_map(|(name, value)| Some((name.unicode().ok()?, value)))
            .collect())
    };
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path)?)?;
    let at = (0..archive.len()).find(|at| {
        archive
            .by_index(*at)
            .is_ok_and(|file| file.name().is_ok_and(|name| name.ends_with("data.pkl")))
    });
    let mut stack = Stack::empty();
    stack.read_loop(&mut BufReader::new(
        archive.by_index(at.context("it holds no data.pkl")?)?,
    ))?;
    named(
        named(stack.finalize()?)?
            .remove("hyper_parameters")
            .context("it has no hyper_parameters")?,
    )
}

struct Converter {
    theirs: PthTensors,
    ours: BTreeMap<String, Tensor>,
}

impl Converter {
    fn get(&self, name: &str) -> Result<Tensor> {
        let about = self
            .theirs
            .tensor_infos()
            .get(name)
            .with_context(|| format!("it has no tensor {name}"))?;
        let claimed = about
            .layout
            .dims()
            .iter()
            .map(|size| *size as f64)
            .product::<f64>();
        ensure!(claimed <= 1e8, "{name} claims an absurd size");
        Ok(self
            .theirs
            .get(name)?
            .with_context(|| format!("{name} has no data"))?
            .to_dtype(DType::F32)?)
    }

    fn config(&self, settings: &BTreeMap<String, Object>) -> Result<Config> {
        let is = |name: &str, value| settings.get(name) == Some(&Object::Bool(value));
        ensure!(
            !is("use_group_norm", true),
            "use_group_norm is not supported"
        );
        ensure!(
            !is("convolution_first", false),
            "only convolution_first blocks are supported"
        );
        let mut config = Config::default();
        (
            config.scaling,
            config.filters,
            config.tied,
            config.batch_norm,
        ) = (Scaling::Linear, 0, false, true);
        (config.window, config.head_dropout) = (WINDOW, 0.1);
        config.width = self.get("input_projection.weight")?.dim(0)?;
        config.feed_forward = self
            .get("conformer.conformer_layers.0.ffn1.sequential.1.weight")?
            .dim(0)?;
        config.kernel = self
            .get("conformer.conformer_layers.0.conv_module.sequential.2.weight")?
            .dim(2)?;
        let last_of = |block| format!("conformer.conformer_layers.{block}.final_layer_norm.bias");
        config.blocks = (0..)
            .take_while(|block| self.get(&last_of(*block)).is_ok())
            .count();
        config.attention_heads = match settings.get("num_heads") {
            Some(Object::Int(heads)) => usize::try_from(*heads)?,
            _ => DEFAULT_HEADS,
        };
        if let Some(Object::Float(rate)) = settings.get("dropout") {
            config.dropout = *rate as f32;
        }
        config.positions = if is("positional_encoding", true) {
            Positions::Sinusoidal
        } else {
            Positions::None
        };
        Ok(config)
    }

    fn convert(&mut self, config: &Config) -> Result<()> {
        self.linear("input_projection.", &["projection"])?;
        for block in 0..config.blocks {
            let theirs = |name: &str| format!("conformer.conformer_layers.{block}.{name}");
            let ours = |name: &str| format!("blocks.{block}.{name}");
            for (their, our) in [("ffn1", "first"), ("ffn2", "second")] {
                self.norm(
                    &theirs(&format!("{their}.sequential.0")),
                    &ours(&format!("{our}.norm")),
                )?;
                self.linear(
                    &theirs(&format!("{their}.sequential.1.")),
                    &[&ours(&format!("{our}.up"))],
                )?;
                self.linear(
                    &theirs(&format!("{their}.sequential.4.")),
                    &[&ours(&format!("{our}.down"))],
                )?;
            }
            self.norm(&theirs("conv_module.layer_norm"), &ours("convolution.norm"))?;
            self.linear(
                &theirs("conv_module.sequential.0."),
                &[&ours("convolution.value"), &ours("convolution.gate")],
            )?;
            self.linear(
                &theirs("conv_module.sequential.2."),
                &[&ours("convolution.depthwise")],
            )?;
            self.norm(
                &theirs("conv_module.sequential.3"),
                &ours("convolution.inner_norm"),
            )?;
            for (their, our) in [("running_mean", "mean"), ("running_var", "variance")] {
                let statistic = self.get(&theirs(&format!("conv_module.sequential.3.{their}")))?;
                self.ours
                    .insert(ours(&format!("convolution.inner_norm.{our}")), statistic);
            }
            self.linear(
                &theirs("conv_module.sequential.5."),
                &[&ours("convolution.output")],
            )?;
            self.norm(&theirs("self_attn_layer_norm"), &ours("attention.norm"))?;
            self.linear(
                &theirs("self_attn.in_proj_"),
                &[
                    &ours("attention.query"),
                    &ours("attention.key"),
                    &ours("attention.value"),
                ],
            )?;
            self.linear(&theirs("self_attn.out_proj."), &[&ours("attention.output")])?;
            self.norm(&theirs("final_layer_norm"), &ours("norm"))?;
        }
        self.linear("output_chord.", &["tones"])?;
        for head in ["root", "bass"] {
            // Their one layer over features and tones joined is the sum of our two.
            let joined = self.get(&format!("{head}_fusion.0.weight"))?.t()?;
            let bias = self.get(&format!("{head}_fusion.0.bias"))?;
            self.put(
                &format!("{head}.tones"),
                joined.narrow(0, config.width, 12)?,
                bias.zeros_like()?,
            )?;
            self.put(
                &format!("{head}.features"),
                joined.narrow(0, 0, config.width)?,
                bias,
            )?;
            self.norm(&format!("{head}_fusion.1"), &format!("{head}.norm"))?;
            self.linear(&format!("output_{head}."), &[&format!("{head}.output")])?;
        }
        Ok(())
    }

    /// PyTorch stores outputs × inputs, and stacks layers that share their input.
    fn linear(&mut self, theirs: &str, ours: &[&str]) -> Result<()> {
        let weights = self
            .get(&format!("{theirs}weight"))?
            .flatten_from(1)?
            .chunk(ours.len(), 0)?;
        let biases = self.get(&format!("{theirs}bias"))?.chunk(ours.len(), 0)?;
        ours.iter()
            .zip(weights)
            .zip(biases)
            .try_for_each(|((name, weight), bias)| self.put(name, weight.t()?, bias))
    }

    fn put(&mut self, layer: &str, weight: Tensor, bias: Tensor) -> Result<()> {
        self.ours
            .insert(format!("{layer}.weight"), weight.force_contiguous()?);
        self.ours
            .insert(format!("{layer}.bias"), bias.force_contiguous()?);
        Ok(())
    }

    fn norm(&mut self, theirs: &str, ours: &str) -> Result<()> {
        self.ours.insert(
            format!("{ours}.gain"),
            self.get(&format!("{theirs}.weight"))?,
        );
        self.ours
            .insert(format!("{ours}.bias"), self.get(&format!("{theirs}.bias"))?);
        Ok(())
    }
}
