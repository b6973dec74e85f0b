//! Acts as the editor of a linked plugin. Each call returns once it has taken effect.

use std::ops::{Deref, Range};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use concord_core::chord::Label;
use concord_core::decode::Span;
use concord_core::labels::Interval;
use concord_core::timeline::{Chart, Settings};
use concord_plugin::Instance;
use concord_plugin::document::{
    Command, Edit, Fields, Heard, Live, MarkerKind, Notice, Playhead, Preference, Stage,
};

pub struct Remote {
    instance: Arc<Instance>,
    /// Counted downward, away from the numbers of real passes.
    passes: AtomicU32,
}

impl Deref for Remote {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.instance
    }
}

impl Remote {
    /// Of an instance with no host.
    pub fn new() -> Arc<Self> {
        Self::of(Instance::alone())
    }

    /// Of the instance that `create` makes.
    pub fn catch<T>(create: impl FnOnce() -> T) -> (T, Arc<Self>) {
        let (created, instance) = Instance::catch(create);
        (created, Self::of(instance.unwrap()))
    }

    fn of(instance: Arc<Instance>) -> Arc<Self> {
        let passes = u32::MAX.into();
        Arc::new(Self { instance, passes })
    }

    pub fn chart(&self) -> Arc<Chart> {
        self.snapshot().chart().clone()
    }

    /// Fills the timeline with no audio and no model.
    pub fn record(&self, spans: Vec<Span>) {
        self.apply(Command::Hear(Heard {
            epoch: self.snapshot().epoch,
            pass: self.passes.fetch_sub(1, Relaxed),
            stage: Stage::Last,
            spans,
            ..Heard::default()
        }));
    }

    pub fn edit(&self, edit: Edit) {
        self.apply(Command::Edit(edit));
    }

    pub fn correct(&self, Range { start, end }: Range<f64>, label: Label) {
        self.edit(Edit::Correct(vec![Interval { start, end, label }]));
    }

    pub fn clear(&self) {
        self.edit(Edit::Clear);
    }

    pub fn can_undo(&self) -> bool {
        self.snapshot().can_undo
    }

    pub fn can_redo(&self) -> bool {
        self.snapshot().can_redo
    }

    pub fn undo(&self) {
        self.apply(Command::Undo);
    }

    pub fn redo(&self) {
        self.apply(Command::Redo);
    }

    pub fn settings(&self) -> Settings {
        self.snapshot().settings()
    }

    pub fn set_settings(&self, settings: Settings) {
        self.apply(Command::Set(settings));
    }

    pub fn set(&self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings();
        change(&mut settings);
        self.set_settings(settings);
    }

    pub fn prefer(&self, preference: Preference) {
        self.apply(Command::Prefer(preference));
    }

    pub fn frozen(&self) -> bool {
        self.snapshot().preferences.frozen
    }

    pub fn set_frozen(&self, frozen: bool) {
        self.prefer(Preference::Frozen(frozen));
    }

    pub fn midi_out(&self) -> bool {
        self.snapshot().preferences.midi_out
    }

    pub fn set_midi_out(&self, on: bool) {
        self.prefer(Preference::MidiOut(on));
    }

    pub fn model_path(&self) -> Option<PathBuf> {
        self.snapshot().preferences.model_path.clone()
    }

    pub fn set_model_path(&self, path: Option<PathBuf>) {
        self.prefer(Preference::Model(path));
    }

    pub fn window_size(&self) -> Option<(f32, f32)> {
        self.snapshot().preferences.window_size
    }

    pub fn set_window_size(&self, size: (f32, f32)) {
        self.prefer(Preference::WindowSize(size));
    }

    pub fn live(&self) -> Live {
        self.snapshot().now.live
    }

    /// As of the last block.
    pub fn playhead(&self) -> Option<Playhead> {
        self.save();
        self.snapshot().now.playhead
    }

    pub fn notices(&self) -> Vec<Notice> {
        self.snapshot().notices.clone()
    }

    pub fn dismiss(&self, notice: &Notice) {
        self.apply(Command::Withdraw(notice.subject()));
    }

    pub fn load(&self, fields: &Fields) {
        self.apply(Command::Load(fields.clone()));
    }

    pub fn write_markers(&self, kind: MarkerKind) {
        self.apply(Command::WriteMarkers(kind));
        // What an errand has to report is a command of its own.
        self.snapshot();
    }
}
