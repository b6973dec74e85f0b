//! What an instance wants of its host, until the host's main thread gets to it.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};

use parking_lot::Mutex;

use super::habits::Habits;
use super::reaper;
use crate::document::{Command, Commands, MarkerKind, Notice, Preference, Snapshot};

pub(super) const IS_LINUX: bool = cfg!(all(unix, not(target_os = "macos")));

thread_local! {
    /// The framework makes a plugin with `Default::default`, and lets nobody reach it afterwards.
    static ANNOUNCED: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

/// Those of this library, whose markers in REAPER are not to be taken over.
static LINKS: Mutex<Vec<Weak<Link>>> = Mutex::new(Vec::new());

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
    habits: Habits,
    connection: Mutex<Option<Connection>>,
    waker: Mutex<Option<Box<dyn Fn() + Send>>>,
    changed: AtomicBool,
    markers: Mutex<Option<(MarkerKind, Arc<Snapshot>)>>,
    first_marker_id: Mutex<Option<i32>>,
    wake_due: AtomicBool,
}

impl Link {
    pub fn new(commands: Commands) -> Arc<Self> {
        Arc::new(Self {
            commands,
            habits: Habits::default(),
            connection: Mutex::default(),
            waker: Mutex::default(),
            changed: AtomicBool::default(),
            markers: Mutex::default(),
            first_marker_id: Mutex::default(),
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

    pub fn habits(&self) -> Habits {
        self.habits.clone()
    }

    /// State that is cut short fails in the framework, which tells only the host.
    pub(super) fn state_was_refused(&self) {
        self.commands.post(Notice::DamagedState);
    }

    /// Call it on the main thread.
    pub(super) fn connect(
        self: &Arc<Self>,
        host: Arc<dyn Host>,
        name: String,
        waking_needs_editor: bool,
    ) {
        LINKS.lock().push(Arc::downgrade(self));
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
        let mut links = LINKS.lock();
        links.retain(|link| !std::ptr::eq(link.as_ptr(), self));
        // The host may unload the library, and a static is never dropped.
        links.shrink_to_fit();
        drop(links);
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

    /// Whether the state that is being loaded comes from REAPER's undo.
    pub fn is_undoing(&self) -> bool {
        self.on_main_thread()
            .is_some_and(|it| it.host.reaper().is_some_and(reaper::is_undoing))
    }

    /// The numbers stay ours even if state from before they were chosen is loaded.
    pub fn hold_markers(&self, first_id: Option<i32>) {
        let mut held = self.first_marker_id.lock();
        *held = first_id.or(*held);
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
        let Some(connection) = self.on_main_thread() else {
            // The editor closed while the task was on its way, or the host mistook the thread.
            return self.wake_due.store(true, Relaxed);
        };
        self.wake_due.store(false, Relaxed);
        let (markers, api) = (self.markers.lock().take(), connection.host.reaper());
        if let Some(((kind, document), api)) = markers.zip(api) {
            let notice = match reaper::write(api, document.chart(), kind, self.claim(api)) {
                Ok(written) => {
                    self.hold_markers(Some(written.first_id));
                    let held = Preference::FirstMarkerId(written.first_id);
                    self.commands.send(Command::Prefer(held));
                    written.notice()
                }
                Err(error) => Notice::MarkersFailed(error.to_string()),
            };
            self.commands.post(notice);
        }
        // REAPER makes an undo step of the usual call.
        if self.changed.swap(false, Relaxed) && !api.is_some_and(reaper::mark_dirty) {
            connection.host.mark_dirty();
        }
    }

    fn on_main_thread(&self) -> Option<Connection> {
        let connection = self.connection.lock().clone();
        connection.filter(|connection| connection.main_thread == thread::current().id())
    }

    fn claim(&self, api: &dyn reaper::Api) -> reaper::Claim {
        let links: Vec<_> = LINKS.lock().iter().filter_map(Weak::upgrade).collect();
        let in_this_project = |link: &&Arc<Self>| {
            let project = |it: Connection| it.host.reaper().map(|theirs| theirs.project());
            link.on_main_thread().and_then(project) == Some(api.project())
        };
        let ours = *self.first_marker_id.lock();
        reaper::Claim {
            ours,
            held: (links.iter().filter(in_this_project))
                .filter_map(|link| *link.first_marker_id.lock())
                .collect(),
        }
    }
}
