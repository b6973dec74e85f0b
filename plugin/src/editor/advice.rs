//! The one line above the chords that says what needs the user's word, with the means to give it.

use concord_core::timeline::{Grid, Misfit};
use egui::{Color32, Rect, Sense, Ui, vec2};

use super::bars::{Bars, bpm};
use super::messages::Messages;
use super::scene::Scene;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::{ALWAYS, Command, Edit, FileStage, OpenFile, Preference};

#[derive(Default)]
pub struct Advice {
    typed_bar: String,
    /// How many there were when the user waved them away. Their marks stay.
    known_strays: usize,
    known_silences: usize,
}

impl Advice {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, messages: &Messages) {
        let (document, chart) = (scene.document, scene.chart);
        self.known_strays = self.known_strays.min(chart.strays.len());
        self.known_silences = self.known_silences.min(chart.silent.len());
        let is_news = |misfit: &Misfit| {
            chart.grid == Grid::Project && document.preferences.known_misfit != Some(tempos(misfit))
        };
        // Controls first, from the right, so that the words get what room is left.
        let row = &mut widgets::row_from_right(ui, rect);
        let (text, colour) = if let Some(file) = &document.file {
            (self.file(row, scene, file, messages), theme::TEXT)
        } else if let Some(earlier) = document.earlier_bpm {
            (tempo_change(row, scene, earlier), theme::WARNING)
        } else if chart.strays.len() > self.known_strays {
            (self.strays(row, scene), theme::WARNING)
        } else if chart.silent.len() > self.known_silences {
            (self.silences(row, scene), theme::WARNING)
        } else if let Some(misfit) = document.misfit().filter(is_news) {
            (misfits(row, scene, &misfit), theme::WARNING)
        } else {
            return;
        };
        widgets::line(row, &text, theme::plain(12.0), colour);
    }

    fn file(&mut self, ui: &mut Ui, scene: &Scene, file: &OpenFile, messages: &Messages) -> String {
        if let FileStage::Reading(share) = file.stage {
            if ui.add(Button::new("Cancel")).clicked() {
                scene.send(Command::CloseFile);
            }
            progress(ui, share, theme::ACCENT);
            return format!("Listening to {}", file.name());
        }
        if dismissed(ui, "Leave it there") {
            scene.send(Command::CloseFile);
        }
        let bars = Bars(scene.document.timeline().tempo.as_ref());
        if widgets::text_field(ui, "At bar…", &mut self.typed_bar, 68.0) {
            match bars.start_of(&std::mem::take(&mut self.typed_bar)) {
                Ok(at) => scene.send(Command::PlaceFile(at)),
                Err(why) => messages.warn(why),
            }
        }
        if offer(
            ui,
            "At the playhead",
            "Put the start of the file there instead.",
        ) {
            scene.send(Command::PlaceFile(scene.playhead_seconds()));
        }
        match scene.project_bar(file.at) {
            Some(bar) => format!("{} starts in {bar}.", file.name()),
            None => format!("{} starts at {:.1} s.", file.name(), file.at),
        }
    }

    fn strays(&mut self, ui: &mut Ui, scene: &Scene) -> String {
        let count = scene.chart.strays.len();
        if dismissed(ui, "Decide later") {
            self.known_strays = count;
        }
        if offer(ui, "Drop", "Forget every correction that is marked.") {
            scene.edit(Edit::DropStrays(ALWAYS));
        }
        if offer(
            ui,
            "Apply",
            "Apply them where they are, to the music that is there now.",
        ) {
            scene.edit(Edit::KeepStrays(ALWAYS));
        }
        match count {
            1 => "1 correction has lost its music.".into(),
            _ => format!("{count} corrections have lost their music."),
        }
    }

    fn silences(&mut self, ui: &mut Ui, scene: &Scene) -> String {
        let count = scene.chart.silent.len();
        if dismissed(ui, "Keep the chords") {
            self.known_silences = count;
        }
        if offer(
            ui,
            "Remove",
            "Remove the chords of every passage that is hatched.",
        ) {
            scene.edit(Edit::EraseSilent(ALWAYS));
        }
        match count {
            1 => "The sound has gone from 1 passage.".into(),
            _ => format!("The sound has gone from {count} passages."),
        }
    }
}

fn tempo_change(ui: &mut Ui, scene: &Scene, earlier: f64) -> String {
    if dismissed(ui, "Keep the chords at their times") {
        scene.send(Command::KeepOnBars(false));
    }
    if offer(
        ui,
        "Keep chords on their bars",
        "For music that follows the tempo, such as MIDI or stretched audio.",
    ) {
        scene.send(Command::KeepOnBars(true));
    }
    format!("The tempo was {} BPM.", bpm(earlier))
}

fn misfits(ui: &mut Ui, scene: &Scene, misfit: &Misfit) -> String {
    if dismissed(ui, "Keep the project's bars") {
        scene.prefer(Preference::KnownMisfit(tempos(misfit)));
    }
    if offer(
        ui,
        "Use the song's bars",
        "For the chart, Snap and lead sheets. Markers still land on time in the project.",
    ) {
        scene.set(|settings| settings.grid = Grid::Song);
    }
    format!("{misfit}.")
}

fn tempos(misfit: &Misfit) -> (u32, u32) {
    (
        misfit.song_bpm.round() as u32,
        misfit.project_bpm.round() as u32,
    )
}

fn offer(ui: &mut Ui, title: &str, tooltip: &str) -> bool {
    ui.add(Button::new(title)).on_hover_text(tooltip).clicked()
}

fn dismissed(ui: &mut Ui, title: &str) -> bool {
    ui.add(Button::icon_only(Icon::Close, title)).clicked()
}

fn progress(ui: &mut Ui, share: f32, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(110.0, 4.0), Sense::hover());
    widgets::meter(ui.painter(), rect, share, colour);
}
