//! SVG paths and basic shapes, in the root's user units with transforms applied.
//!
//! usvg would round coordinates to 32 bits and can open other files, so this walks the XML itself.

use std::collections::HashMap;
use std::str::FromStr;

use kurbo::{Affine, BezPath, Ellipse, PathEl, Rect, Shape};
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{Length, LengthUnit};

use super::path::{CURVE_ACCURACY, parse_path, subpaths};
use crate::error::{Error, Result};
use crate::input::{Contour, ReadOptions, Record, limits};

/// `use` elements can multiply a small file without end.
const MOST_VISITS: usize = 1_000_000;

pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    check_nesting(text)?;
    let parsing = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MOST_VISITS as u32,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, parsing)
        .map_err(|error| Error::unreadable(format!("not valid XML: {error}")))?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Error::unreadable(format!(
            "the root element is <{}>, not <svg>",
            root.tag_name().name()
        )));
    }
    let by_id = document
        .descendants()
        .filter_map(|node| Some((node.attribute("id")?, node)))
        .collect();
    let sheets = document
        .descendants()
        .filter(|node| node.tag_name().name() == "style")
        .filter_map(|node| node.text());
    let without_comments = |sheet: &str| {
        sheet
            .split("*/")
            .map(|part| part.split("/*").next().unwrap_or_default())
            .collect()
    };
    let sheets: Vec<String> = sheets.map(without_comments).collect();
    let rules = sheets
        .iter()
        .flat_map(|sheet| sheet.split('}'))
        .filter_map(|rule| rule.split_once('{'));
    let mut by_class: HashMap<&str, Vec<&str>> = HashMap::new();
    for (selectors, style) in rules {
        selectors
            .split(',')
            .filter_map(|selector| selector.trim().strip_prefix('.'))
            .for_each(|class| by_class.entry(class).or_default().push(style));
    }
    // fractour marks its own export of a shape whose y points up.
    let y_up = root.attribute("data-y-axis") == Some("up");
    let mut walker = Walker {
        options,
        y_up,
        by_id,
        by_class,
        records: Vec::new(),
        visits: 0,
        points: 0,
    };
    walker.visit(
        root,
        if y_up {
            Affine::FLIP_Y
        } else {
            Affine::IDENTITY
        },
        0,
    )?;
    Ok(walker.records)
}

/// The XML parser recurses once for each level.
fn check_nesting(text: &str) -> Result<()> {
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

struct Walker<'a, 'text> {
    options: &'a ReadOptions,
    y_up: bool,
    by_id: HashMap<&'a str, Node<'a, 'text>>,
    /// The style sheet's rules for plain classes, which is how Illustrator hides layers.
    by_class: HashMap<&'a str, Vec<&'a str>>,
    records: Vec<Record>,
    visits: usize,
    points: usize,
}

fn length(node: Node<'_, '_>, name: &str) -> Result<Option<f64>> {
    let Some(text) = node.attribute(name).filter(|&text| text != "auto") else {
        return Ok(None);
    };
    let unreadable = || {
        Error::unreadable(format!(
            "{name}=\"{text}\" is no length in user or absolute units"
        ))
    };
    let Length { number, unit } = Length::from_str(text.trim()).map_err(|_| unreadable())?;
    let per_unit = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        LengthUnit::Pc => 16.0,
        LengthUnit::Percent => {
            let outer = node
                .ancestors()
                .skip(1)
                .find(|outer| outer.has_tag_name("svg"))
                .ok_or_else(unreadable)?;
            let (width, height) = viewport_size(outer)?.ok_or_else(unreadable)?;
            match name {
                "r" => ((width * width + height * height) / 2.0).sqrt() / 100.0,
                "y" | "cy" | "ry" | "height" => height / 100.0,
                _ => width / 100.0,
            }
        }
        LengthUnit::Em | LengthUnit::Ex => return Err(unreadable()),
    };
    Some(number * per_unit)
        .filter(|value| value.abs() < 1e25)
        .map(Some)
        .ok_or_else(unreadable)
}

fn view_box(node: Node<'_, '_>) -> Option<svgtypes::ViewBox> {
    node.attribute("viewBox")?.parse().ok()
}

/// What a percentage inside an `svg` element refers to.
fn viewport_size(node: Node<'_, '_>) -> Result<Option<(f64, f64)>> {
    match view_box(node) {
        Some(frame) => Ok(Some((frame.w, frame.h))),
        None => Ok(length(node, "width")?.zip(length(node, "height")?)),
    }
}

/// How an inner `svg` or a `symbol` fits its view box into the size that `sized` gives.
fn viewport(node: Node<'_, '_>, sized: Node<'_, '_>) -> Result<Affine> {
    let size = |name: &str| Ok::<_, Error>(length(sized, name)?.or(length(node, name)?));
    let outer = sized
        .ancestors()
        .skip(1)
        .find(|outer| outer.has_tag_name("svg"))
        .and_then(|outer| viewport_size(outer).ok().flatten());
    let (width, height) = (
        size("width")?.or(outer.map(|size| size.0)),
        size("height")?.or(outer.map(|size| size.1)),
    );
    let (Some(frame), Some(width), Some(height)) = (view_box(node), width, height) else {
        return Ok(Affine::IDENTITY);
    };
    let aspect = node.attribute("preserveAspectRatio").unwrap_or("xMidYMid");
    let (across, down) = (width / frame.w, height / frame.h);
    let even = if aspect.contains("slice") {
        across.max(down)
    } else {
        across.min(down)
    };
    let (across, down) = if aspect.contains("none") {
        (across, down)
    } else {
        (even, even)
    };
    let share = |axis: &str| {
        ["Min", "Mid", "Max"]
            .iter()
            .position(|place| aspect.contains(&format!("{axis}{place}")))
            .unwrap_or(0) as f64
            / 2.0
    };
    let shift = (
        share("x") * (width - frame.w * across) - frame.x * across,
        share("Y") * (height - frame.h * down) - frame.y * down,
    );
    Ok(Affine::translate(shift) * Affine::scale_non_uniform(across, down))
}

impl<'a, 'text> Walker<'a, 'text> {
    /// A presentation property: from `style`, from a class, or from its own attribute.
    fn property(&self, node: Node<'a, 'text>, name: &str) -> Option<&'a str> {
        let classes = node
            .attribute("class")
            .unwrap_or_default()
            .split_whitespace();
        let styles = classes
            .filter_map(|class| self.by_class.get(class))
            .flatten()
            .copied()
            .chain(node.attribute("style"));
        let mut declarations = styles
            .flat_map(|style| style.split(';'))
            .filter_map(|text| text.split_once(':'));
        declarations
            .rfind(|(key, _)| key.trim() == name)
            .map(|(_, value)| value.trim())
            .or(node.attribute(name))
    }

    fn transform(&self, node: Node<'a, 'text>) -> Result<Affine> {
        let Some(text) = self
            .property(node, "transform")
            .filter(|&text| text != "none")
        else {
            return Ok(Affine::IDENTITY);
        };
        let unreadable = |what: &str| {
            Error::unreadable(format!(
                "the transform `{what}` cannot be read; save the file as plain SVG"
            ))
        };
        let m = svgtypes::Transform::from_str(&text.replace("px", "").replace("deg", ""))
            .map_err(|_| unreadable(text))?;
        let origin = self.property(node, "transform-origin").unwrap_or("0 0");
        let numbers: Option<Vec<f64>> = origin
            .split_whitespace()
            .map(|word| word.trim_end_matches("px").parse().ok())
            .collect();
        let Some(&[x, y]) = numbers.as_deref() else {
            return Err(unreadable(origin));
        };
        Ok(Affine::translate((x, y))
            * Affine::new([m.a, m.b, m.c, m.d, m.e, m.f])
            * Affine::translate((-x, -y)))
    }

    fn visit(&mut self, node: Node<'a, 'text>, outer: Affine, depth: usize) -> Result<()> {
        self.visits += 1;
        limits::NESTING.check(depth)?;
        limits::SHAPES.check(
            self.records
                .len()
                .max(self.visits * limits::SHAPES.most as usize / MOST_VISITS),
        )?;
        if self.property(node, "display") == Some("none") {
            return Ok(());
        }
        let place = || {
            format!(
                "line {}",
                node.document().text_pos_at(node.range().start).row
            )
        };
        let mut transform = outer * self.transform(node).map_err(|error| error.at(place()))?;
        let shift = || {
            Ok::<_, Error>(Affine::translate((
                length(node, "x")?.unwrap_or(0.0),
                length(node, "y")?.unwrap_or(0.0),
            )))
        };
        let mut parent = node;
        match node.tag_name().name() {
            "svg" if depth > 0 => transform = transform * shift()? * viewport(node, node)?,
            "svg" | "g" | "a" => {}
            "switch" => {
                let mut choices = node.children().filter(|child| {
                    child.is_element() && !child.has_attribute("requiredExtensions")
                });
                return choices
                    .next()
                    .map_or(Ok(()), |child| self.visit(child, transform, depth + 1));
            }
            "use" => {
                let link = node
                    .attributes()
                    .find(|attribute| attribute.name() == "href")
                    .map_or("", |attribute| attribute.value());
                let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
                    let cause = format!(
                        "{}: <use> names \"{link}\", which is not in this file",
                        place()
                    );
                    self.records
                        .push(Record::new("", Err(Error::unreadable(cause))));
                    return Ok(());
                };
                if target.tag_name().name() != "symbol" {
                    return self.visit(target, transform * shift()?, depth + 1);
                }
                (parent, transform) = (target, transform * shift()? * viewport(target, node)?);
            }
            "path" | "polygon" | "polyline" | "rect" | "circle" | "ellipse" => {
                let inherited =
                    |name: &str| node.ancestors().find_map(|node| self.property(node, name));
                if matches!(inherited("visibility"), Some("hidden" | "collapse")) {
                    return Ok(());
                }
                // A fill closes a path. The default fill is not taken as meant where there is a
                // stroke.
                let filled = inherited("fill").map_or(
                    inherited("stroke").is_none() && node.tag_name().name() == "path",
                    |fill| fill != "none",
                );
                let contours = path_of(node)
                    .and_then(|path| subpaths(&(transform * path), filled, self.options));
                for contour in contours.unwrap_or_else(|error| vec![Err(error)]) {
                    self.points += contour.as_ref().map_or(0, |contour| contour.points().len());
                    let contour = contour
                        .map(|contour| Contour {
                            y_up: self.y_up,
                            ..contour
                        })
                        .map_err(|error| error.at(place()));
                    self.records.push(Record::new(
                        node.attribute("id").unwrap_or_default(),
                        contour,
                    ));
                }
                return limits::POINTS.check(self.points);
            }
            _ => return Ok(()),
        }
        parent
            .children()
            .filter(Node::is_element)
            .try_for_each(|child| self.visit(child, transform, depth + 1))
    }
}

fn path_of(node: Node<'_, '_>) -> Result<BezPath> {
    let value = |name: &str| length(node, name).map(|value| value.unwrap_or(0.0));
    let (rx, ry) = (length(node, "rx")?, length(node, "ry")?);
    let radii = (rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0));
    let ellipse = |radii: (f64, f64)| {
        Ok(Ellipse::new((value("cx")?, value("cy")?), radii, 0.0)
            .to_path(CURVE_ACCURACY * radii.0.abs().max(radii.1.abs()).max(1e-25)))
    };
    let points = node.attribute("points").unwrap_or_default();
    let mut path = match node.tag_name().name() {
        "path" => return parse_path(node.attribute("d").unwrap_or_default()),
        "polyline" => return parse_path(&format!("M{points}")),
        "polygon" => return parse_path(&format!("M{points}Z")),
        "circle" => ellipse((value("r")?, value("r")?))?,
        "ellipse" => ellipse(radii)?,
        _ => {
            let frame = Rect::from_origin_size(
                (value("x")?, value("y")?),
                (value("width")?, value("height")?),
            );
            let (rx, ry) = (
                radii.0.min(frame.width() / 2.0),
                radii.1.min(frame.height() / 2.0),
            );
            let stretch = Affine::scale_non_uniform(rx, ry);
            let rounded = || {
                stretch
                    * stretch
                        .inverse()
                        .transform_rect_bbox(frame)
                        .to_rounded_rect(1.0)
                        .to_path(CURVE_ACCURACY)
            };
            if rx > 1e-25 && ry > 1e-25 {
                rounded()
            } else {
                frame.to_path(0.0)
            }
        }
    };
    if path.elements().last() != Some(&PathEl::ClosePath) {
        path.close_path();
    }
    Ok(path)
}
