//! Files that are dragged onto the window.

use std::path::{Path, PathBuf};

use concord_core::project::Daw;
use egui::{Align2, Id, LayerId, Order, StrokeKind, Ui};

use super::theme;

pub enum Dropped {
    Audio(PathBuf),
    /// To be marked.
    Project(Daw, PathBuf),
}

impl Dropped {
    /// Anything else is tried as audio, whose reader can best say what is wrong with it.
    fn of(path: &Path) -> Self {
        let is_its = |daw: &Daw| {
            path.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case(daw.extension()))
        };
        match Daw::ALL.iter().copied().find(is_its) {
            Some(daw) => Self::Project(daw, path.into()),
            None => Self::Audio(path.into()),
        }
    }
}

/// Shows what a drop would do, and returns the first file of one. `ours` is the file that was last
/// dragged out, which passes over the window on its way. `place` says where audio would go.
pub fn take(ui: &Ui, ours: Option<&Path>, place: &str) -> Option<Dropped> {
    let foreign = |path: &Path| (ours != Some(path)).then(|| Dropped::of(path));
    let (hovered, dropped) = ui.input(|input| {
        let hovered = input
            .raw
            .hovered_files
            .first()
            .and_then(|it| it.path.as_deref());
        let dropped = input.raw.dropped_files.first().map(|it| it.path());
        (hovered.and_then(foreign), dropped.and_then(foreign))
    });
    if let Some(hovered) = hovered {
        let promise = match hovered {
            Dropped::Audio(_) => format!("Drop to chart it {place}"),
            Dropped::Project(daw, _) => format!("Drop to mark a copy of this {}", daw.title()),
        };
        let painter = ui
            .ctx()
            .layer_painter(LayerId::new(Order::Foreground, Id::unique("drop")));
        let (rect, veil) = (
            ui.max_rect().shrink(4.0),
            theme::BACKDROP.gamma_multiply(0.6),
        );
        painter.rect(
            rect,
            theme::CARD_RADIUS,
            veil,
            (2.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        let galley = painter.layout_no_wrap(promise, theme::strong(20.0), theme::TEXT);
        let words = Align2::CENTER_CENTER.anchor_size(rect.lerp_inside([0.5, 0.25]), galley.size());
        painter.rect_filled(words.expand(16.0), theme::CARD_RADIUS, theme::MENU);
        painter.galley(words.min, galley, theme::TEXT);
    }
    dropped
}
