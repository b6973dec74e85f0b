//! The master weights, in one flat tensor of full precision, and the gradient of a batch.

use crate::data::Batch;
use anyhow::Result;
use candle_core::{DType, Device, Tensor, Var};
use concord_core::loss::Loss;
use concord_core::model::{Config, Model, Network, Operations, Start, Training};
use rand::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// How far each batch moves a running statistic.
const STATISTIC_RATE: f64 = 0.1;

/// Where and how a network is computed.
#[derive(Clone)]
pub struct Compute {
    pub device: Device,
    pub dtype: DType,
    pub operations: Operations,
}

impl Compute {
    /// The fastest way for this device and precision.
    pub fn new(device: Device, mixed_precision: bool) -> Self {
        let operations = if device.is_cpu() && !mixed_precision {
            Operations::Fused
        } else {
            Operations::Stock
        };
        Self {
            device,
            dtype: if mixed_precision {
                DType::F16
            } else {
                DType::F32
            },
            operations,
        }
    }
}

#[derive(Clone)]
struct Slot {
    shape: Vec<usize>,
    start: Start,
}

#[derive(Clone)]
pub struct Weights {
    config: Config,
    /// Every parameter that learns, in the order in which `flat` holds them.
    slots: BTreeMap<String, Slot>,
    pub flat: Tensor,
    statistics: BTreeMap<String, Tensor>,
}

/// What one part of a batch teaches.
pub struct Lesson {
    pub loss: f32,
    /// Laid out like [`Weights::flat`].
    pub gradient: Tensor,
    pub statistics: Vec<(String, Tensor)>,
}

impl Weights {
    /// A model that has learnt nothing.
    pub fn random_model(config: &Config, seed: u64) -> Result<Model> {
        let state = RefCell::new((StdRng::seed_from_u64(seed), BTreeMap::new()));
        Network::new(config, Operations::Fused, &|name, shape, start| {
            let (random, parameters) = &mut *state.borrow_mut();
            let value = |_| match start {
                Start::Uniform(bound) => random.random_range(-bound..=bound),
                Start::Constant(value) | Start::Statistic(value) => value,
                _ => 0.0,
            };
            let tensor = Tensor::from_vec(
                (0..shape.iter().product::<usize>()).map(value).collect(),
                shape,
                &Device::Cpu,
            )?;
            parameters.insert(name.to_owned(), tensor.clone());
            Ok(tensor)
        })?;
        Ok(Model::new(config.clone(), state.into_inner().1)?)
    }

    pub fn of(model: &Model, device: &Device) -> Result<Self> {
        let (slots, statistics) = (RefCell::new(BTreeMap::new()), RefCell::new(BTreeMap::new()));
        Network::new(model.config(), Operations::Fused, &|name, shape, start| {
            let tensor = model.parameters()[name].clone();
            if let Start::Statistic(_) = start {
                statistics
                    .borrow_mut()
                    .insert(name.to_owned(), tensor.to_device(device)?);
            } else {
                slots.borrow_mut().insert(
                    name.to_owned(),
                    Slot {
                        shape: shape.into(),
                        start,
                    },
                );
            }
            Ok(tensor)
        })?;
        let slots = slots.into_inner();
        let flat = flatten(
            slots
                .keys()
                .map(|name| Ok(model.parameters()[name].clone())),
        )?
        .to_device(device)?;
        Ok(Self {
            config: model.config().clone(),
            slots,
            flat,
            statistics: statistics.into_inner(),
        })
    }

    pub fn model(&self) -> Result<Model> {
        let all = self
            .parameters()?
            .into_iter()
            .chain(self.statistics.clone());
        let on_cpu = all.map(|(name, tensor)| Ok((name, tensor.to_device(&Device::Cpu)?)));
        Ok(Model::new(
            self.config.clone(),
            on_cpu.collect::<Result<_>>()?,
        )?)
    }

    /// Each parameter's name and length, in the order of [`flat`](Self::flat).
    pub fn layout(&self) -> impl Iterator<Item = (&str, usize)> {
        self.slots
            .iter()
            .map(|(name, slot)| (name.as_str(), slot.shape.iter().product()))
    }

    /// Where each weight matrix starts in [`flat`](Self::flat), and its shape: inputs × outputs,
    /// or with tied weights interval × inputs × outputs.
    pub fn matrices(&self) -> Vec<(usize, Vec<usize>)> {
        let (mut matrices, mut start) = (Vec::new(), 0);
        for slot in self.slots.values() {
            if matches!(slot.start, Start::Uniform(_)) && slot.shape.len() >= 2 {
                matrices.push((start, slot.shape.clone()));
            }
            start += slot.shape.iter().product::<usize>();
        }
        matrices
    }

    /// One where weight decay applies, and zero for biases and gains.
    pub fn decay_mask(&self) -> Result<Tensor> {
        flatten(self.slots.values().map(|slot| {
            let decays = f32::from(matches!(slot.start, Start::Uniform(_)));
            Ok(Tensor::full(
                decays,
                slot.shape.as_slice(),
                self.flat.device(),
            )?)
        }))
    }

    /// The loss and its gradient. Half precision would lose small gradients, so the loss is
    /// multiplied by `loss_scale` on the way back and the gradient divided by it afterwards.
    pub fn learn(
        &self,
        batch: &Batch,
        loss: &Loss,
        compute: &Compute,
        seed: u64,
        loss_scale: f64,
    ) -> Result<Lesson> {
        let variable = |(name, tensor): (String, Tensor)| {
            Ok((
                name,
                Var::from_tensor(&tensor.to_dtype(compute.dtype)?)?.into_inner(),
            ))
        };
        let variables: BTreeMap<_, _> = self
            .parameters()?
            .into_iter()
            .map(variable)
            .collect::<Result<_>>()?;
        let training = InTraining {
            random: StdRng::seed_from_u64(seed).into(),
            statistics: RefCell::default(),
        };
        let input = batch
            .input
            .to_device(&compute.device)?
            .to_dtype(compute.dtype)?;
        let logits = self
            .network_of(&variables, compute)?
            .forward(&input, Some(&training))?;
        let loss = loss.of_soft(&logits, &batch.targets)?;
        let gradients = (&loss * loss_scale)?.backward()?;
        let gradient = flatten(variables.iter().map(|(name, variable)| {
            gradients
                .get(variable)
                .map(Tensor::detach)
                .ok_or_else(|| anyhow::anyhow!("{name} has no gradient"))
        }))?;
        let gradient = (gradient.to_dtype(DType::F32)? / loss_scale)?;
        Ok(Lesson {
            loss: loss.to_scalar()?,
            gradient,
            statistics: training.statistics.into_inner(),
        })
    }

    /// For inference, in full precision.
    pub fn network(&self) -> Result<Network> {
        self.network_of(
            &self.parameters()?,
            &Compute::new(self.flat.device().clone(), false),
        )
    }

    pub fn observe(&mut self, statistics: &[(String, Tensor)]) -> Result<()> {
        for (name, seen) in statistics {
            if let Some(running) = self.statistics.get_mut(name) {
                *running = ((&*running * (1.0 - STATISTIC_RATE))? + (seen * STATISTIC_RATE)?)?;
            }
        }
        Ok(())
    }

    fn network_of(
        &self,
        parameters: &BTreeMap<String, Tensor>,
        compute: &Compute,
    ) -> Result<Network> {
        let get = |name: &str, _: &[usize], _| {
            Ok(parameters
                .get(name)
                .unwrap_or_else(|| &self.statistics[name])
                .clone())
        };
        Ok(Network::new(&self.config, compute.operations, &get)?)
    }

    fn parameters(&self) -> Result<BTreeMap<String, Tensor>> {
        let mut offset = 0;
        let parameter = |(name, slot): (&String, &Slot)| {
            let length = slot.shape.iter().product();
            offset += length;
            Ok((
                name.clone(),
                self.flat
                    .narrow(0, offset - length, length)?
                    .reshape(slot.shape.as_slice())?,
            ))
        };
        self.slots.iter().map(parameter).collect()
    }
}

fn flatten(tensors: impl Iterator<Item = Result<Tensor>>) -> Result<Tensor> {
    let flat: Vec<_> = tensors
        .map(|tensor| Ok(tensor?.flatten_all()?))
        .collect::<Result<_>>()?;
    Ok(Tensor::cat(&flat, 0)?)
}

/// candle's own random numbers cannot be seeded on the CPU.
struct InTraining {
    random: RefCell<StdRng>,
    statistics: RefCell<Vec<(String, Tensor)>>,
}

impl Training for InTraining {
    fn dropout(&self, values: &Tensor, rate: f32) -> candle_core::Result<Tensor> {
        let mut dice = vec![0u16; values.elem_count()];
        self.random.borrow_mut().fill(dice.as_mut_slice());
        let (dropped, gain) = ((rate * 65_536.0) as u16, 1.0 / (1.0 - rate));
        let mask = dice
            .iter()
            .map(|die| if *die < dropped { 0.0 } else { gain })
            .collect();
        values
            * Tensor::from_vec(mask, values.shape(), values.device())?.to_dtype(values.dtype())?
    }

    fn observe(&self, name: &str, value: Tensor) {
        self.statistics.borrow_mut().push((name.into(), value));
    }
}
