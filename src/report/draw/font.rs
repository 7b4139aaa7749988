//! The embedded font, and text laid out by its measures.

use std::sync::LazyLock;

use ttf_parser::Face;

use super::TEXT_SIZE;

pub(super) const FONT: &[u8] = include_bytes!("../../../assets/DejaVuSans.ttf");
pub(super) const FAMILY: &str = "DejaVu Sans";

static FACE: LazyLock<Option<Face<'static>>> = LazyLock::new(|| Face::parse(FONT, 0).ok());

/// The advance in ems, if the font has the letter.
fn advance(letter: char) -> Option<f64> {
    let face = FACE.as_ref()?;
    Some(f64::from(face.glyph_hor_advance(face.glyph_index(letter)?)?) / f64::from(face.units_per_em()))
}

pub(super) fn is_covered(text: &str) -> bool {
    text.chars().all(|letter| letter.is_ascii() || advance(letter).is_some())
}

pub(crate) fn text_width(text: &str) -> f64 {
    text.chars().map(|letter| advance(letter).unwrap_or(1.1)).sum::<f64>() * TEXT_SIZE
}

/// The text, with its middle left out if it is too wide: names tend to differ at their ends.
pub(crate) fn shorten(text: &str, width: f64) -> String {
    let letters: Vec<char> = text.chars().collect();
    let keeping = |kept: usize| {
        letters[..kept.div_ceil(2)].iter().chain(&['…']).chain(&letters[letters.len() - kept / 2..]).collect::<String>()
    };
    if text_width(text) <= width {
        return text.to_owned();
    }
    (0..letters.len().min(400)).map(keeping).take_while(|short| text_width(short) <= width).last().unwrap_or_default()
}

/// Breaks at spaces, and inside a word that is wider than a line. The last of `most_lines` is shortened.
pub(crate) fn wrap(text: &str, width: f64, most_lines: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while lines.len() + 1 < most_lines && text_width(rest) > width {
        let ends = rest.char_indices().skip(1).map(|(end, _)| end).take_while(|&end| text_width(&rest[..end]) <= width);
        let Some(end) = ends.clone().filter(|&end| rest[end..].starts_with(' ')).last().or(ends.last()) else { break };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(shorten(rest, width));
    lines
}
