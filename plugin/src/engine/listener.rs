//! Reads the ring into passes. The worker drives it, and so does a host that saves.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::time::{Duration, Instant};

use concord_core::analyser::AnalysisError;
use concord_core::model::Model;
use crossbeam::channel::Receiver;

use super::model;
use super::pass::Pass;
use super::ring::{Answer, Event, WorkerEnd};
use super::steering::Orders;
use super::transport::TransportWatch;
use crate::document::{Command, Commands, Live, Notice, Stage, Subject};

/// How often an open editor gets provisional chords.
const REFRESH: Duration = Duration::from_millis(500);
/// With no audio for this long, the host has stopped calling us in the middle of a pass.
const STALL: Duration = Duration::from_secs(1);
/// Audio read in one go, so that a bounce gets room in the ring as the worker goes along.
const STEP_SECONDS: f64 = 1.0;

/// The worker's part of a plugin.
pub struct Listener {
    commands: Commands,
    inbox: Receiver<Orders>,
    orders: Orders,
    ring: Option<WorkerEnd>,
    pass: Option<Pass>,
    /// `None` stands for the shipped model, which is not unpacked until there is audio.
    chosen_model: Option<Model>,
    /// As the document last heard it.
    live: Live,
    transport: TransportWatch,
    answer: Option<Answer>,
    last_audio: Instant,
    last_refresh: Instant,
}

impl Listener {
    pub(super) fn new(commands: Commands, inbox: Receiver<Orders>) -> Self {
        Self {
            commands,
            inbox,
            orders: Orders::default(),
            ring: None,
            pass: None,
            chosen_model: None,
            live: Live::default(),
            transport: TransportWatch::new(),
            answer: None,
            last_audio: Instant::now(),
            last_refresh: Instant::now(),
        }
    }

    /// Finishes what the old ring holds first.
    pub(super) fn connect(&mut self, ring: Option<WorkerEnd>) {
        self.guarded(|listener| {
            listener.read_all()?;
            listener.end_pass()
        });
        (self.ring, self.answer) = (ring, None);
    }

    /// Puts everything that the audio thread has sent so far on the timeline.
    pub fn catch_up(&mut self) {
        self.guarded(|listener| {
            listener.read_all()?;
            listener.show_pending(Stage::Provisional)
        });
    }

    /// Does a short turn of work, and says whether more is waiting.
    pub(super) fn step(&mut self) -> bool {
        self.guarded(|listener| {
            listener.take_orders();
            listener.read_some()?;
            // A backlog of a step or more means a bounce, where nobody needs the newest chord.
            let behind = listener
                .ring
                .as_ref()
                .is_some_and(|ring| ring.samples.slots() >= step_length(ring));
            if !behind {
                listener.answer()?;
                listener.refresh()?;
            }
            Ok(behind)
        })
    }

    /// A failure costs the pass and becomes a notice. It must not take the host down.
    fn guarded<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, AnalysisError>,
    ) -> T {
        let notice = match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(result)) => return result,
            Ok(Err(error)) => Notice::AnalysisFailed(error.to_string()),
            Err(_) => Notice::internal_error(),
        };
        self.pass = None;
        self.commands.post(notice);
        T::default()
    }

    fn read_all(&mut self) -> Result<(), AnalysisError> {
        // Counted first, as a bounce could go on filling the ring.
        let steps = self
            .ring
            .as_ref()
            .map_or(0, |ring| ring.samples.slots() / step_length(ring) + 1);
        (0..steps).try_for_each(|_| self.read_some())
    }

    fn read_some(&mut self) -> Result<(), AnalysisError> {
        self.read_gauges();
        // The cues among these samples were pushed before them, so they are all there.
        let mut left = self
            .ring
            .as_ref()
            .map_or(0, |ring| ring.samples.slots().min(step_length(ring)));
        let has_audio = left > 0;
        while let Some(ring) = &mut self.ring {
            let until_cue = ring
                .cues
                .peek()
                .map_or(u64::MAX, |cue| cue.at.saturating_sub(ring.read));
            if until_cue == 0
                && let Ok(cue) = ring.cues.pop()
            {
                let sample_rate = ring.sample_rate;
                self.follow(cue.event, sample_rate)?;
            } else if left > 0
                && let Ok(chunk) = ring.samples.read_chunk(until_cue.min(left as u64) as usize)
            {
                if let Some(pass) = &mut self.pass {
                    let (first, second) = chunk.as_slices();
                    pass.take(first);
                    pass.take(second);
                }
                ring.read += chunk.len() as u64;
                left -= chunk.len();
                chunk.commit_all();
            } else {
                break;
            }
        }
        if let Some(pass) = &mut self.pass {
            pass.analyse(&self.commands)?;
        }
        // Only now, or an analysis that is slow on a busy machine would look like a quiet host.
        if has_audio {
            self.last_audio = Instant::now();
        }
        Ok(())
    }

    fn read_gauges(&mut self) {
        let Some(ring) = &mut self.ring else { return };
        if ring.gauges.overflowed.swap(false, Relaxed) {
            self.commands.post(Notice::FellBehind);
        }
        let block = ring.blocks.update().then(|| *ring.blocks.output_buffer());
        self.transport.follow(block.flatten(), &self.commands);
    }

    fn follow(&mut self, event: Event, sample_rate: f64) -> Result<(), AnalysisError> {
        match event {
            Event::Start {
                id,
                purpose,
                seconds,
            } => {
                self.end_pass()?;
                self.take_orders();
                let model = self.chosen_model.clone().unwrap_or_else(Model::shipped);
                self.pass = Some(Pass::new(id, purpose, seconds, model, sample_rate));
            }
            Event::Place { seconds, grid } => {
                if let Some(pass) = &mut self.pass {
                    pass.place(seconds, grid);
                }
            }
            Event::End => self.end_pass()?,
        }
        Ok(())
    }

    fn end_pass(&mut self) -> Result<(), AnalysisError> {
        self.pass
            .take()
            .map_or(Ok(()), |pass| pass.finish(&self.commands))
    }

    fn show_pending(&mut self, stage: Stage) -> Result<(), AnalysisError> {
        self.last_refresh = Instant::now();
        self.pass
            .as_mut()
            .map_or(Ok(()), |pass| pass.show_pending(stage, &self.commands))
    }

    fn refresh(&mut self) -> Result<(), AnalysisError> {
        if self.last_audio.elapsed() > STALL {
            self.show_pending(Stage::Stalled)?;
        } else if self.orders.watched && self.last_refresh.elapsed() > REFRESH {
            self.show_pending(Stage::Provisional)?;
        }
        Ok(())
    }

    /// How long it may sleep before anybody would miss an answer.
    pub(super) fn patience(&self) -> Duration {
        match &self.pass {
            _ if !self.orders.live_wanted => Duration::MAX,
            // An open editor follows the playhead too.
            Some(pass) if !self.orders.watched => Duration::from_secs_f64(pass.live_wait()),
            _ => Duration::ZERO,
        }
    }

    /// Gives the live chord to the editor and to the audio thread, if either wants it.
    fn answer(&mut self) -> Result<(), AnalysisError> {
        let Some(ring) = &mut self.ring else {
            return Ok(());
        };
        let mut live = Ok(Live::default());
        if let Some(pass) = &mut self.pass
            && self.orders.live_wanted
            && self.last_audio.elapsed() < STALL
        {
            live = pass.live();
            if let Ok(Live { label, .. }) = live
                && self.answer != Some((pass.id, label))
                && ring.answers.push((pass.id, label)).is_ok()
            {
                self.answer = Some((pass.id, label));
            }
        }
        ring.gauges.answered.store(ring.read, Release);
        let live = live?;
        if std::mem::replace(&mut self.live, live) != live {
            self.commands.send(Command::Live(live));
        }
        Ok(())
    }

    fn take_orders(&mut self) {
        let Some(orders) = self.inbox.try_iter().last() else {
            return;
        };
        if std::mem::replace(&mut self.orders, orders).model_revision == self.orders.model_revision
        {
            return;
        }
        self.commands.send(Command::Withdraw(Subject::Model));
        self.chosen_model = model::load(self.orders.model_path.clone(), &self.commands);
    }
}

fn step_length(ring: &WorkerEnd) -> usize {
    (STEP_SECONDS * ring.sample_rate) as usize
}
