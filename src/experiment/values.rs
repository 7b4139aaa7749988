//! TOML values with their places in the file, and their expansion from lists and ranges.

use std::ops::Range;
use std::path::Path;

use rust_decimal::Decimal;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tables::misplaced;
use crate::error::{Error, Result};
use crate::method::{Domain, OPTION, Parameter, Settings, Value, suggestion};

/// The most settings that one table may expand to.
const MOST_SETTINGS: usize = 100_000;

pub(super) type Item<'a> = Spanned<DeValue<'a>>;

/// The experiment's text, to say where a mistake is.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct TomlTable<'a> {
    pub text: Text<'a>,
    entries: &'a DeTable<'a>,
    start: usize,
}

impl<'a> Text<'a> {
    pub fn line_at(&self, offset: usize) -> (usize, &'a str) {
        let number = self.text.as_bytes()[..offset.min(self.text.len())]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        (
            number + 1,
            self.text.lines().nth(number).unwrap_or_default(),
        )
    }

    /// Adds the file and the line number before a message, and the line itself after it.
    pub fn locate(&self, offset: usize, error: Error) -> Error {
        let (number, line) = self.line_at(offset);
        let line = &line[..line.floor_char_boundary(160)];
        error.cause.because(format!(
            "{}:{number}: {error}\n  line {number} | {}",
            self.path.display(),
            line.trim()
        ))
    }

    pub fn mistake(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        self.locate(span.start, Error::invalid(message))
    }

    pub fn table(self, entries: &'a DeTable<'a>, start: usize) -> TomlTable<'a> {
        TomlTable {
            text: self,
            entries,
            start,
        }
    }

    fn scalar(&self, item: &Item<'_>) -> Option<Value> {
        // Adding zero makes -0 and 0 one setting.
        match item.get_ref() {
            DeValue::String(text) => Some(Value::Text(text.to_string())),
            DeValue::Boolean(flag) => Some(Value::Flag(*flag)),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(|n| Value::Number(n as f64)),
            DeValue::Float(number) => number
                .as_str()
                .parse::<f64>()
                .ok()
                .map(|n| Value::Number(n + 0.0)),
            _ => None,
        }
    }

    fn numbers(&self, item: &Item<'_>) -> Option<Vec<f64>> {
        let number = |item: &Item<'_>| {
            if let Some(Value::Number(number)) = self.scalar(item) {
                Some(number)
            } else {
                None
            }
        };
        item.get_ref().as_array()?.iter().map(number).collect()
    }

    /// The item as one value of the key, where it is written as a list or a table and still is one.
    fn compound(
        &self,
        parameter: &Parameter,
        item: &'a Item<'a>,
        nested: bool,
    ) -> Result<Option<Value>> {
        let point = |item: &Item<'_>| {
            self.numbers(item)
                .filter(|pair| pair.len() == 2)
                .map(|pair| format!("{},{}", pair[0], pair[1]))
        };
        Ok(match (&parameter.domain, item.get_ref()) {
            (Domain::Counts, _) => self.numbers(item).map(Value::Numbers),
            (Domain::Splits | Domain::Any, _) if nested => self.numbers(item).map(Value::Numbers),
            (Domain::Start, DeValue::Array(items)) => {
                let polygon = || {
                    items
                        .iter()
                        .map(point)
                        .collect::<Option<Vec<_>>>()
                        .filter(|corners| corners.len() > 2)
                        .map(|corners| corners.join(" "))
                };
                point(item).or_else(polygon).map(Value::Text)
            }
            (Domain::Grid, DeValue::Table(entries)) => {
                let axes = ["dx", "dy"].map(|name| Parameter::between(name, -1.0..=1.0, ""));
                let table = self.table(entries, item.span().start);
                table.allow_only(&["dx", "dy"])?;
                let [dx, dy] = axes.map(|axis| {
                    let values = self.expand(&axis, table.require(axis.name)?, false)?;
                    Ok(values
                        .iter()
                        .filter_map(|value| {
                            if let Value::Number(number) = value {
                                Some(*number)
                            } else {
                                None
                            }
                        })
                        .collect())
                });
                Some(Value::Grid { dx: dx?, dy: dy? })
            }
            _ => None,
        })
    }

    /// The checked values of a value, a list or a range.
    pub fn expand(
        &self,
        parameter: &Parameter,
        item: &'a Item<'a>,
        nested: bool,
    ) -> Result<Vec<Value>> {
        let values = match (
            self.compound(parameter, item, nested)?
                .or(self.scalar(item)),
            item.get_ref(),
        ) {
            (Some(value), _) => vec![value],
            (_, DeValue::Table(entries)) => self.table(entries, item.span().start).range()?,
            (_, DeValue::Array(items)) if !items.is_empty() && !nested => {
                let mut values = Vec::new();
                for item in items {
                    values.extend(self.expand(parameter, item, true)?);
                    check_setting_count(values.len() as f64)
                        .map_err(|error| self.locate(item.span().start, error))?;
                }
                return Ok(values);
            }
            _ => {
                return Err(self.mistake(
                    item.span(),
                    format!(
                        "`{}` takes {}, or a list or a range with at least one",
                        parameter.name,
                        parameter.expects()
                    ),
                ));
            }
        };
        values
            .into_iter()
            .map(|value| {
                parameter
                    .accept(value)
                    .map_err(|error| self.locate(item.span().start, error))
            })
            .collect()
    }
}

fn check_setting_count(count: f64) -> Result<()> {
    if count > MOST_SETTINGS as f64 {
        return Err(Error::invalid(format!(
            "this expands to {count:.0} settings, and the limit for one table is {MOST_SETTINGS}; \
             take larger steps"
        )));
    }
    Ok(())
}

impl<'a> TomlTable<'a> {
    pub fn locate(&self, error: Error) -> Error {
        self.text.locate(self.start, error)
    }

    /// Points at a key's line, or at the table's if the key is absent.
    pub fn locate_key(&self, key: &str, error: Error) -> Error {
        self.text.locate(
            self.get(key).map_or(self.start, |item| item.span().start),
            error,
        )
    }

    pub fn get(&self, key: &str) -> Option<&'a Item<'a>> {
        self.entries.get(key)
    }

    pub fn require(&self, key: &str) -> Result<&'a Item<'a>> {
        self.get(key).ok_or_else(|| {
            let similar = self
                .entries
                .keys()
                .find(|name| strsim::jaro_winkler(&name.get_ref().to_lowercase(), key) > 0.85);
            match similar {
                Some(name) => self.text.mistake(
                    name.span(),
                    format!("unknown key `{}`; did you mean `{key}`?", name.get_ref()),
                ),
                None => self.locate(Error::invalid(format!("this table needs `{key}`"))),
            }
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(|key| key.get_ref().as_ref())
    }

    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        let Some(key) = self
            .entries
            .keys()
            .find(|key| !known.contains(&key.get_ref().as_ref()))
        else {
            return Ok(());
        };
        let name = key.get_ref();
        let unknown = || {
            format!(
                "unknown key `{name}`{}",
                suggestion(name, known.iter().copied())
            )
        };
        Err(self
            .text
            .mistake(key.span(), misplaced(name).unwrap_or_else(unknown)))
    }

    /// The tables under a key, whether it was written with one pair of brackets or two.
    pub fn tables(&self, key: &str) -> Result<Vec<Self>> {
        let Some(item) = self.get(key) else {
            return Ok(Vec::new());
        };
        let table = |item: &'a Item<'a>| match item.get_ref() {
            DeValue::Table(entries) => Ok(self.text.table(entries, item.span().start)),
            _ => Err(self.text.mistake(
                item.span(),
                format!("`{key}` is a table: start it with a line [[{key}]]"),
            )),
        };
        item.get_ref()
            .as_array()
            .map_or(std::slice::from_ref(item), |items| items)
            .iter()
            .map(table)
            .collect()
    }

    /// A text or a list of texts.
    pub fn texts(&self, key: &'static str, domain: Domain) -> Result<Option<Vec<String>>> {
        let values = self
            .get(key)
            .map(|item| {
                self.text
                    .expand(&Parameter::new(key, domain, ""), item, false)
            })
            .transpose()?;
        Ok(values.map(|values| values.iter().map(Value::to_string).collect()))
    }

    /// A key that is not swept.
    pub fn single(&self, parameter: &Parameter) -> Result<Option<Value>> {
        let Some(item) = self.get(parameter.name) else {
            return Ok(None);
        };
        let value = self.text.scalar(item).ok_or_else(|| {
            Error::invalid(format!(
                "`{}` takes one value: {}",
                parameter.name,
                parameter.expects()
            ))
        });
        value
            .and_then(|value| parameter.accept(value))
            .map(Some)
            .map_err(|error| self.locate_key(parameter.name, error))
    }

    pub fn name(&self, key: &'static str) -> Result<Option<String>> {
        match self
            .single(&Parameter::new(key, Domain::Text, ""))?
            .map(|value| value.to_string())
        {
            Some(name) if name.trim().is_empty() => {
                Err(self.locate_key(key, Error::invalid(format!("`{key}` is empty"))))
            }
            name => Ok(name),
        }
    }

    /// A whole number too large for a `Value` to hold exactly.
    pub fn unsigned(&self, key: &str) -> Result<Option<u64>> {
        let read = |item: &Item<'_>| {
            let number = item
                .get_ref()
                .as_integer()
                .and_then(|number| u64::from_str_radix(number.as_str(), number.radix()).ok());
            number.ok_or_else(|| {
                self.text.mistake(
                    item.span(),
                    format!("`{key}` takes a whole number from 0 up"),
                )
            })
        };
        self.get(key).map(read).transpose()
    }

    /// Every combination of the swept keys; the one written last varies fastest.
    pub fn product(&self, parameters: &[Parameter], other_keys: &[&str]) -> Result<Vec<Settings>> {
        let mut entries: Vec<_> = self
            .entries
            .iter()
            .filter(|(key, _)| !other_keys.contains(&key.get_ref().as_ref()))
            .collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut axes = Vec::new();
        for (key, item) in entries {
            let parameter = Parameter::find(parameters, key.get_ref(), other_keys)
                .map_err(|error| misplaced(key.get_ref()).map_or(error, Error::invalid))
                .map_err(|error| self.text.locate(key.span().start, error))?;
            match (&parameter.domain, item.get_ref()) {
                (Domain::Options, DeValue::Table(options)) => {
                    for (name, item) in options.iter() {
                        axes.push((
                            format!("{OPTION}{}", name.get_ref()),
                            self.text.expand(&Parameter::option(), item, false)?,
                        ));
                    }
                }
                _ => axes.push((
                    parameter.name.to_owned(),
                    self.text.expand(parameter, item, false)?,
                )),
            }
        }
        check_setting_count(axes.iter().map(|(_, values)| values.len() as f64).product())
            .map_err(|error| self.locate(error))?;
        Ok(axes
            .iter()
            .fold(vec![Settings::new()], |product, (name, values)| {
                product
                    .iter()
                    .flat_map(|settings| {
                        values
                            .iter()
                            .map(|value| settings.clone().with(name, value.clone()))
                    })
                    .collect()
            }))
    }

    /// Steps in decimal, so that 0 to 0.3 by 0.05 has seven values and holds 0.15 exactly as typed.
    fn range(&self) -> Result<Vec<Value>> {
        self.allow_only(&["from", "to", "step"])?;
        let decimal = |key: &str| {
            let number = self.text.scalar(self.require(key)?).and_then(|value| {
                if let Value::Number(n) = value {
                    Decimal::from_str_exact(&n.to_string()).ok()
                } else {
                    None
                }
            });
            number.ok_or_else(|| {
                self.locate_key(
                    key,
                    Error::invalid(format!("`{key}` takes a number of at most 28 digits")),
                )
            })
        };
        let (from, to) = (decimal("from")?, decimal("to")?);
        let step = match self.get("step") {
            None if from.is_integer() && to.is_integer() => Decimal::ONE,
            _ => decimal("step")?,
        };
        if step <= Decimal::ZERO || to < from {
            return Err(self.locate(Error::invalid(
                "a range needs a `step` above 0, and a `to` that is not below `from`",
            )));
        }
        let as_number =
            |decimal: Decimal| decimal.to_string().parse::<f64>().unwrap_or(f64::NAN) + 0.0;
        let count = to
            .checked_sub(from)
            .and_then(|span| span.checked_div(step))
            .map_or(f64::MAX, |steps| as_number(steps.floor()) + 1.0);
        check_setting_count(count).map_err(|error| self.locate(error))?;
        Ok((0..count as u32)
            .map(|index| Value::Number(as_number(from + step * Decimal::from(index))))
            .collect())
    }
}

/// One value as a flag gives it: in TOML's syntax, or as bare text.
pub(crate) fn value_from_text(parameter: &Parameter, text: &str) -> Result<Value> {
    let as_toml = !matches!(parameter.domain, Domain::Text | Domain::Choice(_));
    match (text.parse::<f64>(), DeValue::parse(text)) {
        (Ok(number), _) if as_toml => parameter.accept(Value::Number(number + 0.0)),
        (_, Ok(item)) if as_toml => match &(Text {
            path: Path::new("the value"),
            text,
        })
        .expand(parameter, &item, true)?[..]
        {
            [value] => Ok(value.clone()),
            _ => Err(Error::invalid(format!(
                "`{}` takes one value here; an experiment can sweep it",
                parameter.name
            ))),
        },
        _ => parameter.accept(text.into()),
    }
}
