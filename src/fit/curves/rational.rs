//! Fits a piece with a line, a circular arc, a parabola or any conic.

use super::arc::arc_within;
use super::conic::conic_within;
use super::parabola::parabola_within;
use super::quadratic::Tracks;
use crate::fit::{Form, Piece, PieceFitter};
use crate::geometry::Index;
use crate::metric::limit_hausdorff;
use crate::model::{Rational, Segment};

/// Costs are in numbers, since an arc's are no pairs.
const LINE: Form = Form {
    cost: 2,
    is_line: true,
};
const ARC: Form = Form {
    cost: 3,
    is_line: false,
};
const PARABOLA: Form = Form {
    cost: 4,
    is_line: false,
};
const CONIC: Form = Form {
    cost: 5,
    is_line: false,
};
/// The least error of a piece is found to 1%.
const CLOSE_ENOUGH: f64 = 0.99;

pub(crate) struct RationalFitter {
    curves: Rational,
    tracks: Tracks,
}

impl RationalFitter {
    pub fn new(curves: Rational) -> Self {
        Self {
            curves,
            tracks: Tracks::default(),
        }
    }
}

impl PieceFitter for RationalFitter {
    fn fit_within(&mut self, piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
        self.forms()
            .into_iter()
            .find_map(|form| self.fit_tightly(form, piece, tolerance))
    }

    fn fit(&mut self, piece: &Piece<'_>) -> (Segment, f64) {
        let (mut best, mut high) = (piece.line(), piece.line_error());
        let mut low = 1e-9 * (piece.lengths[piece.points.len() - 1] - piece.lengths[0]);
        while low < CLOSE_ENOUGH * high && low > 0.0 {
            let tolerance = (low * high).sqrt();
            match self
                .fit_within(piece, tolerance)
                .filter(|segment| !segment.is_line())
            {
                Some(segment) => (best, high) = (segment, tolerance),
                None => low = tolerance,
            }
        }
        if !best.is_line() {
            high = limit_hausdorff(&Index::of_open(piece.points), [best.span()], high);
        }
        (best, high)
    }

    fn forms(&self) -> Vec<Form> {
        match self.curves {
            Rational::Arcs => vec![LINE, ARC],
            Rational::Conics => vec![LINE, ARC, PARABOLA, CONIC],
        }
    }

    fn fit_tightly(&mut self, form: Form, piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
        match form {
            LINE => piece.is_line_within(tolerance).then(|| piece.line()),
            ARC => arc_within(piece, tolerance).map(Segment::of_arc),
            PARABOLA => {
                let control = parabola_within(piece, tolerance, &mut self.tracks)?;
                Some(Segment::bezier(vec![piece.ends[0], control, piece.ends[1]]))
            }
            _ => conic_within(piece, tolerance),
        }
    }

    fn is_quick(&self) -> bool {
        self.curves == Rational::Arcs
    }

    fn cost(&self, segment: &Segment) -> usize {
        segment.own_numbers()
    }
}
