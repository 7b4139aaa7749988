//! A stretch of a contour, and what a method must be able to do with one.

use super::{Samples, Target};
use crate::geometry::{Index, Point, polyline};
use crate::metric::limit_hausdorff;
use crate::model::Segment;

/// Pixel contours lie at exactly the tolerance from many lines, and rounding must not decide those.
pub(super) const TIE: f64 = 1.0 + 1e-12;

#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    /// The index of the first point among the samples.
    pub first: usize,
    pub points: &'a [Point],
    pub lengths: &'a [f64],
    /// Where the segment has to start and end: at the first and last point, or near them.
    pub ends: [Point; 2],
}

impl Piece<'_> {
    /// The Hausdorff distance to the line between the ends. The piece is connected and reaches
    /// both ends, so the line is no farther from it than its points are from the line.
    pub fn line_error(&self) -> f64 {
        polyline::farthest_from(self.points, self.ends[0], self.ends[1]).1
    }

    pub fn is_line_within(&self, tolerance: f64) -> bool {
        self.points.len() == 2 || self.line_error() <= tolerance * TIE
    }

    pub fn line(&self) -> Segment {
        Segment::line(self.ends[0], self.ends[1])
    }
}

/// A segment, and the indices between which it stands for the samples.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub from: usize,
    pub to: usize,
    pub segment: Segment,
}

impl Fitted {
    /// The Hausdorff distance between the segment and its samples, or for a line a close bound on it.
    pub fn error(&self, samples: &Samples) -> f64 {
        let piece = samples.piece(self.from, self.to);
        if let ([start, end], true) = (self.segment.ends(), self.segment.is_line()) {
            let at_ends = start
                .distance(piece.ends[0])
                .max(end.distance(piece.ends[1]));
            return Piece {
                ends: [start, end],
                ..piece
            }
            .line_error()
            .max(at_ends);
        }
        limit_hausdorff(
            &Index::of_open(piece.points),
            [self.segment.span()],
            samples.step,
        )
    }
}

pub(crate) fn segments_of(pieces: &[Fitted]) -> Vec<Segment> {
    pieces.iter().map(|piece| piece.segment.clone()).collect()
}

/// A kind of segment that the optimal search may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Form {
    /// What it stores: pairs of numbers, or single ones for a fitter whose curves have an odd count.
    pub cost: usize,
    /// A plain line, which the search tests by itself.
    pub is_line: bool,
}

impl Form {
    pub const LINE: Self = Self {
        cost: 1,
        is_line: true,
    };
}

/// Fits segments to pieces. Errors are Hausdorff distances between the piece and the limit curve.
pub(crate) trait PieceFitter {
    /// The method's own fit, if it meets the tolerance. It must succeed on a single edge.
    fn fit_within(&mut self, piece: &Piece<'_>, tolerance: f64) -> Option<Segment>;

    /// The method's own fit and its error.
    fn fit(&mut self, piece: &Piece<'_>) -> (Segment, f64);

    /// From the cheapest to the costliest.
    fn forms(&self) -> Vec<Form>;

    /// A segment of the form that meets the tolerance, sought by its largest error.
    /// The same piece must always give the same answer.
    fn fit_tightly(&mut self, form: Form, piece: &Piece<'_>, tolerance: f64) -> Option<Segment>;

    /// A segment of the same form as `other` that meets the tolerance.
    fn fit_like(&mut self, other: &Segment, piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
        if other.points.len() == 2 {
            return (piece.line_error() <= tolerance).then(|| piece.line());
        }
        self.fit_tightly(
            Form {
                cost: self.cost(other),
                is_line: false,
            },
            piece,
            tolerance,
        )
    }

    /// Whether a tight fit takes so long that the search should try few.
    fn is_slow(&self) -> bool {
        false
    }

    /// Whether it takes so little that the search can try many.
    fn is_quick(&self) -> bool {
        false
    }

    /// Whether [`move_knots`](Self::move_knots) does anything.
    fn moves_knots(&self) -> bool {
        false
    }

    /// Moves the free knots of a whole chain, to spare segments within a tolerance or else to lower
    /// its error.
    fn move_knots(&self, _: &Samples, pieces: Vec<Fitted>, _: Target) -> Vec<Fitted> {
        pieces
    }

    /// What a segment of this method stores, in the unit of [`Form::cost`].
    fn cost(&self, segment: &Segment) -> usize {
        segment.points().len() - 1
    }
}

impl Samples {
    /// The piece between two indices, with its ends on the contour. Indices count on past a lap.
    pub fn piece(&self, from: usize, to: usize) -> Piece<'_> {
        let first = if self.closed { from % self.count } else { from };
        let points = &self.points[first..=first + to - from];
        Piece {
            first,
            points,
            lengths: &self.lengths[first..=first + to - from],
            ends: [points[0], points[to - from]],
        }
    }
}
