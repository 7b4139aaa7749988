//! Edits JSON as text, so that all else stays byte for byte: the layout, the spelling of numbers,
//! and what a parser would lose, such as NaN.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::Value;

use crate::files::json::parse;

pub(super) struct JsonText<'a> {
    text: &'a str,
    /// The members of each list and object that a pointer has led through.
    members: HashMap<String, Vec<JsonMember>>,
    edits: Vec<(Range<usize>, String)>,
}

#[derive(Clone)]
struct JsonMember {
    /// Empty in a list.
    key: Range<usize>,
    value: Range<usize>,
}

impl<'a> JsonText<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut json = Self {
            text,
            members: HashMap::new(),
            edits: Vec::new(),
        };
        // Several values in a row count as a list, as they do for the readers.
        let values = json.values_in(0..text.len());
        if values.len() != 1 {
            json.members.insert(String::new(), as_list(values));
        }
        json
    }

    pub fn has(&mut self, pointer: &str) -> bool {
        self.find(pointer).is_some()
    }

    /// The value as it was before any edit, or null.
    pub fn value(&mut self, pointer: &str) -> Value {
        let parsed = self
            .find(pointer)
            .and_then(|place| parse(&self.text[place]).ok());
        parsed.unwrap_or_default()
    }

    /// Does nothing where there is no value. No edit may lie within another.
    pub fn replace(&mut self, pointer: &str, json: String) {
        if let Some(place) = self.find(pointer) {
            self.edits.push((place, json));
        }
    }

    /// Takes a member other than the first out of its list.
    pub fn remove(&mut self, pointer: &str) {
        if let Some(place) = self.find(pointer) {
            let comma = self.text[..place.start].rfind(',').unwrap_or(place.start);
            self.edits.push((comma..place.end, String::new()));
        }
    }

    pub fn edited(mut self) -> String {
        self.edits.sort_by_key(|edit| edit.0.start);
        let (mut text, mut done) = (String::new(), 0);
        for (place, json) in self.edits {
            text += &self.text[done..place.start];
            text += &json;
            done = place.end;
        }
        text + &self.text[done..]
    }

    fn find(&mut self, pointer: &str) -> Option<Range<usize>> {
        let Some((parent, step)) = pointer.rsplit_once('/') else {
            return self.values_in(0..self.text.len()).pop();
        };
        if !self.members.contains_key(parent) {
            let place = self.find(parent)?;
            self.members
                .insert(parent.to_owned(), self.members_of(place)?);
        }
        let members = &self.members[parent];
        let member = match step.parse::<usize>() {
            Ok(index) => members.get(index).filter(|member| member.key.is_empty()),
            // Of two equal keys a parser takes the last.
            Err(_) => (members
                .iter()
                .rev()
                .take_while(|member| !member.key.is_empty()))
            .find(|member| self.text[member.key.clone()].trim_matches('"') == step),
        };
        member.map(|member| member.value.clone())
    }

    fn members_of(&self, place: Range<usize>) -> Option<Vec<JsonMember>> {
        let values = || self.values_in(place.start + 1..place.end - 1);
        let member = |[key, value]: &[Range<usize>; 2]| JsonMember {
            key: key.clone(),
            value: value.clone(),
        };
        match self.text.as_bytes()[place.clone()] {
            [b'[', .., b']'] => Some(as_list(values())),
            [b'{', .., b'}'] => Some(values().as_chunks().0.iter().map(member).collect()),
            _ => None,
        }
    }

    /// The places of the values, and of the keys, that stand side by side in a stretch of text.
    fn values_in(&self, stretch: Range<usize>) -> Vec<Range<usize>> {
        let (mut values, mut start) = (Vec::new(), None);
        let (mut depth, mut in_string, mut is_escaped) = (0usize, false, false);
        for at in stretch.clone() {
            let byte = self.text.as_bytes()[at];
            if in_string {
                in_string = is_escaped || byte != b'"';
                is_escaped = !is_escaped && byte == b'\\';
            } else if depth == 0 && (byte <= b' ' || byte == b',' || byte == b':') {
                values.extend(start.take().map(|start| start..at));
            } else {
                start.get_or_insert(at);
                in_string = byte == b'"';
                depth += usize::from(byte == b'[' || byte == b'{');
                if byte == b']' || byte == b'}' {
                    depth = depth.saturating_sub(1);
                    values.extend(start.take_if(|_| depth == 0).map(|start| start..at + 1));
                }
            }
        }
        values.extend(start.map(|start| start..stretch.end));
        values
    }
}

fn as_list(values: Vec<Range<usize>>) -> Vec<JsonMember> {
    values
        .into_iter()
        .map(|value| JsonMember { key: 0..0, value })
        .collect()
}

pub(super) fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

pub(super) fn list(members: impl IntoIterator<Item = impl ToString>) -> String {
    let members: Vec<String> = members
        .into_iter()
        .map(|member| member.to_string())
        .collect();
    format!("[{}]", members.join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_edited_values_change() {
        let mut json = JsonText::new(r#"{"a\\": "]\"", "b": [1.50, {"c": [NaN]}, 3], "d": 1e400}"#);
        json.replace("/b/1/c", "[]".to_owned());
        json.replace("/b/7", "0".to_owned());
        json.remove("/b/2");
        assert_eq!(
            json.edited(),
            r#"{"a\\": "]\"", "b": [1.50, {"c": []}], "d": 1e400}"#
        );
    }

    #[test]
    fn values_by_lines_count_as_a_list() {
        assert_eq!(
            JsonText::new("{\"a\":1}\n\u{1e}{\"a\":2}\n").value("/1/a"),
            2
        );
    }

    #[test]
    fn broken_text_has_no_members() {
        for text in ["", "{", "[", "{\"é", "]é", "{é"] {
            assert!(!JsonText::new(text).has("/0/a"), "{text}");
        }
    }
}
