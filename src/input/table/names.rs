//! One spelling for names that look the same.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The name with plain spaces and hyphens, composed accents, and no letter that cannot be seen.
pub(in crate::input) fn as_seen(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    let seen = |letter: char| match letter {
        // The soft hyphen, spaces of no width, and marks of direction. Joiners shape their
        // neighbours, so they stay.
        '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => None,
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        '\u{2010}' | '\u{2011}' => Some('-'),
        _ if letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    };
    let plain: String = name.chars().filter_map(seen).collect();
    plain.trim().nfc().collect::<String>().into()
}
