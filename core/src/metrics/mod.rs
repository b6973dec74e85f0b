//! How well one chord sequence matches another.
//!
//! The binary scores and segmentation are those of the Python package `mir_eval`. The graded ones
//! follow McLeod, Suermondt, Rammos, Herff and Rohrmeier (2022), with the consonance weights of
//! Poltronieri, Serra and Rocamora (2025).
//!
//! ```
//! use concord_core::labels::Interval;
//! use concord_core::metrics::{Level, Scores};
//!
//! let bar = |label: &str| [Interval { start: 0.0, end: 2.0, label: label.parse().unwrap() }];
//! let scores = Scores::of(&bar("C:maj7"), &bar("C:maj"));
//! assert_eq!(scores.at(Level::Majmin).mir_eval, 1.0);
//! assert_eq!(scores.at(Level::Sevenths).mir_eval, 0.0);
//! ```

mod align;
mod graded;
mod level;
mod pairing;
mod scores;
mod segmentation;
mod shape;
mod tally;

pub use graded::Graded;
pub use level::Level;
pub use scores::{LevelScore, Scores};
pub use segmentation::Segmentation;
