//! A song's own beats and bars.

/// A time signature's numerator and denominator.
pub(super) type Signature = (u8, u8);

pub(super) fn is_signature((numerator, denominator): Signature) -> bool {
    numerator > 0 && denominator.is_power_of_two() && denominator <= 64
}

/// 6/8, 9/8 and 12/8 are felt in dotted quarter notes.
fn notes_per_beat((numerator, denominator): Signature) -> u8 {
    if numerator > 3 && numerator.is_multiple_of(3) && denominator >= 8 {
        3
    } else {
        1
    }
}

pub(super) fn beats_per_bar(meter: Signature) -> u8 {
    meter.0 / notes_per_beat(meter)
}

pub(super) fn beat_length(meter: Signature) -> f64 {
    4.0 * f64::from(notes_per_beat(meter)) / f64::from(meter.1)
}

/// The median time between neighbours, of two or more beats.
pub(super) fn median_period<T>(beats: &[T], time: impl Fn(&T) -> f64) -> f64 {
    // Spans of a few beats even out the jitter of single ones.
    let span = (beats.len() - 1).min(4);
    let period = |beats: &[T]| (time(&beats[span]) - time(&beats[0])) / span as f64;
    let mut periods: Vec<_> = beats.windows(span + 1).map(period).collect();
    let middle = periods.len() / 2;
    *periods.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// One beat of a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// In seconds.
    pub time: f64,
    /// Its place in the bar, from 1.
    pub position: u8,
}

/// Two or more beats with their places in the bar, from the first sound to the last.
///
/// A bar may be cut short, but is never longer than the metre says.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    beats: Vec<Beat>,
    meter: Signature,
    /// The seconds between beats, if they are all the same.
    period: Option<f64>,
}

impl Grid {
    pub(super) fn new(beats: Vec<Beat>, meter: Signature, period: Option<f64>) -> Option<Self> {
        (beats.len() >= 2).then_some(Self {
            beats,
            meter,
            period,
        })
    }

    /// In order of time, with none missing.
    pub fn beats(&self) -> &[Beat] {
        &self.beats
    }

    /// Quarter notes a minute: exact if the grid [is steady](Self::is_steady), and else the median.
    pub fn bpm(&self) -> f64 {
        // Six places undo the rounding on a tempo's way to a period and back.
        let steps = if self.is_steady() { 1e6 } else { 10.0 };
        (steps * 60.0 * self.beat_length() / self.period()).round() / steps
    }

    /// Whether one tempo holds throughout.
    pub fn is_steady(&self) -> bool {
        self.period.is_some()
    }

    /// The time signature's numerator and denominator.
    pub fn meter(&self) -> (u8, u8) {
        self.meter
    }

    /// The numerator, but for 6/8, 9/8 and 12/8, which have two, three and four beats.
    pub fn beats_per_bar(&self) -> u8 {
        beats_per_bar(self.meter)
    }

    /// The length of a beat in quarter notes: 1.5 in 6/8.
    pub fn beat_length(&self) -> f64 {
        beat_length(self.meter)
    }

    /// The time of the first bar line. The beats before it are a pickup.
    pub fn bar_one(&self) -> f64 {
        let last = self.beats[self.beats.len() - 1];
        let beyond =
            || last.time + f64::from(self.beats_per_bar() - last.position + 1) * self.period();
        let first = self.beats.iter().find(|beat| beat.position == 1);
        first.map_or_else(beyond, |beat| beat.time)
    }

    fn period(&self) -> f64 {
        self.period
            .unwrap_or_else(|| median_period(&self.beats, |beat| beat.time))
    }
}
