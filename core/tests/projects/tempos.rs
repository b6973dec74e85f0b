//! One tempo line, written in each kind of project.

use crate::{fl_studio, made, tempo};
use concord_core::project::Daw;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// `corners` are quarter notes and BPM, joined by straight lines.
fn project(daw: Daw, corners: &[(f64, f64)]) -> Vec<u8> {
    match daw {
        Daw::Live => made::gzip(&made::live_set(&[], &made::envelope(8, corners))),
        Daw::FlStudio => {
            let before = [0.0].into_iter().chain(corners.iter().map(|it| it.0));
            let point = |((at, bpm), before): (&(f64, f64), f64)| (at - before, bpm / 120.0 - 0.5);
            let points = Vec::from_iter(corners.iter().zip(before).map(point));
            let clip = fl_studio::clip(32, 0, corners[corners.len() - 1].0 as u32, 0.0);
            made::flp("20.8", &fl_studio::tempo_channel(&points, 0.0), &clip, &[])
        }
        _ => {
            let point = |(at, bpm): &(f64, f64)| {
                format!(r#"<RealPoint time="{at}" value="{bpm}" interpolation="linear"/>"#)
            };
            let points = String::from_iter(corners.iter().map(point));
            let automation = format!("<TempoAutomation>{points}</TempoAutomation>");
            made::dawproject(&made::project_xml(&automation))
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn jumps_and_ramps_take_the_time_that_their_beats_add_up_to(
        ramps in prop::collection::vec((1..9u32, 60.0..180.0, 60.0..180.0), 1..6),
    ) {
        for &daw in Daw::ALL {
            // Live holds the tempo of each sixteenth's start. The others glide.
            let (parts, within) = if daw == Daw::Live { (4, 0.0) } else { (200, 0.5) };
            let (mut corners, mut beats, mut seconds) = (Vec::new(), 0.0, 0.0);
            for &(length, from, to) in &ramps {
                corners.extend([(beats, from), (beats + f64::from(length), to)]);
                beats += f64::from(length);
                for part in 0..parts * length {
                    let share = (f64::from(part) + within) / f64::from(parts * length);
                    seconds += 60.0 / (from + share * (to - from)) / f64::from(parts);
                }
            }
            let found = tempo(daw, &project(daw, &corners)).seconds_at(beats);
            prop_assert!((found - seconds).abs() < 1e-3, "{daw:?}: {found} is not {seconds}");
        }
    }
}
