//! Tells kinds of XML apart, and parses XML within limits.

use roxmltree::Document;

use crate::error::{Error, Result};
use crate::limits;

/// Whether a text starts as XML or HTML does. A table's header may start with `<` too.
pub(super) fn is_xml(start: &str) -> bool {
    ["<?xml", "<!", "<svg", "<annotation", "<html", "<kml"]
        .iter()
        .any(|opening| start.starts_with(opening))
}

/// The first element's name, without its prefix.
pub(super) fn root_name(text: &str) -> Option<&str> {
    let mut rest = text;
    loop {
        rest = rest.split_once('<')?.1;
        if let Some(comment) = rest.strip_prefix("!--") {
            rest = comment.split_once("-->")?.1;
        } else if rest.starts_with("!ENTITY") {
            // An entity's quoted text may hold elements.
            let quoted = &rest[rest.find(['"', '\''])?..];
            rest = quoted[1..].split_once(&quoted[..1])?.1;
        } else if !rest.starts_with(['!', '?']) {
            let is_end = |letter: char| letter.is_whitespace() || ['>', '/'].contains(&letter);
            return rest.split(is_end).next()?.rsplit(':').next();
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_nesting(text)?;
    limits::check_memory(16 * text.len() as u64)?;
    Document::parse(text.trim_start())
        .map_err(|error| Error::unreadable(format!("not valid XML: {error}")))
}

/// The XML parser recurses once for each level.
pub(super) fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0usize;
    let outside_comments = text
        .split("-->")
        .map(|part| part.split("<!--").next().unwrap_or_default());
    for tag in outside_comments
        .flat_map(|part| part.split('<').skip(1))
        .filter(|tag| !tag.starts_with(['!', '?']))
    {
        let mut quote = None;
        let end = tag.find(|letter: char| {
            if quote == Some(letter) || (quote.is_none() && ['"', '\''].contains(&letter)) {
                quote = quote.xor(Some(letter));
            }
            quote.is_none() && letter == '>'
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag[..end.unwrap_or(0)].ends_with('/') {
            depth += 1;
            limits::NESTING.check(depth)?;
        }
    }
    Ok(())
}
