//! The keys that MIDI out holds down.

use concord_core::chord::Notes;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

/// Where notes go. `send` says whether the host took an event.
pub struct Port<F> {
    pub velocity: f32,
    pub send: F,
}

#[derive(Default)]
pub struct Keys {
    wanted: Notes,
    /// One bit for each key: those that sound, and those of them that belong to an earlier chord.
    held: u128,
    stale: u128,
}

impl Keys {
    /// Lets go of everything at the next [`play`](Self::play), even if the chord stays the same.
    pub fn lift(&mut self) {
        self.stale = self.held;
    }

    /// An event that the host refuses is sent again next time.
    pub fn play(
        &mut self,
        notes: Notes,
        frame: usize,
        port: &mut Port<impl FnMut(NoteEvent<()>) -> bool>,
    ) {
        if std::mem::replace(&mut self.wanted, notes) != notes {
            self.lift();
        }
        let (timing, velocity) = (frame as u32, port.velocity);
        let (voice_id, channel) = (VoiceID::Wildcard, Channel::Number(0));
        for number in Notes::from_bits(self.stale).iter() {
            let key = Key::Number(number);
            if !(port.send)(NoteEvent::NoteOff {
                timing,
                voice_id,
                channel,
                key,
                velocity,
            }) {
                return;
            }
            self.stale &= !(1 << number);
            self.held &= !(1 << number);
        }
        for number in Notes::from_bits(notes.bits() & !self.held).iter() {
            let key = Key::Number(number);
            if (port.send)(NoteEvent::NoteOn {
                timing,
                voice_id,
                channel,
                key,
                velocity,
            }) {
                self.held |= 1 << number;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_release_that_the_host_refuses_is_sent_again() {
        let (mut keys, mut released) = (Keys::default(), 0);
        let mut play = |bits, taken| {
            let send = |event| {
                released += usize::from(taken && matches!(event, NoteEvent::NoteOff { .. }));
                taken
            };
            keys.play(
                Notes::from_bits(bits),
                0,
                &mut Port {
                    velocity: 1.0,
                    send,
                },
            );
            keys.held
        };
        assert_eq!(
            [play(0b111, true), play(0, false), play(0, true)],
            [0b111, 0b111, 0]
        );
        assert_eq!(released, 3);
    }
}
