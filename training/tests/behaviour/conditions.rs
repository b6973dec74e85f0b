//! Neither tuning nor level changes the chords.

use crate::listener::{majmin, names, settled, settled_with_tuning};
use crate::player::{Player, SAMPLE_RATE};
use crate::song::{BAND, Song};
use concord_core::cqt::FRAME_SECONDS;

#[test]
fn music_out_of_tune_scores_as_well_and_its_tuning_is_found() {
    let Some(player) = Player::find() else { return };
    let (notes, truth) = (Song::MODERATE.notes(BAND), Song::MODERATE.chords());
    let results = [0.0, -45.0, -20.0, 20.0, 45.0].map(|cents| {
        let (heard, found) = settled_with_tuning(&player.tuned(cents).play(&notes), SAMPLE_RATE);
        let (score, found) = (majmin(&truth, &heard), found.expect("a tuning"));
        println!("tuned {cents:+} cents: majmin {score:.1}, found {found:+.1} cents");
        (cents, score, found)
    });
    let (_, in_tune, _) = results[0];
    assert!(in_tune >= 90.0, "even the band in tune is misheard");
    // A single bar named a semitone off costs six points, so this also rules out a flip.
    for (cents, score, found) in results {
        assert!(
            (score - in_tune).abs() <= 3.0,
            "the score moves at {cents} cents"
        );
        assert!(
            (found - cents).abs() <= 10.0,
            "the tuning is wrong at {cents} cents"
        );
    }
}

#[test]
fn a_recording_40_db_quieter_gives_the_same_chords() {
    let Some(player) = Player::find() else { return };
    let audio = player.play(&Song::MODERATE.notes(BAND));
    let softer: Vec<f32> = audio.iter().map(|sample| sample / 100.0).collect();
    let (loud, quiet) = (settled(&audio), settled(&softer));
    let truth = Song::MODERATE.chords();
    let (loud_score, quiet_score) = (majmin(&truth, &loud), majmin(&truth, &quiet));
    println!("40 dB quieter: majmin {quiet_score:.1} (at full level {loud_score:.1})");
    assert!(loud_score >= 90.0, "even the loud band is misheard");
    assert_eq!(names(&quiet), names(&loud));
    for (quiet, loud) in quiet.iter().zip(&loud) {
        assert!(
            (quiet.start - loud.start).abs() <= FRAME_SECONDS,
            "{loud:?} became {quiet:?}"
        );
    }
}
