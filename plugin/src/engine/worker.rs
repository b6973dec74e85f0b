//! The thread that each instance has to itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use concord_core::analyser::Analyser;
use parking_lot::{Mutex, MutexGuard};

use super::{Feed, Listener, ring};
use crate::notice::Subject;
use crate::shared::{Notice, Shared};

/// The worker polls, so that the audio thread makes no system call to wake it.
const ATTENTIVE: Duration = Duration::from_millis(16);
/// When nobody waits for the live chord.
const RELAXED: Duration = Duration::from_millis(250);

pub struct Worker {
    shared: Arc<Shared>,
    listener: Arc<Mutex<Listener>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(shared: Arc<Shared>) -> Self {
        let listener = Arc::new(Mutex::new(Listener::new(shared.clone())));
        let stop = Arc::<AtomicBool>::default();
        let work = {
            let (shared, listener, stop) = (shared.clone(), listener.clone(), stop.clone());
            move || run(&shared, &listener, &stop)
        };
        let thread = thread::Builder::new()
            .name("concord".into())
            .spawn(work)
            .map_err(|error| shared.post(Notice::AnalysisFailed(error.to_string())))
            .ok();
        Self {
            shared,
            listener,
            stop,
            thread,
        }
    }

    pub fn listener(&self) -> Arc<Mutex<Listener>> {
        self.listener.clone()
    }

    /// Makes a new ring, and returns the audio thread's end. If it cannot, the user has a notice.
    pub fn connect(&self, sample_rate: f64) -> Option<Feed> {
        let thread = self.thread.as_ref()?.thread().clone();
        self.shared
            .withdraw(|notice| notice.subject() == Subject::Analysis);
        let checked = Analyser::check_rate(sample_rate);
        if let Err(error) = &checked {
            self.shared.post(Notice::AnalysisFailed(error.to_string()));
        }
        let (audio_end, worker_end) = checked.is_ok().then(|| ring::open(sample_rate)).unzip();
        self.listener.lock().connect(worker_end);
        Some(Feed::new(audio_end?, thread, sample_rate))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        // The host may unload our code next, so the thread must be gone.
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

fn run(shared: &Shared, listener: &Mutex<Listener>, stop: &AtomicBool) {
    let mut playhead = None;
    while !stop.load(Relaxed) {
        let editor_open = shared.editor_open();
        shared.signals.editor_open.store(editor_open, Relaxed);
        let mut listener = listener.lock();
        let behind = listener.step();
        MutexGuard::unlock_fair(listener);
        let moved = shared.playhead();
        if std::mem::replace(&mut playhead, moved) != moved {
            shared.repaint();
        }
        shared.host.wake_main_thread(editor_open);
        if !behind {
            thread::park_timeout(if shared.signals.live_wanted() {
                ATTENTIVE
            } else {
                RELAXED
            });
        }
    }
}
