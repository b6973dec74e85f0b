//! What MIDI out plays: the timeline to the sample, and the live chord where it has nothing.

use std::ops::Range;

use concord_core::chord::{Chord, Label, Notes, Voicing};
use nice_plug::midi::NoteEvent;

use super::block::Block;
use super::keys::{Keys, Port};
use super::steering::Score;

#[derive(Default)]
pub struct Player {
    keys: Keys,
    /// The start of the timeline's chord that was struck last.
    struck: Option<f64>,
    live: Option<(Chord, Voicing)>,
    live_notes: Notes,
}

impl Player {
    /// For a whole block, whatever the timeline says.
    pub fn hold(
        &mut self,
        notes: Notes,
        anew: bool,
        port: &mut Port<impl FnMut(NoteEvent<()>) -> bool>,
    ) {
        if anew {
            self.keys.lift();
        }
        self.struck = None;
        self.keys.play(notes, 0, port);
    }

    pub fn play(
        &mut self,
        score: &Score,
        live: Option<Chord>,
        block: &Block,
        port: &mut Port<impl FnMut(NoteEvent<()>) -> bool>,
    ) {
        let live = self.voice(live, score, block.seconds.unwrap_or(0.0));
        let Some(notes) = score.notes.as_deref().filter(|_| block.playing) else {
            return self.hold(live, false, port);
        };
        let entries = &score.chart.entries;
        for (Range { start, end }, origin) in block.runs() {
            if start > 0 {
                self.struck = None;
            }
            let frame_of = |seconds: f64| ((seconds - origin) * block.sample_rate).round();
            let mut frame = start as f64;
            while frame < end as f64 {
                let at = entries.partition_point(|entry| frame_of(entry.end) <= frame);
                let (now, until) = match entries.get(at) {
                    Some(entry) if frame_of(entry.start) <= frame => {
                        // The same chord twice is struck twice, as in an exported file.
                        if frame_of(entry.start) == frame
                            && self.struck.replace(entry.start) != Some(entry.start)
                        {
                            self.keys.lift();
                        }
                        (
                            notes.get(at).copied().unwrap_or_default(),
                            frame_of(entry.end),
                        )
                    }
                    Some(entry) => (live, frame_of(entry.start)),
                    None => (live, f64::INFINITY),
                };
                self.keys.play(now, frame as usize, port);
                frame = until.max(frame + 1.0);
            }
        }
    }

    fn voice(&mut self, heard: Option<Chord>, score: &Score, seconds: f64) -> Notes {
        let shown = heard.and_then(|chord| score.chart.show(Label::Chord(chord), seconds).chord());
        let Some(chord) = shown else {
            return Notes::default();
        };
        let voicing = score.chart.settings.voicing;
        if self.live.replace((chord, voicing)) != Some((chord, voicing)) {
            self.live_notes = voicing.notes(chord, self.live_notes);
        }
        self.live_notes
    }
}
