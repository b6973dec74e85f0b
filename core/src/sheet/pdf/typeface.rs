//! A font as the PDF uses it: only the glyphs that were shown are embedded.

use super::deflate::deflated;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::types::Tag;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::collections::BTreeMap;
use std::io::{Error, Result};
use subsetter::GlyphRemapper;

const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// PDF measures glyphs in thousandths of the font's size.
const EM: f32 = 1000.0;

pub struct Typeface {
    pub name: &'static str,
    file: &'static [u8],
    font: FontRef<'static>,
    subset: GlyphRemapper,
    /// By their codes in the subset.
    shown: BTreeMap<u16, char>,
}

impl Typeface {
    pub fn new(name: &'static str, file: &'static [u8]) -> Result<Self> {
        Ok(Self {
            name,
            file,
            font: FontRef::new(file).map_err(|cause| Error::other(cause.to_string()))?,
            subset: GlyphRemapper::new(),
            shown: BTreeMap::new(),
        })
    }

    pub fn has(&self, character: char) -> bool {
        self.font.charmap().map(character).is_some()
    }

    pub fn is_used(&self) -> bool {
        !self.shown.is_empty()
    }

    fn glyph(&self, character: char) -> GlyphId {
        self.font.charmap().map(character).unwrap_or_default()
    }

    /// As a share of the font's size.
    pub fn width(&self, character: char) -> f32 {
        let metrics = self
            .font
            .glyph_metrics(Size::new(EM), LocationRef::default());
        metrics.advance_width(self.glyph(character)).unwrap_or(0.0) / EM
    }

    /// The two bytes that show a character.
    pub fn code(&mut self, character: char) -> [u8; 2] {
        let code = self.subset.remap(self.glyph(character).to_u32() as u16);
        self.shown.entry(code).or_insert(character);
        code.to_be_bytes()
    }

    /// Writes the font with objects from `next` on, and returns the one that pages refer to.
    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [font, glyphs, descriptor, characters, program] = [(); 5].map(|()| next.bump());
        let subset = subsetter::subset(self.file, 0, &self.subset).map_err(Error::other)?;
        // A subset's name starts with six capitals that tell it from other subsets.
        let sum = crc32fast::hash(&subset);
        let tag = (0..6).map(|at| char::from(b'A' + (sum >> (4 * at) & 15) as u8));
        let name = format!("{}+{}", String::from_iter(tag), self.name);
        let name = Name(name.as_bytes());
        let postscript = FontRef::new(&subset).ok();
        let postscript = postscript.and_then(|font| font.table_data(Tag::new(b"CFF ")));

        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(characters);
        let mut writer = pdf.cid_font(glyphs);
        match postscript {
            Some(_) => writer.subtype(CidFontType::Type0),
            None => {
                (writer.subtype(CidFontType::Type2)).cid_to_gid_map_predefined(Name(b"Identity"))
            }
        };
        writer
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        // Codes are handed out in turn, from 1.
        let widths = self.shown.values().map(|shown| EM * self.width(*shown));
        writer.widths().consecutive(1, widths);
        drop(writer);

        let metrics = self.font.metrics(Size::new(EM), LocationRef::default());
        let bounds = metrics.bounds.unwrap_or_default();
        let mut writer = pdf.font_descriptor(descriptor);
        writer
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                bounds.x_min,
                bounds.y_min,
                bounds.x_max,
                bounds.y_max,
            ))
            .italic_angle(0.0)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent))
            .stem_v(120.0);
        match postscript {
            Some(_) => writer.font_file3(program),
            None => writer.font_file2(program),
        };
        drop(writer);

        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (code, character) in &self.shown {
            meanings.pair(*code, *character);
        }
        pdf.stream(characters, &meanings.finish());

        let packed = deflated(postscript.map_or(&subset, |table| table.as_bytes()))?;
        let mut stream = pdf.stream(program, &packed);
        stream.filter(Filter::FlateDecode);
        match postscript {
            Some(_) => stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
            None => stream.pair(Name(b"Length1"), subset.len() as i32),
        };
        Ok(font)
    }
}
