//! The first thing that a new user hears must be named without a fault.

use crate::listener::{majmin, names, read, settled_with_tuning};
use concord_core::labels;
use std::path::Path;

#[test]
fn the_demo_clip_gets_its_written_chords() {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets");
    let truth = labels::read(&assets.join("demo.lab")).unwrap();
    let (audio, sample_rate) = read(&assets.join("demo.ogg"));
    let (heard, _) = settled_with_tuning(&audio, sample_rate);
    let score = majmin(&truth, &heard);
    println!("demo clip: majmin {score:.1}, {}", names(&heard));
    assert_eq!(names(&heard), names(&truth));
    assert!(score >= 95.0, "the chords are misplaced: {heard:?}");
}
