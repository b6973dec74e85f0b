//! The host itself, which the framework keeps from its plugins.
//!
//! `clap` and `vst3` export the entry points and wrap the framework's instances, to learn the
//! host's name, mark its project as changed, reach REAPER's API, and see state that fails to load.

pub mod clap;
mod closing;
mod reaper;
pub mod vst3;

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use parking_lot::Mutex;

use crate::shared::{MarkerKind, Notice, Shared};
pub(crate) use closing::ClosesFully;

const IS_LINUX: bool = cfg!(all(unix, not(target_os = "macos")));

thread_local! {
    /// The framework makes a plugin with `Default::default`, which takes no arguments.
    static HANDED_OVER: RefCell<Option<Arc<Shared>>> = const { RefCell::new(None) };
}

/// The instance that `create` makes on this thread uses `shared`. That is how the entry points,
/// and hosts that link this crate, get to see what the editor sees.
pub fn create_with<T>(shared: &Arc<Shared>, create: impl FnOnce() -> T) -> T {
    let outer = HANDED_OVER.replace(Some(shared.clone()));
    let created = create();
    HANDED_OVER.set(outer);
    created
}

pub(crate) fn handed_over() -> Option<Arc<Shared>> {
    HANDED_OVER.with_borrow(Clone::clone)
}

/// A host's side of one instance. It is used on the main thread only.
trait Host: Send + Sync {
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

/// What other threads want of the host, until its main thread gets to it.
#[derive(Default)]
pub(crate) struct Link {
    connection: Mutex<Option<Connection>>,
    waker: Mutex<Option<Box<dyn Fn() + Send>>>,
    changed: AtomicBool,
    markers: Mutex<Option<MarkerKind>>,
    wake_due: AtomicBool,
}

impl Link {
    /// Call it on the main thread.
    fn connect(&self, host: Arc<dyn Host>, name: String, waking_needs_editor: bool) {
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
    fn disconnect(&self) {
        let _no_wake_under_way = self.waker.lock();
        *self.connection.lock() = None;
    }

    /// `waker` makes the main thread call [`serve`].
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

    pub fn request_markers(&self, kind: MarkerKind) {
        *self.markers.lock() = Some(kind);
        self.wake_due.store(true, Relaxed);
    }

    /// Only the worker calls this: on the main thread the framework would run the task at once,
    /// inside whatever asked for it.
    pub fn wake_main_thread(&self, editor_open: bool) {
        let waker = self.waker.lock();
        let can_wake = |connection: &Connection| editor_open || !connection.waking_needs_editor;
        let reachable = self.connection.lock().as_ref().is_some_and(can_wake);
        if reachable
            && self.wake_due.swap(false, Relaxed)
            && let Some(wake) = &*waker
        {
            wake();
        }
    }
}

/// Does what waits for the main thread. It holds no lock meanwhile, as the host may save at once.
pub(crate) fn serve(shared: &Shared) {
    let link = &shared.host;
    let Some(connection) = link.connection.lock().clone() else {
        return;
    };
    if thread::current().id() != connection.main_thread {
        // The editor closed while the task was on its way.
        return link.wake_due.store(true, Relaxed);
    }
    let markers = link.markers.lock().take();
    if let Some((kind, api)) = markers.zip(connection.host.reaper()) {
        shared.post(match reaper::write(api, shared, kind) {
            Ok(count) => Notice::MarkersWritten(count),
            Err(error) => Notice::MarkersFailed(error.to_string()),
        });
    }
    if link.changed.swap(false, Relaxed) {
        connection.host.mark_dirty();
    }
}
