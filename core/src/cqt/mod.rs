//! The streaming constant-Q transform.
//!
//! It has the filters and scale of `librosa.cqt` at 22,050 Hz with hop 2,048 and 24 bins an octave,
//! but places them three times as densely, and half an octave past each end of the network's
//! bins. Tuning and transposing are then a matter of where a [`Spectrum`] is read.

mod filters;
mod frame;
mod stream;

pub use frame::{BINS, FINE_BINS, FRAME_SECONDS, Frame, SPECTRUM_BINS, Spectrum, Transform};
pub(crate) use frame::{FINE_C1, FINE_PER_SEMITONE};
pub use stream::{Cqt, Spectra};
