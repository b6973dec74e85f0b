//! What the editor, the worker, the audio thread and the host's main thread have in common.
//!
//! The editor sees nothing else of the plugin, and a [`Shared`] works without a host.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use concord_core::chord::Label;
use concord_core::timeline::{Chart, Settings, Timeline};
use parking_lot::Mutex;

use crate::engine::Signals;
use crate::history::History;
use crate::host::Link;
pub use crate::notice::Notice;
use crate::state::{Carried, Preferences};

/// What the worker hears at this moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Live {
    /// The newest chord. It follows the input with the transport stopped, too.
    pub label: Label,
    /// From 0 to 1.
    pub confidence: f32,
    /// The transport has been running for some seconds with no sound at the input.
    pub silent: bool,
}

impl Default for Live {
    fn default() -> Self {
        Self {
            label: Label::NoChord,
            confidence: 0.0,
            silent: false,
        }
    }
}

/// Where the host's transport is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playhead {
    /// In project time.
    pub seconds: f64,
    pub playing: bool,
}

/// How chords are written into REAPER's ruler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    Markers,
    Regions,
}

/// Everything that is saved with the project, and the means to undo changes to it.
#[derive(Default)]
pub(crate) struct Document {
    pub timeline: Timeline,
    pub settings: Settings,
    pub preferences: Preferences,
    pub carried: Carried,
    pub history: History,
    pub chart: Option<Arc<Chart>>,
}

struct EditorLink {
    is_open: Box<dyn Fn() -> bool + Send>,
    repaint: Box<dyn Fn() + Send>,
}

/// One instance's state. Its methods may lock, so the audio thread uses only `signals`.
#[derive(Default)]
pub struct Shared {
    pub(crate) signals: Signals,
    pub(crate) host: Link,
    document: Mutex<Document>,
    revision: AtomicU64,
    live: Mutex<Live>,
    notices: Mutex<Vec<Notice>>,
    editor: Mutex<Option<EditorLink>>,
}

/// The chords.
impl Shared {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    /// Grows whenever [`chart`](Self::chart) may have changed.
    pub fn revision(&self) -> u64 {
        self.revision.load(Relaxed)
    }

    /// The timeline under the current settings. It is worked out once for each revision.
    pub fn chart(&self) -> Arc<Chart> {
        let Document {
            timeline,
            settings,
            chart,
            ..
        } = &mut *self.document.lock();
        chart
            .get_or_insert_with(|| Arc::new(timeline.chart(settings)))
            .clone()
    }

    /// Looks at the timeline. `look` must not call back into `self`.
    pub fn read<T>(&self, look: impl FnOnce(&Timeline) -> T) -> T {
        look(&self.document.lock().timeline)
    }

    /// Whatever `correct` does to the corrections is one undo step. It must not call back into `self`.
    pub fn edit<T>(&self, correct: impl FnOnce(&mut Timeline) -> T) -> T {
        let (result, changed) =
            self.change(|document| document.history.correct(&mut document.timeline, correct));
        if changed {
            self.host.project_changed();
        }
        result
    }

    /// Empties the timeline as one undo step. What is still being analysed is dropped with it.
    pub fn clear(&self) {
        let changed = self.change(|document| {
            self.signals.drop_unsettled();
            document.history.clear(&mut document.timeline)
        });
        if changed {
            self.host.project_changed();
        }
    }

    pub fn can_undo(&self) -> bool {
        self.document.lock().history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.document.lock().history.can_redo()
    }

    /// Takes back the last correction or clear. What has been heard since then stays.
    pub fn undo(&self) {
        if self.change(|document| document.history.undo(&mut document.timeline)) {
            self.host.project_changed();
        }
    }

    pub fn redo(&self) {
        if self.change(|document| document.history.redo(&mut document.timeline)) {
            self.host.project_changed();
        }
    }

    pub fn settings(&self) -> Settings {
        self.document.lock().settings
    }

    pub fn set_settings(&self, settings: Settings) {
        if settings != self.settings() {
            self.change(|document| document.settings = settings);
            self.host.project_changed();
        }
    }

    /// Adds what was heard in `epoch`, unless the timeline has been cleared or replaced since.
    /// `learn` says whether it changed anything.
    pub(crate) fn hear(&self, epoch: u32, learn: impl Fn(&mut Timeline) -> bool) {
        let mut document = self.document.lock();
        if epoch != self.signals.epoch() {
            return;
        }
        document.history.hear(&learn);
        if learn(&mut document.timeline) {
            document.chart = None;
            self.revision.fetch_add(1, Relaxed);
            drop(document);
            self.repaint();
        }
    }

    pub(crate) fn document<T>(&self, look: impl FnOnce(&Document) -> T) -> T {
        look(&self.document.lock())
    }

    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Document) -> T) -> T {
        let result = {
            let mut document = self.document.lock();
            let result = change(&mut document);
            document.chart = None;
            self.signals.follow(&document.preferences);
            self.revision.fetch_add(1, Relaxed);
            result
        };
        self.repaint();
        result
    }
}

/// Switches that are saved with the project.
impl Shared {
    /// While frozen, playing leaves the timeline alone. Corrections still apply.
    pub fn frozen(&self) -> bool {
        self.document.lock().preferences.frozen
    }

    pub fn set_frozen(&self, frozen: bool) {
        self.prefer(|preferences| preferences.frozen = frozen);
    }

    /// Whether the live chord is sent as MIDI notes.
    pub fn midi_out(&self) -> bool {
        self.document.lock().preferences.midi_out
    }

    pub fn set_midi_out(&self, on: bool) {
        self.prefer(|preferences| preferences.midi_out = on);
    }

    /// The model file that the user chose in place of the shipped model.
    pub fn model_path(&self) -> Option<PathBuf> {
        self.document.lock().preferences.model_path.clone()
    }

    /// The worker loads the file. If it cannot, it uses the shipped model and posts a notice.
    pub fn set_model_path(&self, path: Option<PathBuf>) {
        self.prefer(|preferences| preferences.model_path = path);
        self.signals.reload_model();
    }

    /// Width and height in logical pixels, once the editor has reported them.
    pub fn window_size(&self) -> Option<(f32, f32)> {
        self.document.lock().preferences.window_size
    }

    /// Saved with the project, but no reason for the host to ask about saving.
    pub fn set_window_size(&self, size: (f32, f32)) {
        if Preferences::is_window_size(size) {
            self.document.lock().preferences.window_size = Some(size);
        }
    }

    pub(crate) fn prefer(&self, change: impl FnOnce(&mut Preferences)) {
        let mut document = self.document.lock();
        let before = document.preferences.clone();
        change(&mut document.preferences);
        if document.preferences != before {
            self.signals.follow(&document.preferences);
            drop(document);
            self.host.project_changed();
            self.repaint();
        }
    }
}

/// What is happening now.
impl Shared {
    pub fn live(&self) -> Live {
        *self.live.lock()
    }

    pub fn set_live(&self, live: Live) {
        if std::mem::replace(&mut *self.live.lock(), live) != live {
            self.repaint();
        }
    }

    /// `None` until the host has told a position.
    pub fn playhead(&self) -> Option<Playhead> {
        self.signals.playhead()
    }

    /// Never locks.
    pub fn set_playhead(&self, playhead: Playhead) {
        self.signals.set_playhead(playhead);
    }

    /// Messages that the user has not dismissed, oldest first.
    pub fn notices(&self) -> Vec<Notice> {
        self.notices.lock().clone()
    }

    /// Replaces any earlier notice on the same subject.
    pub fn post(&self, notice: Notice) {
        self.withdraw(|earlier| earlier.subject() == notice.subject());
        self.notices.lock().push(notice);
        self.repaint();
    }

    pub fn dismiss(&self, notice: &Notice) {
        self.withdraw(|posted| posted == notice);
    }

    pub(crate) fn withdraw(&self, is_over: impl Fn(&Notice) -> bool) {
        self.notices.lock().retain(|notice| !is_over(notice));
        self.repaint();
    }
}

/// The editor and the host.
impl Shared {
    /// Both are called from any thread, and must not call back into `self`. The live chord and
    /// provisional chords are worked out only while `is_open` says that someone looks.
    pub fn connect_editor(
        &self,
        is_open: impl Fn() -> bool + Send + 'static,
        repaint: impl Fn() + Send + 'static,
    ) {
        *self.editor.lock() = Some(EditorLink {
            is_open: Box::new(is_open),
            repaint: Box::new(repaint),
        });
    }

    pub fn editor_open(&self) -> bool {
        self.editor
            .lock()
            .as_ref()
            .is_some_and(|editor| (editor.is_open)())
    }

    pub(crate) fn repaint(&self) {
        if let Some(editor) = &*self.editor.lock() {
            (editor.repaint)();
        }
    }

    /// The name that the host gives itself, such as "REAPER" or "Ardour". Empty if it gives none.
    pub fn host_name(&self) -> String {
        self.host.name()
    }

    /// Whether the host offers REAPER's marker functions.
    pub fn reaper_available(&self) -> bool {
        self.host.has_reaper()
    }

    /// Asks the host's main thread to write the chart into REAPER. The outcome comes as a notice.
    pub fn write_markers(&self, kind: MarkerKind) {
        if self.reaper_available() {
            self.host.request_markers(kind);
        } else {
            self.post(Notice::MarkersFailed("this host is not REAPER".into()));
        }
    }
}
