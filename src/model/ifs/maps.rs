//! A segment's maps as the papers print them, and their probabilities in the chaos game.

use nalgebra::DMatrix;

use super::bezier;
use super::system::{COLLINEAR, SMALL, System, subdivision_matrices};
use crate::geometry::{Affine, Point};
use crate::model::{Segment, SegmentKind};

/// The least probability of a map, as a share of an equal one: a determinant can be zero.
const LEAST_PROBABILITY: f64 = 0.02;

/// A segment's maps in the form in which the papers print them.
pub(in crate::model) enum Maps {
    Plane(Vec<Affine>),
    /// For each map, its action on (t, x) and on (t, y).
    Parametric(Vec<[Affine; 2]>),
    /// P⁻¹LP by rows, where P's columns are x, y, further coordinates and 1.
    Lifted(Vec<Vec<Vec<f64>>>),
    /// The same for a conic's weighted points. A row (x, y, 1) times the matrix is a multiple of its image.
    Projective(Vec<Vec<Vec<f64>>>),
    /// The matrices on control-point weights, for collinear points, which no plane map can draw.
    Weights(Vec<Vec<Vec<f64>>>),
}

impl Segment {
    pub(in crate::model) fn maps(&self, splits: &[f64]) -> Maps {
        let system = System::of(self, splits, true);
        let each = 0..system.map_count();
        let count = self.points.len();
        match &self.kind {
            SegmentKind::Fractal {
                function: false, ..
            } => {
                let origin = [system.origin.x, system.origin.y];
                let pair = |m: &[f64]| {
                    [1, 2].map(|i| {
                        let d = m[5 * i];
                        Affine {
                            a: m[0],
                            b: 0.0,
                            c: m[i],
                            d,
                            e: m[12],
                            f: m[12 + i] + origin[i - 1] * (1.0 - d),
                        }
                    })
                };
                Maps::Parametric(system.matrices.chunks(SMALL * SMALL).map(pair).collect())
            }
            SegmentKind::Fractal { .. } | SegmentKind::SelfSimilar { .. } => {
                Maps::Plane(each.map(|map| system.plane_map(map)).collect())
            }
            SegmentKind::Conic { .. } => match lifted_maps(self, splits) {
                Maps::Lifted(maps) => Maps::Projective(maps),
                of_flat_curve => of_flat_curve,
            },
            _ if count == 2
                || self.is_straight_chaikin()
                || (count == 3 && !is_flat(&self.points)) =>
            {
                Maps::Plane(each.map(|map| system.plane_map(map)).collect())
            }
            _ => lifted_maps(self, splits),
        }
    }

    /// The probability of each map in the chaos game.
    pub(in crate::model) fn probabilities(&self, splits: &[f64], by_determinant: bool) -> Vec<f64> {
        let degree = self.points.len() - 1;
        // L is triangular with the diagonal 1, u, ..., uⁿ; a line's plane maps scale both axes by
        // u.
        let exponent = (degree * (degree + 1) / 2).max(2) as f64;
        let determinants: Vec<f64> = match &self.kind {
            SegmentKind::Bezier | SegmentKind::Conic { .. } => bezier::intervals(splits)
                .map(|(from, to)| libm::pow(to - from, exponent))
                .collect(),
            SegmentKind::Fractal { maps, function } => {
                let starts = std::iter::once(0.0).chain(maps.iter().map(|map| map.until));
                let across = |scale: Point| {
                    if *function {
                        scale.y
                    } else {
                        scale.x * scale.y
                    }
                };
                maps.iter()
                    .zip(starts)
                    .map(|(map, from)| (map.until - from) * across(map.scale))
                    .collect()
            }
            SegmentKind::SelfSimilar { generator, flip } => {
                let maps = generator.plane_maps(*flip, [Point::ZERO, Point::new(1.0, 0.0)]);
                maps.iter().map(Affine::determinant).collect()
            }
            _ => vec![1.0; 2],
        };
        probabilities_from(&determinants, by_determinant)
    }
}

pub(in crate::model) fn probabilities_from(determinants: &[f64], by_determinant: bool) -> Vec<f64> {
    let total: f64 = determinants.iter().map(|d| d.abs()).sum();
    let least = LEAST_PROBABILITY / determinants.len() as f64;
    let weight = |d: &f64| {
        if by_determinant && total > 0.0 {
            (d.abs() / total).max(least)
        } else {
            1.0
        }
    };
    let sum: f64 = determinants.iter().map(weight).sum();
    determinants.iter().map(|d| weight(d) / sum).collect()
}

fn is_flat(p: &[Point]) -> bool {
    let longest = (p[1] - p[0])
        .length_squared()
        .max((p[2] - p[0]).length_squared());
    (p[1] - p[0]).cross(p[2] - p[0]).abs() <= 2.0 * COLLINEAR * longest
}

/// Lifts the three points that span the widest triangle to height 0, and each other to its own
/// axis.
fn lifted_maps(segment: &Segment, splits: &[f64]) -> Maps {
    let (points, count) = (&segment.points, segment.points.len());
    let best = |score: &dyn Fn(Point) -> f64| {
        (0..count)
            .max_by(|&a, &b| score(points[a]).total_cmp(&score(points[b])))
            .unwrap_or(0)
    };
    let far = best(&|p| p.distance(points[0]));
    let wide = best(&|p| (points[far] - points[0]).cross(p - points[0]).abs());
    let raised: Vec<usize> = (1..count).filter(|&i| i != far && i != wide).collect();
    let mut lifted = DMatrix::from_fn(count, count, |row, column| match column {
        0 => points[row].x,
        1 => points[row].y,
        _ if column == count - 1 => 1.0,
        _ => f64::from(u8::from(raised[column - 2] == row)),
    });
    if let Some(weight) = segment.weight() {
        lifted.row_mut(1).scale_mut(weight);
    }
    let matrices = subdivision_matrices(segment, splits)
        .into_iter()
        .map(|(weights, _)| DMatrix::from_row_slice(count, count, &weights));
    let factors = lifted.clone().lu();
    let is_curved = !is_flat(&[points[0], points[far], points[wide]]);
    if !is_curved || !factors.is_invertible() {
        return Maps::Weights(matrices.map(|weights| rows_of(&weights)).collect());
    }
    let in_lifted_space = |weights: DMatrix<f64>| {
        // By columns, since a product of whole matrices rounds differently on each processor.
        let moved: Vec<_> = lifted.column_iter().map(|axis| &weights * axis).collect();
        let mut map = DMatrix::from_columns(&moved);
        factors.solve_mut(&mut map);
        rows_of(&map)
    };
    Maps::Lifted(matrices.map(in_lifted_space).collect())
}

fn rows_of(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    let rows = matrix.row_iter();
    rows.map(|row| row.iter().copied().collect()).collect()
}
