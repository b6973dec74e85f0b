use crate::Project;
use concord_core::timeline::{Meter, Position, TempoMap, Timeline};
use rand::prelude::*;
use std::ops::Range;

/// The largest error of the learnt map, in seconds.
fn worst_error(timeline: &Timeline, project: &Project, seconds: Range<f64>) -> f64 {
    let map = timeline.tempo.as_ref().unwrap();
    let error = |at: i32| {
        let truth =
            project.position(seconds.start + (seconds.end - seconds.start) * f64::from(at) / 997.0);
        let forward = (map.beats_at(truth.seconds) - truth.beats) * 60.0 / truth.bpm;
        forward
            .abs()
            .max((map.seconds_at(truth.beats) - truth.seconds).abs())
    };
    (0..997).map(error).max_by(f64::total_cmp).unwrap()
}

/// Plays `beats` at 120 BPM through bars of these lengths in quarter notes.
fn play_bars(timeline: &mut Timeline, lengths: &[i32], beats: Range<f64>, ardour: bool) {
    let mut start = 0.0;
    for (number, length) in (1..).zip(lengths) {
        let (meter, end) = (Meter::new(*length, 4).unwrap(), start + f64::from(*length));
        let bar_start = Some(if ardour {
            4.0 * f64::from(number)
        } else {
            start
        });
        let blocks = (0..)
            .map(|block| f64::from(block) * 0.037)
            .take_while(|at| *at < end.min(beats.end));
        for at in blocks.filter(|at| *at >= start.max(beats.start)) {
            timeline.observe(&Position {
                seconds: at / 2.0,
                beats: at,
                bpm: 120.0,
                meter,
                bar_start,
            });
        }
        start = end;
    }
}

fn bar_lengths(timeline: &Timeline, count: usize) -> Vec<i32> {
    let bars = (1..)
        .zip(timeline.tempo.as_ref().unwrap().bars_from(0.0))
        .take(count);
    bars.inspect(|(number, bar)| assert_eq!(bar.number, *number))
        .map(|(_, bar)| (bar.beats.end - bar.beats.start) as i32)
        .collect()
}

#[test]
fn steps_and_ramps_are_followed_at_any_block_size() {
    let project = Project(vec![
        (0.0, 93.7, 0.0),
        (7.3, 140.0, 0.0),
        (12.0, 140.0, -6.0),
        (22.0, 80.0, 4.0),
        (30.0, 112.5, 0.0),
    ]);
    for samples in [3.0, 64.0, 512.0, 8192.0] {
        let mut timeline = Timeline::default();
        project.play(&mut timeline, -2.0..40.0, samples / 44_100.0);
        let error = worst_error(&timeline, &project, -2.0..40.0);
        assert!(error < 0.0025, "{error} s with blocks of {samples}");
        assert_eq!(
            project.play(&mut timeline, 0.013..39.0, 0.007),
            0,
            "a second pass is no news"
        );
    }
}

#[test]
fn a_start_in_mid_song_and_a_seek_leave_no_jump() {
    let project = Project(vec![
        (0.0, 120.0, 0.0),
        (20.0, 60.0, 0.0),
        (70.0, 150.0, 0.0),
    ]);
    let mut timeline = Timeline::default();
    for passage in [90.0..100.0, 5.0..10.0, 50.0..60.0] {
        project.play(&mut timeline, passage, 0.01);
    }
    // A chord's start is rounded, and so may lie just before the first position.
    for passage in [89.9999..99.9, 0.0..9.9, 49.9999..59.9] {
        assert!(worst_error(&timeline, &project, passage) < 0.001);
    }
    let map = timeline.tempo.as_ref().unwrap();
    assert!(
        (0..1000)
            .map(|at| map.beats_at(f64::from(at) / 10.0))
            .is_sorted()
    );
    assert_eq!(map.bpm_at(49.9999), 60.0);

    project.play(&mut timeline, 0.0..100.0, 0.01);
    assert!(worst_error(&timeline, &project, 0.0..100.0) < 0.0025);
}

#[test]
fn a_new_project_tempo_replaces_the_old_one_everywhere() {
    for (bpm, start) in [(100.0, 30.0), (140.0, 30.0), (100.0, 0.0), (100.0, 90.0)] {
        let mut timeline = Timeline::default();
        Project(vec![(0.0, 120.0, 0.0), (40.0, 90.0, 1.0)]).play(&mut timeline, 0.0..60.0, 0.01);
        Project::steady(bpm).play(&mut timeline, start..start + 1.0, 0.01);
        assert!(
            worst_error(&timeline, &Project::steady(bpm), 0.0..100.0) < 0.001,
            "{bpm} BPM from {start} s"
        );
    }
}

#[test]
fn a_tempo_change_added_later_keeps_what_lies_before_it() {
    let edited = Project(vec![
        (0.0, 120.0, 0.0),
        (10.0, 100.0, 0.0),
        (30.0, 75.0, 0.0),
    ]);
    for start in [25.0, 45.0] {
        let mut timeline = Timeline::default();
        Project(edited.0[..2].to_vec()).play(&mut timeline, 0.0..60.0, 0.01);
        edited.play(&mut timeline, start..start + 6.0, 0.01);
        assert!(
            worst_error(&timeline, &edited, 0.0..60.0) < 0.001,
            "from {start} s"
        );
    }
}

#[test]
fn after_any_edits_and_seeks_one_whole_pass_makes_the_map_right() {
    let mut random = StdRng::seed_from_u64(2);
    for case in 0..200 {
        let (mut timeline, mut project) = (Timeline::default(), Project::steady(120.0));
        for _ in 0..6 {
            if random.random_bool(0.5) {
                let change = |at| {
                    (
                        f64::from(at) * 9.3,
                        random.random_range(60.0..180.0),
                        f64::from(random.random_range(-1..=1)) * 2.0,
                    )
                };
                project = Project((0..4).map(change).collect());
            }
            let start = random.random_range(-2.0..35.0);
            project.play(
                &mut timeline,
                start..start + 5.0,
                random.random_range(0.002..0.1),
            );
            assert!(
                worst_error(&timeline, &project, start.max(0.0)..start + 4.8) < 0.005,
                "case {case}"
            );
            assert_eq!(
                Timeline::from_bytes(&timeline.to_bytes()).as_ref(),
                Ok(&timeline),
                "case {case}"
            );
        }
        project.play(&mut timeline, 0.0..40.0, 0.02);
        assert!(
            worst_error(&timeline, &project, 0.0..39.9) < 0.005,
            "case {case}"
        );
    }
}

#[test]
fn a_host_that_talks_nonsense_leaves_a_small_usable_map() {
    let mut random = StdRng::seed_from_u64(3);
    let mut timeline = Timeline::default();
    for block in 0..30_000 {
        let seconds = f64::from(block) * 0.02;
        // Its beats run at twice its tempo, and its bars start anywhere.
        let mut position = Position {
            bar_start: Some(seconds * 4.0),
            beats: seconds * 4.0,
            ..Project::steady(120.0).position(seconds)
        };
        let field = [
            &mut position.seconds,
            &mut position.beats,
            &mut position.bpm,
        ]
        .into_iter()
        .nth(random.random_range(0..300));
        if let Some(field) = field {
            *field = *[f64::NAN, f64::INFINITY, -1e300]
                .choose(&mut random)
                .unwrap();
        }
        timeline.observe(&position);
    }
    let bytes = timeline.to_bytes();
    assert!(bytes.len() < 100_000, "{} bytes", bytes.len());
    assert_eq!(Timeline::from_bytes(&bytes).as_ref(), Ok(&timeline));
    assert!(worst_error(&timeline, &Project::steady(240.0), 0.0..599.0) < 0.02);
}

#[test]
fn metre_changes_are_learnt_even_from_ardours_wrong_bar_starts() {
    let lengths = [4, 4, 3, 3, 3, 3, 5, 2, 4, 4, 4];
    for ardour in [false, true] {
        let mut timeline = Timeline::default();
        for beats in [0.0..3.0, 15.0..18.0, 33.0..36.0, 0.0..39.0, 0.0..39.0] {
            play_bars(&mut timeline, &lengths, beats, ardour);
        }
        assert_eq!(
            bar_lengths(&timeline, lengths.len()),
            lengths,
            "ardour: {ardour}"
        );

        play_bars(&mut timeline, &[4; 11], 0.0..44.0, ardour);
        assert_eq!(bar_lengths(&timeline, 11), [4; 11], "ardour: {ardour}");
    }
}

#[test]
fn a_constant_grid_counts_bars_on_both_sides_of_zero() {
    let map = TempoMap::constant(90.0, "6/8".parse().unwrap()).unwrap();
    let bars = [-0.5, 0.0, 1.9, 2.0].map(|seconds| map.bar_at(map.beats_at(seconds)));
    assert_eq!(bars.each_ref().map(|bar| bar.number), [0, 1, 1, 2]);
    assert_eq!(bars[3].beats, 3.0..6.0);
    assert!(
        [0.0, -1.0, 1e9, f64::NAN]
            .iter()
            .all(|bpm| TempoMap::constant(*bpm, Meter::COMMON).is_none())
    );
    assert!(
        ["4", "0/4", "4/3", "4/0", "300/4", "a/b"]
            .iter()
            .all(|text| text.parse::<Meter>().is_err())
    );
}
