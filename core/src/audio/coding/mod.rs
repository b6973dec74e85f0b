//! From coded bytes to samples.

mod aac;
mod block;
mod names;
mod opus;
mod packet;
mod pcm;
mod slack;

pub(super) use block::{BlockDecoder, Coding, Samples};
pub(super) use names::{quicktime_name, wave_name};
pub(super) use packet::{PacketDecoder, TrackCoding};
pub(super) use pcm::{Kind, Pcm};
pub(super) use slack::settle;
