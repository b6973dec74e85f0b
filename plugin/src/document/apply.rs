//! The one place that decides what a command does, what is an undo step, and when the host hears.

use std::sync::Arc;

use concord_core::timeline::Timeline;

use super::command::{Command, Errand};
use super::edit::Edit;
use super::history::History;
use super::notice::{Notice, Subject};
use super::now::{Live, Playhead};
use super::preferences::Preference;
use super::recording::{Heard, Recording, Stage};
use super::snapshot::{Chords, Snapshot};
use super::state::{Fields, State};

#[derive(Default)]
pub struct Document {
    state: State,
    history: History,
    recording: Option<Recording>,
    notices: Vec<Notice>,
    live: Live,
    playhead: Option<Playhead>,
    watched: bool,
    epoch: u32,
    model_revision: u32,
    revision: u64,
    /// As the last snapshot had them.
    chords: Arc<Chords>,
}

impl Document {
    pub fn apply(&mut self, command: Command) -> Option<Errand> {
        let mut worth_saving = false;
        match command {
            Command::Edit(edit) => worth_saving = self.edit(edit),
            Command::Undo => {
                self.revision += 1;
                worth_saving = self.history.undo(&mut self.state.timeline);
            }
            Command::Redo => {
                self.revision += 1;
                worth_saving = self.history.redo(&mut self.state.timeline);
            }
            Command::Set(settings) => {
                worth_saving = std::mem::replace(&mut self.state.settings, settings) != settings;
                self.revision += u64::from(worth_saving);
            }
            Command::Prefer(preference) => worth_saving = self.prefer(preference),
            Command::Load(fields) => self.load(fields),
            Command::WriteMarkers(kind) => return Some(Errand::WriteMarkers(kind)),
            Command::Hear(heard) if heard.epoch == self.epoch => worth_saving = self.hear(heard),
            Command::Observe { epoch, grid } if epoch == self.epoch => self.learn(|timeline| {
                (grid.iter()).fold(false, |changed, at| timeline.observe(at) | changed)
            }),
            Command::Hear(_) | Command::Observe { .. } => {}
            Command::Live(live) => self.live = live,
            Command::Playhead(playhead) => self.playhead = Some(playhead),
            Command::Watch(watched) => self.watched = watched,
            Command::Post(notice) => self.post(notice),
            Command::Withdraw(subject) => self.withdraw(subject),
        }
        worth_saving.then_some(Errand::MarkChanged)
    }

    pub fn snapshot(&mut self) -> Snapshot {
        if self.chords.revision != self.revision {
            self.chords = Arc::new(Chords {
                revision: self.revision,
                timeline: self.state.timeline.clone(),
                settings: self.state.settings,
                ..Chords::default()
            });
        }
        Snapshot {
            chords: self.chords.clone(),
            preferences: self.state.preferences.clone(),
            can_undo: self.history.can_undo(),
            can_redo: self.history.can_redo(),
            notices: self.notices.clone(),
            live: self.live,
            playhead: self.playhead,
            watched: self.watched,
            epoch: self.epoch,
            model_revision: self.model_revision,
        }
    }

    /// Timeline, corrections, settings and switches, as the host stores them.
    pub fn save(&self) -> Fields {
        self.state.save()
    }

    fn edit(&mut self, edit: Edit) -> bool {
        self.revision += 1;
        let timeline = &mut self.state.timeline;
        if matches!(edit, Edit::Clear) {
            self.epoch += 1;
            self.history.replace(timeline, |it| edit.apply(it))
        } else {
            self.history.correct(timeline, |it| edit.apply(it))
        }
    }

    fn prefer(&mut self, preference: Preference) -> bool {
        self.model_revision += u32::from(matches!(preference, Preference::Model(_)));
        // The size is saved, but is no reason for the host to ask about saving.
        let matters = !matches!(preference, Preference::WindowSize(_));
        let before = self.state.preferences.clone();
        self.state.preferences.set(preference);
        matters && self.state.preferences != before
    }

    fn load(&mut self, fields: Fields) {
        self.withdraw(Subject::State);
        let (state, trouble) = State::load(fields);
        self.notices.extend(trouble);
        if let Some(state) = state {
            (self.state, self.history) = (state, History::default());
            self.revision += 1;
            self.epoch += 1;
            self.model_revision += 1;
        }
    }

    fn hear(&mut self, mut heard: Heard) -> bool {
        let open = self.recording.take().filter(|it| it.pass == heard.pass);
        let mut recording = open.unwrap_or_else(|| Recording::begin(&heard, &self.state.timeline));
        recording.widen(&mut heard, &self.state.timeline);
        self.learn(|timeline| {
            timeline.record(&heard.spans);
            timeline.tuning_cents = heard.tuning_cents.or(timeline.tuning_cents);
            true
        });
        let is_news = recording.is_news(heard.stage);
        self.recording = (heard.stage != Stage::Last).then_some(recording);
        is_news
    }

    /// `learn` says whether it changed anything.
    fn learn(&mut self, learn: impl Fn(&mut Timeline) -> bool) {
        self.history.hear(&learn);
        self.revision += u64::from(learn(&mut self.state.timeline));
    }

    fn post(&mut self, notice: Notice) {
        self.withdraw(notice.subject());
        self.notices.push(notice);
    }

    fn withdraw(&mut self, subject: Subject) {
        self.notices.retain(|notice| notice.subject() != subject);
    }
}
