use egui::accesskit::Role;
use egui::{Color32, Response, Sense, Ui, Widget, WidgetInfo, pos2, vec2};

use super::icon::Icon;
use crate::editor::theme::{self, CONTROL_HEIGHT};

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plain,
    /// No ground until it is hovered.
    Quiet,
    Primary,
}

/// A title, an icon, or both.
pub struct Button<'a> {
    title: &'a str,
    icon: Option<Icon>,
    shows_title: bool,
    look: Look,
    selected: bool,
    width: Option<f32>,
    sense: Sense,
}

impl<'a> Button<'a> {
    pub fn new(title: &'a str) -> Self {
        Self {
            title,
            icon: None,
            shows_title: true,
            look: Look::Plain,
            selected: false,
            width: None,
            sense: Sense::CLICK,
        }
    }

    /// The title becomes its tooltip.
    pub fn icon_only(icon: Icon, title: &'a str) -> Self {
        Self {
            shows_title: false,
            ..Self::new(title).icon(icon).quiet()
        }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self {
            icon: Some(icon),
            ..self
        }
    }

    pub fn quiet(self) -> Self {
        Self {
            look: Look::Quiet,
            ..self
        }
    }

    pub fn primary(self, primary: bool) -> Self {
        Self {
            look: if primary { Look::Primary } else { self.look },
            ..self
        }
    }

    pub fn selected(self, selected: bool) -> Self {
        Self { selected, ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self {
            width: Some(width),
            ..self
        }
    }

    pub fn draggable(self) -> Self {
        Self {
            sense: Sense::CLICK | Sense::DRAG,
            ..self
        }
    }

    /// Ground and ink.
    fn colours(&self, hovered: bool) -> (Color32, Color32) {
        match (self.look, hovered) {
            _ if self.selected => (theme::tint(theme::ACCENT, 0.2), theme::ACCENT),
            (Look::Primary, false) => (theme::ACCENT, theme::TEXT_ON_COLOUR),
            (Look::Primary, true) => (
                theme::ACCENT.lerp_to_gamma(theme::TEXT, 0.4),
                theme::TEXT_ON_COLOUR,
            ),
            (Look::Plain, false) | (Look::Quiet, true) => (theme::CONTROL, theme::TEXT),
            (Look::Plain, true) => (theme::CONTROL_HOVERED, theme::TEXT),
            (Look::Quiet, false) => (Color32::TRANSPARENT, theme::TEXT_MUTED),
        }
    }
}

impl Widget for Button<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let font = if self.look == Look::Primary {
            theme::strong(13.0)
        } else {
            theme::body()
        };
        let title = if self.shows_title { self.title } else { "" };
        let galley = ui
            .painter()
            .layout_no_wrap(title.into(), font, Color32::PLACEHOLDER);
        let (icon_width, margin) = match (self.icon, self.shows_title) {
            (None, _) => (0.0, 11.0),
            (Some(_), true) => (Icon::SIZE + 6.0, 10.0),
            (Some(_), false) => (Icon::SIZE, 6.0),
        };
        let content = icon_width + galley.size().x;
        let size = vec2(self.width.unwrap_or(content + 2.0 * margin), CONTROL_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, self.sense);
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, ui.is_enabled(), self.selected, self.title)
        });

        let (ground, ink) = self.colours(response.hovered());
        let (painter, left) = (ui.painter(), rect.center().x - content / 2.0);
        painter.rect_filled(rect, theme::CONTROL_RADIUS, ground);
        if let Some(icon) = self.icon {
            icon.paint(painter, pos2(left + Icon::SIZE / 2.0, rect.center().y), ink);
        }
        let top = rect.center().y - galley.size().y / 2.0;
        painter.galley(pos2(left + icon_width, top), galley, ink);
        if self.shows_title {
            response
        } else {
            response.on_hover_text(self.title)
        }
    }
}
