//! Tells a bounce from playback when the host does not say which it is.

use std::time::Instant;

/// Only delivery faster than this many times real time counts as running ahead.
const SLOWEST_BOUNCE: f64 = 1.5;
/// No host that plays in real time renders this many seconds ahead.
const LONGEST_PREFETCH: f64 = 4.0;
/// So the lead of a bounce is forgotten in about half a minute of playback.
const LONGEST_LEAD: f64 = 20.0;

/// How many seconds the host's audio is ahead of the clock.
///
/// A host that is far ahead has no deadline to miss, so the audio thread may wait for the worker
/// rather than drop audio. Waiting uses the lead up, which bounds it.
#[derive(Default)]
pub struct BounceDetector {
    lead: f64,
    last: Option<Instant>,
}

impl BounceDetector {
    pub fn deliver(&mut self, seconds: f64, now: Instant) {
        let elapsed = self
            .last
            .replace(now)
            .map_or(0.0, |last| (now - last).as_secs_f64());
        self.lead = (self.lead + seconds - SLOWEST_BOUNCE * elapsed).clamp(0.0, LONGEST_LEAD);
    }

    pub fn is_bouncing(&mut self, now: Instant) -> bool {
        self.deliver(0.0, now);
        self.lead > LONGEST_PREFETCH
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// Delivers blocks of 10 ms at a speed, and says whether that ends up counting as a bounce.
    fn run(detector: &mut BounceDetector, clock: &mut Instant, seconds: u32, speed: f64) -> bool {
        for _ in 0..seconds * 100 {
            *clock += Duration::from_secs_f64(0.01 / speed);
            detector.deliver(0.01, *clock);
        }
        detector.is_bouncing(*clock)
    }

    #[test]
    fn playback_with_prefetch_is_no_bounce() {
        let (mut detector, mut clock) = (BounceDetector::default(), Instant::now());
        assert!(!run(&mut detector, &mut clock, 2, 1000.0));
        assert!(!run(&mut detector, &mut clock, 600, 1.01));
    }

    #[test]
    fn a_bounce_shows_before_the_ring_is_full_and_is_forgotten_after() {
        let (mut detector, mut clock) = (BounceDetector::default(), Instant::now());
        assert!(run(&mut detector, &mut clock, 15, 3.0));
        assert!(run(&mut detector, &mut clock, 600, 100.0));
        assert!(!run(&mut detector, &mut clock, 35, 1.0));
    }

    #[test]
    fn waiting_ends() {
        let (mut detector, mut clock) = (BounceDetector::default(), Instant::now());
        assert!(run(&mut detector, &mut clock, 600, 100.0));
        assert!(!detector.is_bouncing(clock + Duration::from_secs(11)));
    }
}
