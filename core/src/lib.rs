//! Chord recognition from audio, with no host, window or command line in it.
//!
//! An [`Analyser`](analyser::Analyser) turns samples into spans. A [`Timeline`](timeline::Timeline)
//! collects them and makes a [`Chart`](timeline::Chart) of named chords, which a
//! [`Format`](export::Format) writes.
//!
//! ```
//! use concord_core::analyser::Analyser;
//! use concord_core::audio::AudioReader;
//! use concord_core::export::Format;
//! use concord_core::model::Model;
//! use concord_core::timeline::{Settings, Timeline};
//!
//! let mut audio = AudioReader::open("../assets/demo.ogg".as_ref())?;
//! let mut analyser = Analyser::new(&Model::shipped(), audio.sample_rate().into())?;
//! let mut timeline = Timeline::default();
//! while let Some(block) = audio.next_block()? {
//!     timeline.record(&analyser.push(block)?);
//! }
//! timeline.record(&analyser.finish()?);
//!
//! let chart = timeline.chart(&Settings::default());
//! let names: Vec<_> = chart.markers().map(|entry| entry.name).collect();
//! assert_eq!(names[..4], ["G", "D/F#", "Em", "C"]);
//! Format::Lab.write(&chart, std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

pub mod analyser;
pub mod audio;
pub mod beats;
pub mod chord;
pub mod consonance;
pub mod cqt;
pub mod decode;
pub mod export;
pub mod labels;
mod live_ear;
pub mod loss;
pub mod metrics;
pub mod model;
pub mod project;
mod resample;
mod second_core;
pub mod sheet;
mod simd;
pub mod song;
mod text;
pub mod timeline;
pub mod tuning;
