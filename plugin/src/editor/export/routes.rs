//! The shortest way into each host, and the words for each format.

use concord_core::export::Format;
use concord_core::project::Daw;
use concord_core::sheet::Paper;

use crate::document::MarkerKind;
use crate::editor::scene::HostApp;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    WriteMarkers(MarkerKind),
    DragMidi,
    Save(Format),
    /// Saves a PDF.
    Print(Paper),
    /// Puts markers in a copy of a project.
    Mark(Daw),
    Copy(Format),
}

pub struct Route {
    pub action: Action,
    /// What to do in the host, in one line.
    pub steps: &'static str,
}

/// These refuse a MIDI file on a track that is there already.
const TAKES_MIDI_BELOW_TRACKS: &[&str] = &["qtractor"];

/// Each by a part of the name that the host gives itself.
const ROUTES: [(&[&str], Action, &str); 10] = [
    (
        &["reaper"],
        Action::Save(Format::ReaperCsv),
        "Set the ruler to Minutes:Seconds, then Region/Marker Manager › Import.",
    ),
    (
        &["ardour", "mixbus"],
        Action::Save(Format::Audacity),
        "Then run Concord's Lua action in Ardour and pick the file.",
    ),
    (
        &["cubase", "nuendo"],
        Action::Save(Format::Midi),
        "Then File › Import › MIDI File, with Import Markers on in the preferences.",
    ),
    (
        &["studio one", "studio pro"],
        Action::DragMidi,
        "Drop it at bar 1, then right-click the part › Extract to Chord Track.",
    ),
    (
        &["bitwig"],
        Action::Mark(Daw::Dawproject),
        "File › Export DAWproject, pick it here, then open the copy beside it.",
    ),
    (
        &["fl studio", "fruity"],
        Action::Mark(Daw::FlStudio),
        "Save the project, pick it here, then open the copy beside it.",
    ),
    (
        &["ableton", "live"],
        Action::Mark(Daw::Live),
        "Save the set, pick it here, then open the copy beside it.",
    ),
    (
        // On Apple silicon an Audio Unit is told the name of a helper process.
        &["logic", "clap-as-au"],
        Action::Save(Format::WavCues),
        "Put it at the start, then Navigate › Other › Import Marker from Audio File.",
    ),
    (
        &["audacity"],
        Action::Save(Format::Audacity),
        "Then File › Import › Labels.",
    ),
    (
        TAKES_MIDI_BELOW_TRACKS,
        Action::DragMidi,
        "Drop it below the last track, at bar 1.",
    ),
];

pub fn best(host: &HostApp) -> Route {
    if host.takes_markers {
        return Route {
            action: Action::WriteMarkers(MarkerKind::Markers),
            steps: "One undo step. Writing again replaces Concord's markers, never yours.",
        };
    }

    ROUTES
        .iter()
        .find(|(names, ..)| host.is_one_of(names))
        .map_or(
            Route {
                action: Action::DragMidi,
                steps: "Drop it on a MIDI track at bar 1.",
            },
            |&(_, action, steps)| Route { action, steps },
        )
}

/// While a range is selected.
pub fn for_clip(host: &HostApp) -> Route {
    Route {
        action: Action::DragMidi,
        steps: if host.is_one_of(TAKES_MIDI_BELOW_TRACKS) {
            "Only the selection. Drop it below the last track, on any bar."
        } else {
            "Only the selection. Drop it on any bar."
        },
    }
}

/// The formats of the menu, each with its title and who reads it.
pub const FOR_DAWS: [(Format, &str, &str); 6] = [
    (Format::Midi, "MIDI file", "notes and markers"),
    (Format::ReaperCsv, "Marker list", "REAPER"),
    (Format::Audacity, "Labels", "Ardour, Audacity"),
    (Format::Dawproject, "DAWproject", "Bitwig, Studio One"),
    (Format::WavCues, "WAV with cues", "Logic"),
    (Format::FlScript, "Piano-roll script", "FL Studio"),
];
pub const SHEETS: [(Format, &str, &str); 3] = [
    (Format::MusicXml, "MusicXML", "notation programs"),
    (Format::ChordPro, "ChordPro", "songbook apps"),
    (Format::Chart, "Chord chart", "plain text"),
];
pub const DATA: [(Format, &str, &str); 3] = [
    (Format::Lab, "Harte labels", ".lab"),
    (Format::Jams, "JAMS", ".jams"),
    (Format::Json, "JSON", ".json"),
];

pub fn title(format: Format) -> &'static str {
    FOR_DAWS
        .iter()
        .find(|(listed, ..)| *listed == format)
        .map_or(format.name(), |(_, title, _)| title)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_gets_its_route() {
        let best = |name: &str, takes_markers| {
            best(&HostApp {
                name: name.into(),
                takes_markers,
            })
        };
        assert_eq!(
            best("REAPER", true).action,
            Action::WriteMarkers(MarkerKind::Markers)
        );
        for (host, action) in [
            ("REAPER", Action::Save(Format::ReaperCsv)),
            ("Ardour", Action::Save(Format::Audacity)),
            ("Cubase Pro", Action::Save(Format::Midi)),
            ("Bitwig Studio", Action::Mark(Daw::Dawproject)),
            ("FL Studio", Action::Mark(Daw::FlStudio)),
            (
                "AUHostingService (CLAP-as-AU)",
                Action::Save(Format::WavCues),
            ),
            ("Studio One", Action::DragMidi),
            ("Ableton Live 12 Suite", Action::Mark(Daw::Live)),
            ("", Action::DragMidi),
        ] {
            assert_eq!(best(host, false).action, action, "{host}");
        }
    }
}
