use std::fmt;
use std::str::FromStr;

/// A time signature. It parses from and displays as `6/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meter {
    numerator: u8,
    denominator: u8,
}

impl Meter {
    /// 4/4.
    pub const COMMON: Self = Self {
        numerator: 4,
        denominator: 4,
    };

    /// `None` unless the numerator is from 1 to 255 and the denominator a power of two up to 64.
    pub fn new(numerator: i32, denominator: i32) -> Option<Self> {
        Some(Self {
            numerator: numerator.try_into().ok()?,
            denominator: denominator.try_into().ok()?,
        })
        .filter(|meter| meter.is_valid())
    }

    /// Beats in a bar.
    pub fn numerator(self) -> u8 {
        self.numerator
    }

    /// The note value of a beat.
    pub fn denominator(self) -> u8 {
        self.denominator
    }

    /// The length of a beat in quarter notes.
    pub fn beat_length(self) -> f64 {
        4.0 / f64::from(self.denominator)
    }

    /// The length in quarter notes of the beat that one taps: a dotted quarter in 6/8, 9/8 and 12/8.
    pub fn pulse_length(self) -> f64 {
        match (self.numerator, self.denominator) {
            (6 | 9 | 12, 8) => 1.5,
            _ => self.beat_length(),
        }
    }

    pub(super) fn bar_length(self) -> f64 {
        f64::from(self.numerator) * self.beat_length()
    }

    fn is_valid(self) -> bool {
        self.numerator > 0 && self.denominator.is_power_of_two() && self.denominator <= 64
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.numerator, self.denominator)
    }
}

/// Text that is not a time signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write a metre like 3/4 or 6/8, with a power of two below the line")]
#[non_exhaustive]
pub struct MeterError;

impl FromStr for Meter {
    type Err = MeterError;

    fn from_str(text: &str) -> Result<Self, MeterError> {
        let parse = |(above, below): (&str, &str)| {
            Self::new(above.trim().parse().ok()?, below.trim().parse().ok()?)
        };
        text.split_once('/').and_then(parse).ok_or(MeterError)
    }
}
