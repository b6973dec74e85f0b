//! Pages to draw on, in points from the top left corner.

use super::deflate::deflated;
use super::lettering::Lettering;
use super::typeface::Typeface;
use crate::sheet::fonts::{self, MISSING};
use crate::sheet::page::Paper;
use pdf_writer::types::TextRenderingMode;
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};
use std::io::Result;

/// Of a capital letter, as a share of the font's size.
pub const CAPITAL: f32 = 0.73;
const ACCIDENTALS: usize = 2;
/// How far from its ends the handles of a quarter circle lie.
const HANDLE: f32 = 0.5523;

#[derive(Clone, Copy)]
pub struct Type {
    pub bold: bool,
    pub size: f32,
    /// Below 1, the letters are narrower than they were drawn.
    pub stretch: f32,
}

impl Type {
    pub const fn plain(size: f32) -> Self {
        Self {
            bold: false,
            size,
            stretch: 1.0,
        }
    }

    pub const fn bold(size: f32) -> Self {
        Self {
            bold: true,
            ..Self::plain(size)
        }
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self {
            size: self.size * factor,
            ..self
        }
    }
}

pub struct Canvas {
    pub width: f32,
    pub height: f32,
    /// Medium, bold, and the accidentals of both.
    faces: [Typeface; 3],
    /// For text that those cannot show.
    lettering: Lettering,
    done: Vec<Content>,
    page: Content,
}

impl Canvas {
    /// Only the characters of `title` are sought in the system's fonts.
    pub fn new(paper: Paper, title: &str) -> Result<Self> {
        let (width, height) = paper.points();
        let faces = [
            Typeface::new("Inter-Medium", fonts::MEDIUM)?,
            Typeface::new("Inter-Bold", fonts::BOLD)?,
            Typeface::new("Accidentals", fonts::ACCIDENTALS)?,
        ];
        Ok(Self {
            width,
            height,
            lettering: Lettering::new(foreign(&faces, title).collect()),
            faces,
            done: Vec::new(),
            page: Content::new(),
        })
    }

    pub fn turn_page(&mut self) {
        let full = std::mem::replace(&mut self.page, Content::new());
        self.done.push(full);
    }

    /// Draws in grey, from 0 for black to 1 for white.
    pub fn in_grey(&mut self, grey: f32, draw: impl FnOnce(&mut Self)) {
        self.page.save_state().set_fill_gray(grey);
        draw(self);
        self.page.restore_state();
    }

    /// What is drawn is found and copied as `text`, whatever its parts.
    pub fn meaning(&mut self, text: &str, draw: impl FnOnce(&mut Self)) {
        self.page
            .begin_marked_content_with_properties(Name(b"Span"))
            .properties()
            .actual_text(TextStr(text));
        draw(self);
        self.page.end_marked_content();
    }

    pub fn rectangle(&mut self, left: f32, top: f32, width: f32, height: f32) {
        let bottom = self.height - top - height;
        self.page.rect(left, bottom, width, height).fill_nonzero();
    }

    /// A stroke that rises to the right, with level ends.
    pub fn slash(&mut self, left: f32, bottom: f32, height: f32, thickness: f32) {
        let (bottom, lean) = (self.height - bottom, 0.7 * height);
        self.page
            .move_to(left, bottom)
            .line_to(left + thickness, bottom)
            .line_to(left + thickness + lean, bottom + height)
            .line_to(left + lean, bottom + height)
            .fill_nonzero();
    }

    pub fn dot(&mut self, x: f32, y: f32, radius: f32) {
        self.oval(x, y, [radius, 0.0, 0.0, radius]);
    }

    /// An ellipse, given by its two half axes as vectors with y upward.
    pub fn oval(&mut self, x: f32, y: f32, [a, b, c, d]: [f32; 4]) {
        self.page
            .save_state()
            .transform([a, b, c, d, x, self.height - y])
            .move_to(1.0, 0.0)
            .cubic_to(1.0, HANDLE, HANDLE, 1.0, 0.0, 1.0)
            .cubic_to(-HANDLE, 1.0, -1.0, HANDLE, -1.0, 0.0)
            .cubic_to(-1.0, -HANDLE, -HANDLE, -1.0, 0.0, -1.0)
            .cubic_to(HANDLE, -1.0, 1.0, -HANDLE, 1.0, 0.0)
            .fill_nonzero()
            .restore_state();
    }

    /// Each character with the face that has it.
    fn glyphs(&self, text: &str, style: Type) -> Vec<(usize, char)> {
        let glyph = |character| {
            let mut faces = [usize::from(style.bold), ACCIDENTALS].into_iter();
            let face = faces.find(|face| self.faces[*face].has(character));
            face.map_or((ACCIDENTALS, MISSING), |face| (face, character))
        };
        text.chars().map(glyph).collect()
    }

    pub fn measure(&self, text: &str, style: Type) -> f32 {
        match foreign(&self.faces, text).next() {
            Some(_) => self.lettering.draw(text, &mut Content::new()) * style.size * style.stretch,
            None => self.advance(&self.glyphs(text, style), style),
        }
    }

    fn advance(&self, glyphs: &[(usize, char)], style: Type) -> f32 {
        let widths = glyphs.iter().map(|(face, it)| self.faces[*face].width(*it));
        widths.sum::<f32>() * style.size * style.stretch
    }

    /// Returns where the text ends.
    pub fn text(&mut self, left: f32, baseline: f32, text: &str, style: Type) -> f32 {
        if foreign(&self.faces, text).next().is_none() {
            return self.typeset(left, baseline, text, style);
        }
        // Outlines cannot be searched, so an unseen character carries the text's meaning.
        self.page.save_state();
        self.page
            .set_text_rendering_mode(TextRenderingMode::Invisible);
        self.typeset(left, baseline, &MISSING.to_string(), style);
        let (wide, y) = (style.size * style.stretch, self.height - baseline);
        self.page.transform([wide, 0.0, 0.0, style.size, left, y]);
        let width = self.lettering.draw(text, &mut self.page);
        self.page.restore_state();
        left + wide * width
    }

    fn typeset(&mut self, mut left: f32, baseline: f32, text: &str, style: Type) -> f32 {
        for run in self.glyphs(text, style).chunk_by(|a, b| a.0 == b.0) {
            let face = &mut self.faces[run[0].0];
            let codes: Vec<_> = run.iter().flat_map(|(_, it)| face.code(*it)).collect();
            self.page
                .begin_text()
                .set_font(Name(face.name.as_bytes()), style.size)
                .set_text_matrix([style.stretch, 0.0, 0.0, 1.0, left, self.height - baseline])
                .show(Str(&codes))
                .end_text();
            left += self.advance(run, style);
        }
        left
    }

    /// The whole file.
    pub fn finish(mut self, title: &str) -> Result<Vec<u8>> {
        self.turn_page();
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let [catalog, tree, information] = [(); 3].map(|()| next.bump());
        let mut fonts = Vec::new();
        for face in self.faces.iter().filter(|face| face.is_used()) {
            fonts.push((Name(face.name.as_bytes()), face.embed(&mut pdf, &mut next)?));
        }
        let mut pages = Vec::new();
        for content in self.done {
            let [page, stream] = [(); 2].map(|()| next.bump());
            pdf.stream(stream, &deflated(&content.finish())?)
                .filter(Filter::FlateDecode);
            pdf.page(page)
                .parent(tree)
                .media_box(Rect::new(0.0, 0.0, self.width, self.height))
                .contents(stream)
                .resources()
                .fonts()
                .pairs(fonts.iter().copied());
            pages.push(page);
        }
        pdf.pages(tree).count(pages.len() as i32).kids(pages);
        pdf.catalog(catalog).pages(tree);
        pdf.document_info(information)
            .title(TextStr(title))
            .creator(TextStr(concat!("Concord ", env!("CARGO_PKG_VERSION"))));
        Ok(pdf.finish())
    }
}

/// The characters that none of our fonts has.
fn foreign(faces: &[Typeface], text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .filter(|it| !faces.iter().any(|face| face.has(*it)))
}
