//! What was heard, as the plugin records and stores it.

use crate::played::{Played, activations};
use concord_core::beats::{Activations, Hints, find_grid};
use rand::prelude::*;
use std::collections::BTreeMap;

#[test]
fn a_later_pass_replaces_its_own_frames_and_no_others() {
    for seed in 0..100 {
        let mut random = StdRng::seed_from_u64(seed);
        let (mut recorded, mut frames) = (Activations::default(), BTreeMap::new());
        for pass in 0..8 {
            let (first, count) = (random.random_range(-20..30), random.random_range(0..12));
            let frame = (f64::from(pass), 0.0, None);
            recorded.record(&activations(first, (0..count).map(|_| frame)));
            frames.extend((first..first + count).map(|at| (at, frame)));
        }
        let mut expected = Activations::default();
        for (at, frame) in &frames {
            expected.record(&activations(*at, [*frame]));
        }
        assert_eq!(recorded, expected, "seed {seed}");
        assert_eq!(recorded.seconds(), frames.len() as f64 / 50.0);
    }
}

#[test]
fn passes_that_are_far_apart_share_one_grid_after_being_stored() {
    let frames: Vec<_> = Played::to_a_click(128.0, 0.0, 400).frames().collect();
    let mut heard = activations(8000, frames[8000..].to_vec());
    heard.record(&activations(0, frames[..1500].to_vec()));
    let stored: Activations =
        postcard::from_bytes(&postcard::to_allocvec(&heard).unwrap()).unwrap();
    assert_eq!(stored, heard);
    let grid = find_grid(&stored, &[], &Hints::default()).unwrap();
    assert_eq!(
        (grid.bpm(), grid.bar_one(), grid.beats().len()),
        (128.0, 0.0, 400)
    );
}

#[test]
fn stored_frames_at_absurd_times_are_left_out() {
    for first in [i32::MIN, i32::MAX] {
        assert!(activations(first, [(0.0, 0.0, Some(1.0)); 10]).is_empty());
    }
}
