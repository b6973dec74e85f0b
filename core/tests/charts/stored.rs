use crate::{Project, fixture, heard, label, outline, spans};
use concord_core::decode::{Evidence, Span};
use concord_core::export::Format;
use concord_core::timeline::{
    Beat, Grid, Meter, Position, Settings, Snap, StoredError, TempoMap, Timeline,
};
use rand::prelude::*;

fn sample() -> Timeline {
    let mut timeline = heard(-1.0, 2.0, "C Am7 D/F# G");
    timeline.correct(1.0..3.0, label("C6/A"));
    timeline.tuning_cents = Some(-12.5);
    let project = Project(vec![(0.0, 120.0, 0.0), (4.0, 90.0, 0.0)]);
    project.play(&mut timeline, -1.0..7.0, 0.01);
    timeline.observe(&Position {
        meter: Meter::new(6, 8).unwrap(),
        ..project.position(7.0)
    });
    timeline.correct(5.0..7.0, label("G7"));
    timeline.record(&spans(5.0, 2.0, "F"));
    timeline.follow_music(5.0..7.0);
    timeline.mark_silent(3.0..5.0);
    timeline.set_key(3.0..f64::INFINITY, "Bm".parse().unwrap());
    let beats =
        [(0.4, 3), (1.0, 1), (1.7, 2), (2.3, 3), (3.0, 1)].map(|(time, beat)| Beat { time, beat });
    timeline.song_grid = TempoMap::from_beats(&beats, Meter::new(3, 4).unwrap());
    timeline
}

#[test]
fn version_2_still_loads() {
    let mut timeline =
        Timeline::from_bytes(&std::fs::read(fixture("timeline-v2.bin")).unwrap()).unwrap();
    let mut settings = Settings::default();
    settings.grid = Grid::Song;
    let chart = timeline.chart(&settings);
    assert_eq!(outline(&chart), "-1-1 C, 1-3 C6/A, 3-5 D/F#, 5-7 F");
    assert_eq!(chart.key_at(4.0).to_string(), "Bm");
    assert_eq!(
        (chart.strays[0].label, &chart.silent[0]),
        (label("G7"), &(3.0..5.0))
    );
    assert_eq!(
        chart.beats().iter().map(|it| it.beat).collect::<Vec<_>>(),
        [3, 1, 2, 3, 1]
    );
    assert_eq!(chart.project_tempo.unwrap().bpm_at(6.0), 90.0);
    timeline.record(&spans(5.0, 2.0, "G"));
    timeline.follow_music(5.0..7.0);
    assert_eq!(timeline.corrections().len(), 2, "the stray knows its music");
}

#[test]
fn the_corrections_of_version_1_follow_their_music() {
    let mut timeline =
        Timeline::from_bytes(&std::fs::read(fixture("timeline-v1.bin")).unwrap()).unwrap();
    timeline.record(&spans(1.0, 2.0, "C Am7 D/F# G"));
    timeline.follow_music(1.0..9.0);
    assert!(outline(&timeline.chart(&Settings::default())).contains("3 C, 3-5 C6/A, 5-7 D/F#"));
}

#[test]
fn version_1_still_loads() {
    let timeline =
        Timeline::from_bytes(&std::fs::read(fixture("timeline-v1.bin")).unwrap()).unwrap();
    assert_eq!(
        outline(&timeline.chart(&Settings::default())),
        "-1-1 C, 1-3 C6/A, 3-5 D/F#, 5-7 G"
    );
    assert_eq!(timeline.tuning_cents, Some(-12.5));
    let tempo = timeline.tempo.unwrap();
    assert!((tempo.beats_at(6.0) - 11.0).abs() < 1e-6);
    assert_eq!(
        [11.0, 12.0].map(|beats| tempo.bar_at(beats).meter.to_string()),
        ["4/4", "6/8"]
    );
}

#[test]
fn two_hours_under_a_restless_tempo_are_small_and_come_back_whole() {
    let mut random = StdRng::seed_from_u64(5);
    let mut timeline = Timeline::default();
    let mut start = 0.0;
    while start < 7200.0 {
        let end = start + random.random_range(0.1..0.9);
        timeline.record(&[Span {
            start,
            end,
            evidence: Evidence::from_bytes(random.random()),
        }]);
        start = end;
    }
    let beats_at = |seconds: f64| 2.0 * seconds + (seconds / 5.0).sin();
    for seconds in (0..72_000).map(|block| f64::from(block) / 10.0) {
        let bpm = 120.0 + 12.0 * (seconds / 5.0).cos();
        timeline.observe(&Position {
            seconds,
            beats: beats_at(seconds),
            bpm,
            meter: Meter::COMMON,
            bar_start: None,
        });
    }
    let bytes = timeline.to_bytes();
    let tempo = timeline.tempo.as_ref().unwrap();
    let error = (0..7200)
        .map(f64::from)
        .map(|at| (tempo.seconds_at(beats_at(at)) - at).abs())
        .fold(0.0, f64::max);
    eprintln!("{} bytes, beats within {error} s", bytes.len());
    assert!(bytes.len() < 690_000 && error < 0.05);
    assert!(Timeline::from_bytes(&bytes) == Ok(timeline));
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    let bytes = sample().to_bytes();
    assert_eq!(Timeline::from_bytes(&bytes), Ok(sample()));
    for length in 0..bytes.len() {
        assert_eq!(
            Timeline::from_bytes(&bytes[..length]),
            Err(StoredError::Damaged)
        );
    }
    for bit in 8..bytes.len() * 8 {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Timeline::from_bytes(&flipped), Err(StoredError::Damaged));
    }
    assert_eq!(Timeline::from_bytes(&[3, 0, 0]), Err(StoredError::Newer(3)));
}

#[test]
fn garbage_with_a_right_checksum_is_refused_or_usable() {
    let (mut random, mut accepted) = (StdRng::seed_from_u64(6), 0);
    let whole = sample().to_bytes();
    let mut settings = Settings::default();
    settings.snap = Snap::Beat;
    for _ in 0..5000 {
        let mut bytes = whole[..whole.len() - 4].to_vec();
        let at = random.random_range(1..bytes.len());
        match random.random_range(0..3) {
            // The largest length that a list can claim.
            0 => drop(bytes.splice(at..=at, [0xff; 8].into_iter().chain([0x7f]))),
            _ => bytes[at] = random.random(),
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        if let Ok(mut timeline) = Timeline::from_bytes(&bytes) {
            let chart = timeline.chart(&settings);
            assert!(
                chart
                    .entries
                    .is_sorted_by(|a, b| a.start < a.end && a.end <= b.start)
            );
            Format::Lab.write(&chart, Vec::new()).unwrap();
            timeline.follow_music(0.0..8.0);
            Project::steady(100.0).play(&mut timeline, 0.0..8.0, 0.5);
            assert_eq!(Timeline::from_bytes(&timeline.to_bytes()), Ok(timeline));
            accepted += 1;
        }
    }
    assert!((500..4500).contains(&accepted), "{accepted} were accepted");
}
