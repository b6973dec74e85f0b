//! Markers, and which of them are ours.

use crate::chord::colour;
use crate::text::one_line;
use crate::timeline::Entry;

/// The Ardour script marks its own in the same way.
const PREFIX: &str = "♪ ";
/// What chord names are made of, in every notation, besides digits.
const WORDS: [&str; 11] = [
    "N.C.", "maj", "Maj", "dim", "aug", "sus", "add", "no", "bass", "m", "?",
];
const SIGNS: &str = "ABCDEFGIViv#b/^(),";

pub struct Marker {
    /// In the unit of its file.
    pub position: f64,
    pub name: String,
    /// Of a new one, for the files that have colours.
    pub colour: Option<[u8; 3]>,
    /// The user has given it a job, such as to start the song, so it is theirs whatever its name.
    pub has_job: bool,
}

impl Marker {
    pub fn found(position: f64, name: &str) -> Self {
        Self {
            position,
            name: name.into(),
            colour: None,
            has_job: false,
        }
    }

    pub fn ours(position: f64, entry: &Entry) -> Self {
        Self {
            position,
            name: format!("{PREFIX}{}", one_line(&entry.name)),
            colour: Some(colour(entry.label)),
            has_job: false,
        }
    }

    /// The prefix alone proves too little: a user may well have a marker called "♪ Chorus".
    pub fn is_ours(&self) -> bool {
        let Some(mut rest) = self.name.strip_prefix(PREFIX).filter(|_| !self.has_job) else {
            return false;
        };
        let is_sign = |first: char| first.is_ascii_digit() || SIGNS.contains(first);
        while let Some(shorter) = (WORDS.iter().find_map(|word| rest.strip_prefix(word)))
            .or_else(|| rest.strip_prefix(is_sign))
        {
            if shorter.is_empty() {
                return true;
            }
            rest = shorter;
        }
        false
    }
}

/// The position and name of each, in an order that does not depend on the file's.
pub fn sorted<'a>(markers: impl IntoIterator<Item = &'a Marker>) -> Vec<(f64, &'a str)> {
    let plain = |marker: &'a Marker| (marker.position, marker.name.as_str());
    let mut markers: Vec<_> = markers.into_iter().map(plain).collect();
    markers.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
    markers
}

/// Takes from the front of `ours` those that go before one of the user's, so that a list that was
/// in order of time stays so.
pub fn take_before<'a>(ours: &mut &'a [Marker], theirs: &Marker) -> &'a [Marker] {
    let (before, after) = ours.split_at(ours.partition_point(|it| it.position < theirs.position));
    *ours = after;
    before
}

/// To four decimals, so that a beat is not written as 3.9999999999999996.
pub fn rounded(position: f64) -> f64 {
    (position * 1e4).round() / 1e4
}
