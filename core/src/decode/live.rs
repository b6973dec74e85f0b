//! The answer for the live display.

use super::candidates::{self, family};
use super::familiar::Familiar;
use super::scores::{Scores, State};
use super::viterbi::runs;
use crate::chord::Label;
use crate::model::{Evidence, Naming};

/// How the live answer listens. A change cannot be taken back once it has been shown, so each needs
/// a lead over the chord on show, in nats.
#[derive(Clone, Copy)]
pub struct Habits {
    /// It hears this many frames, the newest of them centred this long ago.
    pub frames: usize,
    pub look_ahead_seconds: f64,
    /// The network hears so many of them again next time. Its opinion of the others has settled.
    pub revised: usize,
    /// How many settled frames the network still attends to.
    pub memory: usize,
    /// The cost of a change among those frames, as a share of the timeline's.
    reluctance: f32,
    /// For another root or third that is heard twice running.
    lead: f32,
    /// For one that is heard once.
    sudden_lead: f32,
    /// More than either, for each step of [`Familiar::strangeness`].
    strange_lead: f32,
    /// What any but a plain chord costs besides, shared among the frames that it has lasted.
    wariness: f32,
    /// For another bass or added note, heard twice running.
    refining_lead: f32,
}

const CHARTED: Habits = Habits {
    frames: 16,
    look_ahead_seconds: 0.08,
    revised: 16,
    memory: 0,
    reluctance: 9.0 / 7.0,
    lead: 9.0,
    sudden_lead: f32::INFINITY,
    strange_lead: 0.0,
    wariness: 0.0,
    refining_lead: 9.0,
};

/// These models have also learnt from frames whose future was cut off.
const PLAYED: Habits = Habits {
    frames: 20,
    look_ahead_seconds: 0.05,
    revised: 2,
    memory: 64,
    reluctance: 0.12,
    lead: 1.0,
    sudden_lead: 2.0,
    strange_lead: 4.0,
    wariness: 4.0,
    refining_lead: 20.0,
};

/// Follows the newest chord without flickering.
#[derive(Clone)]
pub struct LiveChord {
    pub habits: Habits,
    state: Option<State>,
    shown: (Label, f32),
    /// What the last update heard. The first guess at a change is often wrong.
    heard: Label,
    familiar: Familiar,
}

impl LiveChord {
    pub fn new(naming: Naming) -> Self {
        Self {
            habits: match naming {
                Naming::Charted => CHARTED,
                Naming::Played => PLAYED,
            },
            state: None,
            shown: (Label::NoChord, 0.0),
            heard: Label::NoChord,
            familiar: Familiar::default(),
        }
    }

    pub fn shown(&self) -> (Label, f32) {
        self.shown
    }

    /// How many frames may pass unheard. While nothing new is heard, every other one will do.
    pub fn rest(&self) -> usize {
        usize::from(self.heard == self.shown.0)
    }

    /// Takes the network's view of the last two seconds, of which `fresh` frames are new.
    pub fn update(&mut self, recent: &[Evidence], fresh: usize) {
        let Some(run) = runs(
            recent.iter().map(|frame| (*frame, 1.0)),
            self.habits.reluctance,
        )
        .pop() else {
            return;
        };
        let frames = run.steps.len() as f32;
        let evidence = Evidence::mean(recent[run.steps].iter().map(|frame| (*frame, 1.0)));
        let scores = Scores::new(&evidence);
        let named = candidates::name_warily(&evidence, self.habits.wariness / frames);
        self.familiar.note(self.shown.0, fresh);
        let lead = self.state.map_or(f32::INFINITY, |shown| {
            (scores.of(run.state) - scores.of(shown)) * frames
        });
        // A caller who asks seldom should not have to ask twice.
        let confirmed = std::mem::replace(&mut self.heard, named.0) == named.0 || fresh > 3;
        let habits = &self.habits;
        let doubt = habits.strange_lead * self.familiar.strangeness(named.0);
        let changes = match (family(named.0) == family(self.shown.0), confirmed) {
            (true, _) => confirmed && lead > habits.refining_lead,
            (false, true) => lead > habits.lead + doubt,
            (false, false) => lead > habits.sudden_lead + doubt,
        };
        if changes || named.0 == self.shown.0 {
            (self.state, self.shown) = (Some(run.state), named);
        }
    }
}
