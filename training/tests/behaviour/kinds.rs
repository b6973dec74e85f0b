//! The kinds of loop that producers bring, each in three keys and tempi, get their exact chords.

use crate::listener::{names, settled};
use crate::loops::{Loop, close, stacked};
use crate::player::Instrument::{
    Bass, DistortedGuitar, ElectricPiano, Guitar, MusicBox, Piano, Saxophone, UprightBass,
};
use crate::player::{Instrument, Note, Player, key_from};
use crate::synth::{Patch, mix};
use concord_core::labels::Interval;
use concord_core::metrics::{Level, Scores};

/// Semitones up, and a factor on the tempo.
const TAKES: [(i32, f64); 3] = [(1, 1.0), (6, 0.88), (10, 1.1)];
const PASS: f64 = 0.9;
const MOST_FALSE_SLASHES: f64 = 0.01;
const TRIADS: &str = "A:min F:maj C:maj G:maj D:min E:min F:maj E:maj";

fn seconds_of_slashes(chords: &[Interval]) -> f64 {
    let slashed = |it: &&Interval| it.label.chord().is_some_and(|it| it.bass() != it.root());
    let slashes = chords.iter().filter(slashed);
    slashes.map(|it| it.end - it.start).sum()
}

/// Returns the mean scores, unless the soundfont is missing.
fn assert_exact(
    kind: &str,
    (labels, beats_per_chord, bpm): (&str, usize, f64),
    play: impl Fn(&Loop, &Player) -> Vec<f32>,
) -> Option<Scores> {
    let player = Player::find()?;
    let (mut scores, mut false_slashes) = (Vec::new(), 0.0);
    for (semitones, pace) in TAKES {
        let take = Loop::new(labels, semitones, beats_per_chord, bpm * pace);
        let (truth, heard) = (take.truth(), settled(&play(&take, &player)));
        if names(&heard) != names(&truth) {
            println!("  played {}\n  heard  {}", names(&truth), names(&heard));
        }
        if seconds_of_slashes(&truth) == 0.0 {
            false_slashes += seconds_of_slashes(&heard);
        }
        scores.push(Scores::of(&truth, &heard));
    }
    let scores = Scores::mean(&scores);
    let (exact, slashes) = (scores.exact().unwrap(), false_slashes / scores.seconds());
    println!(
        "{kind}: exact {:.1}, false slashes {:.1}",
        100.0 * exact,
        100.0 * slashes
    );
    assert!(exact >= PASS, "wrong chords");
    assert!(slashes < MOST_FALSE_SLASHES, "root position gained slashes");
    Some(scores)
}

fn with_bass(take: &Loop, player: &Player, upper: Vec<Note>) -> Vec<f32> {
    player.play(&[upper, take.bass(2.0)].concat())
}

#[test]
fn a_dry_arpeggio() {
    assert_exact("arpeggio", (TRIADS, 4, 126.0), |take, _| {
        Patch::Saw.play(&take.strokes(Piano, 0.25, 0.8, |chord, stroke| {
            let keys = stacked(chord, 52);
            vec![[keys[0], keys[1], keys[2], keys[0] + 12][stroke % 4]]
        }))
    });
}

#[test]
fn power_chords_have_no_third() {
    let labels = "E:5 C:5 G:5 D:5 A:5 B:5";
    assert_exact("power chords", (labels, 4, 132.0), |take, player| {
        let guitar = take.strokes(DistortedGuitar, 0.5, 0.9, |chord, _| {
            [0, 7, 12].map(|up| key_from(40, chord.root()) + up).into()
        });
        player.play(&[guitar, take.bass(0.5), take.drums()].concat())
    });
}

#[test]
fn a_lone_bass_gives_roots() {
    let labels = "E:1 C:1 G:1 D:1 A:1 B:1";
    assert_exact("lone bass", (labels, 4, 108.0), |take, player| {
        player.play(&take.bass(0.5))
    });
}

#[test]
fn chords_in_a_high_register() {
    assert_exact("high register", (TRIADS, 4, 104.0), |take, player| {
        player.play(&take.strokes(MusicBox, 2.0, 0.97, |chord, _| stacked(chord, 86)))
    });
}

#[test]
fn short_stabs() {
    let labels = "D:min7 Bb:maj7 G:min7 F:maj7 A:min7 C:7";
    assert_exact("stabs", (labels, 4, 124.0), |take, player| {
        let stabs = take.strokes(Piano, 1.0, 0.25, |chord, _| stacked(chord, 53));
        player.play(&[stabs, take.drums()].concat())
    });
}

#[test]
fn suspended_chords() {
    let labels = "A:sus2 E:sus4 D:sus2 B:sus4 G:sus2 A:sus4 A:maj";
    assert_exact("sus", (labels, 4, 96.0), |take, player| {
        let guitar = take.strokes(Guitar, 2.0, 0.97, |chord, _| {
            let root = key_from(43, chord.root());
            [vec![root, root + 7], close(chord, root + 12)].concat()
        });
        with_bass(take, player, guitar)
    });
}

fn assert_stacked(kind: &str, labels: &str, instrument: Instrument) {
    assert_exact(kind, (labels, 4, 92.0), |take, player| {
        let upper = take.strokes(instrument, 2.0, 0.97, |chord, _| stacked(chord, 50));
        with_bass(take, player, upper)
    });
}

#[test]
fn added_ninths() {
    let labels = "G:maj(9) E:min(9) C:maj(9) A:min(9) F:maj(9) D:maj(9)";
    assert_stacked("add9", labels, Piano);
}

#[test]
fn ninths() {
    let labels = "E:min9 A:9 D:maj9 B:min9 G:maj9 C:9";
    assert_stacked("ninths", labels, ElectricPiano);
}

#[test]
fn elevenths_and_thirteenths() {
    let labels = "A:min11 D:9(13) G:min11 C:9(13) B:min11 E:9(13)";
    assert_stacked("elevenths and thirteenths", labels, Piano);
}

#[test]
fn diminished_and_augmented_chords() {
    let labels = "G:maj G:aug C:maj C#:dim7 D:aug F#:hdim7 D#:dim E:min";
    assert_exact("dim and aug", (labels, 4, 100.0), |take, player| {
        with_bass(take, player, take.chords(Piano, 2.0, 57))
    });
}

#[test]
fn a_chord_on_each_beat() {
    let labels = [TRIADS; 3].join(" ");
    assert_exact("fast changes", (&labels, 1, 138.0), |take, player| {
        player.play(&[take.chords(Piano, 1.0, 57), take.bass(1.0), take.drums()].concat())
    });
}

#[test]
fn a_pedal_keeps_its_bass() {
    let labels = "D:maj A:maj/4 G:maj/5 D:maj E:min/b7 A:maj/4 D:maj";
    let scores = assert_exact("pedal", (labels, 4, 96.0), |take, player| {
        with_bass(take, player, take.chords(Piano, 2.0, 57))
    });
    assert!(scores.is_none_or(|scores| scores.inverted().unwrap() >= PASS));
}

#[test]
fn a_slow_walking_bass_adds_no_slash() {
    assert_exact("walking bass", (TRIADS, 4, 74.0), |take, player| {
        let walk = take.strokes(UprightBass, 1.0, 0.95, |chord, stroke| {
            vec![stacked(chord, 31)[[0, 1, 2, 1][stroke]]]
        });
        player.play(&[take.chords(Piano, 2.0, 57), walk].concat())
    });
}

#[test]
fn a_slow_alternating_bass_adds_no_slash() {
    assert_exact("alternating bass", (TRIADS, 4, 72.0), |take, player| {
        let bass = take.strokes(Bass, 2.0, 0.9, |chord, stroke| {
            vec![key_from(35, chord.root()) - 5 * stroke as i32]
        });
        player.play(&[take.chords(Piano, 1.0, 57), bass].concat())
    });
}

#[test]
fn a_melody_that_passes_through_extensions_adds_none() {
    assert_exact("passing melody", (TRIADS, 4, 100.0), |take, player| {
        let tune = take.strokes(Saxophone, 0.5, 0.95, |chord, stroke| {
            let [root, third, fifth] = stacked(chord, 62)[..].try_into().unwrap();
            let line = [
                root,
                root + 2,
                third,
                root + 5,
                fifth,
                third,
                root + 2,
                root,
            ];
            vec![line[stroke]]
        });
        with_bass(take, player, [take.chords(Piano, 2.0, 55), tune].concat())
    });
}

#[test]
fn a_supersaw_adds_no_slash() {
    assert_exact("supersaw", (TRIADS, 4, 134.0), |take, player| {
        let saws = Patch::Supersaw.play(&take.chords(Piano, 4.0, 57));
        let sub = Patch::Sub.play(&take.bass(4.0));
        mix(&[saws, sub, player.play(&take.drums())])
    });
}

#[test]
fn a_tuned_kick_is_no_bass() {
    let scores = assert_exact("tuned kick", (TRIADS, 4, 122.0), |take, _| {
        let pad = take.strokes(Piano, 4.0, 1.0, |chord, _| stacked(chord, 48));
        let kick = take.strokes(Bass, 1.0, 0.9, |_, _| vec![33]);
        mix(&[Patch::Saw.play(&pad), Patch::Kick.play(&kick)])
    });
    assert!(scores.is_none_or(|scores| scores.at(Level::MajminInv).mir_eval >= PASS));
}
