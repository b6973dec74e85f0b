//! The live chord as MIDI notes, on the audio thread.

use concord_core::chord::Chord;
use concord_core::export::voicing;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

#[derive(Default)]
pub struct Notes {
    chord: Option<Chord>,
    /// One bit for each key: those that sound, and those of them that belong to an earlier chord.
    held: u128,
    stale: u128,
}

impl Notes {
    /// `send` says whether the host took the event. One that it refused is sent again next time.
    pub fn play(
        &mut self,
        chord: Option<Chord>,
        velocity: f32,
        mut send: impl FnMut(NoteEvent<()>) -> bool,
    ) {
        if std::mem::replace(&mut self.chord, chord) != chord {
            self.stale = self.held;
        }
        let (timing, voice_id, channel) = (0, VoiceID::Wildcard, Channel::Number(0));
        while self.stale != 0 {
            let number = self.stale.trailing_zeros() as u8;
            if !send(NoteEvent::NoteOff {
                timing,
                voice_id,
                channel,
                key: Key::Number(number),
                velocity,
            }) {
                return;
            }
            self.stale &= !(1 << number);
            self.held &= !(1 << number);
        }
        for number in chord.into_iter().flat_map(voicing) {
            if self.held & (1 << number) == 0
                && send(NoteEvent::NoteOn {
                    timing,
                    voice_id,
                    channel,
                    key: Key::Number(number),
                    velocity,
                })
            {
                self.held |= 1 << number;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use concord_core::chord::Label;

    #[test]
    fn a_release_that_the_host_refuses_is_sent_again() {
        let mut notes = Notes::default();
        notes.play("C:maj".parse::<Label>().unwrap().chord(), 1.0, |_| true);
        notes.play(None, 1.0, |_| false);
        assert_ne!(notes.held, 0);
        let mut released = 0;
        notes.play(None, 1.0, |event| {
            released += usize::from(matches!(event, NoteEvent::NoteOff { .. }));
            true
        });
        assert_eq!((released, notes.held), (4, 0));
    }
}
