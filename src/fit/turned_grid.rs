//! Finds the pixel grid of a traced outline that was turned, or whose points were rounded.
//!
//! Its stairs are still there, and a search that took them for corners would cut at each.

use crate::geometry::{Point, polyline};

/// How far an edge may be from a step of the grid, as a share of that step.
const SLACK: f64 = 0.2;

#[derive(Debug, PartialEq)]
pub(super) enum Grid {
    /// From pixel to pixel, with the side of one.
    Chain(f64),
    /// A mask's level line, with its shortest edge.
    LevelLine(f64),
}

impl Grid {
    pub fn turned(points: &[Point], closed: bool) -> Option<Self> {
        let edges: Vec<Point> = polyline::edges(points, closed)
            .map(|(a, b)| b - a)
            .collect();
        let unit = shortest_step(&edges)?;
        // A level line is a chain on a diagonal grid. Its vertices lie on the pixels' upright and level
        // sides in turn, and the side decides which way a long edge can run.
        let (mut is_odd, mut ways) = (false, [false; 2]);
        for edge in edges {
            let step = Point::new(unit.dot(edge), unit.cross(edge)) * (1.0 / unit.length_squared());
            let whole = Point::new(step.x.round(), step.y.round());
            if step.distance(whole) > SLACK || whole.x.abs().max(whole.y.abs()) != 1.0 {
                return None;
            }
            match whole.x * whole.y {
                0.0 => is_odd = !is_odd,
                slope => ways[usize::from(is_odd != (slope > 0.0))] = true,
            }
        }
        Some(match ways[0] != ways[1] {
            true => Self::LevelLine(unit.length()),
            false => Self::Chain(unit.length()),
        })
    }
}

/// The mean of the short edges, each turned by quarters to point as the first does.
fn shortest_step(edges: &[Point]) -> Option<Point> {
    let shortest = edges.iter().map(|edge| edge.length()).reduce(f64::min)?;
    let short = || edges.iter().filter(|edge| edge.length() < 1.3 * shortest);
    let first = *short().next()?;
    let mut sum = Point::ZERO;
    for &edge in short() {
        let turns = [
            edge,
            edge.perpendicular(),
            edge * -1.0,
            edge.perpendicular() * -1.0,
        ];
        sum += turns
            .into_iter()
            .max_by(|a, b| a.dot(first).total_cmp(&b.dot(first)))?;
    }
    Some(sum * (1.0 / short().count() as f64))
}
