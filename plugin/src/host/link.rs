//! What an instance wants of its host, until the host's main thread gets to it.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use parking_lot::Mutex;

use super::reaper;
use crate::document::{Commands, MarkerKind, Notice, Snapshot};

pub(super) const IS_LINUX: bool = cfg!(all(unix, not(target_os = "macos")));

thread_local! {
    /// The framework makes a plugin with `Default::default`, and lets nobody reach it afterwards.
    static ANNOUNCED: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

/// The audio thread's part: whether the host has declared that it renders offline.
#[derive(Clone, Default)]
pub struct RenderMode(Arc<AtomicBool>);

impl RenderMode {
    pub fn is_offline(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub(super) fn set_offline(&self, offline: bool) {
        self.0.store(offline, Relaxed);
    }
}

/// A host's side of one instance. It is used on the main thread only.
pub(super) trait Host: Send + Sync {
    fn mark_dirty(&self);
    fn reaper(&self) -> Option<&dyn reaper::Api>;
}

#[derive(Clone)]
struct Connection {
    host: Arc<dyn Host>,
    name: String,
    has_reaper: bool,
    main_thread: ThreadId,
    /// The framework reaches the main thread of a VST3 host on Linux only through an open editor.
    waking_needs_editor: bool,
}

pub struct Link {
    commands: Commands,
    render_mode: RenderMode,
    connection: Mutex<Option<Connection>>,
    waker: Mutex<Option<Box<dyn Fn() + Send>>>,
    changed: AtomicBool,
    markers: Mutex<Option<(MarkerKind, Arc<Snapshot>)>>,
    wake_due: AtomicBool,
}

impl Link {
    pub fn new(commands: Commands) -> Arc<Self> {
        Arc::new(Self {
            commands,
            render_mode: RenderMode::default(),
            connection: Mutex::default(),
            waker: Mutex::default(),
            changed: AtomicBool::default(),
            markers: Mutex::default(),
            wake_due: AtomicBool::default(),
        })
    }

    /// A plugin calls this as it is made, for the entry point that is making it.
    pub fn announce(self: &Arc<Self>) {
        ANNOUNCED.set(Some(self.clone()));
    }

    pub(super) fn announced() -> Option<Arc<Self>> {
        ANNOUNCED.take()
    }

    pub fn render_mode(&self) -> RenderMode {
        self.render_mode.clone()
    }

    /// State that is cut short fails in the framework, which tells only the host.
    pub(super) fn state_was_refused(&self) {
        self.commands.post(Notice::DamagedState);
    }

    /// Call it on the main thread.
    pub(super) fn connect(&self, host: Arc<dyn Host>, name: String, waking_needs_editor: bool) {
        let (has_reaper, main_thread) = (host.reaper().is_some(), thread::current().id());
        *self.connection.lock() = Some(Connection {
            host,
            name,
            has_reaper,
            main_thread,
            waking_needs_editor,
        });
    }

    /// Once this returns, no other thread calls the host or holds on to the framework's instance.
    pub(super) fn disconnect(&self) {
        let _no_wake_under_way = self.waker.lock();
        *self.connection.lock() = None;
    }

    /// `waker` makes the main thread call [`serve`](Self::serve).
    pub fn set_waker(&self, waker: impl Fn() + Send + 'static) {
        *self.waker.lock() = Some(Box::new(waker));
    }

    pub fn name(&self) -> String {
        self.connection
            .lock()
            .as_ref()
            .map(|connection| connection.name.clone())
            .unwrap_or_default()
    }

    pub fn has_reaper(&self) -> bool {
        self.connection
            .lock()
            .as_ref()
            .is_some_and(|connection| connection.has_reaper)
    }

    pub fn project_changed(&self) {
        self.changed.store(true, Relaxed);
        self.wake_due.store(true, Relaxed);
    }

    /// The outcome comes as a notice.
    pub fn write_markers(&self, kind: MarkerKind, document: Arc<Snapshot>) {
        if self.has_reaper() {
            *self.markers.lock() = Some((kind, document));
            self.wake_due.store(true, Relaxed);
        } else {
            self.commands
                .post(Notice::MarkersFailed("this host is not REAPER".into()));
        }
    }

    /// Says whether it tried, since trying can fail. Never call it on the main thread: there the
    /// framework would run the task at once, inside whatever asked for it.
    pub fn wake_main_thread(&self, editor_open: bool) -> bool {
        let waker = self.waker.lock();
        let can_wake = |connection: &Connection| editor_open || !connection.waking_needs_editor;
        let reachable = self.connection.lock().as_ref().is_some_and(can_wake);
        let due = reachable && self.wake_due.swap(false, Relaxed);
        if due && let Some(wake) = &*waker {
            wake();
        }
        due
    }

    /// Does what waits for the main thread. It holds no lock meanwhile, as the host may save at once.
    pub fn serve(&self) {
        let Some(connection) = self.connection.lock().clone() else {
            return;
        };
        if thread::current().id() != connection.main_thread {
            // The editor closed while the task was on its way.
            return self.wake_due.store(true, Relaxed);
        }
        let markers = self.markers.lock().take();
        if let Some(((kind, document), api)) = markers.zip(connection.host.reaper()) {
            let outcome = reaper::write(api, &document, kind, &self.commands);
            self.commands.post(match outcome {
                Ok(count) => Notice::MarkersWritten(count),
                Err(error) => Notice::MarkersFailed(error.to_string()),
            });
        }
        if self.changed.swap(false, Relaxed) {
            connection.host.mark_dirty();
        }
    }
}
