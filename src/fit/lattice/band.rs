//! One lap of a contour in the lattice's units, with the lattice points within the tolerance of it.

use crate::codec::Cell;
use crate::fit::Samples;
use crate::fit::piece::TIE;
use crate::geometry::Point;

pub(super) struct Band {
    /// From the first knot's sample to the last one's, measured from `origin`.
    pub points: Vec<Point>,
    pub lengths: Vec<f64>,
    pub origin: Cell,
    pub tolerance: f64,
    /// The knots of stop `k` are `knots[firsts[k]..firsts[k + 1]]`.
    pub knots: Vec<Cell>,
    firsts: Vec<usize>,
    /// Running sums of the cross products of neighbours, and of those times their sums.
    moments: Vec<(f64, Point)>,
}

impl Band {
    /// The lap starts at the sample `first`. `parts` knots stand on each step of the lattice.
    pub fn new(samples: &Samples, first: usize, step: f64, tolerance: f64, parts: f64) -> Self {
        let lap = samples.piece(first, first + samples.count).points;
        let in_steps = |point: Point| Point::new(point.x / step, point.y / step);
        let origin = Cell::nearest(in_steps(lap[0]));
        let points: Vec<Point> = lap
            .iter()
            .map(|&point| in_steps(point) - origin.point())
            .collect();
        let mut band = Self {
            lengths: crate::geometry::polyline::arc_lengths(&points, false),
            moments: moments(&points),
            points,
            origin,
            tolerance: tolerance / step * TIE,
            knots: Vec::new(),
            firsts: vec![0],
        };
        for stop in 0..band.points.len() {
            band.add_knots(stop, parts);
            band.firsts.push(band.knots.len());
        }
        band
    }

    /// Each lattice point goes to the sample that is nearest to it along that stretch.
    fn add_knots(&mut self, stop: usize, parts: f64) {
        let (centre, reach) = (
            Cell::nearest(self.points[stop] * parts),
            (self.tolerance * parts + 0.5) as i64,
        );
        for x in -reach..=reach {
            for y in -reach..=reach {
                let knot = centre + Cell::new(x, y);
                let distance = |stop: usize| {
                    (knot.point() * (1.0 / parts) - self.points[stop]).length_squared()
                };
                let own = distance(stop);
                let is_nearest = (stop < 2 || own <= distance(stop - 1))
                    && (stop + 1 >= self.last() || own < distance(stop + 1));
                if own <= self.tolerance * self.tolerance
                    && is_nearest
                    && 0 < stop
                    && stop < self.last()
                {
                    self.knots.push(knot);
                }
            }
        }
    }

    pub fn last(&self) -> usize {
        self.points.len() - 1
    }

    pub fn knots_at(&self, stop: usize) -> std::ops::Range<usize> {
        self.firsts[stop]..self.firsts[stop + 1]
    }

    /// The lattice point at which a chain starts or ends, if one is near enough.
    pub fn end_at(&self, stop: usize) -> Option<Cell> {
        Some(Cell::nearest(self.points[stop]))
            .filter(|cell| cell.point().distance(self.points[stop]) <= self.tolerance)
    }

    /// The area between a stretch and the chord between two points near its ends, positive where it
    /// lies to the chord's left, and the centroid of that area.
    #[inline]
    pub fn lens(&self, [from, to]: [usize; 2], [start, end]: [Point; 2]) -> (f64, Point) {
        let mut area = self.moments[to].0 - self.moments[from].0;
        let mut moment = self.moments[to].1 - self.moments[from].1;
        for (a, b) in [
            (start, self.points[from]),
            (self.points[to], end),
            (end, start),
        ] {
            area += a.cross(b);
            moment += (a + b) * a.cross(b);
        }
        let centroid = if area.abs() > 1e-6 {
            moment * (1.0 / (3.0 * area))
        } else {
            start.midpoint(end)
        };
        (-area / 2.0, centroid)
    }
}

fn moments(points: &[Point]) -> Vec<(f64, Point)> {
    let mut sums = vec![(0.0, Point::ZERO)];
    for pair in points.windows(2) {
        let ((area, moment), cross) = (sums[sums.len() - 1], pair[0].cross(pair[1]));
        sums.push((area + cross, moment + (pair[0] + pair[1]) * cross));
    }
    sums
}
