//! How the audio thread and the worker learn what the document wants.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use concord_core::chord::{Chord, Notes, Voicing};
use concord_core::timeline::{Chart, TempoMap};
use crossbeam::channel::{Receiver, Sender, unbounded};
use triple_buffer::{Input, Output, triple_buffer};

use crate::document::{MidiSource, Snapshot};

/// For the audio thread, which only ever sees the newest, and never drops one.
#[derive(Clone, Default)]
pub struct Program {
    pub frozen: bool,
    /// `None` while MIDI out is off.
    pub score: Option<Arc<Score>>,
    pub press: Option<Press>,
    /// The project's grid.
    pub tempo: Option<Arc<TempoMap>>,
    pub live_wanted: bool,
    pub epoch: u32,
    pub model_revision: u32,
}

/// What MIDI out plays from.
pub struct Score {
    pub chart: Arc<Chart>,
    /// Those of each entry. `None` if only the live chord is wanted.
    pub notes: Option<Vec<Notes>>,
}

/// The chord that the user pressed last.
#[derive(Clone, Copy)]
pub struct Press {
    pub number: u32,
    pub at: Instant,
    pub held: bool,
    pub chord: Chord,
    pub voicing: Voicing,
    pub tuning_cents: f32,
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
    program: Program,
    /// What the costly parts of the program were made for.
    made_for: Option<(u64, bool, MidiSource)>,
}

pub fn steering() -> (Steering, Output<Program>, Receiver<Orders>) {
    let ((audio, program), (worker, orders)) = (triple_buffer(&Program::default()), unbounded());
    let steering = Steering {
        audio,
        worker,
        ordered: Orders::default(),
        program: Program::default(),
        made_for: None,
    };
    (steering, program, orders)
}

impl Steering {
    pub fn follow(&mut self, document: &Snapshot) {
        let preferences = &document.preferences;
        let live_wanted = preferences.midi_out || document.now.watched;
        let orders = Orders {
            watched: document.now.watched,
            live_wanted,
            model_path: preferences.model_path.clone(),
            model_revision: document.model_revision,
        };
        // The worker first, so that it has the model by the time that a pass asks for it.
        if orders != self.ordered {
            self.ordered = orders.clone();
            let _ = self.worker.send(orders);
        }
        let source = preferences.midi_source;
        let wish = Some((document.revision(), preferences.midi_out, source));
        if std::mem::replace(&mut self.made_for, wish) != wish {
            self.program.tempo = document.timeline().tempo.clone().map(Arc::new);
            self.program.score = preferences.midi_out.then(|| {
                let chart = document.chart().clone();
                let notes = (source == MidiSource::Timeline).then(|| chart.notes());
                Arc::new(Score { chart, notes })
            });
        }
        self.program = Program {
            frozen: preferences.frozen,
            press: self.press(document),
            live_wanted,
            epoch: document.epoch,
            model_revision: document.model_revision,
            ..self.program.clone()
        };
        self.audio.write(self.program.clone());
    }

    fn press(&self, document: &Snapshot) -> Option<Press> {
        let audition = document.now.audition;
        let earlier = self
            .program
            .press
            .filter(|it| it.number == audition.presses);
        Some(Press {
            number: audition.presses,
            at: earlier.map_or_else(Instant::now, |it| it.at),
            held: audition.held,
            chord: audition.chord?,
            voicing: document.settings().voicing,
            tuning_cents: document.timeline().tuning_cents.unwrap_or(0.0),
        })
    }
}
