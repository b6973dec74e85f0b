//! The plugin's window.

use std::sync::Arc;

use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use crate::shared::Shared;

pub type Editor = EguiEditor<App>;

pub struct App(Arc<Shared>);

impl NiceEguiApp for App {
    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut Frame) {
        ui.label(self.0.live().label.to_string());
    }
}

/// Called once for each instance, before the host loads any state into it.
pub fn create(shared: Arc<Shared>) -> Option<Editor> {
    let window = EguiEditorState::from_size(LogicalSize::new(900.0, 560.0), 1.0);
    let notifier = RepaintNotifier::new();
    let (watched, repaint) = (window.clone(), notifier.clone());
    shared.connect_editor(move || watched.is_open(), move || repaint.request_repaint());
    create_egui_editor(window, notifier, EguiNiceSettings::new(), App(shared))
}
