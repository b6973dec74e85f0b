//! The one place that decides what a command does, what is an undo step, and when the host hears.

use std::path::PathBuf;
use std::sync::Arc;

use concord_core::timeline::{Grid, Position, Settings};

use super::command::{Command, Errand};
use super::edit::{Edit, kept_on_bars};
use super::file::{FileStage, OpenFile, Reading};
use super::history::{Direction, History, Step};
use super::music::Music;
use super::notice::{Notice, Subject};
use super::now::Now;
use super::preferences::Preference;
use super::recording::{Heard, Recording, Stage};
use super::snapshot::{Chords, Snapshot};
use super::song_grid::Pulse;
use super::state::{Fields, State};
use super::tempo;

/// After a pass of this many seconds, the chords are those of the new tempo.
const HEARD_AGAIN_SECONDS: f64 = 8.0;

#[derive(Default)]
pub struct Document {
    state: State,
    history: History,
    recording: Option<Recording>,
    pulse: Pulse,
    /// The music as it was before the project's tempo changed, while it may still be kept on its bars.
    before_tempo_change: Option<Music>,
    file: Option<OpenFile>,
    tickets: u32,
    /// A setting is being dragged, and the host hears of it at the end.
    trying: bool,
    notices: Vec<Notice>,
    now: Now,
    epoch: u32,
    model_revision: u32,
    revision: u64,
    /// As the last snapshot had them.
    chords: Arc<Chords>,
}

impl Document {
    pub fn apply(&mut self, command: Command) -> Option<Errand> {
        let mut worth_saving = false;
        let had_grid = self.state.music.timeline.song_grid.is_some();
        let is_step = matches!(command, Command::Edit(_) | Command::Undo | Command::Redo);
        match command {
            Command::Edit(edit) => worth_saving = self.step(|music| edit.apply(music)),
            Command::Undo => worth_saving = self.go(Direction::Back),
            Command::Redo => worth_saving = self.go(Direction::Forward),
            Command::Set(settings) => {
                worth_saving = self.set(settings) | std::mem::take(&mut self.trying);
            }
            Command::Try(settings) => self.trying |= self.set(settings),
            Command::Prefer(preference) => worth_saving = self.prefer(preference),
            Command::KeepOnBars(wanted) => worth_saving = self.keep_on_bars(wanted),
            Command::Open { path, at } => self.open(path, at),
            Command::Read { ticket, reading } => worth_saving = self.read(ticket, reading),
            Command::PlaceFile(at) => worth_saving = self.place_again(at),
            Command::CloseFile => self.file = None,
            Command::Load(fields) => self.load(fields),
            Command::WriteMarkers(kind) => return Some(Errand::WriteMarkers(kind)),
            Command::Hear(heard) if heard.epoch == self.epoch => worth_saving = self.hear(heard),
            Command::Observe { epoch, grid } if epoch == self.epoch => {
                grid.iter().for_each(|position| self.observe(position));
            }
            Command::Hear(_) | Command::Observe { .. } => {}
            Command::Rest(position) => self.rest(position),
            // Otherwise the pass tells of it, in step with its chords.
            Command::Tempo(position) if self.state.preferences.frozen => {
                self.follow_tempo(&position);
            }
            Command::Tempo(_) => {}
            Command::Live(live) => self.now.live = live,
            Command::Playhead(playhead) => self.now.move_playhead(playhead),
            Command::Idle(idle) => self.now.idle = idle,
            Command::Watch(watched) => self.now.watch(watched),
            Command::Press(_) if self.state.preferences.quiet => {}
            Command::Press(chord) => self.now.press(chord),
            Command::Release => self.now.audition.held = false,
            Command::Post(notice) => self.post(notice),
            Command::Withdraw(subject) => self.withdraw(subject),
        }
        if is_step {
            self.choose_grid(had_grid);
        }
        worth_saving.then_some(Errand::MarkChanged)
    }

    pub fn snapshot(&mut self) -> Snapshot {
        if self.chords.revision != self.revision {
            self.chords = Arc::new(Chords {
                revision: self.revision,
                timeline: self.state.music.timeline.clone(),
                settings: self.state.settings,
                ..Chords::default()
            });
        }
        let old_tempo = self
            .before_tempo_change
            .as_ref()
            .and_then(|it| it.timeline.tempo.as_ref());
        Snapshot {
            chords: self.chords.clone(),
            preferences: self.state.preferences.clone(),
            can_undo: self.history.next(Direction::Back).is_some(),
            can_redo: self.history.next(Direction::Forward).is_some(),
            notices: self.notices.clone(),
            now: self.now,
            file: self.file.clone(),
            earlier_bpm: old_tempo.map(|tempo| tempo.bpm_at(0.0)),
            epoch: self.epoch,
            model_revision: self.model_revision,
        }
    }

    /// Timeline, corrections, settings and switches, as the host stores them.
    pub fn save(&self) -> Fields {
        self.state.save()
    }

    /// Whatever `change` does is one undo step. Says whether it did anything.
    fn step(&mut self, change: impl FnOnce(&mut Music)) -> bool {
        let mut music = self.state.music.clone();
        change(&mut music);
        let Some(step) = Step::between(self.state.music.clone(), &music) else {
            return false;
        };
        if step.is_whole() {
            self.interrupt();
        }
        self.history.remember(step);
        self.state.music = music;
        self.move_on();
        true
    }

    fn go(&mut self, direction: Direction) -> bool {
        if self.history.next(direction).is_some_and(Step::is_whole) {
            self.interrupt();
        }
        self.move_on();
        self.history.go(direction, &mut self.state.music)
    }

    /// What was heard is about to change under the pass, so its unsettled rest is dropped.
    fn interrupt(&mut self) {
        self.end_recording();
        self.pulse = Pulse::default();
        self.epoch += 1;
    }

    /// After a step, what was on offer would take that step back unasked.
    fn move_on(&mut self) {
        self.before_tempo_change = None;
        self.take_placed_file();
        self.revision += 1;
    }

    /// The choice of a song's bars goes with that song, so that the next is not given its own unasked.
    fn choose_grid(&mut self, had_grid: bool) {
        let Music { timeline, origins } = &self.state.music;
        match (had_grid, timeline.song_grid.is_some()) {
            (true, false) => self.state.settings.grid = Grid::Project,
            (false, true) if origins.grid_is_fixed => self.state.settings.grid = Grid::Song,
            _ => {}
        }
    }

    fn set(&mut self, settings: Settings) -> bool {
        let changed = std::mem::replace(&mut self.state.settings, settings) != settings;
        self.revision += u64::from(changed);
        changed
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
            self.interrupt();
            self.move_on();
            (self.state, self.history, self.file) = (state, History::default(), None);
            self.model_revision += 1;
        }
    }

    fn post(&mut self, notice: Notice) {
        self.withdraw(notice.subject());
        self.notices.push(notice);
    }

    fn withdraw(&mut self, subject: Subject) {
        self.notices.retain(|notice| notice.subject() != subject);
    }
}

/// Playback.
impl Document {
    fn hear(&mut self, heard: Heard) -> bool {
        if self
            .recording
            .as_ref()
            .is_some_and(|open| open.pass != heard.pass)
        {
            self.end_recording();
        }
        let (music, stage) = (&mut self.state.music, heard.stage);
        let recording = (self.recording).get_or_insert_with(|| Recording::begin(&heard, music));
        recording.take(heard, music, &mut self.history, &mut self.pulse);
        self.revision += 1;
        let is_news = recording.is_news(stage);
        let (is_step, seconds) = (recording.is_step(), recording.seconds());
        if is_step {
            self.take_placed_file();
        }
        if stage == Stage::Last {
            if seconds >= HEARD_AGAIN_SECONDS {
                self.before_tempo_change = None;
            }
            self.end_recording();
        }
        is_news
    }

    fn end_recording(&mut self) {
        if let Some(recording) = self.recording.take()
            && recording.end(&self.state.music, &mut self.history)
        {
            self.take_placed_file();
        }
    }

    fn observe(&mut self, position: &Position) {
        self.follow_tempo(position);
        self.revision += u64::from(self.state.music.timeline.observe(position));
    }

    fn rest(&mut self, position: Position) {
        let meter = self
            .now
            .resting
            .replace(position)
            .map(|before| before.meter);
        let changed = self.state.music.timeline.tempo.is_some()
            && (self.follow_tempo(&position) || meter.is_some_and(|it| it != position.meter));
        if changed {
            self.observe(&position);
        }
    }

    /// Says whether the user has changed the project's tempo.
    fn follow_tempo(&mut self, position: &Position) -> bool {
        let music = &mut self.state.music;
        let Some(new) = music
            .timeline
            .tempo
            .as_ref()
            .and_then(|old| tempo::after_change(old, position))
        else {
            return false;
        };
        let before = self
            .before_tempo_change
            .take()
            .unwrap_or_else(|| music.clone());
        let is_back = before
            .timeline
            .tempo
            .as_ref()
            .is_some_and(|it| tempo::is_same(it, &new));
        self.before_tempo_change = (!is_back && !before.timeline.is_empty()).then_some(before);
        music.timeline.tempo = Some(new);
        self.revision += 1;
        true
    }

    fn keep_on_bars(&mut self, wanted: bool) -> bool {
        let before = self.before_tempo_change.take().filter(|_| wanted);
        (before.zip(self.state.music.timeline.tempo.clone()))
            .is_some_and(|(before, now)| self.step(|music| *music = kept_on_bars(before, &now)))
    }
}

/// Audio files.
impl Document {
    fn open(&mut self, path: PathBuf, at: f64) {
        self.withdraw(Subject::File);
        self.tickets += 1;
        self.file = Some(OpenFile {
            ticket: self.tickets,
            path,
            at,
            stage: FileStage::Reading(0.0),
        });
    }

    fn read(&mut self, ticket: u32, reading: Reading) -> bool {
        let Some(mut file) = self.file.take_if(|file| file.ticket == ticket) else {
            return false;
        };
        match reading {
            Reading::Progress(share) => {
                file.stage = FileStage::Reading(share);
                self.file = Some(file);
            }
            Reading::Failed(reason) => self.post(Notice::FileRefused {
                name: file.name(),
                reason,
            }),
            Reading::Done(song) => {
                if song.song_grid.is_some() {
                    self.state.settings.grid = Grid::Song;
                }
                file.stage = FileStage::Placed(song.into());
                return self.place(file);
            }
        }
        false
    }

    fn place(&mut self, file: OpenFile) -> bool {
        let FileStage::Placed(song) = &file.stage else {
            return false;
        };
        // Its markers need the project's grid, even if nothing has been played yet.
        if let Some(position) = self
            .now
            .resting
            .filter(|_| self.state.music.timeline.tempo.is_none())
        {
            self.observe(&position);
        }
        self.revision += 1;
        let placed = self.step(|music| Edit::Place(song.clone(), file.at).apply(music));
        self.file = placed.then_some(file);
        true
    }

    /// Once another step has been taken, the file stays where it is.
    fn take_placed_file(&mut self) -> Option<OpenFile> {
        self.file
            .take_if(|file| matches!(file.stage, FileStage::Placed(_)))
    }

    fn place_again(&mut self, at: f64) -> bool {
        // A pass under way may yet become the last step.
        if self.recording.is_some() {
            self.interrupt();
        }
        let placed = self.take_placed_file();
        placed.is_some_and(|file| self.go(Direction::Back) && self.place(OpenFile { at, ..file }))
    }
}
