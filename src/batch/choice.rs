//! Picks one method setting of a report by flags, and finds the flags that pick one.

use std::collections::{BTreeSet, HashSet};

use crate::error::{Error, Result};
use crate::experiment::{MethodSetting, Plan, value_from_text};
use crate::method::{Parameter, Registry, Value, suggestion};

/// More choices than this are counted and not listed.
const MOST_LISTED: usize = 20;
/// Stands for the value of a key that a setting lacks.
const ABSENT: &str = "none";
/// These are asked for like a method's keys, and are none.
const NAMES: [&str; 3] = ["dataset", "label", "method"];

/// One method setting on one dataset.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    /// A position in the plan's datasets.
    pub dataset: usize,
    dataset_name: &'a str,
    pub setting: &'a MethodSetting,
}

/// All that a report offers.
pub(crate) struct Choices<'a> {
    all: Vec<Choice<'a>>,
    /// The method keys that have a flag of their own.
    flags: Vec<Parameter>,
}

impl Choice<'_> {
    fn value(&self, key: &str) -> Option<Value> {
        match key {
            "dataset" => Some(self.dataset_name.into()),
            "label" => Some(self.setting.label.as_str().into()),
            "method" => Some(self.setting.kind.as_str().into()),
            _ => self.setting.settings.get(key).cloned(),
        }
    }
}

/// The keys of the built-in methods, each once.
pub(crate) fn method_flags() -> Vec<Parameter> {
    let (registry, mut seen) = (Registry::new(), HashSet::new());
    registry
        .kinds()
        .filter(|kind| !registry.is_outside(kind.name()))
        .flat_map(|kind| kind.keys())
        .filter(|parameter| seen.insert(parameter.name))
        .collect()
}

/// The word as a POSIX shell must be given it.
pub(crate) fn shell_word(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-+./:,".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

impl<'a> Choices<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for (position, dataset) in plan.clean_datasets().iter().enumerate() {
            for planned in &dataset.fits {
                let setting = &plan.methods[planned.method];
                // One setting can stand in several comparisons, with the same fits.
                if seen.insert((position, &setting.label, setting.key())) {
                    all.push(Choice {
                        dataset: position,
                        dataset_name: &dataset.name,
                        setting,
                    });
                }
            }
        }
        Self {
            all,
            flags: method_flags(),
        }
    }

    /// The only choice that has all the keys, whose values are as they were typed.
    pub fn pick(&self, wanted: &[(String, String)]) -> Result<Choice<'a>> {
        self.check_keys(wanted)?;
        let mut left = self.all.clone();
        for (key, text) in wanted {
            let mut matching = left.clone();
            matching.retain(|choice| self.matches(choice, key, text));
            if matching.is_empty() {
                return Err(Error::invalid(format!(
                    "no setting {}has {}; pick one with{}",
                    if left.len() < self.all.len() {
                        "that fits the other flags "
                    } else {
                        ""
                    },
                    self.flag(key, Some(&text.as_str().into())),
                    self.listed(&left, key)
                )));
            }
            left = matching;
        }
        match left[..] {
            [only] => Ok(only),
            _ => Err(Error::invalid(format!(
                "{} settings match; to pick one, add{}",
                left.len(),
                self.listed(&left, "")
            ))),
        }
    }

    /// The flags that pick this setting on this dataset, quoted for a shell.
    pub fn flags_of(&self, dataset: &str, setting: &MethodSetting) -> Option<String> {
        let choice = self.all.iter().find(|choice| {
            (choice.dataset_name, &choice.setting.label) == (dataset, &setting.label)
                && choice.setting.key() == setting.key()
        })?;
        Some(self.telling_flags(choice, &self.all, "label"))
    }

    fn keys(&self) -> BTreeSet<&str> {
        let keys = self
            .all
            .iter()
            .flat_map(|one| one.setting.settings.0.keys());
        keys.map(String::as_str).collect()
    }

    fn check_keys(&self, wanted: &[(String, String)]) -> Result<()> {
        let mut known = self.keys();
        known.extend(NAMES);
        known.extend(self.flags.iter().map(|flag| flag.name));
        match wanted.iter().find(|(key, _)| !known.contains(key.as_str())) {
            Some((key, _)) => Err(Error::invalid(format!(
                "unknown key `{key}`{}",
                suggestion(key, known.iter().copied())
            ))),
            None => Ok(()),
        }
    }

    fn parameter(&self, key: &str) -> Option<&Parameter> {
        self.flags.iter().find(|flag| flag.name == key)
    }

    fn matches(&self, choice: &Choice<'_>, key: &str, text: &str) -> bool {
        let Some(value) = choice.value(key) else {
            return text == ABSENT;
        };
        let typed = |parameter| value_from_text(parameter, text).ok();
        value.to_string() == text
            || text
                .parse()
                .is_ok_and(|number| value == Value::Number(number))
            || self.parameter(key).and_then(typed) == Some(value)
    }

    fn flag(&self, key: &str, value: Option<&Value>) -> String {
        let text = value.map_or(ABSENT.to_owned(), Value::to_string);
        let name = key.replace('_', "-");
        match self.parameter(key).map(|flag| value_from_text(flag, &text)) {
            Some(Ok(Value::Flag(true))) => format!("--{name}"),
            Some(Ok(Value::Flag(false))) => format!("--{name}=false"),
            Some(Ok(_)) => format!("--{name} {}", shell_word(&text)),
            _ if NAMES.contains(&key) => format!("--{name} {}", shell_word(&text)),
            _ => format!("--set {}={}", shell_word(key), shell_word(&text)),
        }
    }

    /// The flags that tell a choice from its rivals. That of the key `always` is among them.
    fn telling_flags(&self, choice: &Choice<'_>, rivals: &[Choice<'_>], always: &str) -> String {
        let (own, others): (Vec<&str>, Vec<&str>) = self
            .keys()
            .into_iter()
            .partition(|key| choice.value(key).is_some());
        let (mut rivals, mut flags) = (rivals.to_vec(), Vec::new());
        for key in NAMES.into_iter().chain(own).chain(others) {
            let (value, before) = (choice.value(key), rivals.len());
            rivals.retain(|rival| rival.value(key) == value);
            if rivals.len() < before || key == always && value.is_some() {
                flags.push(self.flag(key, value.as_ref()));
            }
        }
        flags.join(" ")
    }

    /// A line for each choice.
    fn listed(&self, choices: &[Choice<'_>], always: &str) -> String {
        let mut text = String::new();
        for choice in choices.iter().take(MOST_LISTED) {
            let flags = self.telling_flags(choice, choices, always);
            text += "\n  ";
            text += if flags.is_empty() {
                "no such flag"
            } else {
                &flags
            };
        }
        if choices.len() > MOST_LISTED {
            text += &format!("\n  and {} more", choices.len() - MOST_LISTED);
        }
        text
    }
}
