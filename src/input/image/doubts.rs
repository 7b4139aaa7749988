//! Signs that the traced object is not the one that was meant.

use image::GrayImage;

use super::borders::Border;
use super::trace::SPECK_PIXELS;
use crate::geometry::crossing::encloses;
use crate::geometry::{Bounds, Point, polyline};

/// Another object with this share of the largest one's area earns a warning.
const RIVAL_SHARE: f64 = 0.1;
/// A trace runs along the frame if this share of it does. Masks are often cropped tightly.
const FRAME_SHARE_OF_MASK: f64 = 0.08;
const FRAME_SHARE_OF_SCAN: f64 = 0.02;
/// An edge is weak if, along this share of it, the levels nearby differ by less than 3/4 of the
/// cut.
const WEAK_SHARE: f64 = 0.2;

/// `scan_cut` is the level at which a scan or a photograph was cut.
pub(super) fn about(
    borders: &[Border],
    object: usize,
    plane: &GrayImage,
    scan_cut: Option<f64>,
    is_whole: bool,
) -> Vec<String> {
    let Border {
        points,
        area,
        pixels,
        ..
    } = &borders[object];
    let size = Bounds::of(points).size();
    let corner = Point::new(f64::from(plane.width() - 1), f64::from(plane.height() - 1));
    let on_frame = points
        .iter()
        .filter(|p| p.x.min(p.y) <= 0.0 || p.x >= corner.x || p.y >= corner.y)
        .count() as f64;
    let encloses_more = borders
        .iter()
        .any(|border| border.parent == Some(object) && border.area > 0.02 * area);
    let is_boxy = || polyline::simplify(points, 0.01 * area.sqrt()).len() <= 10;
    let is_rectangle =
        *area >= 0.97 * size.x * size.y || *area > 0.7 * plane.len() as f64 && is_boxy();
    let advice = match scan_cut {
        _ if encloses_more && !is_whole => "`holes = true` reads what it encloses too",
        Some(_) => "crop the image to the object and the paper around it",
        None if is_whole => "`polarity` takes the light or the dark part",
        None => "`polarity` takes the light or the dark part, and `objects = \"all\"` every object",
    };
    let doubt = if *pixels < SPECK_PIXELS {
        "the largest object is only a speck; if the image holds more, set `threshold`".to_owned()
    } else if size.x.min(size.y) < 5.0 && size.x.max(size.y) > 50.0 {
        format!("the object is a thin strip; if it is the image's edge, {advice}")
    } else if is_rectangle {
        format!("the object is a rectangle; if it is the page or a frame, {advice}")
    } else if on_frame
        > scan_cut.map_or(FRAME_SHARE_OF_MASK, |_| FRAME_SHARE_OF_SCAN) * points.len() as f64
    {
        format!(
            "{:.0}% of the trace runs along the frame; if the object does not, {advice}",
            100.0 * on_frame / points.len() as f64
        )
    } else if scan_cut.is_some_and(|cut| is_weak(points, plane, cut)) {
        "much of the edge is weak, as a shadow's or a blurred one is; check the trace on the \
         contact sheet, and move it with `threshold`"
            .to_owned()
    } else {
        return Vec::new();
    };
    vec![doubt]
}

fn is_weak(points: &[Point], plane: &GrayImage, cut: f64) -> bool {
    let reach = (f64::from(plane.width().max(plane.height())) / 300.0).ceil();
    let is_faint = |point: &&Point| {
        let around = [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0], [0.0, 0.0]]
            .map(|step| **point + Point::from(step) * reach);
        let levels = around
            .iter()
            .filter_map(|at| Some(plane.get_pixel_checked(at.x as u32, at.y as u32)?[0]));
        f64::from(levels.clone().max().unwrap_or(0) - levels.min().unwrap_or(0)) < 0.75 * cut
    };
    points.iter().filter(is_faint).count() as f64 > WEAK_SHARE * points.len() as f64
}

pub(super) fn about_rivals(
    borders: &[Border],
    largest: usize,
    least_pixels: f64,
) -> Option<String> {
    let Border { points, area, .. } = &borders[largest];
    let is_rival = |(index, border): &(usize, &Border)| {
        *index != largest
            && !border.is_hole
            && border.pixels >= least_pixels
            && border.area >= RIVAL_SHARE * area
            && !encloses(points, border.points[0])
    };
    let rival = borders
        .iter()
        .enumerate()
        .filter(is_rival)
        .map(|(_, border)| border.area)
        .reduce(f64::max)?;
    Some(format!(
        "a second large object, {:.0}% of the first in area, was left out; `objects = \"all\"` \
         reads every object",
        100.0 * rival / area
    ))
}
