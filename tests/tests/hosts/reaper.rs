//! Writing markers from both formats, into a mock of REAPER.

use std::sync::Arc;

use concord_plugin::document::{MarkerKind, Notice};
use concord_tests::music::OTHER_PROGRESSION;
use concord_tests::reaper::{Marker, Project, undoing, withhold};
use concord_tests::{eventually, vst3};

use crate::support::*;

struct Track {
    idle: Box<dyn FnMut()>,
    shared: Arc<Remote>,
}

impl Track {
    /// Presses the button from another thread, as the editor does on Linux.
    fn write(&mut self, kind: MarkerKind) -> Notice {
        std::thread::scope(|scope| {
            scope
                .spawn(|| self.shared.write_markers(kind))
                .join()
                .unwrap()
        });
        eventually("an outcome", || {
            (self.idle)();
            !self.shared.notices().is_empty()
        });
        let outcome = self.shared.notices().remove(0);
        self.shared.dismiss(&outcome);
        outcome
    }
}

type Insert = fn(&Arc<Project>, &[Voicing]) -> Track;

fn clap(project: &Arc<Project>, chords: &[Voicing]) -> Track {
    let (mut host, shared) = Host::linked(RATE, Some(project.clone()));
    write_in(&shared, &bars(chords, 0.0));
    Track {
        idle: Box::new(move || host.idle()),
        shared,
    }
}

fn vst3(project: &Arc<Project>, chords: &[Voicing]) -> Track {
    let (host, shared) = vst3::Host::linked(project.clone());
    assert_eq!(shared.host_name(), "REAPER");
    write_in(&shared, &bars(chords, 0.0));
    Track {
        idle: Box::new(move || host.idle()),
        shared,
    }
}

fn in_both_formats(test: impl Fn(Insert, &Arc<Project>)) {
    for insert in [clap, vst3] {
        let project = Project::new();
        test(insert, &project);
        let ruler = project.ruler();
        assert_eq!((&ruler.faults[..], ruler.open_undo_blocks), (&[][..], 0));
    }
}

fn names(project: &Project) -> Vec<String> {
    project
        .ruler()
        .markers
        .iter()
        .map(|marker| marker.name.clone())
        .collect()
}

#[test]
fn markers_are_named_coloured_placed_and_one_undo_step() {
    in_both_formats(|insert, project| {
        let mut track = insert(project, &PROGRESSION);
        assert!(track.shared.has_reaper());
        assert_eq!(track.write(MarkerKind::Markers), Notice::MarkersWritten(4));
        assert_eq!(names(project), ["C", "G/B", "Am", "F"]);
        let ruler = project.ruler();
        assert_eq!(ruler.undo_steps, [("Write chord markers".into(), 8)]);
        for (marker, (start, label)) in ruler.markers.iter().zip(bars(&PROGRESSION, 0.0)) {
            let [red, green, blue] = concord_core::export::colour(label);
            assert_eq!((marker.start, marker.is_region), (start, false));
            assert_eq!(marker.colour.to_le_bytes(), [red, green, blue, 1]);
        }
    });
}

#[test]
fn writing_again_replaces_ours_even_after_a_reload_and_as_regions() {
    in_both_formats(|insert, project| {
        let mut track = insert(project, &PROGRESSION);
        track.write(MarkerKind::Markers);
        let mut reopened = insert(project, &[]);
        reopened.shared.load(&track.shared.save());
        reopened.shared.correct(4.0..6.0, label("E:min7"));
        reopened.write(MarkerKind::Regions);
        assert_eq!(names(project), ["C", "G/B", "Em7", "F"]);
        assert!(
            project
                .ruler()
                .markers
                .iter()
                .all(|region| region.is_region && region.end == region.start + 2.0)
        );
    });
}

#[test]
fn the_users_markers_stay_even_among_our_numbers() {
    in_both_formats(|insert, project| {
        let verse = Marker {
            id: 1,
            is_region: false,
            start: 1.0,
            end: 0.0,
            name: "Verse".into(),
            colour: 0,
        };
        project.ruler().markers.push(verse.clone());
        let mut track = insert(project, &PROGRESSION);
        track.write(MarkerKind::Markers);
        // Recoloured, the second chord's marker is the user's, and its number is taken.
        project.ruler().markers[2].colour = 0x100_0001;
        let kept = project.ruler().markers[2].clone();
        track.write(MarkerKind::Markers);
        track.write(MarkerKind::Markers);
        assert_eq!(names(project), ["C", "Verse", "G/B", "G/B", "Am", "F"]);
        let ruler = project.ruler();
        assert!(ruler.markers.contains(&verse) && ruler.markers.contains(&kept));
    });
}

#[test]
fn instances_keep_to_their_own_markers_and_projects() {
    in_both_formats(|insert, project| {
        let other_project = Project::new();
        let mut tracks = [
            insert(project, &PROGRESSION[..1]),
            insert(project, &OTHER_PROGRESSION[..1]),
            insert(&other_project, &PROGRESSION[2..3]),
        ];
        for index in [0, 1, 2, 0, 1] {
            tracks[index].write(MarkerKind::Markers);
        }
        assert_eq!(
            (names(project), names(&other_project)),
            (vec!["C".into(), "E".into()], vec!["Am".into()])
        );
    });
}

#[test]
fn an_empty_timeline_or_a_missing_function_changes_nothing_and_says_why() {
    in_both_formats(|insert, project| {
        assert!(
            insert(project, &[])
                .write(MarkerKind::Markers)
                .to_string()
                .contains("no chords")
        );
        withhold(c"DeleteProjectMarker");
        assert!(
            insert(project, &PROGRESSION)
                .write(MarkerKind::Markers)
                .to_string()
                .contains("DeleteProjectMarker")
        );
        withhold(c"");
        let ruler = project.ruler();
        assert!(ruler.markers.is_empty() && ruler.undo_steps.is_empty());
    });
}

#[test]
fn a_reaper_that_hides_the_project_is_not_written_to() {
    withhold(c"clap_get_reaper_context");
    let outcome = clap(&Project::new(), &PROGRESSION).write(MarkerKind::Markers);
    withhold(c"");
    assert!(outcome.to_string().contains("which project"), "{outcome}");
}

#[test]
fn other_hosts_are_not_taken_for_reaper() {
    let (_host, shared) = Host::linked(RATE, None);
    assert_eq!(
        (shared.host_name().as_str(), shared.has_reaper()),
        ("Test host", false)
    );
    shared.write_markers(MarkerKind::Markers);
    assert!(matches!(shared.notices()[..], [Notice::MarkersFailed(_)]));
}

#[test]
fn markers_are_not_doubled_after_earlier_state_is_loaded_or_by_a_fresh_instance() {
    in_both_formats(|insert, project| {
        let mut track = insert(project, &PROGRESSION);
        let earlier = track.shared.save();
        track.write(MarkerKind::Markers);
        track.shared.load(&earlier);
        track.write(MarkerKind::Markers);
        assert_eq!(names(project), ["C", "G/B", "Am", "F"]);
        drop(track);
        insert(project, &OTHER_PROGRESSION).write(MarkerKind::Markers);
        assert_eq!(names(project), ["E", "Dm"]);
    });
}

#[test]
fn a_change_marks_the_project_without_the_call_that_makes_an_undo_step() {
    let project = Project::new();
    let (mut host, shared) = Host::linked(RATE, Some(project.clone()));
    shared.correct(0.0..1.0, label("D"));
    eventually("the project is marked", || {
        assert!(!host.take_dirty());
        project.ruler().dirty_marks > 0
    });
}

#[test]
fn reapers_undo_takes_back_no_chords_but_brings_back_a_deleted_instance() {
    let project = Project::new();
    let (mut host, shared) = Host::linked(RATE, Some(project.clone()));
    write_in(&shared, &bars(&PROGRESSION, 0.0));
    let earlier = host.save();
    shared.correct(0.0..2.0, label("D"));
    assert!(undoing(|| host.restore(&earlier)));
    assert_eq!(shared.chart().entries[0].label, label("D"));
    assert!(shared.can_undo());

    let (mut revived, _) = Host::linked(RATE, Some(project));
    assert!(undoing(|| revived.restore(&earlier)));
    assert_heard(&revived.chart(), &bars(&PROGRESSION, 0.0));
    // A preset is no undo.
    assert!(host.restore(&earlier));
    assert_heard(&shared.chart(), &bars(&PROGRESSION, 0.0));
}
