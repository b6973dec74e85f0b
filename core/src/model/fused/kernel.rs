//! What a fused operation is, and how candle is given one.

use candle_core::{
    CpuStorage, CustomOp1, CustomOp2, CustomOp3, Layout, Result, Shape, Storage, Tensor, bail,
};

/// An operation on `N` contiguous tensors, the first of which has one row for each frame.
pub trait Kernel<const N: usize>: Send + Sync + Sized + 'static {
    /// The width of the output's rows, given the first input's.
    fn width(&self, input_width: usize) -> usize {
        input_width
    }

    /// Fills `output`, which starts as zeros.
    fn forward(&self, inputs: [&[f32]; N], output: &mut [f32]);

    /// Fills the inputs' `gradients`, which start as zeros, from the output's.
    fn backward(&self, inputs: [&[f32]; N], upstream: &[f32], gradients: [&mut [f32]; N]);
}

pub fn apply1(kernel: impl Kernel<1>, a: &Tensor) -> Result<Tensor> {
    a.contiguous()?.apply_op1(Op(kernel))
}

pub fn apply2(kernel: impl Kernel<2>, a: &Tensor, b: &Tensor) -> Result<Tensor> {
    a.contiguous()?.apply_op2(&b.contiguous()?, Op(kernel))
}

pub fn apply3(kernel: impl Kernel<3>, a: &Tensor, b: &Tensor, c: &Tensor) -> Result<Tensor> {
    a.contiguous()?
        .apply_op3(&b.contiguous()?, &c.contiguous()?, Op(kernel))
}

/// Presents a [`Kernel`] to candle.
struct Op<K>(K);

fn values<'a>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [f32]> {
    match layout.contiguous_offsets() {
        Some((start, end)) => Ok(&storage.as_slice()?[start..end]),
        None => bail!("a fused operation needs contiguous input"),
    }
}

fn values_on_cpu<'a>(storage: &'a Storage, layout: &Layout) -> Result<&'a [f32]> {
    match storage {
        Storage::Cpu(storage) => values(storage, layout),
        _ => bail!("a fused operation runs on the CPU only"),
    }
}

fn forward<const N: usize>(
    kernel: &impl Kernel<N>,
    inputs: [(&CpuStorage, &Layout); N],
) -> Result<(CpuStorage, Shape)> {
    let (rows, width) = inputs[0].1.shape().dims2()?;
    let mut slices: [&[f32]; N] = [&[]; N];
    for (slice, (storage, layout)) in slices.iter_mut().zip(inputs) {
        *slice = values(storage, layout)?;
    }
    let width = kernel.width(width);
    let mut output = vec![0.0; rows * width];
    kernel.forward(slices, &mut output);
    Ok((CpuStorage::F32(output), (rows, width).into()))
}

fn backward<const N: usize>(
    kernel: &impl Kernel<N>,
    inputs: [&Tensor; N],
    upstream: &Tensor,
) -> Result<[Option<Tensor>; N]> {
    let upstream = upstream.contiguous()?;
    let (upstream, upstream_layout) = upstream.storage_and_layout();
    let held = inputs.map(Tensor::storage_and_layout);
    let mut slices: [&[f32]; N] = [&[]; N];
    for (slice, (storage, layout)) in slices.iter_mut().zip(&held) {
        *slice = values_on_cpu(storage, layout)?;
    }
    let mut gradients = slices.map(|slice| vec![0.0; slice.len()]);
    let upstream = values_on_cpu(&upstream, upstream_layout)?;
    kernel.backward(
        slices,
        upstream,
        gradients.each_mut().map(Vec::as_mut_slice),
    );
    let mut tensors = [const { None }; N];
    for ((tensor, gradient), input) in tensors.iter_mut().zip(gradients).zip(inputs) {
        if input.track_op() {
            *tensor = Some(Tensor::from_vec(gradient, input.shape(), input.device())?);
        }
    }
    Ok(tensors)
}

impl<K: Kernel<1>> CustomOp1 for Op<K> {
    fn name(&self) -> &'static str {
        std::any::type_name::<K>()
    }

    fn cpu_fwd(&self, a: &CpuStorage, at: &Layout) -> Result<(CpuStorage, Shape)> {
        forward(&self.0, [(a, at)])
    }

    fn bwd(&self, a: &Tensor, _: &Tensor, upstream: &Tensor) -> Result<Option<Tensor>> {
        backward(&self.0, [a], upstream).map(|[gradient]| gradient)
    }
}

impl<K: Kernel<2>> CustomOp2 for Op<K> {
    fn name(&self) -> &'static str {
        std::any::type_name::<K>()
    }

    fn cpu_fwd(
        &self,
        a: &CpuStorage,
        a_at: &Layout,
        b: &CpuStorage,
        b_at: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        forward(&self.0, [(a, a_at), (b, b_at)])
    }

    fn bwd(
        &self,
        a: &Tensor,
        b: &Tensor,
        _: &Tensor,
        upstream: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        backward(&self.0, [a, b], upstream).map(Into::into)
    }
}

impl<K: Kernel<3>> CustomOp3 for Op<K> {
    fn name(&self) -> &'static str {
        std::any::type_name::<K>()
    }

    fn cpu_fwd(
        &self,
        a: &CpuStorage,
        a_at: &Layout,
        b: &CpuStorage,
        b_at: &Layout,
        c: &CpuStorage,
        c_at: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        forward(&self.0, [(a, a_at), (b, b_at), (c, c_at)])
    }

    fn bwd(
        &self,
        a: &Tensor,
        b: &Tensor,
        c: &Tensor,
        _: &Tensor,
        upstream: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>, Option<Tensor>)> {
        backward(&self.0, [a, b, c], upstream).map(Into::into)
    }
}
