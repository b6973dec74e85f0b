//! Makes closing the editor wait for its thread.
//!
//! On X11 each window has a thread, which baseview 0.4 fails to join. It would still be tearing
//! down OpenGL while the host destroys the parent window, or quits, and could crash the host.
//! Of the two objects that a window gets from the host, one is dropped on that thread and the
//! other on the host's as the window closes. So the second waits for the first one's thread.

use std::cell::Cell;
use std::error::Error;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, ResizeHint,
    SpawnedEditor,
};
use nice_plug::plugin::TrackInfo;

/// A graphics driver that hangs must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

thread_local! {
    static UNTIL_THREAD_ENDS: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

pub struct ClosesFully<E>(pub E);

impl<E: Editor> Editor for ClosesFully<E> {
    type Handle = E::Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<E::Handle>, Box<dyn Error>> {
        let host = host.map(|host| {
            if super::link::IS_LINUX {
                tie(host)
            } else {
                host
            }
        });
        self.0.spawn(parent, wait_for_parent, scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.0.resize_hint()
    }

    fn track_info_updated(&self, info: TrackInfo) {
        self.0.track_info_updated(info);
    }
}

fn tie(host: HostMethods) -> HostMethods {
    let (alive, ended) = channel();
    HostMethods {
        callbacks: Box::new(HostSide(host.callbacks, ended)),
        main_thread_caller: Box::new(WindowSide(host.main_thread_caller, alive)),
    }
}

struct WindowSide(Box<dyn HostMainThreadCaller>, Sender<()>);

impl HostMainThreadCaller for WindowSide {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}

impl Drop for WindowSide {
    fn drop(&mut self) {
        UNTIL_THREAD_ENDS.set(Some(self.1.clone()));
    }
}

struct HostSide(Box<dyn HostCallbacks>, Receiver<()>);

impl HostCallbacks for HostSide {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.0.request_resize(size, scale)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

impl Drop for HostSide {
    fn drop(&mut self) {
        // Nothing is ever sent: this returns when the last sender goes.
        let _ = self.1.recv_timeout(LONGEST_WAIT);
    }
}
