//! The tempo of an arrangement, from the automation clips in its playlist.

use super::events::{self, Event, field};
use crate::project::error::ProjectError;
use crate::project::tempo::{Point, bpm_at};
use std::collections::{HashMap, HashSet};

/// The parameter that is the master tempo.
const TEMPO: [u8; 4] = [5, 0, 0, 0x40];
/// A clip's lowest and highest value count from 0 to 12,800, which is 10 to 522 BPM.
const SLOWEST: f64 = 10.0;
const BPM_PER_LEVEL: f64 = 0.04;
/// Every playlist item has these bytes at offset 4, which shows how long an item is.
const ITEM_SIGN: [u8; 2] = [0, 0x50];
const MUTED: u16 = 0x2000;
const TRACKS: u32 = 500;
const MOST_POINTS: usize = 2_000_000;

/// A playlist item that sets the tempo. All times are in quarter notes.
struct Clip {
    channel: u16,
    start: f64,
    length: f64,
    /// How much is cut from its front.
    offset: f64,
}

pub fn tempo_line(
    all: &[Event],
    arrangement: &[Event],
    ticks_per_beat: u16,
    stated_bpm: f64,
) -> Result<Vec<Point>, ProjectError> {
    if tempo_records(all, events::PATTERN_VALUES).next().is_some() {
        return Err(ProjectError::tempo("tempo events in a pattern"));
    }
    let curves = curves(all)?;
    let mut clips = match curves.is_empty() {
        true => Vec::new(),
        false => clips(arrangement, ticks_per_beat.into(), &curves)?,
    };
    clips.sort_by(|a, b| a.start.total_cmp(&b.start));
    // The stated tempo is that of the place where the project was saved.
    let initial = tempo_records(all, events::INITIAL_VALUES).find_map(|record| field(record, 8));
    let initial = initial.map(|bytes| f64::from(u32::from_le_bytes(bytes)) / 1000.0);
    let mut line = vec![Point {
        time: 0.0,
        bpm: initial.unwrap_or(stated_bpm),
    }];
    for clip in &clips {
        let (reached, curve) = (line[line.len() - 1], &curves[&clip.channel]);
        let (from, to) = (clip.offset, clip.offset + clip.length);
        let at = |time| Point {
            time,
            bpm: bpm_at(curve, time),
        };
        if clip.start < reached.time - 1e-9 {
            return Err(ProjectError::tempo("tempo clips that overlap"));
        }
        let leaps = (at(from).bpm - reached.bpm).abs() > 0.05;
        if line.len() == 1 && clip.start > 0.0 && initial.is_none() && leaps {
            return Err(ProjectError::tempo(
                "no fixed tempo before its first tempo clip",
            ));
        }
        if line.len() + curve.len() > MOST_POINTS {
            return Err(ProjectError::tempo("millions of tempo points"));
        }
        // Between clips the last value holds.
        let start = clip.start.max(reached.time);
        line.push(Point {
            time: start,
            ..reached
        });
        let inner = curve.iter().filter(|it| from < it.time && it.time <= to);
        let points = [at(from)].into_iter().chain(inner.copied()).chain([at(to)]);
        line.extend(points.map(|point| Point {
            time: start + (point.time - from),
            ..point
        }));
    }
    Ok(line)
}

/// In events with records of a time, a parameter and a value: those for the tempo.
fn tempo_records<'a>(all: &'a [Event], id: u8) -> impl Iterator<Item = &'a [u8]> {
    let lists = all.iter().filter(move |event| event.id == id);
    let records = lists.flat_map(|event| event.payload.chunks_exact(12));
    records.filter(|record| field(record, 4) == Some(TEMPO))
}

/// The curve of each channel that is linked to the tempo.
fn curves(all: &[Event]) -> Result<HashMap<u16, Vec<Point>>, ProjectError> {
    let mut linked = HashSet::new();
    for pair in all.windows(2) {
        if pair[0].id == events::LINK && field(pair[0].payload, 8) == Some(TEMPO) {
            if pair[1].id == events::LINK_FORMULA {
                return Err(ProjectError::tempo("a formula linked to the tempo"));
            }
            linked.extend(field(pair[0].payload, 2).map(u16::from_le_bytes));
        }
    }
    let mut curves = HashMap::new();
    for channel in all.chunk_by(|_, next| next.id != events::CHANNEL) {
        let number = channel[0].value() as u16;
        let payload = |id| Some(channel.iter().find(|it| it.id == id)?.payload);
        if channel[0].id == events::CHANNEL
            && linked.contains(&number)
            && let Some(levels) = payload(events::CHANNEL_LEVELS)
            && let Some(points) = payload(events::AUTOMATION)
        {
            curves.insert(number, curve(levels, points)?);
        }
    }
    match curves.len() == linked.len() {
        true => Ok(curves),
        false => Err(ProjectError::tempo("a controller linked to the tempo")),
    }
}

fn curve(levels: &[u8], points: &[u8]) -> Result<Vec<Point>, ProjectError> {
    let unreadable = || ProjectError::tempo("a tempo clip that cannot be read");
    let level = |at| Some(f64::from(i32::from_le_bytes(field(levels, at)?)));
    let (lowest, highest) = level(0).zip(level(4)).ok_or_else(unreadable)?;
    let count = field(points, 17).map_or(0, u32::from_le_bytes) as usize;
    let records = points.get(21..).unwrap_or_default().chunks_exact(24);
    if count == 0 || records.len() < count {
        return Err(unreadable());
    }
    let mut curve = Vec::<Point>::new();
    for record in records.take(count) {
        let [step, value] = [0, 8].map(|at| field(record, at).map_or(0.0, f64::from_le_bytes));
        if !(0.0..1e9).contains(&step) || !(0.0..=1.0).contains(&value) {
            return Err(unreadable());
        }
        let bpm = SLOWEST + BPM_PER_LEVEL * (lowest + value * (highest - lowest));
        // The tension and the shape of the line that leads to this point.
        let tension = field(record, 16).map_or(0.0, f32::from_le_bytes);
        let is_straight = tension == 0.0 && field(record, 20) == Some([0, 0]);
        let last = curve.last().copied();
        if !is_straight && step > 0.0 && last.is_some_and(|last| last.bpm != bpm) {
            return Err(ProjectError::tempo(
                "a tempo clip with a line that is not straight",
            ));
        }
        let time = last.map_or(0.0, |last| last.time) + step;
        curve.push(Point { time, bpm });
    }
    Ok(curve)
}

/// The playlist's items that play one of `curves`.
fn clips(
    arrangement: &[Event],
    ticks_per_beat: f64,
    curves: &HashMap<u16, Vec<Point>>,
) -> Result<Vec<Clip>, ProjectError> {
    let playlist = arrangement.iter().find(|it| it.id == events::PLAYLIST);
    let playlist = playlist.map_or(&[][..], |event| event.payload);
    // Items grew from 32 bytes in version 20, and keep their first fields.
    let fits = |size: &usize| {
        let mut items = playlist.chunks(*size);
        items.all(|item| item.len() == *size && field(item, 4) == Some(ITEM_SIGN))
    };
    let size = (32..=256).step_by(4).find(fits);
    let size = size.ok_or_else(|| ProjectError::tempo("tempo clips in an unknown playlist"))?;
    let muted_tracks: HashSet<_> = (arrangement.iter())
        .filter(|event| event.id == events::TRACK && field(event.payload, 12) == Some([0]))
        .map(Event::value)
        .collect();
    let clip = |item: &[u8]| {
        let word = |at| field(item, at).map(u16::from_le_bytes);
        let beats = |at| Some(f64::from(u32::from_le_bytes(field(item, at)?)) / ticks_per_beat);
        let track = TRACKS.wrapping_sub(word(12)?.into());
        let plays = word(18)? & MUTED == 0 && !muted_tracks.contains(&track);
        // An item that was never cut has -1 here.
        let offset = f64::from(f32::from_le_bytes(field(item, 24)?));
        Some(Clip {
            channel: word(6).filter(|channel| plays && curves.contains_key(channel))?,
            start: beats(0)?,
            length: beats(8)?,
            offset: if offset > 0.0 { offset.min(1e9) } else { 0.0 },
        })
    };
    Ok(playlist.chunks(size).filter_map(clip).collect())
}
