//! The menu that sets a key, for everything or for a part, and transposes.

use std::ops::Range;

use concord_core::chord::Key;
use egui::Ui;

use super::scene::Scene;
use super::selection::Selection;
use super::widgets::{self, Button, with_accidentals};
use crate::document::{ALWAYS, Edit};

const WIDTH: f32 = 6.0 * 47.0 - 3.0;

#[derive(Default)]
pub struct KeyMenu {
    /// The title of the part that the user chose, while the menu is open.
    part: Option<&'static str>,
}

/// The time whose key is shown.
fn focus(scene: &Scene, selection: &Selection) -> f64 {
    let selected = selection.range().map(|it| it.start.midpoint(it.end));
    (selected.or(selection.point())).unwrap_or(scene.playhead_seconds())
}

/// The place in the chart's keys of the one in force.
fn index_at(scene: &Scene, seconds: f64) -> usize {
    let begun = scene.chart.keys.partition_point(|it| it.start <= seconds);
    begun.saturating_sub(1)
}

pub fn caption(scene: &Scene, selection: &Selection) -> String {
    let in_force = scene
        .chart
        .keys
        .get(index_at(scene, focus(scene, selection)));
    let is_set = scene.settings.key.is_some() || in_force.is_some_and(|it| it.set);
    let caption = if is_set { "Key" } else { "Key · auto" };
    match scene.settings.transpose {
        0 => caption.into(),
        semitones => format!("{caption} · {}", signed(semitones.into())),
    }
}

impl KeyMenu {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, selection: &Selection) {
        let seconds = focus(scene, selection);
        let in_force = scene.chart.key.map(|_| scene.chart.key_at(seconds));
        let button = widgets::dropdown(ui, "Key", &in_force.map_or("Not yet known".into(), title));
        if button.clicked() {
            self.part = None;
        }
        widgets::menu(&button, WIDTH, |ui| {
            let part = self.choose_part(ui, parts(scene, selection, seconds));
            if let Some(key) = choose_key(ui, in_force) {
                let key = key.map(|key| scene.settings.key_as_heard(key));
                if part == ALWAYS {
                    scene.set(|settings| settings.key = key);
                    scene.edit(Edit::SetKey(ALWAYS, None));
                } else {
                    scene.edit(Edit::SetKey(part, key));
                }
            }
            let mut semitones = scene.settings.transpose.into();
            let tooltip = "In semitones. It changes the names, the key and the MIDI notes.";
            if widgets::stepper(ui, "Transpose", tooltip, &mut semitones, -12..=12, signed) {
                scene.set(|settings| settings.transpose = semitones as i8);
            }
        });
    }

    fn choose_part(&mut self, ui: &mut Ui, parts: Vec<(&'static str, Range<f64>)>) -> Range<f64> {
        let chosen = parts
            .iter()
            .position(|(title, _)| Some(*title) == self.part)
            .unwrap_or(0);
        if parts.len() > 1 {
            ui.horizontal(|ui| {
                for (at, (title, _)) in parts.iter().enumerate() {
                    if ui
                        .add(Button::new(title).quiet().selected(at == chosen))
                        .clicked()
                    {
                        self.part = Some(title);
                    }
                }
            });
        }
        parts[chosen].1.clone()
    }
}

/// What a key can be set for, the likeliest first.
fn parts(scene: &Scene, selection: &Selection, seconds: f64) -> Vec<(&'static str, Range<f64>)> {
    let (keys, at) = (&scene.chart.keys, index_at(scene, seconds));
    let end = keys.get(at + 1).map_or(ALWAYS.end, |next| next.start);
    let section = (keys.len() > 1).then(|| {
        (if at == 0 {
            ALWAYS.start
        } else {
            keys[at].start
        })..end
    });
    let onward = selection.chord(scene.chart).map(|entry| entry.start..end);
    [
        ("Selection", selection.range()),
        ("This key", section),
        ("Everywhere", Some(ALWAYS)),
        ("From here", onward),
    ]
    .into_iter()
    .filter_map(|(title, part)| Some((title, part?)))
    .collect()
}

/// Within, `None` asks for detection.
fn choose_key(ui: &mut Ui, in_force: Option<Key>) -> Option<Option<Key>> {
    let mut chosen = widgets::menu_item(ui, "Detect from the chords", "", false).then_some(None);
    let keys: Vec<Key> = Key::all().collect();
    for (mode, keys) in ["Major", "Minor"].into_iter().zip(keys.chunks(12)) {
        widgets::menu_heading(ui, mode);
        ui.horizontal_wrapped(|ui| {
            for key in keys {
                let name = with_accidentals(&key.to_string());
                if ui
                    .add(
                        Button::new(&name)
                            .width(44.0)
                            .selected(in_force == Some(*key)),
                    )
                    .clicked()
                {
                    chosen = Some(Some(*key));
                    ui.close();
                }
            }
        });
    }
    chosen
}

pub fn title(key: Key) -> String {
    let mode = if key.minor { "minor" } else { "major" };
    format!(
        "{} {mode}",
        with_accidentals(key.to_string().trim_end_matches('m'))
    )
}

fn signed(semitones: i32) -> String {
    match semitones {
        0 => "0".into(),
        _ => format!("{semitones:+}").replace('-', "−"),
    }
}
