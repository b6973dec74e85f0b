//! The settings card. Every change shows at once, without playing again.

use concord_core::chord::{Detail, Key, Notation};
use concord_core::decode::DEFAULT_READINESS;
use concord_core::timeline::Snap;
use egui::{Align2, Rect, Ui, vec2};

use super::scene::Scene;
use super::theme::{CONTROL_HEIGHT, GAP, PADDING};
use super::widgets::{self, Button, with_accidentals};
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

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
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
    let title = if settings.key.is_none() {
        "Key · auto"
    } else {
        "Key"
    };
    key_chooser(
        &mut cell(0.0, 0.0, title),
        &mut settings.key,
        scene.chart.key,
    );
    choice(
        &mut cell(1.0, 0.0, "Names"),
        "Names",
        &mut settings.notation,
        &NOTATIONS,
    );
    choice(
        &mut cell(0.0, 0.5, "Detail"),
        "Detail",
        &mut settings.detail,
        &DETAILS,
    );
    choice(
        &mut cell(1.0, 0.5, "Snap"),
        "Snap",
        &mut settings.snap,
        &SNAPS,
    );
    widgets::switch(
        &mut cell(0.0, 1.0, "Bass"),
        "Slash chords",
        &mut settings.slash_chords,
    );
    let changes = &mut cell(1.0, 1.0, "Changes");
    widgets::slider(
        changes,
        "Changes",
        &mut settings.readiness,
        DEFAULT_READINESS,
    )
    .on_hover_text("Left for fewer, longer chords; right for every passing one.");
    if settings != scene.settings {
        scene.send(Command::Set(settings));
    }
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, value: &mut T, choices: &[(T, &str)]) {
    let shown = choices
        .iter()
        .find(|(choice, _)| choice == value)
        .map_or("", |(_, name)| name);
    let button = widgets::dropdown(ui, title, shown);
    widgets::menu(&button, button.rect.width() - 18.0, |ui| {
        for (choice, name) in choices {
            if widgets::menu_item(ui, name, "", choice == value) {
                *value = *choice;
            }
        }
    });
}

fn key_chooser(ui: &mut Ui, set: &mut Option<Key>, in_use: Option<Key>) {
    let shown = in_use.map_or("Not yet known".into(), |key| {
        let mode = if key.minor { "minor" } else { "major" };
        format!(
            "{} {mode}",
            with_accidentals(key.to_string().trim_end_matches('m'))
        )
    });
    widgets::menu(
        &widgets::dropdown(ui, "Key", &shown),
        6.0 * 47.0 - 3.0,
        |ui| {
            if widgets::menu_item(ui, "Detect from the chords", "", set.is_none()) {
                *set = None;
            }
            let keys: Vec<Key> = Key::all().collect();
            for (mode, keys) in ["Major", "Minor"].into_iter().zip(keys.chunks(12)) {
                widgets::menu_heading(ui, mode);
                ui.horizontal_wrapped(|ui| {
                    for key in keys {
                        let name = with_accidentals(&key.to_string());
                        if ui
                            .add(Button::new(&name).width(44.0).selected(*set == Some(*key)))
                            .clicked()
                        {
                            *set = Some(*key);
                            ui.close();
                        }
                    }
                });
            }
        },
    );
}
