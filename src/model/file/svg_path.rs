//! The limit curve as one SVG path, in the model's own coordinates.

use std::fmt::Write;

use super::ModelFile;
use crate::geometry::{Number, Point};
use crate::metric::{Divisible, flatten};
use crate::model::ifs::chain::chains;

/// Curves that SVG cannot express are flattened to this share of the diagonal.
const FLATNESS: f64 = 1e-5;
const MOST_EDGES_PER_SEGMENT: usize = 1 << 14;

/// Lines, quadratics, cubics and Chaikin arcs are exact.
pub(crate) fn write(file: &ModelFile) -> String {
    let limit = file.model.limit();
    let bounds = file.model.flattened(1e-3).bounds();
    let mut data = String::new();
    let mut command = |letter: char, points: &[Point]| {
        data.push(letter);
        points
            .iter()
            .for_each(|p| _ = write!(data, " {} {}", Number(p.x), Number(p.y)));
        data.push(' ');
    };
    for chain in chains(&limit.segments) {
        command('M', &chain.links[0].ends(&limit.segments)[..1]);
        for link in chain.links {
            let segment = &limit.segments[link.segment];
            let exact = segment.bezier_points().filter(|control| control.len() <= 4);
            let letter = exact
                .as_ref()
                .map_or('L', |control| ['L', 'Q', 'C'][control.len() - 2]);
            let mut points = exact.unwrap_or_else(|| {
                let flat = flatten(
                    [segment.span()],
                    bounds.resolution(FLATNESS),
                    MOST_EDGES_PER_SEGMENT,
                );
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
            command('Z', &[]);
        }
    }
    let view = bounds.grown(0.02 * bounds.diagonal());
    // The flip shows the shape upright, and the mark lets the reader undo it.
    let (top, axis, flip) = if file.y_up {
        (
            -view.max.y,
            " data-y-axis=\"up\"",
            " transform=\"scale(1 -1)\"",
        )
    } else {
        (view.min.y, "", "")
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{} {top} {} {}\"{axis}>\n<path \
         fill=\"none\" stroke=\"black\" stroke-width=\"{}\"{flip} d=\"{}\"/>\n</svg>\n",
        view.min.x,
        view.size().x,
        view.size().y,
        view.diagonal() / 500.0,
        data.trim_end()
    )
}
