//! A label as placed glyphs, for the formats that carry their own letters.
//!
//! The embedded font needs no shaping. Other scripts take the machine's fonts, Unicode's
//! bidirectional order, and HarfBuzz's shaping.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use unicode_bidi::ParagraphBidiInfo;
use unicode_normalization::char::is_combining_mark;

use super::canvas::Label;
use super::font::{EMBEDDED, Font, TEXT_SIZE};
use crate::escape::printable;
use crate::geometry::{Affine, Point};

pub(super) struct Glyph {
    pub font: &'static Font,
    pub id: u16,
    /// From the start of the line, in ems, with y upward.
    pub at: Point,
    /// The letters that it stands for.
    pub text: String,
}

#[derive(Default)]
struct Typeset {
    glyphs: Vec<Glyph>,
    /// In ems.
    width: f64,
}

/// The glyphs, and the map from their ems to the page.
pub(super) fn lay_out(label: &Label) -> (Vec<Glyph>, Affine) {
    let (text, mut line) = (printable(&label.text), Typeset::default());
    if text
        .chars()
        .all(|letter| EMBEDDED.glyph(letter).is_some() && !is_combining_mark(letter))
    {
        text.chars().for_each(|letter| line.add_plain(letter));
    } else {
        line.add_shaped(&text);
    }
    let along = if label.upright {
        Point::new(0.0, -TEXT_SIZE)
    } else {
        Point::new(TEXT_SIZE, 0.0)
    };
    let up = along.perpendicular() * -1.0;
    let start = label.anchor - along * (line.width * [0.0, 0.5, 1.0][label.align as usize]);
    (
        line.glyphs,
        Affine {
            a: along.x,
            b: up.x,
            c: along.y,
            d: up.y,
            e: start.x,
            f: start.y,
        },
    )
}

impl Typeset {
    fn add_plain(&mut self, letter: char) {
        let id = EMBEDDED.glyph(letter).unwrap_or(0);
        self.glyphs.push(Glyph {
            font: &EMBEDDED,
            id,
            at: Point::new(self.width, 0.0),
            text: letter.to_string(),
        });
        self.width += EMBEDDED.advance(id);
    }

    fn add_shaped(&mut self, text: &str) {
        let order = ParagraphBidiInfo::new(text, Some(unicode_bidi::Level::ltr()));
        let (levels, runs) = order.visual_runs(0..text.len());
        for run in runs {
            let leftward = levels[run.start].is_rtl();
            let mut parts = split_by_font(&text[run]);
            if leftward {
                parts.reverse();
            }
            parts
                .iter()
                .for_each(|(font, part)| self.add_run(font, part, leftward));
        }
    }

    fn add_run(&mut self, font: &'static Font, text: &str, leftward: bool) {
        let mut buffer = rustybuzz::UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(if leftward {
            rustybuzz::Direction::RightToLeft
        } else {
            rustybuzz::Direction::LeftToRight
        });
        let shaped = rustybuzz::shape(&rustybuzz::Face::from_face(font.face.clone()), &[], buffer);
        let starts: Vec<usize> = shaped
            .glyph_infos()
            .iter()
            .map(|info| info.cluster as usize)
            .collect();
        for (index, (info, place)) in shaped
            .glyph_infos()
            .iter()
            .zip(shaped.glyph_positions())
            .enumerate()
        {
            let start = starts[index];
            let end = starts
                .iter()
                .copied()
                .filter(|&other| other > start)
                .min()
                .unwrap_or(text.len());
            // Of glyphs that share their letters, the first stands for them.
            let letters = if starts[..index].contains(&start) {
                ""
            } else {
                &text[start..end]
            };
            self.glyphs.push(Glyph {
                font,
                id: info.glyph_id as u16,
                at: Point::new(
                    self.width + font.ems(place.x_offset),
                    font.ems(place.y_offset),
                ),
                text: letters.to_owned(),
            });
            self.width += font.ems(place.x_advance);
        }
    }
}

/// A run stays in its font for as long as that has the letters.
fn split_by_font(text: &str) -> Vec<(&'static Font, String)> {
    let mut parts: Vec<(&'static Font, String)> = Vec::new();
    for letter in text.chars() {
        let is_embedded = EMBEDDED.glyph(letter).is_some();
        let stays = |font: &Font| {
            font.glyph(letter).is_some() && (!is_embedded || is_combining_mark(letter))
        };
        let font = match parts.last() {
            Some(&(font, _)) if stays(font) => font,
            _ if is_embedded => &EMBEDDED,
            _ => system_font_for(letter).unwrap_or(&EMBEDDED),
        };
        match parts.last_mut() {
            Some((last, part)) if std::ptr::eq(*last, font) => part.push(letter),
            _ => parts.push((font, letter.to_string())),
        }
    }
    parts
}

#[derive(Default)]
struct SystemFonts {
    database: fontdb::Database,
    loaded: HashMap<fontdb::ID, &'static Font>,
    by_letter: HashMap<char, Option<&'static Font>>,
}

fn system_font_for(letter: char) -> Option<&'static Font> {
    static FONTS: LazyLock<Mutex<SystemFonts>> = LazyLock::new(|| {
        let mut fonts = SystemFonts::default();
        fonts.database.load_system_fonts();
        Mutex::new(fonts)
    });
    let mut fonts = FONTS.lock().unwrap_or_else(PoisonError::into_inner);
    if !fonts.by_letter.contains_key(&letter) {
        let font = fonts.plainest_with(letter).and_then(|id| fonts.load(id));
        fonts.by_letter.insert(letter, font);
    }
    fonts.by_letter[&letter]
}

impl SystemFonts {
    fn plainest_with(&self, letter: char) -> Option<fontdb::ID> {
        let mut faces: Vec<&fontdb::FaceInfo> = self.database.faces().collect();
        faces.sort_by_key(|face| {
            let name = &face.post_script_name;
            let is_slanted = face.style != fontdb::Style::Normal;
            (
                is_slanted,
                face.weight.0.abs_diff(400),
                face.monospaced,
                !name.contains("Sans"),
                name,
            )
        });
        // A PDF can hold TrueType and CFF outlines, and no bitmaps.
        let draws = |file: &[u8], index: u32| {
            ttf_parser::Face::parse(file, index).is_ok_and(|face| {
                let has_outlines = face.tables().glyf.is_some() || face.tables().cff.is_some();
                has_outlines && face.glyph_index(letter).is_some()
            })
        };
        faces
            .iter()
            .map(|face| face.id)
            .find(|&id| self.database.with_face_data(id, draws) == Some(true))
    }

    /// A font is read once, and kept until the program ends.
    fn load(&mut self, id: fontdb::ID) -> Option<&'static Font> {
        if !self.loaded.contains_key(&id) {
            let font = self
                .database
                .with_face_data(id, |file, index| Font::of(file.to_vec().leak(), index))??;
            self.loaded.insert(id, Box::leak(Box::new(font)));
        }
        Some(self.loaded[&id])
    }
}
