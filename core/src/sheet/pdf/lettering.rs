//! Text of any script as outlines, with its letters joined and in their order of reading.

use super::installed::{self, FontFile};
use crate::sheet::fonts::{self, MISSING};
use harfrust::{Direction, ShapeOptions, ShaperData, ShaperInstance, UnicodeBuffer};
use pdf_writer::Content;
use skrifa::instance::Size;
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::collections::BTreeSet;
use unicode_bidi::ParagraphBidiInfo;

pub struct Lettering {
    /// A character is taken from the first that has it. Ours come last, so that a word keeps one font.
    files: Vec<FontFile>,
}

impl Lettering {
    pub fn new(wanted: BTreeSet<char>) -> Self {
        let mut files = installed::fonts_for(wanted);
        files.extend([fonts::BOLD, fonts::ACCIDENTALS].map(|bytes| FontFile {
            bytes: bytes.into(),
            index: 0,
        }));
        Self { files }
    }

    /// Fills the text at size 1 from the origin, and returns its width.
    pub fn draw(&self, text: &str, page: &mut Content) -> f32 {
        if text.is_empty() {
            return 0.0;
        }
        let fonts = self.files.iter();
        let fonts: Vec<_> = fonts
            .flat_map(|file| FontRef::from_index(&file.bytes, file.index))
            .collect();
        let (levels, runs) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
        let mut width = 0.0;
        for run in runs {
            let leftward = levels[run.start].is_rtl();
            let mut pieces = pieces(&fonts, &text[run]);
            if leftward {
                pieces.reverse();
            }
            for (font, piece) in pieces {
                width = draw_piece(&fonts[font], &piece, leftward, width, page);
            }
        }
        width
    }
}

/// The stretches that one font sets in one script.
fn pieces(fonts: &[FontRef], text: &str) -> Vec<(usize, String)> {
    let has = |character: char| (fonts.iter()).position(|it| it.charmap().map(character).is_some());
    let mut pieces = Vec::<((usize, bool), String)>::new();
    for character in text.chars() {
        // Joiners, marks of direction and selectors show nothing, but change their neighbours.
        let is_unseen = matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{fe00}'..='\u{fe0f}');
        let shown = has(character).map_or(MISSING, |_| character);
        let kind = (has(shown).unwrap_or(0), shown.is_ascii_alphabetic());
        match pieces.last_mut() {
            Some((_, piece)) if is_unseen => piece.push(character),
            Some((last, piece)) if *last == kind => piece.push(shown),
            None if is_unseen => {}
            _ => pieces.push((kind, shown.into())),
        }
    }
    let without_script = |((font, _), piece)| (font, piece);
    pieces.into_iter().map(without_script).collect()
}

/// Returns where it ends.
fn draw_piece(font: &FontRef, text: &str, leftward: bool, left: f32, page: &mut Content) -> f32 {
    let bold = font.axes().location([("wght", 700.0)]);
    let instance = ShaperInstance::from_coords(font, bold.coords().iter().copied());
    let tables = ShaperData::new(font);
    let shaper = tables.shaper(font).instance(Some(&instance)).build();
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(text);
    buffer.set_direction(match leftward {
        true => Direction::RightToLeft,
        false => Direction::LeftToRight,
    });
    buffer.guess_segment_properties();
    let shaped = shaper.shape(buffer, ShapeOptions::new());

    let (unit, mut x) = (1.0 / shaper.units_per_em().max(1) as f32, left);
    for (glyph, place) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
        let [right, up] = [place.x_offset, place.y_offset].map(|it| unit * it as f32);
        if let Some(outline) = font.outline_glyphs().get(GlyphId::new(glyph.glyph_id)) {
            page.save_state()
                .transform([unit, 0.0, 0.0, unit, x + right, up]);
            let mut pen = Pen { page, at: None };
            // A damaged glyph is drawn as far as it goes.
            let _ = outline.draw((Size::unscaled(), &bold), &mut pen);
            if pen.at.is_some() {
                page.fill_nonzero();
            }
            page.restore_state();
        }
        x += unit * place.x_advance as f32;
    }
    x
}

struct Pen<'a> {
    page: &'a mut Content,
    at: Option<(f32, f32)>,
}

impl OutlinePen for Pen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.page.move_to(x, y);
        self.at = Some((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.page.line_to(x, y);
        self.at = Some((x, y));
    }

    /// PDF has only cubic curves.
    fn quad_to(&mut self, via_x: f32, via_y: f32, x: f32, y: f32) {
        let handle = |(x, y): (f32, f32)| ((x + 2.0 * via_x) / 3.0, (y + 2.0 * via_y) / 3.0);
        let (first, second) = (handle(self.at.unwrap_or_default()), handle((x, y)));
        self.curve_to(first.0, first.1, second.0, second.1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.page.cubic_to(x1, y1, x2, y2, x, y);
        self.at = Some((x, y));
    }

    fn close(&mut self) {
        self.page.close_path();
    }
}
