//! Fits a piece with a line or a Bézier curve.

use super::free_knots::polish;
use super::least_squares::{LeastSquares, Objective};
use super::parabola::parabola_within;
use super::quadratic::Tracks;
use crate::fit::{Corner, Fitted, Form, Piece, PieceFitter, Samples, Target};
use crate::geometry::{Index, Point};
use crate::metric::{limit_hausdorff, limit_is_within};
use crate::model::Segment;

pub(crate) const HIGHEST_DEGREE: usize = 7;
/// A fit whose bound is within this factor of the tolerance is worth measuring exactly.
const WORTH_MEASURING: f64 = 1.2;
/// A tangent is taken over at most this many samples to each side.
const TANGENT_REACH: usize = 6;

pub(crate) struct CurveFitter {
    degree: usize,
    /// For smooth joints: the tangent at each sample of a lap, or none at a corner.
    tangents: Vec<Option<Point>>,
    /// Whether a line is stored as a flat quadratic, and costs as much.
    has_no_lines: bool,
    solver: LeastSquares,
    tracks: Tracks,
}

impl CurveFitter {
    pub fn new(degree: usize) -> Self {
        Self {
            degree,
            tangents: Vec::new(),
            has_no_lines: false,
            solver: LeastSquares::default(),
            tracks: Tracks::default(),
        }
    }

    /// Quadratics, for a model that stores a line as one too.
    pub fn parabolas() -> Self {
        Self {
            has_no_lines: true,
            ..Self::new(2)
        }
    }

    /// Curves of degree 3 or more that share their tangent wherever they meet away from a corner.
    pub fn smooth(degree: usize, samples: &Samples, corners: &[Corner]) -> Self {
        let mut reach = vec![TANGENT_REACH; samples.count];
        let ends = if samples.closed { None } else { Some(0) };
        for corner in corners.iter().map(|corner| corner.index).chain(ends) {
            for gap in 0..TANGENT_REACH.min(samples.count) {
                for index in [corner + gap, corner + samples.count - gap] {
                    reach[index % samples.count] = reach[index % samples.count].min(gap);
                }
            }
        }
        let tangent = |(index, &reach): (usize, &usize)| {
            Some(samples.direction(index, reach)).filter(|&tangent| tangent != Point::ZERO)
        };
        Self {
            tangents: reach.iter().enumerate().map(tangent).collect(),
            ..Self::new(degree)
        }
    }

    /// The directions in which the curve must leave its two ends.
    fn handles(&self, piece: &Piece<'_>) -> [Option<Point>; 2] {
        let tangent = |index: usize| self.tangents[index.checked_rem(self.tangents.len())?];
        [
            tangent(piece.first),
            tangent(piece.first + piece.points.len() - 1).map(|tangent| tangent * -1.0),
        ]
    }

    fn may_be_line(&self, piece: &Piece<'_>) -> bool {
        self.handles(piece) == [None; 2]
    }

    fn solve(
        &mut self,
        degree: usize,
        piece: &Piece<'_>,
        objective: Objective,
    ) -> Option<(Segment, f64)> {
        let handles = self.handles(piece);
        let (points, bound) = match degree {
            2 => self.solver.fit::<3, 2>(piece, handles, objective),
            3 => self.solver.fit::<4, 4>(piece, handles, objective),
            4 => self.solver.fit::<5, 6>(piece, handles, objective),
            5 => self.solver.fit::<6, 8>(piece, handles, objective),
            6 => self.solver.fit::<7, 10>(piece, handles, objective),
            _ => self.solver.fit::<8, 12>(piece, handles, objective),
        }?;
        Some((Segment::bezier(points), bound))
    }

    /// A smooth curve within `tolerance` of a single edge: its handles are too short to stray.
    fn hug_edge(&self, piece: &Piece<'_>, tolerance: f64) -> Segment {
        let [start, end] = piece.ends;
        let mut points: Vec<Point> = (0..self.degree)
            .map(|i| start.lerp(end, i as f64 / self.degree as f64))
            .chain([end])
            .collect();
        let reach = tolerance.min(start.distance(end) / self.degree as f64);
        for (inner, from, handle) in [
            (1, start, self.handles(piece)[0]),
            (self.degree - 1, end, self.handles(piece)[1]),
        ] {
            points[inner] = handle.map_or(points[inner], |handle| from + handle * reach);
        }
        Segment::bezier(points)
    }
}

impl PieceFitter for CurveFitter {
    fn fit_within(&mut self, piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
        if self.may_be_line(piece) && piece.is_line_within(tolerance) {
            return Some(piece.line());
        } else if self.degree == 1 {
            return None;
        } else if piece.points.len() == 2 {
            return Some(self.hug_edge(piece, tolerance));
        }
        let (curve, bound) = self.solve(
            self.degree,
            piece,
            Objective::LeastSquares {
                give_up: 1.5 * tolerance,
            },
        )?;
        let measured = || {
            bound <= WORTH_MEASURING * tolerance
                && limit_is_within(&Index::of_open(piece.points), [curve.span()], tolerance)
        };
        (bound <= tolerance || measured()).then_some(curve)
    }

    fn fit(&mut self, piece: &Piece<'_>) -> (Segment, f64) {
        let line = (piece.line(), piece.line_error());
        let size = piece.lengths[piece.points.len() - 1] - piece.lengths[0];
        if self.may_be_line(piece) && (self.degree == 1 || line.1 <= 1e-9 * size) {
            return line;
        }
        let solved = self
            .solve(
                self.degree,
                piece,
                Objective::LeastSquares {
                    give_up: f64::INFINITY,
                },
            )
            .filter(|_| piece.points.len() > 2);
        let (curve, bound) = solved.unwrap_or_else(|| (self.hug_edge(piece, size), size));
        let error = limit_hausdorff(
            &Index::of_open(piece.points),
            [curve.span()],
            bound.min(size),
        );
        if self.may_be_line(piece) && line.1 <= error {
            line
        } else {
            (curve, error)
        }
    }

    fn forms(&self) -> Vec<Form> {
        let lowest = if self.tangents.is_empty() {
            1
        } else {
            self.degree
        };
        (lowest..=self.degree)
            .map(|degree| Form {
                cost: if self.has_no_lines { 2 } else { degree },
                is_line: degree == 1,
            })
            .collect()
    }

    fn cost(&self, segment: &Segment) -> usize {
        if self.has_no_lines {
            2
        } else {
            segment.points.len() - 1
        }
    }

    fn moves_knots(&self) -> bool {
        self.degree <= 2
    }

    fn move_knots(&self, samples: &Samples, pieces: Vec<Fitted>, target: Target) -> Vec<Fitted> {
        if self.moves_knots() {
            polish(
                samples,
                &pieces,
                target,
                1 + usize::from(self.has_no_lines)..=self.degree,
            )
        } else {
            pieces
        }
    }

    fn fit_tightly(&mut self, form: Form, piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
        if form.cost == 2 {
            let control = parabola_within(piece, tolerance, &mut self.tracks)?;
            return Some(Segment::bezier(vec![piece.ends[0], control, piece.ends[1]]));
        }
        self.solve(form.cost, piece, Objective::Within(tolerance))
            .map(|(curve, _)| curve)
    }
}
