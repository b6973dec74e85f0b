//! Tells the document where the host's transport is.

use std::time::{Duration, Instant};

use concord_core::timeline::Position;

use super::block::Block;
use crate::document::{Command, Commands, Playhead};

/// Some hosts stop calling when their transport stops, with no block to say so.
const IDLE: Duration = Duration::from_millis(600);

pub struct TransportWatch {
    last_block: Instant,
    /// As the document last heard them.
    playhead: Option<Playhead>,
    resting: Option<Position>,
    bpm: Option<f64>,
    idle: bool,
}

impl TransportWatch {
    pub fn new() -> Self {
        Self {
            last_block: Instant::now(),
            playhead: None,
            resting: None,
            bpm: None,
            idle: false,
        }
    }

    /// `block` is the newest, if any has come since the last call.
    pub fn follow(&mut self, block: Option<Block>, commands: &Commands) {
        let mut playhead = self.playhead;
        if let Some(block) = block {
            self.last_block = Instant::now();
            let playing = block.playing;
            playhead = block
                .seconds
                .map(|seconds| Playhead { seconds, playing })
                .or(playhead);
            let resting = block.grid.filter(|_| !playing);
            if std::mem::replace(&mut self.resting, resting) != resting
                && let Some(position) = resting
            {
                commands.send(Command::Rest(position));
            }
            if let Some(position) = block.grid
                && self.bpm.replace(position.bpm) != Some(position.bpm)
                && playing
            {
                commands.send(Command::Tempo(position));
            }
        }
        let idle = self.last_block.elapsed() > IDLE;
        if std::mem::replace(&mut self.idle, idle) != idle {
            commands.send(Command::Idle(idle));
        }
        if let Some(mut playhead) = playhead {
            playhead.playing &= !idle;
            if self.playhead.replace(playhead) != Some(playhead) {
                commands.send(Command::Playhead(playhead));
            }
        }
    }
}
