//! Analyses the audio file that the document is opening, on a thread of its own.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use concord_core::audio::AudioReader;
use concord_core::model::Model;
use concord_core::song::{self, GridSearch};
use concord_core::timeline::{Settings, Timeline};

use super::model;
use crate::document::{Command, Commands, FileStage, Notice, OpenFile, Reading, Snapshot};

const NO_TICKET: u32 = 0;
/// Progress is told in this many steps.
const STEPS: f64 = 50.0;

pub struct Reader {
    commands: Commands,
    /// A thread whose ticket this is not gives up.
    wanted: Arc<AtomicU32>,
    threads: Vec<JoinHandle<()>>,
}

impl Reader {
    pub fn new(commands: Commands) -> Self {
        Self {
            commands,
            wanted: Arc::new(NO_TICKET.into()),
            threads: Vec::new(),
        }
    }

    pub fn follow(&mut self, document: &Snapshot) {
        let file =
            (document.file.as_ref()).filter(|file| matches!(file.stage, FileStage::Reading(_)));
        let ticket = file.map_or(NO_TICKET, |file| file.ticket);
        if self.wanted.swap(ticket, Relaxed) == ticket {
            return;
        }
        self.threads.retain(|thread| !thread.is_finished());
        let Some(file) = file else { return };
        let job = Job {
            file: file.clone(),
            model_path: document.preferences.model_path.clone(),
            commands: self.commands.clone(),
            wanted: self.wanted.clone(),
        };
        match thread::Builder::new()
            .name("concord-reader".into())
            .spawn(|| job.run())
        {
            Ok(thread) => self.threads.push(thread),
            Err(cause) => {
                let reading = Reading::Failed(cause.to_string());
                self.commands.send(Command::Read { ticket, reading });
            }
        }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.wanted.store(NO_TICKET, Relaxed);
        // The host may unload our code next, so the threads must be gone.
        self.threads
            .drain(..)
            .for_each(|thread| drop(thread.join()));
    }
}

struct Job {
    file: OpenFile,
    model_path: Option<PathBuf>,
    commands: Commands,
    wanted: Arc<AtomicU32>,
}

impl Job {
    fn run(self) {
        self.tell(
            match catch_unwind(AssertUnwindSafe(|| self.analyse(&self.file.path))) {
                Ok(Ok(song)) => Reading::Done(song.into()),
                Ok(Err(cause)) => Reading::Failed(cause.to_string()),
                Err(_) => Reading::Failed(Notice::INTERNAL_ERROR.into()),
            },
        );
    }

    fn analyse(&self, path: &Path) -> Result<Timeline, Box<dyn std::error::Error>> {
        // Opening a pipe, say, would block for ever.
        if path
            .metadata()
            .is_ok_and(|it| !it.is_file() && !it.is_dir())
        {
            return Err("this is not a file".into());
        }
        let mut audio = AudioReader::open(path)?;
        let model =
            model::load(self.model_path.clone(), &self.commands).unwrap_or_else(Model::shipped);
        let (length, mut told) = (audio.stated_seconds().unwrap_or(f64::INFINITY), 0.0);
        let song = song::listen(&mut audio, &model, GridSearch::Find(None), |seconds| {
            let share = (seconds / length * STEPS).floor().min(STEPS) / STEPS;
            if std::mem::replace(&mut told, share) != share {
                self.tell(Reading::Progress(share as f32));
            }
            if self.wanted.load(Relaxed) == self.file.ticket {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        if !song.chart(&Settings::default()).has_chords() {
            return Err("no chords were heard in it".into());
        }
        let warnings: Vec<_> = audio.warnings().iter().map(ToString::to_string).collect();
        if !warnings.is_empty() {
            let (name, reason) = (self.file.name(), warnings.join("; "));
            self.commands.post(Notice::FileFlawed { name, reason });
        }
        Ok(song)
    }

    fn tell(&self, reading: Reading) {
        let ticket = self.file.ticket;
        self.commands.send(Command::Read { ticket, reading });
    }
}
