//! The parameters that hosts see, and the way into the saved state.

use std::sync::Arc;

use nice_plug::prelude::{BoolParam, IntParam, IntRange, Param, ParamPtr, Params};

use crate::document::Fields;

/// Where the saved state comes from and goes to.
pub trait Store: Send + Sync {
    fn save(&self) -> Fields;
    fn load(&self, fields: &Fields);
}

pub struct Parameters {
    /// With a bypass of its own the plugin is still called, and can release its notes.
    pub bypass: BoolParam,
    /// Of the notes on MIDI out.
    pub velocity: IntParam,
    store: Arc<dyn Store>,
}

impl Parameters {
    pub fn new(store: Arc<dyn Store>) -> Self {
        Self {
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            velocity: IntParam::new("MIDI velocity", 90, IntRange::Linear { min: 1, max: 127 }),
            store,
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
        self.store.save()
    }

    fn deserialize_fields(&self, fields: &Fields) {
        self.store.load(fields);
    }
}
