//! A ninth at the top of a voicing could be a melody note, so the network stays in doubt of it even
//! where it plainly sounds. In a dense mix that doubt is right. In a clear sound, where the notes that
//! are absent are ruled out firmly, a ninth that is not ruled out is being held.

use super::spans::Span;
use crate::model::Naming;

/// A sound is clear if its absent notes are ruled out by more than this many nats.
const CLEAR: f32 = 7.5;
/// What the ninth gains for each nat beyond that, and at most.
const GAIN: f32 = 2.0;
const MOST_NATS: f32 = 1.5;

pub fn believe_clear_ninths(spans: &mut [Span]) {
    for Span { evidence, .. } in spans {
        let (Naming::Played, Some(chord)) = (evidence.naming(), evidence.frame_rule().chord())
        else {
            continue;
        };
        let mut tones = evidence.nats().2;
        tones.sort_by(f32::total_cmp);
        // Even a chord of six notes leaves this one absent.
        let absent = -tones[4];
        let mut gains = [0.0; 12];
        gains[chord.root().transposed(2).index()] = (GAIN * (absent - CLEAR)).clamp(0.0, MOST_NATS);
        *evidence = evidence.with_tones_raised(gains);
    }
}
