//! Passages of written music: MIDI files with label files of the same name, as in POP909.

use super::grid::{Change, Harmony};
use crate::render::clip::SECONDS;
use crate::render::dice::Dice;
use crate::render::files::files_in;
use crate::render::parts::Note;
use anyhow::{Context, Result, bail, ensure};
use concord_core::labels;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use std::path::{Path, PathBuf};

/// Counted from 0.
const VOICE_CHANNEL: u8 = 1;

pub struct Scores(Vec<PathBuf>);

pub struct Passage {
    pub harmony: Harmony,
    pub notes: Vec<Note>,
    /// The voice, where the score has one apart.
    pub tune: Vec<Note>,
}

impl Scores {
    pub fn find(folder: &Path) -> Result<Self> {
        let mut files = files_in(folder, "mid")?;
        // POP909's authors flag these two as wrongly labelled or misaligned.
        files.retain(|path| !path.ends_with("518.mid") && !path.ends_with("620.mid"));
        ensure!(
            !files.is_empty(),
            "{} holds no arrangements (.mid)",
            folder.display()
        );
        Ok(Self(files))
    }

    /// Its times are multiplied by a factor between the two of `slowing`.
    pub fn passage(&self, slowing: (f32, f32), dice: &mut Dice) -> Result<Passage> {
        let path = &self.0[dice.index(self.0.len())];
        let (beats, [notes, tune]) = read_midi(path).with_context(|| path.display().to_string())?;
        let (first, slowing) = (
            4 * dice.index(beats.len().saturating_sub(32) / 4 + 1),
            dice.ratio(slowing.0, slowing.1),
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
        let changes: Vec<_> = labels::read(&path.with_extension("lab"))?
            .iter()
            .filter_map(change)
            .collect();
        let on_bar_lines = changes.iter().filter(|change| change.start % 4.0 == 0.0);
        let harmony = Harmony {
            barred: on_bar_lines.count() * 5 >= beats.len(),
            changes,
            beats_per_bar: 4,
            beats,
            off_beat: 0.5,
        };

        let pedal = dice.chance(0.6);
        let mut played = |note: Note, pedal: bool| {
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
        let notes = notes
            .into_iter()
            .filter_map(|note| played(note, pedal))
            .collect();
        let tune = tune
            .into_iter()
            .filter_map(|note| played(note, false))
            .collect();
        Ok(Passage {
            harmony,
            notes,
            tune,
        })
    }
}

/// The time of each beat, and the notes of the accompaniment and of the voice in order of time.
fn read_midi(path: &Path) -> Result<(Vec<f32>, [Vec<Note>; 2])> {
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
    let (mut beats, mut notes) = (Vec::new(), [Vec::<Note>::new(), Vec::new()]);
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
                channel,
            } if vel > 0 => {
                notes[usize::from(channel == VOICE_CHANNEL)].push(Note {
                    start: seconds as f32,
                    end: f32::INFINITY,
                    key: key.as_int().into(),
                    force: f32::from(vel.as_int()) / 127.0,
                });
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. },
                channel,
            } => {
                let sounding = notes[usize::from(channel == VOICE_CHANNEL)]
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
