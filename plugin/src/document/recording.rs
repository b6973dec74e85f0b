//! How a pass, a stretch played without a jump, goes on the timeline.

use std::ops::Range;

use concord_core::beats::Activations;
use concord_core::decode::{DEFAULT_READINESS, Span, decode};
use concord_core::timeline::{Edits, Timeline};

use super::history::{History, Step};
use super::music::{Music, Origins};
use super::slivers::{SLIVER_SECONDS, cover_tails, heard_at};
use super::song_grid::Pulse;
use super::stretches::{common, length, spans_in, without};

const BESIDE_SECONDS: f64 = 0.001;
/// A chord that differs for less than this has only had its edge moved.
const CHANGE_SECONDS: f64 = 0.3;
/// A pass that changes more than half of this much music, or of more, is another song.
const OTHER_SONG_SECONDS: f64 = 6.0;
/// A shorter silence may be a rest, through which a new chord holds.
const LONGEST_REST_SECONDS: f64 = 2.0;
/// Sound fades for about this long before it is silence.
const FADE_SECONDS: f64 = 0.5;
const SHORTEST_MARK_SECONDS: f64 = 0.4;

/// A part of a pass, at project time.
#[derive(Default)]
pub struct Heard {
    /// It is dropped if the timeline has been cleared or replaced since this epoch.
    pub epoch: u32,
    pub pass: u32,
    pub stage: Stage,
    pub spans: Vec<Span>,
    /// Where the input was silent. They may reach beyond the spans.
    pub silences: Vec<Range<f64>>,
    pub pulse: Activations,
    pub tuning_cents: Option<f32>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
    /// Settled spans will overwrite these.
    Provisional,
    /// Provisional, but the host has gone quiet, so no more may come.
    Stalled,
    Settled,
    /// The end of the pass.
    #[default]
    Last,
}

/// The pass that is going on the timeline.
pub(super) struct Recording {
    pub pass: u32,
    before: Music,
    /// Where its audio began.
    start: f64,
    /// What it covers on the timeline.
    seconds: Range<f64>,
    /// Where it was silent, and left the chords that were there.
    kept: Vec<Range<f64>>,
    pulse: Activations,
    /// Of what it has heard again and settled: the seconds, and those in which the chord changed.
    compared: (f64, f64),
    is_step: bool,
    host_told: bool,
}

impl Recording {
    pub fn begin(heard: &Heard, music: &Music) -> Self {
        let start = heard.spans.first().map_or(0.0, |span| span.start);
        let widened = edge_near(start, -1.0, heard, &music.timeline);
        Self {
            pass: heard.pass,
            before: music.clone(),
            start,
            seconds: widened..start,
            kept: Vec::new(),
            pulse: Activations::default(),
            compared: (0.0, 0.0),
            is_step: false,
            host_told: false,
        }
    }

    pub fn seconds(&self) -> f64 {
        length(&self.seconds)
    }

    pub fn is_step(&self) -> bool {
        self.is_step
    }

    pub fn take(
        &mut self,
        mut heard: Heard,
        music: &mut Music,
        history: &mut History,
        pulse: &mut Pulse,
    ) {
        music.timeline.tuning_cents = heard.tuning_cents.or(music.timeline.tuning_cents);
        if let Some(part) = self.widen(&mut heard) {
            self.seconds.end = self.seconds.end.max(part.end);
            music.timeline.record(&heard.spans);
            for sound in without(&part, &heard.silences) {
                music.origins.forget_files(&sound);
            }
            self.kept = (self.kept.iter())
                .flat_map(|kept| without(kept, std::slice::from_ref(&part)))
                .collect();
            let mut muted = false;
            for silence in &heard.silences {
                muted |= self.keep_chords(silence, &part, &heard.spans, music);
            }
            if !muted {
                self.pulse.record(&heard.pulse);
                pulse.record(&heard.pulse);
            }
            if heard.stage != Stage::Provisional {
                self.compare(&part, heard.stage != Stage::Stalled, music, history);
            }
        }
        let pauses = matches!(heard.stage, Stage::Stalled | Stage::Last);
        if pauses {
            self.pause(music, history, pulse);
        }
        if heard.stage != Stage::Provisional {
            pulse.seek_grid(music, pauses);
        }
    }

    /// Ends it, whether or not its last spans have come. Says whether it is an undo step.
    pub fn end(mut self, music: &Music, history: &mut History) -> bool {
        if !self.is_step {
            self.compare(&self.seconds.clone(), false, music, history);
        }
        if !self.is_step {
            for heard in without(&self.seconds, &self.kept) {
                history.share(music, &heard);
            }
        }
        self.is_step
    }

    /// Once on the way is enough: some hosts make an undo point each time.
    pub fn is_news(&mut self, stage: Stage) -> bool {
        match stage {
            Stage::Provisional => false,
            Stage::Settled => !std::mem::replace(&mut self.host_told, true),
            Stage::Stalled | Stage::Last => true,
        }
    }

    /// Playback tends to start and stop on a bar line, a few hundredths from a heard change.
    /// Returns what the spans cover then.
    fn widen(&self, heard: &mut Heard) -> Option<Range<f64>> {
        let (start, end) = (heard.spans.first()?.start, heard.spans.last()?.end);
        let mut part = start..end;
        if start == self.start {
            part.start = self.seconds.start;
        }
        if heard.stage == Stage::Last {
            part.end = edge_near(end, 1.0, heard, &self.before.timeline);
        }
        heard.spans.first_mut()?.start = part.start;
        heard.spans.last_mut()?.end = part.end;
        Some(part)
    }

    /// Puts back what was there before a silence, and marks it. Says whether it marked any.
    fn keep_chords(
        &mut self,
        silence: &Range<f64>,
        part: &Range<f64>,
        spans: &[Span],
        music: &mut Music,
    ) -> bool {
        let faded = silence.start - FADE_SECONDS..silence.end + FADE_SECONDS;
        let gone: Vec<_> = (spans.iter().filter(|span| !is_chord(span)))
            .filter_map(|span| common(&(span.start..span.end), &faded))
            .collect();
        let long = common(silence, part).filter(|_| length(silence) >= LONGEST_REST_SECONDS);
        for kept in gone.iter().chain(&long) {
            let old: Vec<_> = spans_in(&self.before.timeline, kept).collect();
            music.timeline.record(&old);
            self.kept.push(kept.clone());
        }
        let missed: Vec<_> = (gone.iter())
            .flat_map(|gone| without(gone, &self.before.origins.files))
            .collect();
        let chords = missed
            .iter()
            .flat_map(|it| spans_in(&self.before.timeline, it));
        let seconds: f64 = chords
            .filter(is_chord)
            .map(|span| span.end - span.start)
            .sum();
        let is_marked = seconds >= SHORTEST_MARK_SECONDS;
        // All that was put back, also where the new chord rang on into the silence.
        let put_back = (self.kept.iter().filter(|_| is_marked)).filter_map(|it| common(it, &faded));
        for passage in put_back.flat_map(|it| without(&it, &self.before.origins.files)) {
            music.timeline.mark_silent(passage);
        }
        is_marked
    }

    /// The pass becomes an undo step as soon as it has changed a chord.
    fn compare(&mut self, part: &Range<f64>, counts: bool, music: &Music, history: &mut History) {
        let chords = |timeline| {
            decode(
                &spans_in(timeline, part).collect::<Vec<_>>(),
                DEFAULT_READINESS,
            )
        };
        let old = chords(&self.before.timeline);
        let new = if old.is_empty() {
            Vec::new()
        } else {
            chords(&music.timeline)
        };
        let mut changed = 0.0;
        for old in &old {
            let later = &new[new.partition_point(|new| new.end <= old.start)..];
            let shared = later.iter().map_while(|new| {
                Some((
                    new.label,
                    length(&common(&(new.start..new.end), &(old.start..old.end))?),
                ))
            });
            let differing =
                shared.filter(|(label, seconds)| *label != old.label && *seconds > CHANGE_SECONDS);
            changed += differing.map(|(_, seconds)| seconds).sum::<f64>();
        }
        if counts {
            self.compared.0 += old.iter().map(|old| old.end - old.start).sum::<f64>();
            self.compared.1 += changed;
        }
        if changed > 0.0 {
            self.become_step(music.timeline.edits(), history);
        }
    }

    /// The user's edits since the pass began are steps of their own, so the step keeps them.
    fn become_step(&mut self, edits: Edits, history: &mut History) {
        if !std::mem::replace(&mut self.is_step, true) {
            let mut before = self.before.clone();
            before.timeline.set_edits(edits);
            history.remember(Step::Whole(before.into()));
        }
    }

    fn pause(&mut self, music: &mut Music, history: &mut History, pulse: &mut Pulse) {
        let edits = music.timeline.edits();
        let corrections = music.timeline.corrections().to_vec();
        if music.timeline.follow_music(self.seconds.clone()) {
            cover_tails(&mut music.timeline, &corrections);
            self.become_step(edits, history);
        }
        let (compared, changed) = std::mem::take(&mut self.compared);
        if compared >= OTHER_SONG_SECONDS && changed > compared / 2.0 {
            let files = std::mem::take(&mut music.origins.files);
            music.origins = Origins {
                files,
                ..Origins::default()
            };
            music.timeline.song_grid = None;
            *pulse = Pulse::default();
            pulse.record(&self.pulse);
        }
    }
}

fn is_chord(span: &Span) -> bool {
    span.evidence.frame_rule().chord().is_some()
}

/// The edge of a chord that was heard just before (`direction` -1) or after (1) a time, or else
/// that time. Silence takes over nothing.
fn edge_near(seconds: f64, direction: f64, heard: &Heard, timeline: &Timeline) -> f64 {
    let inside = seconds - direction * BESIDE_SECONDS;
    if heard
        .silences
        .iter()
        .any(|silence| silence.contains(&inside))
    {
        return seconds;
    }
    heard_at(timeline, seconds + direction * BESIDE_SECONDS)
        .map(|chord| {
            if direction < 0.0 {
                chord.start
            } else {
                chord.end
            }
        })
        .filter(|edge| (edge - seconds).abs() < SLIVER_SECONDS)
        .unwrap_or(seconds)
}
