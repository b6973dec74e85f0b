//! How the audio thread and the worker learn what the document wants.

use std::path::PathBuf;

use crossbeam::channel::{Receiver, Sender, unbounded};
use triple_buffer::{Input, Output, triple_buffer};

use crate::document::Snapshot;

/// For the audio thread, which only ever sees the newest.
#[derive(Clone, Default)]
pub struct Program {
    pub frozen: bool,
    pub midi_out: bool,
    pub live_wanted: bool,
    pub epoch: u32,
    pub model_revision: u32,
}

/// For the worker.
#[derive(Clone, Default, PartialEq)]
pub struct Orders {
    pub watched: bool,
    pub live_wanted: bool,
    pub model_path: Option<PathBuf>,
    pub model_revision: u32,
}

/// The part of the thread that keeps the document.
pub struct Steering {
    audio: Input<Program>,
    worker: Sender<Orders>,
    ordered: Orders,
}

pub fn steering() -> (Steering, Output<Program>, Receiver<Orders>) {
    let ((audio, program), (worker, orders)) = (triple_buffer(&Program::default()), unbounded());
    let steering = Steering {
        audio,
        worker,
        ordered: Orders::default(),
    };
    (steering, program, orders)
}

impl Steering {
    pub fn follow(&mut self, document: &Snapshot) {
        let preferences = &document.preferences;
        let live_wanted = preferences.midi_out || document.watched;
        let orders = Orders {
            watched: document.watched,
            live_wanted,
            model_path: preferences.model_path.clone(),
            model_revision: document.model_revision,
        };
        // The worker first, so that it has the model by the time that a pass asks for it.
        if orders != self.ordered {
            self.ordered = orders.clone();
            let _ = self.worker.send(orders);
        }
        self.audio.write(Program {
            frozen: preferences.frozen,
            midi_out: preferences.midi_out,
            live_wanted,
            epoch: document.epoch,
            model_revision: document.model_revision,
        });
    }
}
