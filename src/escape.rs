//! Keeps a user's text as text in each format.

use std::borrow::Cow;
use std::fmt::Write;

/// Puts an apostrophe before text that a spreadsheet would take for a formula. Text that starts
/// with an apostrophe gets one too, so dropping a leading one always gives the original.
pub(crate) fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_risky = text.starts_with(['\t', '\r', '\n', '\''])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_risky {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Replaces what no format can show, and what a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let shown = |letter: char| match letter {
        '\t' | '\n' | '\r' => ' ',
        _ if letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter) => '\u{fffd}',
        _ => letter,
    };
    text.chars().map(shown).collect()
}

fn replace(text: &str, replacement: impl Fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in printable(text).chars() {
        match replacement(letter) {
            Some(replacement) => escaped.push_str(replacement),
            None => escaped.push(letter),
        }
    }
    escaped
}

/// For HTML and SVG, in content and in quoted attributes.
pub(crate) fn xml(text: &str) -> String {
    replace(text, |letter| match letter {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        '\'' => Some("&#39;"),
        _ => None,
    })
}

pub(crate) fn latex(text: &str) -> String {
    let escaped = replace(text, |letter| match letter {
        '\\' => Some("\\textbackslash{}"),
        '&' => Some("\\&"),
        '%' => Some("\\%"),
        '$' => Some("\\$"),
        '#' => Some("\\#"),
        '_' => Some("\\_"),
        '{' => Some("\\{"),
        '}' => Some("\\}"),
        '~' => Some("\\textasciitilde{}"),
        '^' => Some("\\textasciicircum{}"),
        '<' => Some("\\textless{}"),
        '>' => Some("\\textgreater{}"),
        '|' => Some("\\textbar{}"),
        '"' => Some("\\texttt{\\char34}"),
        '`' => Some("\\textasciigrave{}"),
        '²' => Some("$^2$"),
        '±' => Some("$\\pm$"),
        '°' => Some("$^\\circ$"),
        '\u{fffd}' => Some("?"),
        // After a row's end, these would be read as its options.
        '[' => Some("{[}"),
        '*' => Some("{*}"),
        _ => None,
    });
    ["--", "''", ",,"].iter().fold(escaped, |text, pair| {
        text.replace(pair, &format!("{0}{{}}{0}{{}}", &pair[..1]))
    })
}

pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text).chars() {
        match letter {
            '<' | '>' | '&' => escaped.push_str(&xml(&letter.to_string())),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => escaped.extend(['\\', letter]),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// Writes each byte of the letters that `is_plain` refuses as %XX.
pub(crate) fn percent(text: &str, is_plain: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_plain(letter) {
            escaped.push(letter);
        } else {
            letter
                .encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| _ = write!(escaped, "%{byte:02X}"));
        }
    }
    escaped
}

/// A relative path as a link.
pub(crate) fn url(path: &str) -> String {
    percent(path, |letter| {
        letter.is_ascii_alphanumeric() || "/.-_~".contains(letter)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_starts_a_formula() {
        assert_eq!(
            ["=1+1", " @x", "-a", "'q", "a=b"].map(spreadsheet_text),
            ["'=1+1", "' @x", "'-a", "''q", "a=b"]
        );
    }

    #[test]
    fn markup_is_escaped() {
        assert_eq!(
            xml("<img src=\"x\">&\u{1}"),
            "&lt;img src=&quot;x&quot;&gt;&amp;\u{fffd}"
        );
    }

    #[test]
    fn latex_is_escaped() {
        assert_eq!(
            latex("[liść_50%--\\x"),
            "{[}liść\\_50\\%-{}-{}\\textbackslash{}x"
        );
    }

    #[test]
    fn markdown_is_escaped() {
        assert_eq!(markdown("a|<b>*"), "a\\|&lt;b&gt;\\*");
    }
}
