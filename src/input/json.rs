//! Parses JSON as annotation tools write it.

use serde_json::Value;

use super::limits;
use crate::error::{Error, Result};

pub(super) fn parse(text: &str) -> Result<Value> {
    limits::check_memory(16 * text.len() as u64)?;
    serde_json::from_str(text).or_else(|error| {
        serde_json::from_str(&without_bare_nan(text))
            .map_err(|_| Error::unreadable(format!("not valid JSON: {error}")))
    })
}

/// Python and QuPath write NaN and Infinity, which JSON lacks. As null they fail only where a
/// number is needed.
fn without_bare_nan(text: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(letter) = rest.chars().next() {
        let word = ["NaN", "-Infinity", "Infinity"]
            .into_iter()
            .find(|word| !in_string && rest.starts_with(word));
        match word {
            Some(_) => mended.push_str("null"),
            None => mended.push(letter),
        }
        rest = &rest[word.map_or(letter.len_utf8(), str::len)..];
        in_string ^= letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
    }
    mended
}

/// A string as it is, a number as it is written, and anything else as nothing.
pub(super) fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    }
}

pub(super) fn numbers(value: &Value, what: &str) -> Result<Vec<f64>> {
    let numbers = value
        .as_array()
        .and_then(|list| list.iter().map(Value::as_f64).collect());
    numbers.ok_or_else(|| Error::unreadable(format!("\"{what}\" is no list of numbers")))
}
