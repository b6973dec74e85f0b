//! The parameters that hosts see, and the way into the saved state.

use std::sync::Arc;

use nice_plug::prelude::{BoolParam, IntParam, IntRange, Param, ParamPtr, Params};
use parking_lot::Mutex;

use crate::engine::Listener;
use crate::shared::Shared;
use crate::state::Fields;

pub struct Parameters {
    /// With a bypass of its own the plugin is still called, and can release its notes.
    pub bypass: BoolParam,
    /// Of the live chord's notes.
    pub velocity: IntParam,
    shared: Arc<Shared>,
    listener: Arc<Mutex<Listener>>,
}

impl Parameters {
    pub fn new(shared: Arc<Shared>, listener: Arc<Mutex<Listener>>) -> Self {
        Self {
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            velocity: IntParam::new("MIDI velocity", 90, IntRange::Linear { min: 1, max: 127 }),
            shared,
            listener,
        }
    }
}

// SAFETY: the pointers are to fields of `self`, which the framework keeps in its `Arc`.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        vec![
            ("bypass".into(), self.bypass.as_ptr(), String::new()),
            ("velocity".into(), self.velocity.as_ptr(), String::new()),
        ]
    }

    fn serialize_fields(&self) -> Fields {
        // A host may save straight after the last block of a bounce.
        self.listener.lock().catch_up();
        self.shared.save()
    }

    fn deserialize_fields(&self, fields: &Fields) {
        self.shared.load(fields);
    }
}
