//! The glyphs that a PDF uses of one font, embedded with the letters that they stand for.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::font::Font;
use super::glyphs::Glyph;
use crate::error::{Cause, Result};

const IDENTITY: SystemInfo<'static> = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// Levels above this take twice the time for a few percent.
const COMPRESSION: u8 = 2;

pub(super) fn deflate(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, COMPRESSION)
}

pub(super) struct Subset {
    pub font: &'static Font,
    glyphs: GlyphRemapper,
    letters: BTreeMap<u16, String>,
}

impl Subset {
    pub fn new(font: &'static Font) -> Self {
        Self {
            font,
            glyphs: GlyphRemapper::new(),
            letters: BTreeMap::new(),
        }
    }

    /// The glyph's code in the PDF.
    pub fn add(&mut self, glyph: &Glyph) -> u16 {
        let code = self.glyphs.remap(glyph.id);
        if code > 0 && !glyph.text.is_empty() {
            self.letters
                .entry(code)
                .or_insert_with(|| glyph.text.clone());
        }
        code
    }

    /// Writes the font's objects, and returns the one that a page names.
    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [whole, descendant, descriptor, file, letters] = [(); 5].map(|()| next.bump());
        let program = subsetter::subset(self.font.file, self.font.index, &self.glyphs)
            .map_err(|error| Cause::Fault.because(format!("a font cannot be embedded: {error}")))?;
        let (name, face) = (self.name(&program), &self.font.face);
        let (name, is_truetype) = (Name(name.as_bytes()), face.tables().glyf.is_some());
        pdf.type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(letters);

        let mut font = pdf.cid_font(descendant);
        font.subtype(if is_truetype {
            CidFontType::Type2
        } else {
            CidFontType::Type0
        });
        font.base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        if is_truetype {
            font.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let widths = self
            .glyphs
            .remapped_gids()
            .map(|glyph| 1000.0 * self.font.advance(glyph) as f32);
        font.widths().consecutive(0, widths);
        drop(font);

        let thousandths = |length: i16| 1000.0 * self.font.ems(length) as f32;
        let bounds = face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(thousandths);
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(thousandths(face.ascender()))
            .descent(thousandths(face.descender()))
            .cap_height(thousandths(
                face.capital_height().unwrap_or(face.ascender()),
            ))
            .stem_v(80.0)
            .pair(
                Name(if is_truetype {
                    b"FontFile2"
                } else {
                    b"FontFile3"
                }),
                file,
            );

        let bare = ttf_parser::RawFace::parse(&program, 0)
            .ok()
            .and_then(|face| face.table(ttf_parser::Tag::from_bytes(b"CFF ")));
        let packed = deflate(bare.unwrap_or(&program));
        let mut stream = pdf.stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        if is_truetype {
            stream.pair(Name(b"Length1"), program.len() as i32);
        } else {
            stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        }
        drop(stream);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.letters
            .iter()
            .for_each(|(&code, text)| map.pair_with_multiple(code, text.chars()));
        pdf.stream(letters, &map.finish());
        Ok(whole)
    }

    /// Six capitals before the name tell this subset from those of other figures in a paper.
    fn name(&self, program: &[u8]) -> String {
        let hash = crc32fast::hash(program);
        let tag: String = (0..6)
            .map(|place| char::from(b'A' + (hash / 26u32.pow(place) % 26) as u8))
            .collect();
        let mut names = self
            .font
            .face
            .names()
            .into_iter()
            .filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME);
        format!(
            "{tag}+{}",
            names
                .find_map(|name| name.to_string())
                .unwrap_or("Unnamed".to_owned())
        )
    }
}
