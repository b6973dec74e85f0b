//! Shares an analyser's work with a second thread, for the same spans in less time.

use crate::analyser::{Analyser, AnalysisError, Window};
use crate::decode::Span;
use crate::model::Evidence;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::thread::{Builder, Scope};

/// Enough to keep the second thread busy while the first hears a window itself.
const WAITING_WINDOWS: usize = 3;

type Heard = Result<Vec<Evidence>, AnalysisError>;
type Job = (Window, SyncSender<Heard>);

pub struct SecondCore {
    jobs: SyncSender<Job>,
    /// In the order of the windows.
    answers: VecDeque<Receiver<Heard>>,
}

fn work((window, answer): Job) {
    // Nobody waits for it after an error or a cancellation.
    let _ = answer.send(window.hear());
}

impl SecondCore {
    /// The thread ends when this is dropped.
    pub fn new<'scope>(scope: &'scope Scope<'scope, '_>) -> Self {
        let (jobs, waiting) = sync_channel(WAITING_WINDOWS);
        // If no thread can be had the channel closes, and `push` does all the work.
        let _ = Builder::new().spawn_scoped(scope, || waiting.into_iter().for_each(work));
        Self {
            jobs,
            answers: VecDeque::new(),
        }
    }

    /// As [`Analyser::push`], but some spans come later.
    pub fn push(
        &mut self,
        analyser: &mut Analyser,
        samples: &[f32],
    ) -> Result<Vec<Span>, AnalysisError> {
        for window in analyser.windows(samples) {
            let (answer, awaited) = sync_channel(1);
            self.answers.push_back(awaited);
            if let Err(TrySendError::Full(job) | TrySendError::Disconnected(job)) =
                self.jobs.try_send((window, answer))
            {
                work(job);
            }
        }
        let mut spans = Vec::new();
        while let Some(heard) = self.answers.front().and_then(|next| next.try_recv().ok()) {
            self.answers.pop_front();
            spans.extend(analyser.cut(&heard?));
        }
        Ok(spans)
    }

    /// The spans that are still owed, which come before those of [`Analyser::finish`].
    pub fn finish(&mut self, analyser: &mut Analyser) -> Result<Vec<Span>, AnalysisError> {
        let mut spans = Vec::new();
        for answer in self.answers.drain(..) {
            let stopped = |_| AnalysisError::Network("its thread stopped".into());
            spans.extend(analyser.cut(&answer.recv().map_err(stopped)??));
        }
        Ok(spans)
    }
}
