//! The shortest way into each host, and the words for each format.

use concord_core::export::Format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    WriteMarkers,
    DragMidi,
    Save(Format),
}

pub struct Route {
    pub action: Action,
    /// What to do in the host, in one line.
    pub steps: &'static str,
}

/// Each by a part of the name that the host gives itself.
const ROUTES: [(&[&str], Action, &str); 7] = [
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
        Action::Save(Format::Dawproject),
        "Then File › Open: the markers come as a new project.",
    ),
    (
        &["fl studio", "fruity"],
        Action::Save(Format::Midi),
        "Then File › Import › MIDI file, with Realign events off.",
    ),
    (
        &["audacity"],
        Action::Save(Format::Audacity),
        "Then File › Import › Labels.",
    ),
];

pub fn best(host_name: &str, reaper_available: bool) -> Route {
    if reaper_available {
        return Route {
            action: Action::WriteMarkers,
            steps: "One undo step. Writing again replaces Concord's markers, never yours.",
        };
    }
    let host_name = host_name.to_lowercase();
    ROUTES
        .iter()
        .find(|(names, ..)| names.iter().any(|name| host_name.contains(name)))
        .map_or(
            Route {
                action: Action::DragMidi,
                steps: "Drop it on a MIDI track at bar 1.",
            },
            |&(_, action, steps)| Route { action, steps },
        )
}

/// The formats of the menu, each with its title and who reads it.
pub const FILES: [(Format, &str, &str); 9] = [
    (Format::Midi, "MIDI file", "notes and markers"),
    (Format::ReaperCsv, "Marker list", "REAPER"),
    (Format::Audacity, "Labels", "Ardour, Audacity"),
    (Format::Dawproject, "DAWproject", "Bitwig, Studio One"),
    (Format::WavCues, "WAV with cues", "Logic"),
    (Format::Chart, "Chord chart", "plain text"),
    (Format::Lab, "Harte labels", ".lab"),
    (Format::Jams, "JAMS", ".jams"),
    (Format::Json, "JSON", ".json"),
];

pub const CLIPBOARD: [(Format, &str); 2] = [
    (Format::Chart, "Copy chord chart"),
    (Format::Audacity, "Copy labels"),
];

pub fn title(format: Format) -> &'static str {
    FILES
        .iter()
        .find(|(listed, ..)| *listed == format)
        .map_or(format.name(), |(_, title, _)| title)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_gets_its_route() {
        assert_eq!(best("REAPER", true).action, Action::WriteMarkers);
        for (host, action) in [
            ("REAPER", Action::Save(Format::ReaperCsv)),
            ("Ardour", Action::Save(Format::Audacity)),
            ("Cubase Pro", Action::Save(Format::Midi)),
            ("Bitwig Studio", Action::Save(Format::Dawproject)),
            ("Studio One", Action::DragMidi),
            ("Ableton Live 12 Suite", Action::DragMidi),
            ("", Action::DragMidi),
        ] {
            assert_eq!(best(host, false).action, action, "{host}");
        }
    }
}
