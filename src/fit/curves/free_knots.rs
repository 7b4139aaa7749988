//! Moves the joints of a chain of lines and quadratics freely, and removes what that makes spare.

use super::CurveFitter;
use super::draft::{Cell, Chain, Role};
use super::window::Goal;
use crate::error::Result;
use crate::fit::{Cutting, Shape};
use crate::fit::{Fitted, Samples, Target};
use crate::geometry::Point;
use crate::model::Segment;

/// The cells to each side that move to make up for a removal.
const MARGIN: usize = 1;
const MOST_SWEEPS: usize = 3;

fn polish(samples: &Samples, pieces: &[Fitted], target: Target, degree: usize) -> Vec<Segment> {
    let cell = |piece: &Fitted| Cell {
        point: piece.segment.points[0],
        role: if let [_, control, _] = piece.segment.points[..] { Role::Curve(control) } else { Role::Line },
        entry: (piece.from % samples.count) as f64,
        extent: (piece.to - piece.from) as f64,
        error: piece.error(samples),
    };
    let mut chain = Chain { samples, cells: pieces.iter().map(cell).collect() };
    if !samples.closed {
        let end = Cell {
            point: samples.points[samples.count],
            role: Role::Line,
            entry: samples.count as f64,
            extent: 0.0,
            error: 0.0,
        };
        chain.cells.push(end);
    }
    for _ in 0..MOST_SWEEPS {
        chain.relax(MARGIN, 1, Goal::Tightest);
        if let Target::Tolerance(tolerance) = target
            && !remove_spare(&mut chain, tolerance, degree)
        {
            break;
        }
    }
    let segment = |index: usize| match (chain.cell(index), chain.cell(index + 1).point) {
        (Cell { point, role: Role::Curve(control), .. }, end) => Segment::bezier(vec![point, control, end]),
        (cell, end) => Segment::line(cell.point, end),
    };
    (0..chain.cells.len() - usize::from(!samples.closed)).map(segment).collect()
}

/// Tries to replace each run of up to three cells by a cheaper one. Returns whether any was.
fn remove_spare(chain: &mut Chain<'_>, tolerance: f64, degree: usize) -> bool {
    // Each pattern lists the costs of its cells: 1 for a line, 2 for a quadratic.
    const PATTERNS: [&[usize]; 6] = [&[1], &[2], &[1, 1], &[1, 2], &[2, 1], &[2, 2]];
    let cost = |cell: Cell| if cell.role == Role::Line { 1 } else { 2 };
    let (mut index, mut removed) = (0, false);
    while index < chain.cells.len() {
        let room = if chain.samples.closed { chain.cells.len() - 1 } else { chain.cells.len() - 1 - index };
        let edit = (1..=room.min(3)).find_map(|count| {
            let present: usize = (index..index + count).map(|index| cost(chain.cell(index))).sum();
            let fits = |pattern: &&&[usize]| {
                pattern.iter().sum::<usize>() + 1 == present.min(2 * pattern.len() + 1)
                    && pattern.len() + 1 >= count
                    && pattern.len() <= count
                    && pattern.iter().all(|&cost| cost <= degree)
            };
            let edits = PATTERNS.iter().filter(fits).map(|pattern| {
                chain.attempt(index, count, &spread(chain, index, count, pattern), MARGIN, Goal::Within(tolerance))
            });
            edits.into_iter().find(|edit| edit.error() <= tolerance)
        });
        match edit {
            Some(edit) => {
                chain.apply(edit);
                removed = true;
            }
            None => index += 1,
        }
    }
    removed
}

/// New cells of the given costs over the stretch of `count` cells, each with a share by its cost.
fn spread(chain: &Chain<'_>, index: usize, count: usize, pattern: &[usize]) -> Vec<Cell> {
    let first = chain.cell(index);
    let per_cost = (index..index + count).map(|index| chain.cell(index).extent).sum::<f64>()
        / pattern.iter().sum::<usize>() as f64;
    let (mut entry, mut point) = (first.entry, first.point);
    let cell = |(position, &cost): (usize, &usize)| {
        let extent = per_cost * cost as f64;
        let end: Point = if position + 1 == pattern.len() {
            chain.cell(index + count).point
        } else {
            chain.samples.at(entry + extent)
        };
        let control = chain.samples.at(entry + extent / 2.0) * 2.0 - point.midpoint(end);
        let cell =
            Cell { point, role: if cost == 1 { Role::Line } else { Role::Curve(control) }, entry, extent, error: 0.0 };
        (entry, point) = (entry + extent, end);
        cell
    };
    pattern.iter().enumerate().map(cell).collect()
}

/// Cuts a shape into lines and Bézier curves. Free knots are then moved, to spare segments.
pub(crate) fn fit_bezier_chain(
    shape: &Shape,
    samples: &Samples,
    cutting: &Cutting,
    mut fitter: CurveFitter,
) -> Result<Vec<Segment>> {
    let pieces = cutting.cut(shape, samples, &mut fitter)?;
    if cutting.free_knots && fitter.degree <= 2 {
        return Ok(polish(samples, &pieces, cutting.target, fitter.degree));
    }
    Ok(pieces.into_iter().map(|piece| piece.segment).collect())
}
