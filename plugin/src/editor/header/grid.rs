//! Whose tempo and bars are shown, and the menu that chooses and corrects them.

use concord_core::timeline::{Grid, Meter, TempoMap};
use egui::Ui;

use crate::document::{Edit, GridChange};
use crate::editor::bars::bpm;
use crate::editor::scene::Scene;
use crate::editor::widgets::{self, Button, Icon};

pub fn show(ui: &mut Ui, scene: &Scene) {
    let (project, song) = (project(scene), song(scene));
    let in_force = if scene.chart.grid == Grid::Song && song.is_some() {
        Grid::Song
    } else {
        Grid::Project
    };
    let (whose, Some(tempo)) = (match in_force {
        Grid::Project => ("Project", &project),
        Grid::Song => ("Song", &song),
    }) else {
        return;
    };
    let button = ui.add(Button::new(&format!("{whose}: {tempo}")).quiet());
    let button = button.on_hover_text("The bars of the chart, of Snap and of lead sheets.");
    widgets::menu(&button, 270.0, |ui| {
        for (grid, title, tempo, lacking) in [
            (
                Grid::Project,
                "The project's bars",
                &project,
                "not told yet",
            ),
            (
                Grid::Song,
                "The song's own bars",
                &song,
                "no pulse found yet",
            ),
        ] {
            let item = |ui: &mut Ui| {
                widgets::menu_item(
                    ui,
                    title,
                    tempo.as_deref().unwrap_or(lacking),
                    grid == in_force,
                )
            };
            if ui.add_enabled_ui(tempo.is_some(), item).inner {
                scene.set(|settings| settings.grid = grid);
            }
        }
        if in_force == Grid::Song {
            widgets::menu_heading(ui, "If they are wrong");
            ui.horizontal(|ui| corrections(ui, scene));
        }
    });
}

fn corrections(ui: &mut Ui, scene: &Scene) {
    for (button, change) in [
        (Button::new("Half tempo"), GridChange::Halve),
        (Button::new("Double tempo"), GridChange::Double),
        (
            Button::icon_only(Icon::Left, "Bar lines a beat earlier"),
            GridChange::MoveBarLine(-1),
        ),
        (
            Button::icon_only(Icon::Right, "Bar lines a beat later"),
            GridChange::MoveBarLine(1),
        ),
    ] {
        if ui.add(button).clicked() {
            scene.edit(Edit::Grid(change));
        }
    }
}

/// A stopped host is believed before what was learnt while it played.
fn project(scene: &Scene) -> Option<String> {
    let seconds = scene.playhead_seconds();
    let learnt = |map: &TempoMap| (map.bpm_at(seconds), map.bar_at(map.beats_at(seconds)).meter);
    let told = scene.document.now.resting.map(|it| (it.bpm, it.meter));
    told.or(scene.document.timeline().tempo.as_ref().map(learnt))
        .map(words)
}

fn song(scene: &Scene) -> Option<String> {
    let timeline = scene.document.timeline();
    let (map, seconds) = timeline.song_grid.as_ref().zip(timeline.extent())?;
    Some(words((
        map.typical_bpm(seconds.clone()),
        map.typical_meter(seconds),
    )))
}

fn words((tempo, meter): (f64, Meter)) -> String {
    format!("{} BPM · {meter}", bpm(tempo))
}
