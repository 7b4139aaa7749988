//! Classes from the shapes' names, or from a table.

mod pattern;
mod table;

use std::path::Path;

use serde::{Deserialize, Serialize};

use self::pattern::Pattern;
use self::table::{ClassRow, RowFinder};
use crate::error::{Error, Result};
use crate::home;
use crate::plural::{counted, listed};

/// Where a dataset's classes come from. A manifest holds it, so that a report needs no table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ClassRule {
    /// A shape's category in its file, or else its folder.
    #[default]
    Own,
    Pattern(String),
    Table(Vec<ClassRow>),
}

/// A rule, ready to be asked.
pub(crate) enum Classifier<'a> {
    Own,
    Pattern(Pattern),
    Table(RowFinder<'a>),
}

/// What the rule found for one shape. The class is empty if it found none.
pub(crate) struct Found {
    pub class: String,
    /// The row of the table, and whether its name is spelt otherwise than the shape's.
    row: Option<(usize, bool)>,
}

impl ClassRule {
    /// `table` is relative to `folder`.
    pub fn of(
        pattern: Option<&str>,
        table: Option<&Path>,
        folder: &Path,
        encoding: Option<&str>,
    ) -> Result<Self> {
        match (pattern, table) {
            (None, None) => Ok(Self::Own),
            (Some(pattern), None) => {
                Pattern::new(pattern).map(|_| Self::Pattern(pattern.to_owned()))
            }
            (None, Some(table)) => {
                let path = folder.join(home::expanded(&table.to_string_lossy()));
                table::read(&path, encoding)
                    .map(Self::Table)
                    .map_err(|error| error.at(path.display()))
            }
            _ => Err(Error::invalid(
                "give `class_pattern` or `class_table`, and not both",
            )),
        }
    }

    pub fn is_own(&self) -> bool {
        *self == Self::Own
    }

    pub fn classifier(&self) -> Result<Classifier<'_>> {
        Ok(match self {
            Self::Own => Classifier::Own,
            Self::Pattern(pattern) => Classifier::Pattern(Pattern::new(pattern)?),
            Self::Table(rows) => Classifier::Table(RowFinder::new(rows)),
        })
    }

    /// The shapes that got no class, and the rows that got no shape. Each shape comes with its name.
    pub fn remarks(&self, shapes: &[(String, Found)]) -> Vec<String> {
        let mut remarks = Vec::new();
        let mut remark = |names: Vec<String>, noun: &str, what: &str| {
            remarks.extend(
                (!names.is_empty())
                    .then(|| format!("{} {what}: {}", counted(names.len(), noun), listed(&names))),
            );
        };
        let key = match self {
            Self::Own => return Vec::new(),
            Self::Pattern(_) => "class_pattern",
            Self::Table(_) => "class_table",
        };
        let classless = shapes.iter().filter(|shape| shape.1.class.is_empty());
        remark(
            classless.map(|shape| shape.0.clone()).collect(),
            "shape",
            &format!("got no class from `{key}`"),
        );
        if let Self::Table(rows) = self {
            // For each row, the files that it served, and whether only by another spelling.
            let mut uses = vec![(std::collections::BTreeSet::new(), true); rows.len()];
            for (name, found) in shapes {
                if let Some((row, is_loose)) = found.row {
                    uses[row].0.insert(name.split('#').next());
                    uses[row].1 &= is_loose;
                }
            }
            let names = |test: &dyn Fn(usize, bool) -> bool| {
                let picked = rows
                    .iter()
                    .zip(&uses)
                    .filter(|(_, used)| test(used.0.len(), used.1));
                picked
                    .map(|(row, _)| format!("{} (line {})", row.name, row.line))
                    .collect()
            };
            remark(
                names(&|files, _| files == 0),
                "row",
                "of `class_table` matched no shape",
            );
            remark(
                names(&|files, is_loose| files > 1 && is_loose),
                "row",
                "of `class_table` matched shapes of several files",
            );
        }
        remarks
    }
}

impl Classifier<'_> {
    /// `name` is the shape's, `file` its path in the dataset, and `own` the class that it has by itself.
    pub fn find(&self, name: &str, file: &str, own: &str) -> Found {
        match self {
            Self::Own => Found {
                class: own.to_owned(),
                row: None,
            },
            Self::Pattern(pattern) => Found {
                class: pattern.class_of(name).to_owned(),
                row: None,
            },
            Self::Table(finder) => {
                let row = finder.find(name, file);
                Found {
                    class: row.map_or(String::new(), |(row, _)| finder.rows[row].class.clone()),
                    row,
                }
            }
        }
    }
}
