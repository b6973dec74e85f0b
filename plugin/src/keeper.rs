//! The thread that owns an instance's document.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam::channel::{Receiver, Sender, after, bounded, never, select, unbounded};

use crate::document::{Command, Document, Errand, Fields, Notice, Snapshot};

const RETRY: Duration = Duration::from_millis(250);

/// Whoever acts on what becomes of the document.
pub trait Followers: Send + 'static {
    /// Says whether something is left undone, for which it is called again soon.
    fn follow(&mut self, document: &Arc<Snapshot>, errands: Vec<Errand>) -> bool;
}

enum Question {
    Snapshot(Sender<Arc<Snapshot>>),
    Save(Sender<Fields>),
}

/// Its answers wait for every command that was sent before the question.
pub struct Keeper {
    running: Option<(Sender<Question>, JoinHandle<()>)>,
}

impl Keeper {
    pub fn start(commands: Receiver<Command>, followers: impl Followers) -> Self {
        let (ask, questions) = unbounded();
        let thread = thread::Builder::new()
            .name("concord-document".into())
            .spawn(move || run(&commands, &questions, followers))
            .inspect_err(|cause| nice_plug::nice_error!("cannot start a thread: {cause}"));
        Self {
            running: thread.ok().map(|thread| (ask, thread)),
        }
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.ask(Question::Snapshot).unwrap_or_default()
    }

    pub fn save(&self) -> Fields {
        self.ask(Question::Save).unwrap_or_default()
    }

    fn ask<T>(&self, question: fn(Sender<T>) -> Question) -> Option<T> {
        let (reply, answer) = bounded(1);
        self.running.as_ref()?.0.send(question(reply)).ok()?;
        answer.recv().ok()
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        // The host may unload our code next, so the thread must be gone.
        if let Some((ask, thread)) = self.running.take() {
            drop(ask);
            let _ = thread.join();
        }
    }
}

fn run(
    commands: &Receiver<Command>,
    questions: &Receiver<Question>,
    mut followers: impl Followers,
) {
    let (mut document, mut unfinished) = (Document::default(), false);
    loop {
        let retry = if unfinished { after(RETRY) } else { never() };
        let (first, question) = select! {
            recv(commands) -> command => (command.ok(), None),
            recv(retry) -> _ => (None, None),
            recv(questions) -> question => match question {
                Ok(question) => (None, Some(question)),
                Err(_) => return,
            },
        };
        // Counted first, as a bounce could go on sending.
        let waiting = commands.try_iter().take(commands.len());
        let errands = (first.into_iter().chain(waiting))
            .filter_map(|command| apply(&mut document, command))
            .collect();
        let snapshot = Arc::new(document.snapshot());
        unfinished = catch_unwind(AssertUnwindSafe(|| followers.follow(&snapshot, errands)))
            .unwrap_or_default();
        match question {
            Some(Question::Snapshot(reply)) => drop(reply.send(snapshot)),
            Some(Question::Save(reply)) => drop(reply.send(document.save())),
            None => {}
        }
    }
}

/// A fault in one command must not cost the user the whole document.
fn apply(document: &mut Document, command: Command) -> Option<Errand> {
    catch_unwind(AssertUnwindSafe(|| document.apply(command)))
        .unwrap_or_else(|_| document.apply(Command::Post(Notice::internal_error())))
}
