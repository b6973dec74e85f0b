//! Passages of the POP909 piano arrangements.

use super::{Change, Harmony};
use crate::render::dice::Dice;
use crate::render::parts::Note;
use crate::render::{SECONDS, files_in};
use anyhow::{Context, Result, bail, ensure};
use concord_core::labels;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use std::path::{Path, PathBuf};

pub struct Pop909(Vec<PathBuf>);

impl Pop909 {
    pub fn find(folder: &Path) -> Result<Self> {
        let mut files = files_in(folder, "mid")?;
        // The data set's authors flag these two as wrongly labelled or misaligned.
        files.retain(|path| !path.ends_with("518.mid") && !path.ends_with("620.mid"));
        ensure!(
            !files.is_empty(),
            "{} holds no POP909 arrangements (.mid)",
            folder.display()
        );
        Ok(Self(files))
    }

    pub fn passage(&self, dice: &mut Dice) -> Result<(Harmony, Vec<Note>)> {
        let path = &self.0[dice.index(self.0.len())];
        let (beats, notes) = read_midi(path).with_context(|| path.display().to_string())?;
        let (first, slowing) = (
            4 * dice.index(beats.len().saturating_sub(64) / 4 + 1),
            dice.ratio(0.7, 1.15),
        );
        let (semitones, origin) = (dice.whole(-5, 4), beats[first]);
        let local = |seconds: f32| (seconds - origin) * slowing;
        let mut beats: Vec<_> = beats[first..].iter().map(|beat| local(*beat)).collect();
        beats.truncate(beats.partition_point(|beat| *beat < SECONDS) + 1);
        let beat_at = |seconds: f64| {
            let seconds = local(seconds as f32).clamp(0.0, beats[beats.len() - 1]);
            let whole = beats
                .partition_point(|beat| *beat <= seconds)
                .clamp(1, beats.len() - 1)
                - 1;
            (8.0 * (whole as f32 + (seconds - beats[whole]) / (beats[whole + 1] - beats[whole])))
                .round()
                / 8.0
        };
        let change = |interval: &labels::Interval| {
            let chord = interval.label.chord()?.transposed(semitones);
            Some(Change {
                start: beat_at(interval.start),
                end: beat_at(interval.end),
                chord,
            })
            .filter(|change| change.end > change.start)
        };
        let changes = labels::read(&path.with_extension("lab"))?
            .iter()
            .filter_map(change)
            .collect();
        let harmony = Harmony {
            changes,
            beats_per_bar: 4,
            beats,
            off_beat: 0.5,
        };

        let pedal = dice.chance(0.6);
        let played = |note: Note| {
            let (start, end) = (local(note.start), local(note.end));
            // Notes outside every chord would sound where the label says there is none.
            let during = |change: &&Change| {
                (harmony.seconds(change.start) - 0.05..harmony.seconds(change.end) - 0.05)
                    .contains(&start)
            };
            let lifted = harmony.seconds(harmony.changes.iter().find(during)?.end);
            let end = if pedal { end.max(lifted) } else { end };
            Some(Note {
                start: start + dice.normal(0.008),
                end,
                key: note.key + semitones as f32,
                force: note.force + dice.normal(0.06),
            })
        };
        let notes = notes.into_iter().filter_map(played).collect();
        Ok((harmony, notes))
    }
}

/// The time of each beat, and the notes in order of time.
fn read_midi(path: &Path) -> Result<(Vec<f32>, Vec<Note>)> {
    let bytes = std::fs::read(path)?;
    let file = Smf::parse(&bytes)?;
    let Timing::Metrical(ticks_per_beat) = file.header.timing else {
        bail!("it counts time in frames, not beats")
    };
    let mut events = Vec::new();
    for track in &file.tracks {
        events.extend(track.iter().scan(0, |tick, event| {
            *tick += u64::from(event.delta.as_int());
            Some((*tick, event.kind))
        }));
    }
    events.sort_by_key(|(tick, _)| *tick);
    let (mut beats, mut notes) = (Vec::new(), Vec::<Note>::new());
    let (mut beat, mut seconds, mut beat_seconds) = (0.0, 0.0, 0.5);
    for (tick, event) in events {
        let now = tick as f64 / f64::from(ticks_per_beat.as_int().max(1));
        ensure!(now < 1e5, "it is absurdly long");
        while beats.len() as f64 <= now {
            beats.push((seconds + (beats.len() as f64 - beat) * beat_seconds) as f32);
        }
        (beat, seconds) = (now, seconds + (now - beat) * beat_seconds);
        match event {
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) => {
                beat_seconds = (f64::from(micros.as_int()) / 1e6).max(0.05)
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { key, vel },
                ..
            } if vel > 0 => {
                notes.push(Note {
                    start: seconds as f32,
                    end: f32::INFINITY,
                    key: key.as_int().into(),
                    force: f32::from(vel.as_int()) / 127.0,
                });
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. },
                ..
            } => {
                let sounding = notes
                    .iter_mut()
                    .find(|note| note.end.is_infinite() && note.key == f32::from(key.as_int()));
                sounding
                    .into_iter()
                    .for_each(|note| note.end = seconds as f32);
            }
            _ => {}
        }
    }
    ensure!(beats.len() > 8, "it is shorter than two bars");
    Ok((beats, notes))
}
