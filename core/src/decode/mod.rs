//! From the network's outputs to chords, without a vocabulary.
//!
//! The analyser keeps the outputs as [`Span`]s, and [`decode`] joins those into chords. So a
//! changed setting needs no audio and no network.

mod candidates;
mod context;
mod costs;
mod familiar;
mod frame_rule;
mod live;
mod ninths;
mod passing;
mod repeats;
mod ringing;
mod scores;
mod segments;
mod spans;
mod viterbi;

pub use crate::model::Evidence;
pub use frame_rule::decode_by_frame_rule;
pub(crate) use live::LiveChord;
pub use segments::{DEFAULT_READINESS, DOUBTFUL, Segment, decode, decode_with_evidence};
pub use spans::Span;
pub(crate) use spans::SpanCutter;
