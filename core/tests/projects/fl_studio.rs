use crate::made::{event, fl_marker, fl_markers, flp};
use crate::{assert_near, assert_says, chart, marked, open, refusal, save, support, tempo};
use concord_core::project::Daw::FlStudio;
use concord_core::timeline::Meter;
use serde_json::json;

const TEMPO: [u8; 4] = [5, 0, 0, 0x40];

/// Channel 3 as an automation clip from 60 to 180 BPM. Each point has its distance from the last.
pub fn tempo_channel(points: &[(f64, f64)], tension: f32) -> Vec<u8> {
    let mut curve = [&[0; 17][..], &(points.len() as u32).to_le_bytes()].concat();
    for (step, value) in points {
        curve.extend([step.to_le_bytes(), value.to_le_bytes()].concat());
        curve.extend([tension.to_le_bytes(), [0, 0, 0, 2]].concat());
    }
    let link = [&[0, 0, 3, 0, 0, 0, 0, 0], &TEMPO[..], &[0; 8]].concat();
    let levels = [1250u32, 4250].map(u32::to_le_bytes).concat();
    let channel = [event(64, &[3, 0]), event(219, &levels), event(234, &curve)];
    [event(227, &link), channel.concat()].concat()
}

/// A playlist item of `size` bytes that plays that channel on track 1.
pub fn clip(size: usize, start: u32, beats: u32, offset: f32) -> Vec<u8> {
    let [start, length] = [start, beats].map(|beats| (96 * beats).to_le_bytes());
    let fields = [
        start,
        [0, 0x50, 3, 0],
        length,
        [0xf3, 1, 0, 0],
        [0x78, 0, 0x40, 0],
    ];
    let mut item = [&fields.concat()[..], &[0; 4], &offset.to_le_bytes()].concat();
    item.resize(size, 0);
    item
}

#[test]
fn the_copy_is_the_original_with_markers_in_the_open_arrangement() {
    // A pattern's marker is none of ours, whatever it is called.
    let pattern = [event(65, &[1, 0]), fl_markers(&[(0.0, "♪ E")])].concat();
    let theirs = fl_marker(8, 2.0, [3, 4], "3/4");
    let [before, after] = [(0.0, "♪ C"), (2.0, "♪ G")].map(|ours| fl_markers(&[ours]));
    let all = [before, theirs.clone(), after].concat();
    for version in ["20.0.5.91", "21.2", "24.1", "25.2.4.4960", "26.1"] {
        let copy = marked(
            FlStudio,
            &flp(version, &pattern, &[], &theirs),
            &chart("C G"),
        );
        assert_eq!(copy, flp(version, &pattern, &[], &all), "{version}");
    }
}

#[test]
fn a_marker_of_ours_that_was_made_a_loop_point_stays() {
    let file = |markers: &[u8]| flp("20.8", &[], &[], markers);
    let looping = fl_marker(4, 1.0, [4, 4], "♪ D");
    let expected = [fl_markers(&[(0.0, "♪ C")]), looping.clone()].concat();
    assert_eq!(
        marked(FlStudio, &file(&looping), &chart("C")),
        file(&expected)
    );
}

#[test]
fn unknown_events_stay_with_their_marker_or_their_arrangement() {
    let file = |parts: &[Vec<u8>]| flp("26.1", &[], &[], &parts.concat());
    let resaved = |beats, name| [fl_markers(&[(beats, name)]), event(60, &[7])].concat();
    let (verse, unrelated) = (resaved(1.0, "Verse"), event(61, &[1]));
    let [c, g] = [(0.0, "♪ C"), (2.0, "♪ G")].map(|ours| fl_markers(&[ours]));
    let original = [
        resaved(0.0, "♪ D"),
        verse.clone(),
        resaved(3.0, "♪ E"),
        unrelated.clone(),
    ];
    let copy = marked(FlStudio, &file(&original), &chart("C G"));
    assert_eq!(copy, file(&[c, verse, unrelated, g]));
}

#[test]
fn pyflp_reads_the_copy() {
    let original = flp("20.8.4.2576", &[], &[], &fl_markers(&[(1.0, "Drop")]));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, marked(FlStudio, &original, &chart("C F#m7"))).unwrap();
    if let Some(found) = crate::python("flp", file.path()) {
        let markers = json!([[0, "♪ C"], [96, "Drop"], [192, "♪ F#m7"]]);
        assert_eq!(found, json!([[], markers]));
    }
}

#[test]
fn what_is_not_understood_is_refused_with_its_cause() {
    let changed = |version, from: &[u8], to: &[u8]| {
        let mut file = flp(version, &[], &[], &[]);
        let at = file.windows(from.len()).rposition(|it| it == from).unwrap();
        file[at..at + to.len()].copy_from_slice(to);
        refusal(FlStudio, &file)
    };
    assert_says(&changed("20.8", b"20.8", b"12.9"), "from FL Studio 12,");
    assert_says(&changed("20.8", &[156], &[157]), "no tempo");
    assert_says(&changed("20.8", &[100, 1, 0], &[100, 7]), "no arrangement");
    assert_says(&changed("20.8", &[238, 66], &[239]), "no tracks");
    assert_says(&changed("20.8", &[238, 66], &[238, 99]), "do not end");
    assert_says(
        &changed("20.8", b"d\x06\0\0\0\0", b"d\x06\0\0\0\x20"),
        "not an FL",
    );
    assert_says(&changed("20.8", b"\x60\0FLdt", b"\0"), "header");
    // By the rules of an older version, the short event swallows the start of the next.
    assert_says(&changed("25.2", b"25.2", b"24.2"), "not understood");
}

#[test]
fn a_chord_after_the_last_tick_is_refused() {
    let mut file = flp("20.8", &[], &[], &[]);
    file[12..14].copy_from_slice(&960u16.to_le_bytes());
    let chart = support::chart(&[(9000.0, "C")], 9001.0, |_| {}, None);
    let refusal = save(&open(FlStudio, &file).unwrap(), &chart).unwrap_err();
    assert_says(&refusal.to_string(), "after beat 17476");
}

#[test]
fn tempo_clips_are_followed_and_their_last_value_holds() {
    let channel = tempo_channel(&[(0.0, 0.5), (4.0, 0.0)], 0.0);
    for size in [32, 60, 80] {
        // From 120 down to 60; a gap; then only the second half of that ramp.
        let playlist = [clip(size, 12, 2, 2.0), clip(size, 4, 4, -1.0)].concat();
        let map = tempo(FlStudio, &flp("21.0", &channel, &playlist, &[]));
        let (whole, half) = (4.0 * 2f64.ln(), 4.0 * 1.5f64.ln());
        assert_near(map.seconds_at(8.0), 2.0 + whole);
        assert_near(map.seconds_at(16.0), 2.0 + whole + 4.0 + half + 2.0);
    }
}

#[test]
fn a_muted_clip_leaves_the_initial_tempo() {
    let initial = [[0; 4], TEMPO, 90_000u32.to_le_bytes()].concat();
    let channel = [event(216, &initial), tempo_channel(&[(0.0, 1.0)], 0.0)].concat();
    let mut item = clip(32, 0, 4, 0.0);
    let bpm = |item: &[u8]| tempo(FlStudio, &flp("20.8", &channel, item, &[])).bpm_at(1.0);
    assert_near(bpm(&item), 180.0);
    item[19] = 0x20;
    assert_near(bpm(&item), 90.0);
}

#[test]
fn a_tempo_that_cannot_be_followed_is_named() {
    let ramp = |tension| tempo_channel(&[(0.0, 0.0), (4.0, 1.0)], tension);
    let (first, second) = (clip(32, 0, 4, 0.0), clip(32, 2, 4, 0.0));
    let in_pattern = event(223, &[[0; 4], TEMPO, [0; 4]].concat());
    for (channel, playlist, cause) in [
        (ramp(0.5), first.clone(), "not straight"),
        (ramp(0.0), [first, second.clone()].concat(), "overlap"),
        (ramp(0.0), second, "before its first tempo clip"),
        (ramp(0.0), vec![1; 32], "unknown playlist"),
        (ramp(0.0)[..22].to_vec(), vec![], "a controller"),
        (in_pattern, vec![], "in a pattern"),
    ] {
        assert_says(
            &refusal(FlStudio, &flp("20.8", &channel, &playlist, &[])),
            cause,
        );
    }
}

#[test]
fn only_markers_of_metre_change_it() {
    let markers = [
        fl_marker(0, 4.0, [5, 4], "Verse"),
        fl_marker(8, 8.0, [7, 8], ""),
    ];
    let map = tempo(FlStudio, &flp("20.8", &[], &[], &markers.concat()));
    assert_eq!(map.bar_at(5.0).meter, Meter::COMMON);
    assert_eq!(Some(map.bar_at(8.0).meter), Meter::new(7, 8));
}
