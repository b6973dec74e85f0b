//! The menu that chooses a model file in place of the shipped one.

use std::path::PathBuf;

use egui::Ui;

use crate::document::{Command, Preference};
use crate::editor::dialogs::{Answer, Dialogs, Question};
use crate::editor::messages::Messages;
use crate::editor::scene::Scene;
use crate::editor::widgets::{self, Button};

const NO_DIALOG: &str =
    "This desktop has no file dialog. Paste the file's path into the Model menu.";

pub fn show(
    ui: &mut Ui,
    typed: &mut String,
    scene: &Scene,
    dialogs: &Dialogs,
    messages: &Messages,
) {
    let chosen = &scene.document.preferences.model_path;
    let button = ui.add(Button::new("Model").quiet().selected(chosen.is_some()));
    widgets::menu(&button, 260.0, |ui| {
        widgets::menu_heading(ui, "Model for the next pass");
        if widgets::menu_item(ui, "Shipped model", "", chosen.is_none()) {
            scene.prefer(Preference::Model(None));
        }
        if let Some(path) = &chosen {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if widgets::menu_item(ui, &name, "", true) {
                scene.prefer(Preference::Model(Some(path.clone())));
            }
        }
        if widgets::menu_item(ui, "Choose a file…", ".safetensors", false) {
            let (commands, reply) = (scene.commands.clone(), messages.clone());
            dialogs.ask(Question::Model, messages, move |answer| match answer {
                Answer::Chosen(path) => {
                    commands.send(Command::Prefer(Preference::Model(Some(path))))
                }
                Answer::Cancelled => {}
                Answer::NoDialog => reply.warn(NO_DIALOG),
            });
        }
        if widgets::text_field(ui, "or paste its path", typed, 260.0) && !typed.trim().is_empty() {
            // Windows copies a path with quotes round it.
            let path = PathBuf::from(typed.trim().trim_matches('"'));
            scene.prefer(Preference::Model(Some(path)));
            typed.clear();
            ui.close();
        }
    });
}
