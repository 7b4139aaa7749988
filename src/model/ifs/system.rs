//! The IFS of one segment, as matrices that act on a lifted state.
//!
//! For Bézier and Chaikin segments the state is a row of weights on the control points, and the
//! maps are the subdivision matrices L and M. That is the papers' P⁻¹LP in another basis, so it
//! needs no inverse and holds for collinear points. For fractal interpolation it is (t, x, y, 1).
//! A conic has the maps of a quadratic, on its weighted points.

use super::bezier;
use crate::geometry::{Affine, Point};
use crate::model::{Segment, SegmentKind};

/// States are padded to this size, for which the loops are unrolled.
pub(super) const SMALL: usize = 4;
/// Control points count as collinear where their spread across is below this share of their spread
/// along.
pub(super) const COLLINEAR: f64 = 1e-11;

const LINE: [[f64; 4]; 2] = [[1.0, 0.0, 0.5, 0.5], [0.5, 0.5, 0.0, 1.0]];
const QUADRATIC: [[f64; 9]; 2] = [
    [1.0, 0.0, 0.0, 0.5, 0.5, 0.0, 0.25, 0.5, 0.25],
    [0.25, 0.5, 0.25, 0.0, 0.5, 0.5, 0.0, 0.0, 1.0],
];
const CHAIKIN: [[f64; 9]; 2] = [
    [0.75, 0.25, 0.0, 0.25, 0.75, 0.0, 0.0, 0.75, 0.25],
    [0.25, 0.75, 0.0, 0.0, 0.75, 0.25, 0.0, 0.25, 0.75],
];
const CHAIKIN_LINE: [[f64; 9]; 2] = [
    [0.5, 0.5, 0.0, 0.5, 0.5, 0.0, 0.0, 0.5, 0.5],
    [0.5, 0.5, 0.0, 0.0, 0.5, 0.5, 0.0, 0.5, 0.5],
];

#[derive(Clone, Debug)]
pub(super) struct System {
    pub size: usize,
    /// One `size` by `size` matrix after another, by rows. A state multiplies them from the left.
    pub matrices: Vec<f64>,
    /// A state is drawn at `origin` plus its weighted sum of these.
    output: Vec<Point>,
    /// For a conic, that sum is divided by the same sum of the three points' weights. This is the middle one.
    conic_weight: Option<f64>,
    pub origin: Point,
    lift: Lift,
    /// The states of the curve's two ends.
    pub ends: [Vec<f64>; 2],
}

/// How a point of the plane becomes a state.
#[derive(Clone, Debug)]
enum Lift {
    /// The state is `base` plus the point's coordinates times two rows.
    Affine { base: Vec<f64>, rows: [Vec<f64>; 2] },
    /// The system is only iterated from its own ends.
    None,
}

impl System {
    /// `from_anywhere` prepares the system for starts off the curve, which costs a pseudo-inverse.
    pub fn of(segment: &Segment, splits: &[f64], from_anywhere: bool) -> Self {
        match &segment.kind {
            SegmentKind::Fractal { function, .. } => Self::of_fractal(segment, *function),
            // Maps about the segment's start keep their digits where it lies far from the origin.
            SegmentKind::SelfSimilar { generator, flip } => {
                let [origin, end] = segment.ends();
                let ends = [Point::ZERO, end - origin];
                Self {
                    origin,
                    ..Self::of_plane_maps(&generator.plane_maps(*flip, ends), ends)
                }
            }
            _ => Self::of_control_points(segment, splits, from_anywhere),
        }
    }

    /// One IFS made of plane maps.
    pub fn of_plane_maps(maps: &[Affine], ends: [Point; 2]) -> Self {
        let matrix = |m: &Affine| {
            [
                m.a, m.c, 0.0, 0.0, m.b, m.d, 0.0, 0.0, m.e, m.f, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0,
            ]
        };
        Self {
            size: SMALL,
            matrices: maps.iter().flat_map(matrix).collect(),
            output: vec![
                Point::new(1.0, 0.0),
                Point::new(0.0, 1.0),
                Point::ZERO,
                Point::ZERO,
            ],
            conic_weight: None,
            origin: Point::ZERO,
            lift: Lift::Affine {
                base: unit(SMALL, 2),
                rows: [unit(SMALL, 0), unit(SMALL, 1)],
            },
            ends: ends.map(|p| vec![p.x, p.y, 1.0, 0.0]),
        }
    }

    fn of_fractal(segment: &Segment, function: bool) -> Self {
        let origin = segment.points[0];
        let whole = segment.ends()[1] - origin;
        let (mut matrices, mut from) = (Vec::with_capacity(2 * SMALL * SMALL), 0.0);
        for (map, ends) in segment.fractal_maps().iter().zip(segment.points.windows(2)) {
            let (shear, shift, d) = (
                ends[1] - ends[0] - whole.scaled(map.scale),
                ends[0] - origin,
                map.scale,
            );
            let rows = [
                [map.until - from, shear.x, shear.y, 0.0],
                [0.0, d.x, 0.0, 0.0],
                [0.0, 0.0, d.y, 0.0],
                [from, shift.x, shift.y, 1.0],
            ];
            matrices.extend(rows.as_flattened());
            from = map.until;
        }
        let t_per_x = if function { 1.0 / whole.x } else { 0.0 };
        Self {
            size: SMALL,
            matrices,
            output: vec![
                Point::ZERO,
                Point::new(1.0, 0.0),
                Point::new(0.0, 1.0),
                Point::ZERO,
            ],
            conic_weight: None,
            origin,
            lift: Lift::Affine {
                base: unit(SMALL, 3),
                rows: [vec![t_per_x, 1.0, 0.0, 0.0], unit(SMALL, 2)],
            },
            ends: [unit(SMALL, 3), vec![1.0, whole.x, whole.y, 1.0]],
        }
    }

    fn of_control_points(segment: &Segment, splits: &[f64], from_anywhere: bool) -> Self {
        let count = segment.points.len();
        let origin = segment.points[0];
        let mut output: Vec<Point> = segment.points.iter().map(|&p| p - origin).collect();
        // Weights reach only the line through collinear points. What is left of a start point is
        // carried in two more coordinates, which shrink as a line's maps shrink them.
        let size = SMALL.max(count + if from_anywhere { 2 } else { 0 });
        let mut matrices = Vec::with_capacity(2 * size * size);
        for (matrix, shrink) in subdivision_matrices(segment, splits) {
            let first = matrices.len();
            matrices.resize(first + size * size, 0.0);
            for (row, entries) in matrix.chunks(count).enumerate() {
                matrices[first + row * size..][..count].copy_from_slice(entries);
            }
            for rest in count..size {
                matrices[first + rest * size + rest] = shrink;
            }
        }
        let mut lift = if from_anywhere {
            weights_lift(&output, size)
        } else {
            Lift::None
        };
        if let Some(weight) = segment.weight() {
            output[1] = output[1] * weight;
            if let Lift::Affine { base, rows: [x, y] } = &mut lift {
                for state in [base, x, y] {
                    state[1] /= weight;
                }
            }
        }
        output.extend([Point::new(1.0, 0.0), Point::new(0.0, 1.0)]);
        output.resize(size, Point::ZERO);
        let ends = match segment.kind {
            SegmentKind::Bezier | SegmentKind::Conic { .. } => {
                [unit(size, 0), unit(size, count - 1)]
            }
            _ => [0, 1].map(|first| {
                (0..size)
                    .map(|i| {
                        if i == first || i == first + 1 {
                            0.5
                        } else {
                            0.0
                        }
                    })
                    .collect()
            }),
        };
        Self {
            size,
            matrices,
            output,
            conic_weight: segment.weight(),
            origin,
            lift,
            ends,
        }
    }

    pub fn map_count(&self) -> usize {
        self.matrices.len() / (self.size * self.size)
    }

    /// The state of a point. The system must have been made `from_anywhere`.
    pub fn lift(&self, point: Point) -> Vec<f64> {
        let p = point - self.origin;
        match &self.lift {
            Lift::Affine { base, rows } => (0..self.size)
                .map(|i| base[i] + p.x * rows[0][i] + p.y * rows[1][i])
                .collect(),
            Lift::None => self.ends[0].clone(),
        }
    }

    /// The states of a segment's control points, or of its interpolation points.
    pub fn own_points(&self, segment: &Segment) -> Vec<f64> {
        if segment.as_copy().is_some() {
            return self.ends.concat();
        }
        let maps = segment.fractal_maps();
        let state = |(index, &point): (usize, &Point)| {
            if maps.is_empty() {
                return unit(self.size, index);
            }
            let (t, offset) = (
                index.checked_sub(1).map_or(0.0, |map| maps[map].until),
                point - self.origin,
            );
            vec![t, offset.x, offset.y, 1.0]
        };
        segment.points.iter().enumerate().flat_map(state).collect()
    }

    /// Writes the image of `state` under a map. `size` is `self.size`, passed so that it can be a
    /// constant.
    #[inline(always)]
    pub fn apply(&self, size: usize, map: usize, state: &[f64], image: &mut [f64]) {
        let (matrix, state) = (
            &self.matrices[map * size * size..][..size * size],
            &state[..size],
        );
        for column in 0..size {
            let mut sum = state[0] * matrix[column];
            for row in 1..size {
                sum += state[row] * matrix[row * size + column];
            }
            image[column] = sum;
        }
    }

    #[inline(always)]
    pub fn project(&self, size: usize, state: &[f64]) -> Point {
        let (output, state) = (&self.output[..size], &state[..size]);
        let offset = (1..size).fold(output[0] * state[0], |sum, i| sum + output[i] * state[i]);
        match self.conic_weight {
            Some(weight) => {
                self.origin + offset * (1.0 / (state[0] + weight * state[1] + state[2]))
            }
            None => self.origin + offset,
        }
    }

    /// What a map does to points of the plane.
    pub fn plane_map(&self, map: usize) -> Affine {
        let image = |state: &[f64]| {
            let mut image = vec![0.0; self.size];
            self.apply(self.size, map, state, &mut image);
            image
                .iter()
                .zip(&self.output)
                .fold(Point::ZERO, |sum, (&weight, &p)| sum + p * weight)
        };
        let Lift::Affine { base, rows } = &self.lift else {
            return Affine::IDENTITY;
        };
        let (x, y) = (image(&rows[0]), image(&rows[1]));
        let shift = self.origin + image(base) - x * self.origin.x - y * self.origin.y;
        Affine {
            a: x.x,
            b: y.x,
            c: x.y,
            d: y.y,
            e: shift.x,
            f: shift.y,
        }
    }
}

fn unit(size: usize, index: usize) -> Vec<f64> {
    (0..size).map(|i| f64::from(u8::from(i == index))).collect()
}

/// L, M and any further matrices by rows, each with the share by which it shrinks the rest of the
/// plane.
pub(super) fn subdivision_matrices(segment: &Segment, splits: &[f64]) -> Vec<(Vec<f64>, f64)> {
    let count = segment.points.len();
    let of_interval = |(from, to): (f64, f64)| {
        let columns: Vec<Vec<f64>> = (0..count)
            .map(|i| bezier::part(&unit(count, i), from, to))
            .collect();
        (
            (0..count * count)
                .map(|i| columns[i % count][i / count])
                .collect(),
            to - from,
        )
    };
    match segment.kind {
        // The papers' own matrices are spelled out, since nearly every segment has them.
        SegmentKind::Bezier if splits == [0.5] && count == 2 => {
            LINE.map(|matrix| (matrix.to_vec(), 0.5)).into()
        }
        SegmentKind::Bezier if splits == [0.5] && count == 3 => {
            QUADRATIC.map(|matrix| (matrix.to_vec(), 0.5)).into()
        }
        SegmentKind::Bezier | SegmentKind::Conic { .. } => {
            bezier::intervals(splits).map(of_interval).collect()
        }
        _ if segment.is_straight_chaikin() => {
            CHAIKIN_LINE.map(|matrix| (matrix.to_vec(), 0.0)).into()
        }
        _ => CHAIKIN.map(|matrix| (matrix.to_vec(), 0.5)).into(),
    }
}

/// The most even weights that give a point. For a triangle they are its barycentric coordinates.
fn weights_lift(points: &[Point], size: usize) -> Lift {
    let count = points.len();
    let centre = points.iter().fold(Point::ZERO, |sum, &p| sum + p) * (1.0 / count as f64);
    // Gram-Schmidt on the long axis and its normal keeps the digits of a nearly flat triangle.
    let longest = points
        .iter()
        .copied()
        .max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let along = longest.unwrap_or(Point::ZERO).unit();
    let centred =
        |axis: Point| -> Vec<f64> { points.iter().map(|&p| (p - centre).dot(axis)).collect() };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (first, mut second) = (centred(along), centred(along.perpendicular()));
    let length = dot(&first, &first).max(f64::MIN_POSITIVE);
    let slope = dot(&first, &second) / length;
    second
        .iter_mut()
        .zip(&first)
        .for_each(|(across, along)| *across -= slope * along);
    let width = dot(&second, &second);
    let flat = width <= COLLINEAR * COLLINEAR * length;
    let row = |step: Point| -> Vec<f64> {
        let (forward, mut rest) = (step.dot(along), step);
        let sideways = if flat {
            0.0
        } else {
            (step.dot(along.perpendicular()) - slope * forward) / width
        };
        let mut row: Vec<f64> = first
            .iter()
            .zip(&second)
            .map(|(a, b)| forward * a / length + sideways * b)
            .collect();
        points
            .iter()
            .zip(&row)
            .for_each(|(&p, &weight)| rest = rest - p * weight);
        row.extend(if flat { [rest.x, rest.y] } else { [0.0; 2] });
        row.resize(size, 0.0);
        row
    };
    let to_origin = row(centre * -1.0);
    let base = (0..size)
        .map(|i| to_origin[i] + if i < count { 1.0 / count as f64 } else { 0.0 })
        .collect();
    Lift::Affine {
        base,
        rows: [row(Point::new(1.0, 0.0)), row(Point::new(0.0, 1.0))],
    }
}
