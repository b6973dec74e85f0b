//! Chord names set as on a lead sheet: a large root, then a smaller quality and bass.

use std::sync::Arc;

use concord_core::sheet::{split_name, with_accidentals};
use egui::emath::Rot2;
use egui::epaint::TextShape;
use egui::{Color32, Galley, Painter, Pos2, vec2};

use crate::editor::theme;

/// Of Inter, as a share of the font size.
const CAPITAL_HEIGHT: f32 = 0.73;

pub struct Symbol {
    /// Each with the height of its baseline above the root's.
    parts: Vec<(Arc<Galley>, f32)>,
    size: f32,
}

impl Symbol {
    pub fn new(painter: &Painter, name: &str, size: f32) -> Self {
        let (root, quality, bass) = split_name(name);
        // Small type cannot afford as much contrast as large.
        let lesser = (0.6 * size).max(size.min(12.0));
        // A Nashville seventh is raised, or 5 with a 7 would read as 57.
        let (quality, quality_size, lift) = match quality.strip_prefix('^') {
            Some(digits) => (digits, lesser.min(0.7 * size), 0.5 * size * CAPITAL_HEIGHT),
            None => (quality, lesser, 0.0),
        };
        let letter = root.trim_end_matches(['b', '#']);
        let sign_size = lesser.max(0.68 * size);
        let parts = [
            (letter, size, 0.0),
            (
                &root[letter.len()..],
                sign_size,
                (size - sign_size) * CAPITAL_HEIGHT,
            ),
            (quality, quality_size, lift),
            (bass, sign_size, 0.0),
        ]
        .into_iter()
        .filter(|(text, ..)| !text.is_empty())
        .map(|(text, size, lift)| {
            let (text, font) = (with_accidentals(text), theme::strong(size));
            (
                painter.layout_no_wrap(text, font, Color32::PLACEHOLDER),
                lift,
            )
        })
        .collect();
        Self { parts, size }
    }

    /// In the first of `sizes` that is no wider than `width`.
    pub fn fitted(painter: &Painter, name: &str, sizes: &[f32], width: f32) -> Option<Self> {
        sizes
            .iter()
            .map(|size| Self::new(painter, name, *size))
            .find(|it| it.width() <= width)
    }

    pub fn width(&self) -> f32 {
        self.parts.iter().map(|(galley, _)| galley.size().x).sum()
    }

    /// `left_centre` is half way up the root's letter.
    pub fn paint(self, painter: &Painter, left_centre: Pos2, colour: Color32) {
        self.paint_turned(painter, left_centre, 0.0, colour);
    }

    /// Turned clockwise about `left_centre`, by an angle in radians.
    pub fn paint_turned(self, painter: &Painter, left_centre: Pos2, angle: f32, colour: Color32) {
        let mut pen = vec2(0.0, self.size * CAPITAL_HEIGHT / 2.0);
        for (galley, lift) in self.parts {
            let first = galley.rows.iter().flat_map(|row| &row.glyphs).next();
            let (ascent, width) = (first.map_or(0.0, |glyph| glyph.pos.y), galley.size().x);
            let corner = left_centre + Rot2::from_angle(angle) * (pen - vec2(0.0, ascent + lift));
            painter.add(TextShape::new(corner, galley, colour).with_angle(angle));
            pen.x += width;
        }
    }
}
