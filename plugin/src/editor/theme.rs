//! Every colour, font and measure of the editor, by name.

use std::sync::Arc;

use concord_core::chord::Label;
use concord_core::sheet::fonts::{ACCIDENTALS, BOLD, MEDIUM};
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, TextStyle, Theme, Vec2, vec2,
};

pub const BACKDROP: Color32 = Color32::from_rgb(13, 15, 20);
pub const CARD: Color32 = Color32::from_rgb(23, 26, 34);
/// The sunken ground of the timeline and of text fields.
pub const WELL: Color32 = Color32::from_rgb(17, 19, 26);
pub const MENU: Color32 = Color32::from_rgb(30, 34, 44);
pub const CONTROL: Color32 = Color32::from_rgb(38, 43, 56);
pub const CONTROL_HOVERED: Color32 = Color32::from_rgb(52, 58, 75);
pub const HAIRLINE: Color32 = Color32::from_rgb(35, 39, 51);
pub const BEAT_LINE: Color32 = Color32::from_rgb(26, 29, 38);
pub const BAR_LINE: Color32 = Color32::from_rgb(54, 60, 77);

pub const TEXT: Color32 = Color32::from_rgb(236, 239, 246);
pub const TEXT_MUTED: Color32 = Color32::from_rgb(154, 162, 181);
pub const TEXT_FAINT: Color32 = Color32::from_rgb(116, 124, 145);
pub const TEXT_ON_COLOUR: Color32 = BACKDROP;

pub const ACCENT: Color32 = Color32::from_rgb(110, 226, 200);
pub const WARNING: Color32 = Color32::from_rgb(247, 190, 96);
pub const IVORY: Color32 = Color32::from_rgb(66, 72, 90);
pub const EBONY: Color32 = BACKDROP;

pub const DEFAULT_SIZE: Vec2 = vec2(1040.0, 640.0);
pub const SMALLEST_SIZE: Vec2 = vec2(820.0, 520.0);
pub const CARD_RADIUS: f32 = 10.0;
pub const CONTROL_RADIUS: f32 = 6.0;
pub const CONTROL_HEIGHT: f32 = 28.0;
/// Between cards, and round the window.
pub const GAP: f32 = 10.0;
/// Inside a card.
pub const PADDING: f32 = 16.0;

const STRONG: &str = "strong";

pub fn plain(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub fn body() -> FontId {
    plain(13.0)
}

pub fn small() -> FontId {
    plain(11.0)
}

/// The same colour that the chord's marker gets.
pub fn chord_colour(label: Label) -> Color32 {
    let [red, green, blue] = concord_core::export::colour(label);
    Color32::from_rgb(red, green, blue)
}

/// An opaque wash of `colour` over the timeline's ground.
pub fn tint(colour: Color32, strength: f32) -> Color32 {
    WELL.lerp_to_gamma(colour, strength)
}

/// Must come before the first frame: egui has no fonts of its own here.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    // Ctrl and plus belongs to the host.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for text in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text, body());
        }
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.interact_size.y = CONTROL_HEIGHT;
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 300.0;

        let visuals = &mut style.visuals;
        visuals.window_fill = MENU;
        visuals.window_stroke = Stroke::new(1.0, BAR_LINE);
        visuals.menu_corner_radius = CornerRadius::from(CARD_RADIUS);
        visuals.popup_shadow = Shadow {
            offset: [0, 8],
            blur: 24,
            spread: 0,
            color: Color32::from_black_alpha(140),
        };
        visuals.extreme_bg_color = WELL;
        visuals.override_text_color = Some(TEXT);
        visuals.weak_text_color = Some(TEXT_FAINT);
        visuals.selection.bg_fill = tint(ACCENT, 0.35);
        visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
        // A blinking cursor would repaint for ever.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for state in [
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
        ] {
            state.corner_radius = CornerRadius::from(CONTROL_RADIUS);
            state.bg_stroke = Stroke::new(1.0, BAR_LINE);
            state.bg_fill = CONTROL_HOVERED;
            state.expansion = 0.0;
        }
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [
        ("medium", MEDIUM),
        ("bold", BOLD),
        ("accidentals", ACCIDENTALS),
    ] {
        fonts
            .font_data
            .insert(name.into(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, faces) in [
        (FontFamily::Proportional, ["medium", "accidentals"]),
        (FontFamily::Monospace, ["medium", "accidentals"]),
        (FontFamily::Name(STRONG.into()), ["bold", "accidentals"]),
    ] {
        fonts
            .families
            .insert(family, faces.map(String::from).into());
    }
    fonts
}
