//! The thread that each instance has to itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use concord_core::analyser::Analyser;
use crossbeam::channel::Receiver;
use parking_lot::{Mutex, MutexGuard};

use super::feed::Feed;
use super::listener::Listener;
use super::ring;
use super::steering::Orders;
use crate::document::{Command, Commands, Notice, Subject};

/// The worker polls, so that the audio thread makes no system call to wake it.
const ATTENTIVE: Duration = Duration::from_millis(16);
/// When nobody waits for the live chord.
const RELAXED: Duration = Duration::from_millis(250);

pub struct Worker {
    commands: Commands,
    listener: Arc<Mutex<Listener>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(commands: Commands, orders: Receiver<Orders>) -> Self {
        let listener = Arc::new(Mutex::new(Listener::new(commands.clone(), orders)));
        let stop = Arc::<AtomicBool>::default();
        let work = {
            let (listener, stop) = (listener.clone(), stop.clone());
            move || run(&listener, &stop)
        };
        let thread = thread::Builder::new()
            .name("concord".into())
            .spawn(work)
            .map_err(|error| commands.post(Notice::AnalysisFailed(error.to_string())))
            .ok();
        Self {
            commands,
            listener,
            stop,
            thread,
        }
    }

    /// Sends the document everything that the audio thread has heard so far.
    pub fn catch_up(&self) {
        self.listener.lock().catch_up();
    }

    /// Makes a new ring, and returns the audio thread's end. If it cannot, the user has a notice.
    pub(super) fn connect(&self, sample_rate: f64) -> Option<Feed> {
        let thread = self.thread.as_ref()?.thread().clone();
        self.commands.send(Command::Withdraw(Subject::Analysis));
        let checked = Analyser::check_rate(sample_rate);
        if let Err(error) = &checked {
            self.commands
                .post(Notice::AnalysisFailed(error.to_string()));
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

fn run(listener: &Mutex<Listener>, stop: &AtomicBool) {
    while !stop.load(Relaxed) {
        let mut listener = listener.lock();
        let (behind, patience) = (listener.step(), listener.patience());
        MutexGuard::unlock_fair(listener);
        if !behind {
            thread::park_timeout(patience.clamp(ATTENTIVE, RELAXED));
        }
    }
}
