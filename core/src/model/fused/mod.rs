//! The network's operations for the CPU, each in one pass and with its own gradient.
//!
//! Built from candle's stock operations, most of the time goes into element-wise passes and their
//! allocations. The stock forms stay in `layers` for other devices and number types, and as the
//! reference that these are tested against.

mod activation;
mod attention;
mod depthwise;
mod fold;
mod kernel;
mod linear;
pub(crate) mod matrix;
mod norm;
mod sparse;
mod tied;
mod tiles;

pub use activation::{Activation, AddScaled, Glu};
pub use attention::Attention;
pub use depthwise::Depthwise;
pub use fold::Fold;
pub use kernel::{apply1, apply2, apply3};
pub use linear::{Dense, product};
pub use norm::LayerNorm;
pub use sparse::Sparse;
pub use tied::{Tied, spectrum_of_weights};
