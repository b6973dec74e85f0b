//! A host's main thread: a frame for the editor, a track to drop on, and a message loop.

use std::path::PathBuf;
use std::ptr::{null, null_mut};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};

use windows_sys::Win32::UI::HiDpi::{
    DPI_AWARENESS_CONTEXT_SYSTEM_AWARE, SetProcessDpiAwarenessContext, SetThreadDpiAwarenessContext,
};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::track::{self, Drops};
use crate::window::Window;

/// The built library, in one of its formats. States are the framework's JSON.
pub trait Plugin: 'static {
    fn load(state: &[u8]) -> Self
    where
        Self: Sized;

    fn save(&mut self) -> Vec<u8>;

    /// Sizes the frame before the editor exists, and from then on only when asked to.
    fn open_editor(&mut self, frame: Window);

    fn close_editor(&mut self);

    fn idle(&mut self, _frame: Window) {}
}

type Job = Box<dyn FnOnce(&mut dyn Plugin, Window) + Send>;

pub struct Daw {
    pub frame: Window,
    pub track: Window,
    pub drops: Arc<Drops>,
    keys: Arc<Mutex<Vec<u16>>>,
    main_thread: Option<(Sender<Job>, JoinHandle<()>)>,
}

impl Daw {
    pub fn start<P: Plugin>(state: Vec<u8>) -> Self {
        follow_scaling();
        let ((jobs, inbox), (opened, windows)) = (mpsc::channel(), mpsc::channel());
        let (keys, drops) = (Arc::<Mutex<_>>::default(), Arc::<Drops>::default());
        let (pressed, dropped) = (keys.clone(), drops.clone());
        let thread = thread::spawn(move || {
            follow_scaling();
            let track = track::create(dropped);
            let frame = Window::create("Plugin", (140, 10), (300, 200));
            let mut plugin = P::load(&state);
            opened.send((frame, track)).unwrap();
            serve(&mut plugin, frame, &inbox, &pressed);
            plugin.close_editor();
        });
        let (frame, track) = windows.recv().unwrap();
        Self {
            frame,
            track,
            drops,
            keys,
            main_thread: Some((jobs, thread)),
        }
    }

    /// On the main thread, with the plugin and its frame.
    pub fn run<T: Send + 'static>(&self, job: fn(&mut dyn Plugin, Window) -> T) -> T {
        let ((jobs, _), (done, result)) = (self.main_thread.as_ref().unwrap(), mpsc::channel());
        let job: Job = Box::new(move |plugin, frame| done.send(job(plugin, frame)).unwrap());
        jobs.send(job).unwrap();
        result.recv().unwrap()
    }

    /// Returns at once, and the drag lasts until the button is released.
    pub fn drag_from_track(&self, file: PathBuf) {
        let (jobs, _) = self.main_thread.as_ref().unwrap();
        jobs.send(Box::new(move |_, _| track::drag(&file))).unwrap();
    }

    /// Those that the message loop has seen go down, which is where hosts look for their shortcuts.
    pub fn keys(&self) -> MutexGuard<'_, Vec<u16>> {
        self.keys.lock().unwrap()
    }
}

impl Drop for Daw {
    fn drop(&mut self) {
        let (jobs, thread) = self.main_thread.take().unwrap();
        drop(jobs);
        // After a failure the thread may be stuck in a drag.
        if !thread::panicking() {
            thread.join().unwrap();
        }
    }
}

/// Hosts follow either the system's scaling or each monitor's, and the window library has a route
/// for each. Wine 8 sends it to a legacy call whose answer it misreads: an unaware process takes
/// the first route, and one that follows the system takes the second.
fn follow_scaling() {
    unsafe {
        if std::env::var("CONCORD_HOST_FOLLOWS").is_ok_and(|it| it == "monitor") {
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE);
        }
        SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE);
    }
}

fn serve(plugin: &mut dyn Plugin, frame: Window, jobs: &Receiver<Job>, keys: &Mutex<Vec<u16>>) {
    loop {
        match jobs.try_recv() {
            Ok(job) => job(plugin, frame),
            Err(TryRecvError::Empty) => plugin.idle(frame),
            Err(TryRecvError::Disconnected) => return,
        }
        let mut message = MSG::default();
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                MsgWaitForMultipleObjects(0, null(), 0, 20, QS_ALLINPUT);
                continue;
            }
            if message.message == WM_KEYDOWN {
                keys.lock().unwrap().push(message.wParam as u16);
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}
