//! SVG lengths and viewports, in user units.

use std::str::FromStr;

use kurbo::Affine;
use roxmltree::Node;
use svgtypes::{Length, LengthUnit};

use crate::error::{Error, Result};

pub(super) fn length(node: Node<'_, '_>, name: &str) -> Result<Option<f64>> {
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
pub(super) fn viewport_size(node: Node<'_, '_>) -> Result<Option<(f64, f64)>> {
    match view_box(node) {
        Some(frame) => Ok(Some((frame.w, frame.h))),
        None => Ok(length(node, "width")?.zip(length(node, "height")?)),
    }
}

/// How an inner `svg` or a `symbol` fits its view box into the size that `sized` gives.
pub(super) fn viewport(node: Node<'_, '_>, sized: Node<'_, '_>) -> Result<Affine> {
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
