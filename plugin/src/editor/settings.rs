//! The settings card. Every change shows at once, without playing again.

use concord_core::chord::{Detail, Notation};
use concord_core::decode::DEFAULT_READINESS;
use concord_core::timeline::{Settings, Snap};
use egui::{Align2, Rect, Response, Ui, vec2};

use super::keys::{self, KeyMenu};
use super::scene::Scene;
use super::selection::Selection;
use super::theme::{self, CONTROL_HEIGHT, GAP, PADDING};
use super::widgets;
use crate::document::Command;

const NOTATIONS: [(Notation, &str); 3] = [
    (Notation::Letters, "Letters"),
    (Notation::Roman, "Roman"),
    (Notation::Nashville, "Nashville"),
];
const DETAILS: [(Detail, &str); 3] = [
    (Detail::Triads, "Triads"),
    (Detail::Sevenths, "Sevenths"),
    (Detail::Full, "Full"),
];
const SNAPS: [(Snap, &str); 4] = [
    (Snap::Off, "Off"),
    (Snap::HalfBeat, "Half beat"),
    (Snap::Beat, "Beat"),
    (Snap::Bar, "Bar"),
];
const CAPTION_HEIGHT: f32 = 15.0;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, key_menu: &mut KeyMenu, selection: &Selection) {
    widgets::card(ui.painter(), rect);
    let inner = rect.shrink2(vec2(PADDING, (0.075 * rect.height()).round()));
    let size = vec2((inner.width() - GAP) / 2.0, CAPTION_HEIGHT + CONTROL_HEIGHT);
    let mut cell = |across: f32, down: f32, title: &str| {
        let corner = (inner.min + (inner.size() - size) * vec2(across, down)).round();
        widgets::caption(ui.painter(), corner, Align2::LEFT_TOP, title);
        widgets::row(
            ui,
            Rect::from_min_size(corner, size).with_min_y(corner.y + CAPTION_HEIGHT),
        )
    };

    let mut settings = scene.settings;
    key_menu.show(
        &mut cell(0.0, 0.0, &keys::caption(scene, selection)),
        scene,
        selection,
    );
    let title = match settings.capo {
        0 => "Names".into(),
        fret => format!("Names · capo {fret}"),
    };
    names(&mut cell(1.0, 0.0, &title), &mut settings);
    choice(
        &mut cell(0.0, 0.5, "Detail"),
        "Detail",
        &mut settings.detail,
        &DETAILS,
    );
    let snap = &mut cell(1.0, 0.5, "Snap");
    swallowed(snap, scene.chart.swallowed);
    choice(snap, "Snap", &mut settings.snap, &SNAPS);
    widgets::switch(
        &mut cell(0.0, 1.0, "Bass"),
        "Slash chords",
        &mut settings.slash_chords,
    );
    let changes = &mut cell(1.0, 1.0, "Changes");
    let slider = widgets::slider(
        changes,
        "Changes",
        &mut settings.readiness,
        DEFAULT_READINESS,
    )
    .on_hover_text("Left for fewer, longer chords; right for every passing one.");
    if slider.is_pointer_button_down_on() {
        if settings != scene.settings {
            scene.send(Command::Try(settings));
        }
    } else if settings != scene.settings || slider.drag_stopped() || slider.clicked() {
        scene.send(Command::Set(settings));
    }
}

/// In the caption's line above `ui`.
fn swallowed(ui: &Ui, count: usize) {
    let words = match count {
        0 => return,
        1 => "hides 1 chord".into(),
        _ => format!("hides {count} chords"),
    };
    let at = ui.max_rect().right_top() - vec2(0.0, CAPTION_HEIGHT);
    let (anchor, font) = (Align2::RIGHT_TOP, theme::plain(10.0));
    let rect = ui.painter().text(at, anchor, &words, font, theme::WARNING);
    widgets::describe(ui, rect, &format!("Snap {words}"))
        .on_hover_text("They fill too little of any step. A finer Snap shows them again.");
}

fn names(ui: &mut Ui, settings: &mut Settings) {
    widgets::menu(
        &dropdown(ui, "Names", settings.notation, &NOTATIONS),
        190.0,
        |ui| {
            items(ui, &mut settings.notation, &NOTATIONS);
            let mut fret = settings.capo.into();
            let tooltip = "Names become those of the shapes behind the capo. The key and the MIDI notes stay.";
            let word = |fret: i32| {
                if fret == 0 {
                    "None".into()
                } else {
                    fret.to_string()
                }
            };
            if widgets::stepper(ui, "Capo", tooltip, &mut fret, 0..=11, word) {
                settings.capo = fret as u8;
            }
        },
    );
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, value: &mut T, choices: &[(T, &str)]) {
    let button = dropdown(ui, title, *value, choices);
    widgets::menu(&button, button.rect.width() - 18.0, |ui| {
        items(ui, value, choices)
    });
}

fn dropdown<T: PartialEq>(ui: &mut Ui, title: &str, value: T, choices: &[(T, &str)]) -> Response {
    let shown = choices.iter().find(|(choice, _)| *choice == value);
    widgets::dropdown(ui, title, shown.map_or("", |(_, name)| name))
}

fn items<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) {
    for (choice, name) in choices {
        if widgets::menu_item(ui, name, "", choice == value) {
            *value = *choice;
        }
    }
}
