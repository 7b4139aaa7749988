//! "CVAT for images 1.1": each `<image>` holds its shapes, in pixels.

use roxmltree::Node;

use super::figures::{
    drawn_line, ellipse, key_points, no_outline, paired, parallelogram, rectangle, turned_axes,
};
use super::mask::{Along, Mask};
use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::naming::{RecordOrigin, add_parts, image_size, on_image, remark, stem};
use crate::input::{ReadOptions, foreign, whole, xml};

pub(in crate::input) const ROOT: &str = "annotations";

pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let children = |name: &'static str| root.children().filter(move |node| node.has_tag_name(name));
    if ["image", "track", "version"]
        .into_iter()
        .all(|name| children(name).next().is_none())
    {
        return Err(foreign::of_xml(ROOT, text));
    }
    let mut records = Vec::new();
    for image in children("image") {
        let file = image.attribute("name").or(image.attribute("id"));
        let side = |key: &str| image.attribute(key)?.trim().parse().ok();
        // A tag labels the whole image.
        let shapes = image
            .children()
            .filter(|node| node.is_element() && !node.has_tag_name("tag"));
        for (number, shape) in (1..).zip(shapes) {
            let name = on_image(stem(file.unwrap_or_default()), &format!("{number}"));
            let origin = RecordOrigin {
                name: &name,
                sheet: file.unwrap_or_default(),
                picture: file.unwrap_or_default(),
                class: shape.attribute("label").unwrap_or_default(),
                entry: "",
                image_size: image_size(side("width"), side("height")),
            };
            add_parts(&mut records, &origin, parts(shape, options))?;
        }
    }
    if children("track").next().is_some() {
        remark(
            &mut records,
            "this is CVAT for video, whose tracks are not read; export the task as \"CVAT for \
             images\""
                .to_owned(),
        );
    }
    Ok(records)
}

fn parts(shape: Node<'_, '_>, options: &ReadOptions) -> Result<Vec<Record>> {
    let wrong = |key: &str, what: &str| Error::unreadable(format!("\"{key}\" is no {what}"));
    let words = |key: &str| {
        let text = shape.attribute(key).unwrap_or_default();
        text.split([',', ';', ' ']).filter(|word| !word.is_empty())
    };
    let number = |key: &str| {
        let number = shape.attribute(key).map(|text| text.trim().parse::<f64>());
        number
            .and_then(|number| number.ok())
            .ok_or_else(|| wrong(key, "number"))
    };
    let point = |x: &str, y: &str| Ok::<_, Error>(Point::new(number(x)?, number(y)?));
    let points = || {
        let numbers: Option<Vec<f64>> = words("points").map(|word| word.parse().ok()).collect();
        paired(&numbers.ok_or_else(|| wrong("points", "list of numbers"))?)
    };
    let degrees = match shape.attribute("rotation") {
        Some(_) => number("rotation")?,
        None => 0.0,
    };
    let closed = |points: Vec<Point>| Contour::new(points, options.closes(true));
    let contour = match shape.tag_name().name() {
        "polygon" => closed(points()?),
        "polyline" => drawn_line(points()?, options),
        "box" if degrees == 0.0 => closed(rectangle(point("xtl", "ytl")?, point("xbr", "ybr")?)),
        // A box turns about its centre.
        "box" => {
            let (corner, opposite) = (point("xtl", "ytl")?, point("xbr", "ybr")?);
            let sides = turned_axes(opposite - corner, degrees);
            let corner = corner.midpoint(opposite) - sides[0].midpoint(sides[1]);
            closed(parallelogram(corner, sides))
        }
        "ellipse" => closed(ellipse(
            point("cx", "cy")?,
            turned_axes(point("rx", "ry")?, degrees),
        )),
        "mask" => {
            let runs: Option<Vec<u64>> = words("rle").map(|word| word.parse().ok()).collect();
            let runs = runs.ok_or_else(|| wrong("rle", "list of whole numbers"))?;
            let mut mask = Mask::blank(number("width")? as u64, number("height")? as u64)?;
            mask.paint(&runs, Along::Rows)?;
            return mask.trace(point("left", "top")?, options);
        }
        "points" | "skeleton" => Err(key_points()),
        kind => Err(no_outline(kind)),
    };
    Ok(whole::of_bridged(
        vec![Record::annotated("", "", contour)],
        options,
    ))
}
