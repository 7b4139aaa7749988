//! Parses JSON as annotation tools write it.

use serde_json::Value;

use crate::error::{Error, Result};
use crate::limits;

/// RFC 8142 puts this before each text of a sequence.
pub(crate) const RECORD_SEPARATOR: char = '\u{1e}';

/// One value. Several in a row, as JSON by lines has them, become a list.
pub(crate) fn parse(text: &str) -> Result<Value> {
    limits::check_memory(16 * text.len() as u64)?;
    let values = |text: &str| -> serde_json::Result<Vec<Value>> {
        serde_json::Deserializer::from_str(text)
            .into_iter()
            .collect()
    };
    let mut values = values(text)
        .or_else(|_| values(&without_bare_nan(&text.replace(RECORD_SEPARATOR, " "))))
        .map_err(|error| Error::unreadable(format!("not valid JSON: {error}")))?;
    match values.len() {
        0 => Err(Error::unreadable("not valid JSON: there is no value")),
        1 => Ok(values.remove(0)),
        _ => Ok(values.into()),
    }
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
pub(crate) fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    }
}

/// A count, also if it is written as 12.0.
pub(crate) fn whole(value: &Value) -> Option<u64> {
    let number = value.as_f64()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

/// The members of a list, or the values of an object.
pub(crate) fn members(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(list) => list.iter().collect(),
        Value::Object(map) => map.values().collect(),
        _ => Vec::new(),
    }
}

pub(crate) fn numbers(value: &Value, what: &str) -> Result<Vec<f64>> {
    let numbers = value
        .as_array()
        .and_then(|list| list.iter().map(Value::as_f64).collect());
    numbers.ok_or_else(|| Error::unreadable(format!("\"{what}\" is no list of numbers")))
}
