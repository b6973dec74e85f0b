//! From folders of labelled audio to batches.

mod augment;
mod batch;
mod cache;
mod dataset;
mod folder;
mod hash;
mod opinions;
mod recording;
mod sampler;

pub use batch::Batch;
pub use dataset::Dataset;
pub use folder::{Pair, pairs};
pub(crate) use opinions::Opinions;
pub use recording::Recording;
pub use sampler::{Draw, Sampler};
