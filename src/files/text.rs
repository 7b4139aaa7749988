//! The one place where bytes become text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

pub(crate) struct Decoded {
    /// With `\n` for every line end, and no byte-order mark.
    pub text: String,
    /// The file named no encoding and is not Unicode, so Windows-1252 was assumed.
    pub guessed: bool,
}

/// A byte-order mark wins over `label`, and `label` over a guess.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Decoded> {
    let labelled = label.map(|label| {
        Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            Error::invalid(format!(
                "unknown `encoding` \"{label}\"; try a name such as \"windows-1250\" or \
                 \"shift_jis\""
            ))
        })
    });
    let plain = std::str::from_utf8(bytes).ok();
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked
        .or(labelled.transpose()?)
        .or_else(|| unmarked_utf16(bytes))
        .or(plain.map(|_| UTF_8));
    let (text, encoding, broken) = match plain {
        Some(text) if known == Some(UTF_8) => (text.into(), UTF_8, false),
        _ => known.unwrap_or(WINDOWS_1252).decode(bytes),
    };
    if broken {
        return Err(Error::unreadable(format!(
            "the text is not valid {}; save it as UTF-8, or set `encoding`",
            encoding.name()
        )));
    }
    // Old editors end a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if text.contains('\0') {
        return Err(Error::unreadable(
            "this is neither an image that fractour reads nor text in UTF-8, UTF-16 or a code page",
        ));
    }
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    Ok(Decoded {
        text,
        guessed: known.is_none(),
    })
}

/// Digits and Latin letters in UTF-16 have a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |offset: usize| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(offset, _)| 4 * zeros(offset) > start.len())
        .map(|(_, encoding)| encoding)
}
