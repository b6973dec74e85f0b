//! Finding a passage again: its repeats, and the place where a correction's music has gone.

use super::contents::Timeline;
use super::edits::Correction;
use super::passage::{Passage, Placing, Sound};
use super::stretch::{Stretch, erase, on_ticks, overlap, part, put, touching};
use std::ops::Range;

/// A repeat shares this many seconds of music before or after it; a moved passage, that many on both sides.
const REPEAT_REACH: f64 = 4.0;
const MOVE_REACH: f64 = 8.0;
/// Surroundings that are less alike than this are other music.
const SAME_SURROUNDINGS: f64 = 0.72;

/// What a pass means for a correction.
enum Fate {
    Stays,
    /// Its chord is still there, or has only fallen silent, but its passage is now elsewhere.
    Spreads(Correction),
    Moves(Correction),
    Strays,
}

impl Timeline {
    /// The other places, in order of time, where the same chords sound as in `seconds`, after the
    /// same music or before it.
    pub fn repeats(&self, seconds: Range<f64>) -> Vec<Range<f64>> {
        let passage = Passage::of(&self.spans, &seconds);
        let now: Vec<_> = self.spans.iter().map(Sound::of).collect();
        let in_like_music = |placing: &Placing| {
            let sides = passage.surroundings(REPEAT_REACH, *placing, &now);
            let means = sides.into_iter().filter_map(|side| side.mean());
            means
                .reduce(f64::max)
                .is_some_and(|mean| mean >= SAME_SURROUNDINGS)
        };
        let mut found: Vec<_> = passage
            .placings(1.0, &now)
            .filter(in_like_music)
            .map(|placing| (passage.weight(placing, &now), placing.range(&seconds)))
            .collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut repeats: Vec<Range<f64>> = Vec::new();
        for (_, place) in found {
            let slack = 0.1 * (place.end - place.start);
            if repeats
                .iter()
                .chain([&seconds])
                .all(|other| overlap(other, &place) < slack)
            {
                repeats.push(place);
            }
        }
        repeats.sort_by(|a, b| a.start.total_cmp(&b.start));
        repeats
    }

    /// Takes corrections to where their music is after a pass over `heard`, and says whether any
    /// changed. One whose sound has changed and is not found there becomes a [stray](Self::strays).
    ///
    /// Call it when the pass has ended: in a part of it, a repeat may be taken for the passage.
    pub fn follow_music(&mut self, heard: Range<f64>) -> bool {
        let before = self.edits.clone();
        let now: Vec<_> = self.spans.iter().map(Sound::of).collect();
        // Chords that are kept where their sound has gone tell nothing of where the music is.
        let mut sounding = now.clone();
        self.silent
            .iter()
            .for_each(|silent| erase(&mut sounding, silent));
        let fresh = part(&sounding, &heard);

        let applied = before
            .corrections()
            .iter()
            .map(|correction| (correction, false));
        let strays = before.strays.iter().map(|stray| (stray, true));
        let (mut kept, mut arriving, mut lost) = (Vec::new(), Vec::new(), Vec::new());
        for (old, astray) in applied.chain(strays) {
            match self.fate(old, astray, &heard, &now, &sounding, &fresh) {
                Fate::Stays => kept.push(old.clone()),
                Fate::Spreads(new) => {
                    // From now on it belongs to the music that is around it here.
                    let passage = Passage::of(&self.spans, &old.passage.seconds);
                    kept.push(Correction {
                        passage,
                        ..old.clone()
                    });
                    arriving.push((new, None));
                }
                Fate::Moves(new) => arriving.push((new, Some(old))),
                Fate::Strays => lost.push(old.clone()),
            }
        }
        for (new, left) in arriving {
            let middle = new.times().0.midpoint(new.times().1);
            match touching(&kept, &(middle..middle.next_up())).first() {
                None => put(&mut kept, new),
                Some(there) if there.label == new.label => {}
                Some(_) => lost.extend(left.cloned()),
            }
        }
        lost.sort_by(|a, b| a.times().0.total_cmp(&b.times().0));
        self.edits.strays = lost;
        self.edits.change(|corrections| *corrections = kept);
        self.edits != before
    }

    fn fate(
        &self,
        correction: &Correction,
        astray: bool,
        heard: &Range<f64>,
        now: &[Sound],
        sounding: &[Sound],
        fresh: &[Sound],
    ) -> Fate {
        let (passage, seconds) = (&correction.passage, &correction.passage.seconds);
        let silent = self
            .silent
            .iter()
            .any(|silent| correction.is_mostly_in(silent));
        if !astray && !silent && overlap(seconds, heard) < -MOVE_REACH {
            return Fate::Stays;
        }
        // A better model may now hear what the user always did.
        let agreed = Passage::of_label(correction.label, seconds).sounds_at(Placing::UNMOVED, now);
        let same =
            agreed == Some(true) || passage.sounds_at(Placing::UNMOVED, now).unwrap_or(!astray);
        let in_place = !silent && in_same_music(passage, Placing::UNMOVED, sounding);
        let elsewhere = if in_place {
            None
        } else {
            self.moved(correction, fresh)
        };
        match (same, elsewhere) {
            (true, _) if astray && in_place => Fate::Moves(correction.clone()),
            (true, None) if !astray => Fate::Stays,
            (true, Some(new)) if !astray && passage.is_unchanged(now) => Fate::Spreads(new),
            (_, Some(new)) => Fate::Moves(new),
            (_, None) => Fate::Strays,
        }
    }

    /// The correction at the place among `fresh` that is most like its own; of equals, the nearest.
    fn moved(&self, correction: &Correction, fresh: &[Sound]) -> Option<Correction> {
        let (passage, start) = (&correction.passage, correction.passage.seconds.start);
        let bpm = self.tempo.as_ref().map(|tempo| tempo.bpm_at(start));
        let stretched = correction.bpm.zip(bpm).map(|(then, now)| then / now);
        let scales = [1.0]
            .into_iter()
            .chain(stretched.filter(|scale| *scale != 1.0));
        let rank = |placing: Placing| {
            let weight = passage.weight(placing, fresh) / placing.scale;
            let distance = (placing.time(start) - placing.scale * start).abs();
            (weight - 1e-3 * distance, placing)
        };
        let (_, best) = scales
            .flat_map(|scale| passage.placings(scale, fresh))
            .filter(|placing| in_same_music(passage, *placing, fresh))
            .map(rank)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut moved = Correction {
            bpm,
            ..correction.clone()
        };
        moved.retime(&|seconds| best.time(seconds));
        on_ticks(moved.times()).map(|_| moved)
    }
}

fn in_same_music(passage: &Passage, placing: Placing, now: &[Sound]) -> bool {
    let [before, after] = passage.surroundings(MOVE_REACH, placing, now);
    before
        .and(after)
        .mean()
        .is_none_or(|mean| mean >= SAME_SURROUNDINGS)
}
