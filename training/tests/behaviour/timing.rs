//! Changes are marked where they happen, and shown soon after.

use crate::listener::{live, majmin, names, progression, settled};
use crate::player::Player;
use crate::song::{BAND, Song};
use concord_core::chord::{Chord, Label};
use concord_core::labels::Interval;

/// Tempos whose bars fall all over the analysis frames.
const SONGS: [Song; 3] = [
    Song {
        beats_per_minute: 83.0,
    },
    Song::MODERATE,
    Song {
        beats_per_minute: 149.0,
    },
];

/// How many milliseconds late each change is heard; infinite if nothing `alike` is heard in its bar.
fn delays(truth: &[Interval], heard: &[Interval], alike: fn(Label, Label) -> bool) -> Vec<f64> {
    let delay = |bar: &Interval| {
        heard
            .iter()
            .filter(|found| found.end > bar.start && found.start < bar.end)
            .find(|found| alike(found.label, bar.label))
            .map_or(f64::INFINITY, |found| 1000.0 * (found.start - bar.start))
    };
    truth[1..].iter().map(delay).collect()
}

fn same_root(one: Label, other: Label) -> bool {
    one.chord().map(Chord::root) == other.chord().map(Chord::root)
}

fn median(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn changes_are_marked_on_time() {
    let Some(player) = Player::find() else { return };
    let of_song = |song: &Song| {
        delays(
            &song.chords(),
            &settled(&player.play(&song.notes(BAND))),
            same_root,
        )
    };
    let mut errors: Vec<f64> = SONGS.iter().flat_map(of_song).collect();
    let median = median(&mut errors);
    let (near, all) = (
        errors.iter().filter(|error| error.abs() <= 100.0).count(),
        errors.len(),
    );
    println!("changes: median error {median:+.0} ms, {near} of {all} within 100 ms");
    assert!(
        median.abs() <= 30.0,
        "changes are early or late: {errors:.0?}"
    );
    assert!(near * 10 >= all * 9, "changes are scattered: {errors:.0?}");
}

#[test]
fn the_live_answer_is_prompt_and_does_not_flicker() {
    let Some(player) = Player::find() else { return };
    let (mut latencies, mut shown, mut played) = (Vec::new(), 0, 0);
    for song in SONGS {
        let (truth, heard) = (song.chords(), live(&player.play(&song.notes(BAND))));
        let (tempo, score) = (song.beats_per_minute, majmin(&truth, &heard));
        println!(
            "live at {tempo} bpm: majmin {score:.1}, showed {}",
            names(&heard)
        );
        latencies.extend(delays(&truth, &heard, |shown, played| shown == played));
        shown += progression(&heard).len();
        played += truth.len();
    }
    let (median, changes) = (median(&mut latencies), shown as f64 / played as f64);
    println!("live: median latency {median:.0} ms, {changes:.2} names shown a chord");
    assert!(median <= 220.0, "the display lags: {latencies:.0?}");
    assert!(changes <= 1.2, "the display flickers");
}
