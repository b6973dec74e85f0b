//! Damaged projects: never a panic, and never a copy that is worse than its original.

use crate::{assert_says, chart, dawproject, fl_studio, made, open, refusal, save};
use concord_core::project::Daw;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const THEIRS: [(f64, &str); 3] = [(1.0, "Intro"), (3.0, "♪ D"), (9.0, "End")];

/// What is inside a project that has markers and tempo changes.
fn content(daw: Daw) -> Vec<u8> {
    match daw {
        Daw::Live => {
            let ramp = made::envelope(8, &[(-63072000.0, 60.0), (4.0, 60.0), (8.0, 120.0)]);
            made::live_set(&THEIRS, &ramp).into()
        }
        Daw::FlStudio => {
            let channel = fl_studio::tempo_channel(&[(0.0, 0.0), (4.0, 0.5)], 0.0);
            let playlist = fl_studio::clip(32, 0, 4, 0.0);
            made::flp("20.8", &channel, &playlist, &made::fl_markers(&THEIRS))
        }
        _ => {
            let ramp = dawproject::ramp("beats", "linear");
            made::project_xml(&(made::marker_list("beats", &THEIRS) + &ramp)).into()
        }
    }
}

/// With the length or the checksum that fits, so that damage reaches the parser.
fn packed(daw: Daw, mut content: Vec<u8>) -> Vec<u8> {
    let text = String::from_utf8_lossy(&content);
    match daw {
        Daw::Live => made::gzip(&text),
        Daw::Dawproject => made::dawproject(&text),
        _ => {
            let length = (content.len() as u32).saturating_sub(22).to_le_bytes();
            if let Some(field) = content.get_mut(18..22) {
                field.copy_from_slice(&length);
            }
            content
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for &daw in Daw::ALL {
        let whole = packed(daw, content(daw));
        assert!(open(daw, &whole).unwrap().tempo().is_ok());
        for length in 0..whole.len() {
            assert!(open(daw, &whole[..length]).is_err(), "{daw:?}, {length}");
        }
    }
}

#[test]
fn xml_that_is_cut_and_packed_again_is_refused() {
    for daw in [Daw::Live, Daw::Dawproject] {
        let whole = content(daw);
        for length in (0..whole.len() - 1).step_by(7) {
            let cut = packed(daw, whole[..length].into());
            assert!(open(daw, &cut).is_err(), "{daw:?}, {length}");
        }
    }
}

#[test]
fn a_changed_bit_in_a_packed_file_is_refused_or_changes_nothing() {
    for daw in [Daw::Live, Daw::Dawproject] {
        let whole = packed(daw, content(daw));
        let good = made::document(daw, &crate::marked(daw, &whole, &chart("C G")));
        for at in (0..whole.len()).step_by(3) {
            let mut damaged = whole.clone();
            damaged[at] ^= 1 << (at % 8);
            if let Ok((_, copy)) = open(daw, &damaged).and_then(|it| save(&it, &chart("C G"))) {
                assert_eq!(made::document(daw, &copy), good, "{daw:?}, {at}");
            }
        }
    }
}

#[test]
fn a_set_that_unpacks_without_end_is_refused_at_the_limit() {
    let bomb = made::gzip(&" ".repeat(1 << 24)).repeat(65);
    assert_says(&refusal(Daw::Live, &bomb), "over the limit of 1 GiB");
}

#[test]
fn endless_nesting_is_refused() {
    let nested = format!("<Ableton>{}", "<a>".repeat(100_000));
    assert_says(&refusal(Daw::Live, &made::gzip(&nested)), "nested");
}

#[test]
fn entities_of_the_files_own_are_not_expanded() {
    let set = made::live_set(&[(0.0, "NAME")], "").replace("NAME", "&secret;");
    let doctype = r#"<!DOCTYPE Ableton [<!ENTITY secret "text">]><Ableton "#;
    let set = made::gzip(&set.replace("<Ableton ", doctype));
    assert_says(&refusal(Daw::Live, &set), "malformed");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_content_is_refused_or_gives_a_sound_copy(
        daw in select(Daw::ALL),
        edits in prop::collection::vec((any::<Index>(), 0..3usize, prop_oneof![
            prop::collection::vec(any::<u8>(), 0..3),
            select(&["<", ">", "\"", "/", "-", "e300", "99999", "NaN", "<!--", "&"]).prop_map(Vec::from),
        ]), 1..4),
    ) {
        let mut content = content(daw);
        for (place, removed, added) in edits {
            let at = place.index(content.len() - removed);
            content.splice(at..at + removed, added);
        }
        let damaged = packed(daw, content);
        let Ok((saved, copy)) = open(daw, &damaged).and_then(|it| save(&it, &chart("C G Am"))) else {
            return Ok(());
        };
        let is_xml = |file: &[u8]| roxmltree::Document::parse(&made::document(daw, file)).is_ok();
        if daw != Daw::FlStudio && is_xml(&damaged) {
            let names = |file: &[u8]| Vec::from_iter(made::markers(daw, file).into_iter().map(|it| it.1));
            let (before, after) = (names(&damaged), names(&copy));
            prop_assert!(before.iter().all(|name| name.starts_with('♪') || after.contains(name)));
            let ours = after.iter().filter(|name| ["♪ C", "♪ G", "♪ Am"].contains(&name.as_str()));
            prop_assert_eq!(ours.count(), saved.written);
        }
        let again = save(&open(daw, &copy).unwrap(), &chart("C G Am")).unwrap().1;
        prop_assert_eq!(again, copy);
    }
}
