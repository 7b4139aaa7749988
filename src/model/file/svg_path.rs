//! The limit curve as one SVG path, in the model's own coordinates.

use std::fmt::Write;

use super::{ModelFile, svg_arc};
use crate::geometry::{Bounds, Number, Point};
use crate::metric::{Divisible, flatten};
use crate::model::ifs::chain::chains;
use crate::model::{Conic, Model, Segment};

/// Curves that SVG cannot express are flattened to this share of the diagonal.
const FLATNESS: f64 = 1e-5;
const MOST_EDGES_PER_SEGMENT: usize = 1 << 14;

/// The `d` of a path. Lines, quadratics, cubics, Chaikin arcs and parts of ellipses are exact, and other curves are
/// within `flatness`.
pub(crate) fn data(model: &Model, flatness: f64, written: &dyn Fn(Point) -> Point) -> String {
    let limit = model.limit();
    let mut data = String::new();
    let mut command = |head: &str, points: &[Point]| {
        data.push_str(head);
        points
            .iter()
            .map(|&point| written(point))
            .for_each(|p| _ = write!(data, " {} {}", Number(p.x), Number(p.y)));
        data.push(' ');
    };
    for chain in chains(&limit.segments) {
        command("M", &chain.links[0].ends(&limit.segments)[..1]);
        for link in chain.links {
            let segment = &limit.segments[link.segment];
            if let Some(arc) = arc_of(segment, link.reversed, flatness, written) {
                command(&format!("A {arc}"), &link.ends(&limit.segments)[1..]);
                continue;
            }
            let exact = segment.bezier_points().filter(|control| control.len() <= 4);
            let letter = exact
                .as_ref()
                .map_or("L", |control| ["L", "Q", "C"][control.len() - 2]);
            let mut points = exact.unwrap_or_else(|| {
                let flat = flatten([segment.span()], flatness, MOST_EDGES_PER_SEGMENT);
                flat.iter()
                    .map(|span| span.ends()[0])
                    .chain([segment.ends()[1]])
                    .collect()
            });
            if link.reversed {
                points.reverse();
            }
            command(letter, &points[1..]);
        }
        if chain.closed {
            command("Z", &[]);
        }
    }
    data.trim_end().to_owned()
}

/// The parameters of the arc that draws a segment in the written coordinates, if there is one.
fn arc_of(
    segment: &Segment,
    reversed: bool,
    flatness: f64,
    written: &dyn Fn(Point) -> Point,
) -> Option<String> {
    let mut conic = segment.as_conic()?;
    conic.points = conic.points.map(written);
    if reversed {
        conic.points.reverse();
    }
    // Pixels that are not square turn a circle into an ellipse.
    let circle = Conic::arc(conic.ends(), conic.bulge());
    let [own, round] = [conic, circle].map(|curve| curve.halves()[0].halves()[0].points[2]);
    let scale =
        conic.points[0].distance(conic.points[2]) / segment.ends()[0].distance(segment.ends()[1]);
    match segment.is_arc() && own.distance(round) <= flatness * scale / 4.0 {
        true => svg_arc::parameters(&circle, true),
        false => svg_arc::parameters(&conic, false),
    }
}

/// An SVG file that shows `view`. Each path has its further attributes, as XML, and its data.
pub(crate) fn document(view: Bounds, y_up: bool, paths: &[(String, String)]) -> String {
    // The flip shows the shape upright, and the mark lets the reader undo it.
    let (top, axis, flip) = match y_up {
        true => (
            -view.max.y,
            " data-y-axis=\"up\"",
            " transform=\"scale(1 -1)\"",
        ),
        false => (view.min.y, "", ""),
    };
    let (left, size, stroke) = (view.min.x, view.size(), view.diagonal() / 500.0);
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left} {top} {} {}\"{axis}>\n",
        size.x, size.y
    );
    for (attributes, data) in paths {
        _ = writeln!(
            text,
            "<path{attributes} fill=\"none\" stroke=\"black\" stroke-width=\"{stroke}\"{flip} d=\"{data}\"/>"
        );
    }
    text + "</svg>\n"
}

pub(crate) fn write(file: &ModelFile) -> String {
    let bounds = file.model.flattened(1e-3).bounds();
    let data = data(&file.model, bounds.resolution(FLATNESS), &|point| point);
    document(
        bounds.grown(0.02 * bounds.diagonal()),
        file.y_up,
        &[(String::new(), data)],
    )
}
