//! SVG paths and basic shapes, in the root's user units with transforms applied.
//!
//! usvg would round coordinates to 32 bits and can open other files, so this walks the XML itself.

use std::collections::HashMap;
use std::str::FromStr;

use super::clip::Clip;
use super::style::{Inherited, Sheets};
use super::units::{length, viewport, viewport_size};
use kurbo::{Affine, BezPath, Ellipse, PathEl, Rect, Shape};
use roxmltree::{Document, Node, ParsingOptions};

use super::path::{CURVE_ACCURACY, Subpath, painted, parse_path};
use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::input::{ReadOptions, whole};
use crate::limits;
use crate::plural::counted;

/// `use` elements can multiply a small file without end.
const MOST_VISITS: usize = 1_000_000;

pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    crate::input::xml::check_nesting(text)?;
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
    let sheets = Sheets::of(&document);
    // fractour marks its own export of a shape whose y points up.
    let y_up = root.attribute("data-y-axis") == Some("up");
    let mut walker = Walker {
        options,
        y_up,
        by_id,
        sheets: &sheets,
        records: Vec::new(),
        unpainted: Vec::new(),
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
        Inherited::default(),
        0,
    )?;
    // A file that paints nothing is bare geometry.
    if walker.records.is_empty() {
        return Ok(walker.unpainted);
    }
    let mut records = walker.records;
    for record in &mut records {
        if record
            .contour
            .as_ref()
            .is_ok_and(|contour| is_page(contour, root))
        {
            record.warnings.push(
                "this rectangle is the whole page; if the shape is a hole in it, `holes = true` \
                 reads that too"
                    .to_owned(),
            );
        }
    }
    if !walker.unpainted.is_empty() {
        records[0].warnings.push(format!(
            "left out {} with neither fill nor stroke",
            counted(walker.unpainted.len(), "outline")
        ));
    }
    if sheets.has_unread_rule {
        records[0].warnings.push(
            "a style rule that hides, moves or fills shapes has a selector that is not read; save the \
             file with presentation attributes"
                .to_owned(),
        );
    }
    Ok(records)
}

fn is_page(contour: &Contour, root: Node<'_, '_>) -> bool {
    let page = viewport_size(root)
        .ok()
        .flatten()
        .map_or(f64::INFINITY, |(width, height)| width * height);
    let size = contour.figure.bounds().size();
    let fills_page = |area: f64| (area / page - 1.0).abs() < 0.02;
    contour.is_closed()
        && contour.points().len() <= 8
        && contour.area().is_some_and(fills_page)
        && fills_page(size.x * size.y)
}

struct Walker<'a, 'text> {
    options: &'a ReadOptions,
    y_up: bool,
    by_id: HashMap<&'a str, Node<'a, 'text>>,
    sheets: &'a Sheets,
    records: Vec<Record>,
    unpainted: Vec<Record>,
    visits: usize,
    points: usize,
}

impl<'a, 'text> Walker<'a, 'text> {
    fn transform(&self, node: Node<'a, 'text>) -> Result<Affine> {
        let Some(text) = self
            .sheets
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
        let origin = self
            .sheets
            .property(node, "transform-origin")
            .unwrap_or("0 0");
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

    fn visit(
        &mut self,
        node: Node<'a, 'text>,
        outer: Affine,
        style: Inherited<'a>,
        depth: usize,
    ) -> Result<()> {
        self.visits += 1;
        limits::NESTING.check(depth)?;
        limits::SHAPES.check(
            self.records
                .len()
                .max(self.visits * limits::SHAPES.most as usize / MOST_VISITS),
        )?;
        let is_clear = self
            .sheets
            .property(node, "opacity")
            .is_some_and(|opacity| opacity.parse() == Ok(0.0));
        if is_clear || self.sheets.property(node, "display") == Some("none") {
            return Ok(());
        }
        let mut style = self.sheets.inherit(node, style);
        let mut transform = outer
            * self
                .transform(node)
                .map_err(|error| error.at(place(node)))?;
        style.clip = self.clip(node, transform, style.clip);
        let mut parent = node;
        match node.tag_name().name() {
            "svg" if depth > 0 => transform = transform * shift(node)? * viewport(node, node)?,
            "svg" | "g" | "a" => {}
            "switch" => {
                let mut choices = node.children().filter(|child| {
                    child.is_element() && !child.has_attribute("requiredExtensions")
                });
                return choices.next().map_or(Ok(()), |child| {
                    self.visit(child, transform, style, depth + 1)
                });
            }
            "use" => {
                let Some(target) = self.target_of(node) else {
                    return Ok(());
                };
                transform *= shift(node)?;
                if !matches!(target.tag_name().name(), "symbol" | "svg") {
                    return self.visit(target, transform, style, depth + 1);
                }
                transform = transform * shift(target)? * viewport(target, node)?;
                (parent, style) = (target, self.sheets.inherit(target, style));
                style.clip = self.clip(target, transform, style.clip);
            }
            "path" | "polygon" | "polyline" | "rect" | "circle" | "ellipse"
                if !style.is_hidden() =>
            {
                return self.add_shape(node, transform, style);
            }
            _ => return Ok(()),
        }
        parent
            .children()
            .filter(Node::is_element)
            .try_for_each(|child| self.visit(child, transform, style, depth + 1))
    }

    /// The clip around an element's content.
    fn clip(&self, node: Node<'a, 'text>, transform: Affine, outer: Clip) -> Clip {
        let value = |name: &str| {
            self.sheets
                .property(node, name)
                .filter(|&value| value != "none")
        };
        match (value("mask"), value("clip-path")) {
            (Some(_), _) => Clip::Unknown,
            (None, Some(link)) => outer.within(self.clip_path(link).map(|path| transform * path)),
            (None, None) => outer,
        }
    }

    /// The path that `url(#id)` names, if that is one plain shape in user units.
    fn clip_path(&self, link: &str) -> Option<BezPath> {
        let id = link.split_once('#')?.1.trim_end_matches([')', '"', '\'']);
        let clip = *self.by_id.get(id)?;
        let mut children = clip.children().filter(Node::is_element);
        let shape = children.next()?;
        let is_plain = children.next().is_none()
            && matches!(shape.tag_name().name(), "rect" | "path" | "polygon")
            && clip.attribute("clipPathUnits") != Some("objectBoundingBox")
            && [clip, shape]
                .iter()
                .all(|&node| self.sheets.property(node, "clip-path").is_none());
        let transform = self.transform(clip).ok()? * self.transform(shape).ok()?;
        is_plain.then_some(transform * path_of(shape).ok()?)
    }

    /// What a `use` names. If that is missing, it becomes a failed record.
    fn target_of(&mut self, node: Node<'a, 'text>) -> Option<Node<'a, 'text>> {
        let link = node
            .attributes()
            .find(|attribute| attribute.name() == "href")
            .map_or("", |attribute| attribute.value());
        let target = link
            .strip_prefix('#')
            .and_then(|id| self.by_id.get(id))
            .copied();
        if target.is_none() {
            let cause = format!(
                "{}: <use> names \"{link}\", which is not in this file",
                place(node)
            );
            self.records
                .push(Record::new("", Err(Error::unreadable(cause))));
        }
        target
    }

    fn add_shape(
        &mut self,
        node: Node<'a, 'text>,
        transform: Affine,
        style: Inherited<'a>,
    ) -> Result<()> {
        // A fill closes a path, but a polyline is taken as open unless it is given one.
        let filled =
            style.is_filled() && (style.has_own_fill() || node.tag_name().name() != "polyline");
        let fill = filled.then_some(style.fill_rule());
        let failed = |error| {
            vec![Subpath {
                contour: Err(error),
                overlaps: false,
            }]
        };
        let subpaths =
            path_of(node).and_then(|path| painted(&(transform * path), fill, self.options));
        let mut rings = Vec::new();
        for Subpath { contour, overlaps } in subpaths.unwrap_or_else(failed) {
            let is_cut = contour
                .as_ref()
                .is_ok_and(|contour| style.clip.may_cut(contour.figure.bounds()));
            self.points += contour.as_ref().map_or(0, |contour| contour.points().len());
            let contour = contour
                .map(|contour| Contour {
                    y_up: self.y_up,
                    ..contour
                })
                .map_err(|error| error.at(place(node)));
            let mut record = Record::new(node.attribute("id").unwrap_or_default(), contour);
            if overlaps {
                record.warnings.push(
                    "parts of this path overlap or join, and each was read whole, so this is not \
                     the edge of what is painted; unite them in the editor first, as with \
                     Inkscape's Path > Union"
                        .to_owned(),
                );
            }
            if is_cut {
                record.warnings.push(
                    "a clip path or a mask applies to this outline, and it was read whole; if \
                     that hides a part, cut it in the editor first"
                        .to_owned(),
                );
            }
            rings.push(record);
        }
        let records = whole::of_rings(rings, self.options);
        if style.is_painted() {
            self.records.extend(records)
        } else {
            self.unpainted.extend(records)
        }
        limits::POINTS.check(self.points)
    }
}

fn place(node: Node<'_, '_>) -> String {
    format!(
        "line {}",
        node.document().text_pos_at(node.range().start).row
    )
}

fn shift(node: Node<'_, '_>) -> Result<Affine> {
    Ok(Affine::translate((
        length(node, "x")?.unwrap_or(0.0),
        length(node, "y")?.unwrap_or(0.0),
    )))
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
