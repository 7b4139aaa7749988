//! The cheapest Chaikin control polygon over a band's knots.
//!
//! The knots are the joints, which are midpoints of the polygon's edges and so lie on half steps.
//! A joint and one control point give the next control point. The polygon starts at a doubled point
//! on the contour, and ends at one. A way can run into a dead end, since its direction is fixed, and
//! the search then goes back and follows dearer ones.

use super::band::Band;
use super::beam::{Beam, Way};
use super::profile::{PARABOLA, Profile};
use crate::codec::{Cell, Offset, Pen, Prices};
use crate::geometry::{Point, polyline};

/// A way is followed within so many bits of the best, and so many more with each retreat.
const MARGIN: f32 = 1.5;
const RETREAT_MARGIN: f32 = 4.0;
const MOST_RETREATS: usize = 8;
/// Each retreat from one dead end goes back so many stops further.
const RETREAT: usize = 16;
const CHEAPEST_EDGE: f32 = 3.0;

/// For this share of the way to its control point, an arc is nearly straight.
const LOOK_AHEAD: f64 = 0.3;

struct Search<'a, 'b> {
    band: &'a Band,
    parabola: Profile,
    prices: &'a mut Prices<'b>,
    beam: Beam<'a>,
    goal: Cell,
}

/// The control points after the doubled start, up to the goal.
pub(super) fn cheapest(band: &Band, prices: &mut Prices<'_>) -> Option<Vec<Way>> {
    let (start, goal) = (band.end_at(0)?, band.end_at(band.last())?);
    let pen = Pen::default().after(Cell::default(), Offset::default());

    let mut search = Search {
        band,
        parabola: Profile::of(PARABOLA),
        prices,
        beam: Beam::new(band, start, pen, MARGIN),
        goal,
    };
    search.extend(0, start.point(), search.parabola.reach(band, 0));
    let (mut stop, mut retreats, mut stuck_at) = (1, 0, 0);
    while !(search.beam.is_finished() && stop > search.beam.farthest) {
        if stop > search.beam.farthest {
            retreats = if search.beam.farthest > stuck_at + RETREAT {
                1
            } else {
                retreats + 1
            };
            if retreats > MOST_RETREATS {
                return None;
            }
            stuck_at = search.beam.farthest;
            search.beam.margin = MARGIN + RETREAT_MARGIN * retreats as f32;
            stop = stuck_at.saturating_sub(RETREAT * retreats).max(1);
        } else if stop > stuck_at {
            search.beam.margin = MARGIN;
        }
        search.follow_stop(stop);
        if let Some(old) = stop.checked_sub(2 * RETREAT * MOST_RETREATS) {
            search.beam.forget(old);
        }
        stop += 1;
    }
    search.beam.path()
}

/// The offset of an arc's middle from that of its chord.
fn middle_of(ends: [Point; 2], control: Cell) -> Point {
    (control.point() - ends[0].midpoint(ends[1])) * 0.5
}

impl Search<'_, '_> {
    fn follow_stop(&mut self, stop: usize) {
        let (mut reach, ceiling) = (
            None,
            self.beam.ceiling(stop, &mut self.beam.best_from(stop)),
        );
        for knot in self.band.knots_at(stop) {
            for way in self.beam.follow(knot, ceiling) {
                let reach = *reach.get_or_insert_with(|| self.parabola.reach(self.band, stop));
                self.extend(way, self.band.knots[knot].point() * 0.5, reach);
            }
        }
    }

    fn is_arc_near(&self, [from, to]: [usize; 2], ends: [Point; 2], control: Cell) -> bool {
        let middle = middle_of(ends, control);
        self.parabola.follows(
            &self.band.points[from..=to],
            ends,
            middle,
            self.band.tolerance,
        )
    }

    /// Whether the contour goes on from the joint about where the next arc has to start out.
    fn can_go_on(&self, stop: usize, joint: Point, next: Cell) -> bool {
        let ahead = (next.point() - joint) * LOOK_AHEAD;
        let (lengths, distance) = (&self.band.lengths, ahead.length());
        let stride = (lengths[self.band.last()] / self.band.last() as f64).max(1e-9);
        let there = self.band.points[(stop + (distance / stride) as usize).min(self.band.last())];
        there.distance(joint + ahead) <= 1.5 * self.band.tolerance + LOOK_AHEAD * distance
    }

    fn step(&mut self, before: usize, next: Cell, stop: usize, ceiling: f32) -> Way {
        let way = self.beam.followed[before];
        let bits = way.bits
            + self
                .prices
                .chord(&way.pen, next - way.at, ceiling - way.bits);
        Way {
            bits,
            at: next,
            stop: stop as u32,
            before: before as u32,
            ..way
        }
    }

    fn extend(&mut self, before: usize, joint: Point, reach: usize) {
        let (band, way) = (self.band, self.beam.followed[before]);
        let from = way.stop as usize;
        crate::interrupt::check(reach - from.min(reach));
        // An arc is longer than about half the way to its control point.
        let shortest =
            band.lengths[from] + 0.5 * joint.distance(way.at.point()) - 2.0 * band.tolerance;
        let mut best = self.beam.best_from(reach + 1);
        for stop in (from + 1..=reach)
            .rev()
            .take_while(|&stop| band.lengths[stop] >= shortest)
        {
            let ceiling = self.beam.ceiling(stop, &mut best);
            if way.bits + CHEAPEST_EDGE > ceiling {
                break;
            }
            for knot in band.knots_at(stop) {
                let (next, end) = (band.knots[knot] - way.at, band.knots[knot].point() * 0.5);
                let ceiling = ceiling.min(self.beam.bar(knot));
                if way.bits + CHEAPEST_EDGE > ceiling
                    || !self.parabola.may_follow(
                        &band.points[from..=stop],
                        [joint, end],
                        middle_of([joint, end], way.at),
                        band.tolerance,
                    )
                    || !self.can_go_on(stop, end, next)
                {
                    continue;
                }
                let step = self.step(before, next, stop, ceiling);
                if step.bits < ceiling && self.is_arc_near([from, stop], [joint, end], way.at) {
                    self.beam.offer(
                        knot,
                        Way {
                            pen: way.pen.after(next - way.at, Offset::default()),
                            ..step
                        },
                    );
                }
            }
            self.beam.ceiling(stop, &mut best);
        }
        if band.lengths[band.last()] - band.lengths[reach]
            <= 1.5 * way.at.point().distance(self.goal.point())
        {
            self.try_finishing(before, joint);
        }
    }

    /// The last arc, and a line from its end to the goal.
    fn try_finishing(&mut self, before: usize, joint: Point) {
        let (band, way, goal) = (self.band, self.beam.followed[before], self.goal.point());
        let (from, end) = (way.stop as usize, way.at.point().midpoint(goal));
        let is_near = |&stop: &usize| band.points[stop].distance(end) <= band.tolerance;
        let fits = |stop: usize| {
            polyline::farthest_from(&band.points[stop..], end, goal).1 <= band.tolerance
                && self.is_arc_near([from, stop], [joint, end], way.at)
        };
        if (from + 1..=band.last()).filter(is_near).any(fits) {
            let mut step = self.step(before, self.goal, band.last(), f32::INFINITY);
            if self.goal == self.beam.followed[0].at {
                step.bits = way.bits;
            }
            self.beam.finish(step);
        }
    }
}
