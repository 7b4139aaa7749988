//! The embedded font, and text laid out by its measures.

use std::sync::LazyLock;

use ttf_parser::Face;

pub(crate) const TEXT_SIZE: f64 = 7.0;
pub(super) const FAMILY: &str = "DejaVu Sans";

/// One face of a font file.
pub(super) struct Font {
    pub file: &'static [u8],
    /// The face's position, in a file that holds several.
    pub index: u32,
    pub face: Face<'static>,
}

pub(super) static EMBEDDED: LazyLock<Font> = LazyLock::new(|| {
    Font::of(include_bytes!("../../../assets/DejaVuSans.ttf"), 0)
        .expect("the embedded font is valid")
});

impl Font {
    pub fn of(file: &'static [u8], index: u32) -> Option<Self> {
        Some(Self {
            file,
            index,
            face: Face::parse(file, index).ok()?,
        })
    }

    /// A length in the font's own units, in ems.
    pub fn ems(&self, length: impl Into<f64>) -> f64 {
        length.into() / f64::from(self.face.units_per_em())
    }

    /// In ems.
    pub fn advance(&self, glyph: u16) -> f64 {
        self.ems(
            self.face
                .glyph_hor_advance(ttf_parser::GlyphId(glyph))
                .unwrap_or(0),
        )
    }

    pub fn glyph(&self, letter: char) -> Option<u16> {
        self.face.glyph_index(letter).map(|glyph| glyph.0)
    }
}

/// Letters that the embedded font lacks count as wide, so that no layout depends on the machine's
/// fonts.
pub(crate) fn text_width(text: &str) -> f64 {
    // Wrapping asks for the same few letters very often.
    static ASCII: LazyLock<Vec<f64>> = LazyLock::new(|| ('\0'..='~').map(letter_width).collect());
    let width = |letter: char| {
        ASCII
            .get(letter as usize)
            .copied()
            .unwrap_or_else(|| letter_width(letter))
    };
    text.chars().map(width).sum::<f64>() * TEXT_SIZE
}

fn letter_width(letter: char) -> f64 {
    EMBEDDED
        .glyph(letter)
        .map_or(1.1, |glyph| EMBEDDED.advance(glyph))
}

/// The text, with its middle left out if it is too wide: names tend to differ at their ends.
pub(crate) fn shorten(text: &str, width: f64) -> String {
    let letters: Vec<char> = text.chars().collect();
    let keeping = |kept: usize| {
        letters[..kept.div_ceil(2)]
            .iter()
            .chain(&['…'])
            .chain(&letters[letters.len() - kept / 2..])
            .collect::<String>()
    };
    if text_width(text) <= width {
        return text.to_owned();
    }
    (0..letters.len().min(400))
        .map(keeping)
        .take_while(|short| text_width(short) <= width)
        .last()
        .unwrap_or_default()
}

/// From 4, between two phrases, down to 0, inside a word. A number stays with what it counts.
fn ease_of_break(before: &str, after: &str) -> u8 {
    let is_digit = |letter: char| letter.is_ascii_digit();
    match after.strip_prefix(' ') {
        Some(after) if before.ends_with([',', ';', ':', '.']) || after.starts_with('(') => 4,
        Some(after) if before.ends_with(is_digit) || after.starts_with(is_digit) => 2,
        Some(_) => 3,
        None => u8::from(before.ends_with(['-', '_', '/', '#'])),
    }
}

/// Breaks where that is easiest, and inside a word only if it is wider than a line. The last of
/// `most_lines` is shortened.
pub(crate) fn wrap(text: &str, width: f64, most_lines: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while lines.len() + 1 < most_lines && text_width(rest) > width {
        let ends = rest
            .char_indices()
            .skip(1)
            .map(|(end, _)| end)
            .take_while(|&end| text_width(&rest[..end]) <= width);
        let ends: Vec<usize> = ends.collect();
        // A break early in the line would leave too little on it.
        let late = &ends[ends.len() / 3..];
        let best = |ends: &[usize], least: u8| {
            ends.iter()
                .copied()
                .filter(|&end| ease_of_break(&rest[..end], &rest[end..]) >= least)
                .max()
        };
        let Some(end) = best(&ends[ends.len() / 2..], 4)
            .or_else(|| best(late, 3))
            .or_else(|| (0..=2).rev().find_map(|least| best(&ends, least)))
        else {
            break;
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(shorten(rest, width));
    lines
}
