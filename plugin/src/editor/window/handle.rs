//! The main thread's part of an open window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use atomic_float::AtomicF64;
use baseview::host::{Host, HostCallbacks, HostMainThreadCaller};
use baseview::{Error, HandlerError, WindowSize};
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{self, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint};

use crate::document::{Command, Commands};
use crate::editor::screen::Screen;

/// A frame can take seconds where a busy machine has to compile shaders for it.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// What the main thread and the window's thread tell each other.
pub struct Status {
    /// Physical pixels to a logical one. It outlives the window, for the size of the next.
    pub scale: Arc<AtomicF64>,
    pub closing: AtomicBool,
}

/// While it lives, the document is watched.
pub struct Handle {
    resize_hint: ResizeHint,
    screen: Arc<Screen>,
    commands: Commands,
}

impl Handle {
    pub fn new(
        window: &Window,
        resize_hint: ResizeHint,
        screen: Arc<Screen>,
        commands: Commands,
    ) -> Self {
        let waker = window.get().waker();
        screen.connect(Some(Box::new(move || waker.request_redraw())));
        commands.send(Command::Watch(true));
        Self {
            resize_hint,
            screen,
            commands,
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.screen.connect(None);
        self.commands.send(Command::Watch(false));
    }
}

pub struct Window {
    inner: Option<baseview::Window>,
    status: Arc<Status>,
}

impl Window {
    pub fn new(inner: baseview::Window, status: Arc<Status>) -> Self {
        let inner = Some(inner);
        Self { inner, status }
    }

    fn get(&self) -> &baseview::Window {
        self.inner.as_ref().expect("it is taken only with `self`")
    }
}

/// On X11 each window has a thread, which baseview 0.4 joins only if it has already ended. It would
/// still be tearing down OpenGL while the host destroys the parent window, or quits.
impl Drop for Window {
    fn drop(&mut self) {
        if let Some(window) = self.inner.as_ref().filter(|_| cfg!(target_os = "linux")) {
            self.status.closing.store(true, Relaxed);
            let asked = Instant::now();
            while window.is_open() && asked.elapsed() < LONGEST_WAIT {
                window.waker().request_poll();
                std::thread::sleep(Duration::from_millis(2));
            }
        }
    }
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn run_until_closed(mut window: Window) -> Result<(), Error> {
        (window.inner.take()).map_or(Ok(()), baseview::Window::run_until_closed)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        window.get().set_parent(&parent)
    }

    fn show(&self, window: &Window) -> Result<(), Error> {
        window.get().show().inspect(|()| self.screen.repaint())
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        window.get().hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        window.get().resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Window) -> Option<NativeSize<u32>> {
        let now = window.get().size();
        let native = NativeSize::from_logical_or_physical(now.logical, now.physical);
        Some(self.resize_hint.adjust_size(size, native, now.scale_factor))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Error> {
        window.get().suggest_fallback_scale_factor(scale)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        window.get().host_main_thread_callback();
    }

    // The editor shows none of the host's parameters.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

/// The framework's way to the host, as the window library takes it.
pub fn host(methods: HostMethods, status: &Arc<Status>) -> Host {
    Host::new()
        .with_callbacks(Parent(methods.callbacks))
        .with_main_thread(MainThread(methods.main_thread_caller, status.clone()))
}

struct Parent(Box<dyn editor::HostCallbacks>);

impl HostCallbacks for Parent {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        let asked = self
            .0
            .request_resize(size.physical.into(), size.scale_factor);
        asked.map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

struct MainThread(Box<dyn editor::HostMainThreadCaller>, Arc<Status>);

impl HostMainThreadCaller for MainThread {
    fn call_main_thread(&mut self) {
        // A host that is closing the window needs no news of its end.
        if !self.1.closing.load(Relaxed) {
            self.0.call_main_thread();
        }
    }
}
