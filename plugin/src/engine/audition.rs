//! Plays the chord that the user presses.

use std::time::Duration;

use concord_core::chord::{Notes, Voicing};

use super::block::Block;
use super::steering::Press;
use super::voice::Voice;

/// Even the quickest click is heard for this long.
const SHORTEST_SECONDS: f64 = 0.45;
/// A press that is over, and older than this, was made while the host sent no audio.
const STALE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Audition {
    voice: Voice,
    presses: u32,
    /// The notes for MIDI out, and how long they have sounded.
    sounding: Option<(Notes, f64)>,
}

impl Audition {
    /// Adds the voice to the audio. Returns the notes that sound, and whether they begin now.
    pub fn play(
        &mut self,
        press: Option<&Press>,
        channels: &mut [&mut [f32]],
        block: &Block,
    ) -> Option<(Notes, bool)> {
        let new = press
            .filter(|press| std::mem::replace(&mut self.presses, press.number) != press.number);
        let new = new.filter(|press| press.held || press.at.elapsed() < STALE);
        if let Some(press) = new {
            // Whatever MIDI out is to play, the user wants to hear the whole chord.
            let whole = Voicing::Close.notes(press.chord, Notes::default());
            self.voice.strike(whole, press.tuning_cents);
            self.sounding = Some((press.voicing.notes(press.chord, Notes::default()), 0.0));
        }
        let goes_on = |seconds| press.is_some_and(|press| press.held || seconds < SHORTEST_SECONDS);
        if self
            .sounding
            .take_if(|(_, seconds)| !goes_on(*seconds))
            .is_some()
        {
            self.voice.release();
        }
        self.voice.add_to(channels, block.length, block.sample_rate);
        let (notes, seconds) = self.sounding.as_mut()?;
        *seconds += block.length as f64 / block.sample_rate;
        Some((*notes, new.is_some()))
    }

    /// At once, and without playing the press later.
    pub fn silence(&mut self, press: Option<&Press>) {
        *self = Self {
            presses: press.map_or(self.presses, |press| press.number),
            ..Self::default()
        };
    }
}
