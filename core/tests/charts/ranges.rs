//! Work on stretches of a timeline, and corrections that stay with their music.

use crate::{heard, label, outline, spans, text};
use concord_core::chord::{Notes, PitchClass, PitchSet, Voicing};
use concord_core::export::Format;
use concord_core::timeline::{Meter, Settings, TempoMap, Timeline};

const SONG: &str = "G D/F# Em C G/B Am D7 G";
const CORRECTED: &str = "G D/F# Em Fm G/B Am D7 G";

fn shown(timeline: &Timeline) -> String {
    outline(&timeline.chart(&Settings::default()))
}

/// At 96 BPM, a bar to a chord, with Fm typed over the C of bar 4.
fn corrected() -> Timeline {
    let mut timeline = heard(0.0, 2.5, SONG);
    timeline.tempo = TempoMap::constant(96.0, Meter::COMMON);
    timeline.correct(7.5..10.0, label("Fm"));
    timeline
}

/// Plays chords, and says whether the corrections changed.
fn pass(timeline: &mut Timeline, start: f64, length: f64, symbols: &str) -> bool {
    let spans = spans(start, length, symbols);
    timeline.record(&spans);
    timeline.follow_music(start..spans.last().unwrap().end)
}

fn places(timeline: &Timeline) -> Vec<(f64, f64)> {
    timeline
        .corrections()
        .iter()
        .map(|it| (it.start, it.end))
        .collect()
}

#[test]
fn a_range_is_cleared_or_moved_with_its_corrections_and_keys() {
    let mut timeline = corrected();
    timeline.set_key(7.5..10.0, "Ab".parse().unwrap());
    timeline.move_range(5.0..10.0, 15.0);
    timeline.clear(0.0..1.0);
    assert_eq!(
        shown(&timeline),
        "1-2.5 G, 2.5-5 D/F#, 10-12.5 G/B, 12.5-15 Am, 15-17.5 Em, 17.5-20 Fm"
    );
    assert_eq!(
        timeline
            .chart(&Settings::default())
            .key_at(18.0)
            .to_string(),
        "Ab"
    );
    let before = timeline.clone();
    for to in [f64::NAN, f64::INFINITY, 1e9] {
        timeline.move_range(0.0..5.0, to);
    }
    assert_eq!(timeline, before);
}

#[test]
fn a_file_is_placed_with_its_grid_and_the_grid_moves_with_it() {
    let mut song = heard(0.0, 3.0, "F Bb");
    song.song_grid = TempoMap::constant(80.0, Meter::COMMON);
    let mut timeline = Timeline::default();
    timeline.record(&spans(0.0, 4.0, "C Am"));
    timeline.place(&song, 6.0);
    assert_eq!(shown(&timeline), "0-4 C, 4-6 Am, 6-9 F, 9-12 Bb");
    let bar_two = |timeline: &Timeline| timeline.song_grid.as_ref().unwrap().seconds_at(4.0);
    assert_eq!(bar_two(&timeline), 9.0);
    timeline.move_range(0.0..12.0, 1.0);
    assert_eq!(bar_two(&timeline), 10.0);
}

#[test]
fn an_excerpt_starts_on_its_bar_without_slivers_of_its_neighbours() {
    let mut timeline = heard(0.05, 2.5, SONG);
    timeline.tempo = TempoMap::constant(96.0, Meter::COMMON);
    let clip = timeline
        .chart(&Settings::default())
        .excerpt(5.0..10.0)
        .starting_at(5.0);
    assert_eq!(outline(&clip), "0-2.55 Em, 2.55-5 C");
    assert_eq!(
        text(Format::Chart, &clip),
        "Key: G\nTempo: 96.0 BPM, 4/4\n\n   1 | Em | C  |\n"
    );
    assert!((clip.marker_grid().beats_at(2.5) - 4.0).abs() < 1e-9);
    assert!(
        !timeline
            .chart(&Settings::default())
            .excerpt(50.0..60.0)
            .has_chords()
    );
}

#[test]
fn silence_marks_chords_and_keeps_them_until_they_are_cleared() {
    let mut timeline = corrected();
    assert!(timeline.mark_silent(5.0..30.0) && !timeline.mark_silent(6.0..40.0));
    assert!(!timeline.follow_music(5.0..30.0));
    assert_eq!(shown(&timeline), shown(&corrected()));
    timeline.record(&spans(10.0, 2.5, "G/B"));
    assert_eq!(
        timeline.chart(&Settings::default()).silent,
        [5.0..10.0, 12.5..20.0]
    );
    timeline.clear_silent(6.0..7.0);
    assert!(shown(&timeline).starts_with("0-2.5 G, 2.5-5 D/F#, 10-12.5 G/B, 12.5-15 Am"));
}

#[test]
fn a_repeat_has_the_same_chords_in_the_same_music() {
    let timeline = heard(0.0, 2.0, "C Am F G Dm Em Bb F Eb Ab C Am F G C Am Fm G");
    assert_eq!(timeline.repeats(4.0..6.0), vec![24.0..26.0; 1]);
    assert_eq!(timeline.repeats(2.0..4.0), [22.0..24.0, 30.0..32.0]);
    assert_eq!(timeline.repeats(12.0..14.0), []);
    assert_eq!(timeline.repeats(90.0..92.0), []);
}

#[test]
fn a_correction_stays_when_the_same_music_is_played_again() {
    let mut timeline = corrected();
    assert!(!pass(&mut timeline, 0.02, 2.5, SONG));
    assert!(
        !pass(&mut timeline, 0.0, 2.5, CORRECTED),
        "it is now heard as it was corrected"
    );
    assert!(
        !pass(&mut timeline, 40.0, 2.5, SONG),
        "a repeat is corrected only on request"
    );
    assert_eq!(places(&timeline), [(7.5, 10.0)]);
}

#[test]
fn a_correction_goes_with_a_moved_clip() {
    for saved in [false, true] {
        let mut timeline = corrected();
        if saved {
            timeline = Timeline::from_bytes(&timeline.to_bytes()).unwrap();
        }
        assert!(pass(&mut timeline, 5.0, 2.5, SONG));
        assert_eq!(places(&timeline), [(12.5, 15.0)]);
    }

    let mut timeline = corrected();
    timeline.mark_silent(0.0..60.0);
    timeline.record(&spans(60.0, 2.5, SONG));
    timeline.follow_music(0.0..80.0);
    timeline.clear_silent(0.0..60.0);
    assert_eq!(places(&timeline), [(67.5, 70.0)]);
}

#[test]
fn in_a_loop_a_correction_finds_its_own_round() {
    let looped = "C Am F G ".repeat(4);
    let mut timeline = heard(0.0, 2.0, &looped);
    timeline.correct(12.0..14.0, label("Dm7"));
    pass(&mut timeline, 6.0, 2.0, &looped);
    assert_eq!(places(&timeline), [(18.0, 20.0)]);
}

#[test]
fn a_correction_follows_stretched_audio_and_stays_with_unstretched() {
    for (length, place) in [(2.0, (6.0, 8.0)), (2.5, (7.5, 10.0))] {
        let mut timeline = corrected();
        timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
        pass(&mut timeline, 0.0, length, SONG);
        assert_eq!(places(&timeline), [place]);
    }
}

#[test]
fn a_correction_whose_sound_has_changed_is_a_stray_until_it_returns_or_is_kept() {
    let mut timeline = corrected();
    let rewritten = "G D/F# Em Bm G/B Am D7 G";
    assert!(pass(&mut timeline, 0.0, 2.5, rewritten));
    assert!(shown(&timeline).contains("7.5-10 Bm"));
    assert_eq!(
        timeline.chart(&Settings::default()).strays[0].label,
        label("Fm")
    );
    assert_eq!(
        Timeline::from_bytes(&timeline.to_bytes()).as_ref(),
        Ok(&timeline)
    );

    let [mut returned, mut kept, mut dropped] = [(); 3].map(|()| timeline.clone());
    pass(&mut returned, 0.0, 2.5, SONG);
    kept.keep_strays(7.5..10.0);
    assert!(!pass(&mut kept, 0.0, 2.5, rewritten));
    dropped.revert(7.5..10.0);
    let counts = |timeline: Timeline| (timeline.corrections().len(), timeline.strays().count());
    assert_eq!(
        [returned, kept, dropped].map(counts),
        [(1, 0), (1, 0), (0, 0)]
    );
}

#[test]
fn chords_keep_their_bars_after_a_change_of_tempo() {
    let mut timeline = corrected();
    timeline.song_grid = timeline.tempo.clone();
    timeline.set_key(0.0..f64::INFINITY, "D".parse().unwrap());
    let old = std::mem::replace(&mut timeline.tempo, TempoMap::constant(80.0, Meter::COMMON));
    timeline.keep_on_bars(&old.unwrap());
    assert_eq!(shown(&timeline), shown(&heard(0.0, 3.0, CORRECTED)));
    assert_eq!(
        (timeline.misfit(), timeline.chart(&Settings::default()).key),
        (None, "D".parse().ok())
    );
    assert!(!pass(&mut timeline, 0.0, 3.0, SONG));
}

#[test]
fn each_voicing_has_its_notes_and_the_smooth_one_moves_least() {
    let timeline = heard(0.0, 1.0, &"C D/F# Gb G7 Abmaj7 F#m Bm G E5 ".repeat(4));
    let voiced = |voicing| {
        let mut settings = Settings::default();
        settings.voicing = voicing;
        timeline.chart(&settings).notes()
    };
    let [close, smooth, bass, upper] = [
        Voicing::Close,
        Voicing::Smooth,
        Voicing::Bass,
        Voicing::NoBass,
    ]
    .map(voiced);
    let classes =
        |notes: Notes| PitchSet::from_iter(notes.iter().map(|key| PitchClass::new(key.into())));
    for at in 0..close.len() {
        assert_eq!(
            (bass[at].iter().count(), bass[at].bits() + upper[at].bits()),
            (1, close[at].bits())
        );
        assert_eq!(
            (classes(smooth[at]), smooth[at].iter().next()),
            (classes(close[at]), bass[at].iter().next())
        );
        assert!(
            smooth[at]
                .iter()
                .skip(1)
                .all(|key| (48..=73).contains(&key))
        );
    }
    let travel = |notes: &[Notes]| -> u32 {
        let step = |from: Notes, key: u8| {
            from.iter()
                .skip(1)
                .map(|old| old.abs_diff(key))
                .min()
                .unwrap()
        };
        let steps = notes
            .windows(2)
            .flat_map(|pair| pair[1].iter().skip(1).map(|key| step(pair[0], key)));
        steps.map(u32::from).sum()
    };
    assert!(travel(&smooth) < travel(&close));
}
