//! Every way out, in two columns, so that the smallest window holds them.

use concord_core::export::Format;
use concord_core::project::Daw;
use concord_core::sheet::Paper;
use egui::Ui;

use super::routes::{self, Action};
use crate::document::MarkerKind;
use crate::editor::widgets;

pub const WIDTH: f32 = 500.0;

pub fn show(ui: &mut Ui, takes_markers: bool) -> Option<Action> {
    let save = |(format, title, reader)| (Action::Save(format), title, reader);
    let regions = (
        Action::WriteMarkers(MarkerKind::Regions),
        "Write regions",
        "REAPER",
    );
    let for_daws = takes_markers
        .then_some(regions)
        .into_iter()
        .chain(routes::FOR_DAWS.map(save));
    let projects = [
        (Action::Mark(Daw::Live), "Live set", ".als"),
        (Action::Mark(Daw::FlStudio), "FL Studio project", ".flp"),
        (
            Action::Mark(Daw::Dawproject),
            "Exported DAWproject",
            "Bitwig",
        ),
    ];
    let pdfs = [
        (Action::Print(Paper::A4), "PDF, A4", "to print"),
        (Action::Print(Paper::Letter), "PDF, Letter", "to print"),
    ];
    let clipboard = [
        (Action::Copy(Format::Chart), "Copy chord chart", ""),
        (Action::Copy(Format::Audacity), "Copy labels", ""),
    ];
    ui.columns(2, |columns| {
        [
            section(&mut columns[0], "For a DAW", for_daws),
            section(&mut columns[0], "Markers in a copy of your", projects),
            section(
                &mut columns[1],
                "Lead sheet",
                pdfs.into_iter().chain(routes::SHEETS.map(save)),
            ),
            section(&mut columns[1], "Data", routes::DATA.map(save)),
            section(&mut columns[1], "Clipboard", clipboard),
        ]
        .into_iter()
        .flatten()
        .next()
    })
}

type Item = (Action, &'static str, &'static str);

fn section(ui: &mut Ui, heading: &str, items: impl IntoIterator<Item = Item>) -> Option<Action> {
    widgets::menu_heading(ui, heading);
    let mut chosen = None;
    for (action, title, note) in items {
        if widgets::menu_item(ui, title, note, false) {
            chosen = Some(action);
        }
    }
    chosen
}
