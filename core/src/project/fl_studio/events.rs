//! The events of an `.flp` file: after a header, each is a number and a payload.

use crate::project::error::ProjectError;
use std::ops::Range;

pub const HEADER: usize = 22;
/// Where the header has the length of the events.
pub const LENGTH_FIELD: Range<usize> = 18..HEADER;
/// Far more than any project has.
const MOST_EVENTS: usize = 10_000_000;

pub const BEATS_PER_BAR: u8 = 17;
pub const BEAT_UNIT: u8 = 18;
pub const MARKER_NUMERATOR: u8 = 33;
pub const MARKER_DENOMINATOR: u8 = 34;
pub const CHANNEL: u8 = 64;
pub const ARRANGEMENT: u8 = 99;
pub const CURRENT_ARRANGEMENT: u8 = 100;
pub const MARKER: u8 = 148;
pub const TEMPO: u8 = 156;
/// From version 25 on it has three bytes, against the rule for its number.
const SHORT: u8 = 172;
const VERSION: u8 = 199;
pub const MARKER_NAME: u8 = 205;
pub const INITIAL_VALUES: u8 = 216;
pub const CHANNEL_LEVELS: u8 = 219;
pub const PATTERN_VALUES: u8 = 223;
pub const LINK: u8 = 227;
pub const LINK_FORMULA: u8 = 230;
pub const PLAYLIST: u8 = 233;
pub const AUTOMATION: u8 = 234;
pub const TRACK: u8 = 238;

pub struct Event<'a> {
    pub id: u8,
    pub payload: &'a [u8],
    /// Its place in the file.
    pub span: Range<usize>,
}

impl Event<'_> {
    /// The payload of an event that has up to four bytes.
    pub fn value(&self) -> u32 {
        let bytes = self.payload.iter().take(4).rev();
        bytes.fold(0, |value, byte| value << 8 | u32::from(*byte))
    }
}

/// `N` bytes of a record.
pub fn field<const N: usize>(record: &[u8], at: usize) -> Option<[u8; N]> {
    record.get(at..)?.first_chunk().copied()
}

/// The ticks in a quarter note, and the events.
pub fn read(file: &[u8]) -> Result<(u16, Vec<Event<'_>>), ProjectError> {
    const FOREIGN: ProjectError = ProjectError::Foreign("an FL Studio project");
    let cut_short = || ProjectError::damaged("it is cut short");
    if !file.starts_with(b"FLhd") {
        return Err(FOREIGN);
    }
    let header: [u8; HEADER] = field(file, 0).ok_or_else(cut_short)?;
    let ticks_per_beat = u16::from_le_bytes([header[12], header[13]]);
    if header[4..8] != [6, 0, 0, 0] || &header[14..18] != b"FLdt" || ticks_per_beat == 0 {
        return Err(ProjectError::damaged("its header is wrong"));
    }
    // Presets and scores have the same header, with another number here.
    if header[8..10] != [0, 0] {
        return Err(FOREIGN);
    }
    let stated = field(&header, LENGTH_FIELD.start).map_or(0, u32::from_le_bytes) as usize;
    if stated > file.len() - HEADER {
        return Err(cut_short());
    } else if stated < file.len() - HEADER {
        return Err(ProjectError::damaged("it is longer than its header says"));
    }

    let (mut events, mut start, mut version) = (Vec::new(), HEADER, None);
    while start < file.len() {
        let event = event_at(file, start, version.unwrap_or(0))
            .ok_or_else(|| ProjectError::structure("its events do not end where the file does"))?;
        if event.id == VERSION && version.is_none() {
            version = Some(known_version(event.payload)?);
        }
        if events.len() >= MOST_EVENTS {
            return Err(ProjectError::structure("it has millions of events"));
        }
        start = event.span.end;
        events.push(event);
    }
    version.ok_or_else(|| ProjectError::structure("it names no version of FL Studio"))?;
    Ok((ticks_per_beat, events))
}

fn event_at(file: &[u8], start: usize, version: u32) -> Option<Event<'_>> {
    let (id, mut at) = (*file.get(start)?, start + 1);
    let length = match id {
        ..64 => 1,
        64..128 => 2,
        SHORT if version >= 25 => 3,
        128..192 => 4,
        _ => {
            // Seven bits to a byte, the lowest first; a high bit says that more follow.
            let count = 1 + file[at..].iter().take(5).position(|byte| *byte < 0x80)?;
            let digits = file[at..at + count].iter().rev();
            at += count;
            let length = digits.fold(0, |length, byte| length << 7 | u64::from(byte & 0x7f));
            usize::try_from(length).ok()?
        }
    };
    Some(Event {
        id,
        payload: file.get(at..)?.get(..length)?,
        span: start..at + length,
    })
}

fn known_version(text: &[u8]) -> Result<u32, ProjectError> {
    let text = String::from_utf8_lossy(text);
    let found = match text.split('.').next().map(str::parse) {
        Some(Ok(major @ 20..)) => return Ok(major),
        Some(Ok(major)) => format!("FL Studio {major}"),
        _ => "an unknown version of FL Studio".into(),
    };
    let known = "FL Studio 20 and later";
    Err(ProjectError::Version { found, known })
}

/// Appends an event of any length whose number is 192 or more.
pub fn write_long(output: &mut Vec<u8>, id: u8, payload: &[u8]) {
    output.push(id);
    let mut length = payload.len();
    while length >= 0x80 {
        output.push(length as u8 | 0x80);
        length >>= 7;
    }
    output.push(length as u8);
    output.extend(payload);
}

/// The events of the arrangement that was open when the project was saved.
pub fn current_arrangement<'a, 'file>(
    events: &'a [Event<'file>],
) -> Result<&'a [Event<'file>], ProjectError> {
    let current = events.iter().find(|it| it.id == CURRENT_ARRANGEMENT);
    let is_current = |event: &Event| {
        event.id == ARRANGEMENT && current.is_none_or(|it| it.value() == event.value())
    };
    let start = events.iter().position(is_current);
    let rest =
        &events[1 + start.ok_or_else(|| ProjectError::structure("it has no arrangement"))?..];
    let ends_it = |event: &Event| [ARRANGEMENT, CURRENT_ARRANGEMENT].contains(&event.id);
    Ok(rest.split(ends_it).next().unwrap_or_default())
}
