//! The value of an SVG property: from style sheets and attributes, or inherited.

use roxmltree::{Document, Node};

use super::clip::Clip;
use super::fill::FillRule;

/// The rules of a document's style sheets that have simple selectors, the weakest first.
pub(super) struct Sheets {
    rules: Vec<Rule>,
    /// A rule with another kind of selector says what is shown, or where.
    pub has_unread_rule: bool,
}

/// `name.class#id { declarations }`, with any part of the selector left out.
struct Rule {
    element: String,
    classes: Vec<String>,
    id: Option<String>,
    declarations: String,
}

/// What an element hands down to its children, and a `use` to what it names.
#[derive(Clone, Copy, Default)]
pub(super) struct Inherited<'a> {
    fill: Option<&'a str>,
    fill_rule: Option<&'a str>,
    stroke: Option<&'a str>,
    visibility: Option<&'a str>,
    pub clip: Clip,
}

impl Rule {
    fn of(selector: &str, declarations: &str) -> Option<Self> {
        if !selector
            .chars()
            .all(|letter| letter.is_alphanumeric() || "-_.#*".contains(letter))
        {
            return None;
        }
        let marked = |mark: char| {
            selector
                .split(mark)
                .skip(1)
                .map(|rest| rest.split(['.', '#']).next().unwrap_or_default().to_owned())
        };
        let element = selector
            .split(['.', '#', '*'])
            .next()
            .unwrap_or_default()
            .to_owned();
        Some(Self {
            element,
            classes: marked('.').collect(),
            id: marked('#').next(),
            declarations: declarations.to_owned(),
        })
    }

    fn selects(&self, node: Node<'_, '_>) -> bool {
        let has_class = |class: &String| {
            node.attribute("class")
                .is_some_and(|classes| classes.split_whitespace().any(|own| own == class))
        };
        (self.element.is_empty() || self.element == node.tag_name().name())
            && (self.id.is_none() || self.id.as_deref() == node.attribute("id"))
            && self.classes.iter().all(has_class)
    }
}

impl Sheets {
    pub fn of(document: &Document<'_>) -> Self {
        let styles = document
            .descendants()
            .filter(|node| node.tag_name().name() == "style");
        let text: String = styles
            .flat_map(|node| node.children().filter_map(|child| child.text()))
            .collect();
        let text: String = text
            .split("*/")
            .map(|part| part.split("/*").next().unwrap_or_default())
            .collect();
        let mut sheets = Self {
            rules: Vec::new(),
            has_unread_rule: false,
        };
        for (selectors, declarations) in text.split('}').filter_map(|rule| rule.split_once('{')) {
            for selector in selectors.split(',') {
                match Rule::of(selector.trim(), declarations) {
                    Some(rule) => sheets.rules.push(rule),
                    None => sheets.has_unread_rule |= changes_shapes(declarations),
                }
            }
        }
        sheets.rules.sort_by_key(|rule| {
            (
                rule.id.is_some(),
                rule.classes.len(),
                !rule.element.is_empty(),
            )
        });
        sheets
    }

    /// The element's own value.
    pub fn property<'a>(&'a self, node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        let rules = self
            .rules
            .iter()
            .filter(|rule| rule.declarations.contains(name) && rule.selects(node));
        let styles = rules
            .map(|rule| rule.declarations.as_str())
            .chain(node.attribute("style"));
        let declared = styles
            .flat_map(|style| style.split(';'))
            .filter_map(|text| text.split_once(':'))
            .filter(|(key, _)| key.trim() == name);
        let strongest = declared.max_by_key(|(_, value)| value.contains("!important"));
        let value = strongest
            .and_then(|(_, value)| value.split('!').next())
            .or(node.attribute(name));
        value.map(str::trim).filter(|&value| value != "inherit")
    }

    pub fn inherit<'a>(&'a self, node: Node<'a, '_>, outer: Inherited<'a>) -> Inherited<'a> {
        Inherited {
            fill: self.property(node, "fill").or(outer.fill),
            fill_rule: self
                .property(node, "fill-rule")
                .filter(|rule| {
                    ["nonzero", "evenodd"]
                        .iter()
                        .any(|known| rule.eq_ignore_ascii_case(known))
                })
                .or(outer.fill_rule),
            stroke: self.property(node, "stroke").or(outer.stroke),
            visibility: self.property(node, "visibility").or(outer.visibility),
            clip: outer.clip,
        }
    }
}

impl Inherited<'_> {
    pub fn is_hidden(self) -> bool {
        matches!(self.visibility, Some("hidden" | "collapse"))
    }

    fn is_stroked(self) -> bool {
        self.stroke.is_some_and(is_paint)
    }

    /// The default fill is not taken as meant where there is a stroke.
    pub fn is_filled(self) -> bool {
        self.fill.map_or(!self.is_stroked(), is_paint)
    }

    pub fn fill_rule(self) -> FillRule {
        match self.fill_rule {
            Some(rule) if rule.eq_ignore_ascii_case("evenodd") => FillRule::EvenOdd,
            _ => FillRule::NonZero,
        }
    }

    pub fn has_own_fill(self) -> bool {
        self.fill.is_some()
    }

    pub fn is_painted(self) -> bool {
        self.is_filled() || self.is_stroked()
    }
}

/// Whether these declarations hide or move a shape, or decide on its holes.
fn changes_shapes(declarations: &str) -> bool {
    // A rule inside `@media` comes with its own selector before it.
    let mut pairs = declarations
        .split([';', '{'])
        .filter_map(|text| text.split_once(':'));
    pairs.any(|(key, value)| match key.trim() {
        "transform" | "fill-rule" => true,
        "display" | "fill" | "visibility" => value.contains("none") || value.contains("hidden"),
        _ => false,
    })
}

fn is_paint(value: &str) -> bool {
    value != "none" && value != "transparent"
}
