//! A shortest path over feasible pieces, from one start, explored in order of cost.
//!
//! A knot is a sample, or a point beside one. Lines are tested from a knot to all later ones at
//! once. Curves cost a fit each, so they are tried only from and to the knots near the front.
//!
//! That pruning keeps the time about linear in the samples, and can miss the cheapest path.

use super::cone::{Cone, Verdict};
use crate::fit::piece::TIE;
use crate::fit::{Fitted, Form, Piece, PieceFitter, Samples};
use crate::geometry::Point;
use crate::model::Segment;

/// Free knots lie on the contour's normal, at these shares of the tolerance.
const OFFSETS: [f64; 5] = [0.0, 0.98, -0.98, 0.49, -0.49];
/// The normal is taken over this many samples to each side.
const NORMAL_REACH: usize = 3;
/// Lines start from this many of the farthest knots of each cost, which keeps a long straight edge
/// linear.
pub(super) const LINE_SOURCES: usize = 768;
/// The beam narrows for pieces with more samples than this, where one sample matters less.
const FULL_BEAM_SAMPLES: usize = 200;
/// Tries beyond the front thin out, to cover this many more stops each: on pixel steps a good end
/// can lie far ahead.
const MISS_SPREAD: usize = 5;

/// How much of the graph of curves is searched.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    /// Curves start from this many of the farthest knots of each cost.
    pub sources: usize,
    /// They are tried to this many stops behind the front.
    pub behind: usize,
    /// A source is given up after this many misses in a row beyond the front.
    pub misses: usize,
}

impl Beam {
    pub const EVERYTHING: Self = Self {
        sources: usize::MAX,
        behind: usize::MAX,
        misses: usize::MAX,
    };
}

/// What stays the same between the searches from different starts.
pub(super) struct Graph<'a> {
    pub samples: &'a Samples,
    pub tolerance: f64,
    pub free_knots: bool,
    /// Counts segments, where otherwise their stored points count.
    pub unit_costs: bool,
    pub beam: Beam,
    /// Only every so many samples is a vertex. The rest lie on straight edges, and a curve's fit
    /// can pass them over.
    pub edge_parts: usize,
}

struct PathSearch<'a> {
    graph: &'a Graph<'a>,
    /// The sample index of each stop.
    stops: &'a [usize],
    /// Knot `k` belongs to stop `k / per_stop`.
    per_stop: usize,
    knots: Vec<Point>,
    /// The knot before each reached one, and the form between them.
    reached_by: Vec<Option<(usize, Form)>>,
    /// The knots that the present cost has reached.
    level: Vec<usize>,
    front: usize,
    /// The points and arc lengths of the piece that is being fitted.
    vertices: (Vec<Point>, Vec<f64>),
}

impl Graph<'_> {
    pub fn cost(&self, chain: &[Fitted], fitter: &dyn PieceFitter) -> usize {
        if self.unit_costs {
            chain.len()
        } else {
            chain.iter().map(|piece| fitter.cost(&piece.segment)).sum()
        }
    }

    /// The cheapest chain over `stops` that was found, from the first sample to the last.
    pub fn cheapest_path(
        &self,
        stops: &[usize],
        fitter: &mut dyn PieceFitter,
    ) -> Option<Vec<Fitted>> {
        let mut search = PathSearch::new(self, stops);
        let goal = (stops.len() - 1) * search.per_stop;
        let forms = fitter.forms();
        let cost = |form: &Form| if self.unit_costs { 1 } else { form.cost };
        let dearest = forms.iter().map(cost).max()?;
        let mut levels = vec![vec![0]];
        while search.reached_by[goal].is_none() {
            if levels.iter().rev().take(dearest).all(Vec::is_empty) {
                return None;
            }
            for form in &forms {
                match levels.len().checked_sub(cost(form)) {
                    Some(level) if form.is_line => search.draw_lines(&levels[level]),
                    Some(level) => search.draw_curves(&levels[level], *form, fitter),
                    None => {}
                }
            }
            let mut level = std::mem::take(&mut search.level);
            level.sort_unstable_by(|a, b| b.cmp(a));
            level.truncate(LINE_SOURCES);
            levels.push(level);
        }
        let (mut path, mut knot) = (Vec::new(), goal);
        while knot != 0 {
            let (source, form) = search.reached_by[knot]?;
            let segment = if form.is_line {
                search.piece(source, knot).line()
            } else {
                search.fit(source, knot, form, fitter)?
            };
            path.push(Fitted {
                from: stops[source / search.per_stop],
                to: stops[knot / search.per_stop],
                segment,
            });
            knot = source;
        }
        path.reverse();
        Some(path)
    }
}

impl<'a> PathSearch<'a> {
    fn new(graph: &'a Graph<'a>, stops: &'a [usize]) -> Self {
        let offsets = if graph.free_knots {
            &OFFSETS[..]
        } else {
            &OFFSETS[..1]
        };
        let beside = |&stop: &usize| {
            let normal = if graph.free_knots {
                graph.samples.direction(stop, NORMAL_REACH).perpendicular()
            } else {
                Point::ZERO
            };
            let point = graph.samples.piece(stop, stop).ends[0];
            offsets
                .iter()
                .map(move |offset| point + normal * (offset * graph.tolerance))
        };
        let mut knots: Vec<Point> = stops.iter().flat_map(beside).collect();
        knots.truncate(knots.len() - offsets.len() + 1);

        Self {
            graph,
            stops,
            per_stop: offsets.len(),
            reached_by: vec![None; knots.len()],
            knots,
            level: Vec::new(),
            front: 0,
            vertices: Default::default(),
        }
    }

    fn knots_at(&self, stop: usize) -> std::ops::Range<usize> {
        stop * self.per_stop..self.knots.len().min((stop + 1) * self.per_stop)
    }

    fn piece(&self, source: usize, target: usize) -> Piece<'a> {
        let piece = self.graph.samples.piece(
            self.stops[source / self.per_stop],
            self.stops[target / self.per_stop],
        );
        Piece {
            ends: [self.knots[source], self.knots[target]],
            ..piece
        }
    }

    fn fit(
        &mut self,
        source: usize,
        target: usize,
        form: Form,
        fitter: &mut dyn PieceFitter,
    ) -> Option<Segment> {
        let (piece, parts) = (self.piece(source, target), self.graph.edge_parts);
        if parts == 1 {
            return fitter.fit_tightly(form, &piece, self.graph.tolerance);
        }
        let last = piece.points.len() - 1;
        let kept = || {
            [0].into_iter()
                .chain((parts - piece.first % parts..last).step_by(parts))
                .chain([last])
        };
        let (points, lengths) = &mut self.vertices;
        points.clear();
        points.extend(kept().map(|index| piece.points[index]));
        lengths.clear();
        lengths.extend(kept().map(|index| piece.lengths[index]));
        fitter.fit_tightly(
            form,
            &Piece {
                points,
                lengths,
                ..piece
            },
            self.graph.tolerance,
        )
    }

    fn reach(&mut self, source: usize, target: usize, form: Form) {
        self.reached_by[target] = Some((source, form));
        self.level.push(target);
        self.front = self.front.max(target / self.per_stop);
    }

    fn draw_lines(&mut self, sources: &[usize]) {
        for &source in sources {
            let mut stop = source / self.per_stop + 1;
            let first = self.stops[stop - 1];
            let mut cone = Cone::new(self.knots[source], self.graph.tolerance * TIE);
            for (index, &point) in (first..).zip(
                self.graph
                    .samples
                    .piece(first, self.stops[self.stops.len() - 1])
                    .points,
            ) {
                if !cone.add(point) {
                    break;
                } else if self.stops.get(stop) != Some(&index) {
                    continue;
                }
                for target in self.knots_at(stop) {
                    let fits = || match cone.judge(self.knots[target]) {
                        Verdict::Fits => true,
                        Verdict::Misses => false,
                        Verdict::Unsure => self
                            .piece(source, target)
                            .is_line_within(self.graph.tolerance),
                    };
                    if self.reached_by[target].is_none() && fits() {
                        self.reach(source, target, Form::LINE);
                    }
                }
                stop += 1;
            }
        }
    }

    fn try_curve(
        &mut self,
        source: usize,
        target: usize,
        form: Form,
        fitter: &mut dyn PieceFitter,
    ) -> bool {
        let open =
            self.reached_by[target].is_none() && source / self.per_stop < target / self.per_stop;
        let fits = open && self.fit(source, target, form, fitter).is_some();
        if fits {
            self.reach(source, target, form);
        }
        fits
    }

    fn draw_curves(&mut self, sources: &[usize], form: Form, fitter: &mut dyn PieceFitter) {
        let mut beam = self.graph.beam;
        let mut used = 0;
        while used < sources.len().min(beam.sources) {
            self.push_front(sources[used], form, beam.misses, fitter);
            if used == 0 {
                let narrowing = (self.stops[self.front] - self.stops[sources[0] / self.per_stop])
                    / (FULL_BEAM_SAMPLES * self.graph.edge_parts)
                    + 1;
                let narrow = |width: usize| (width / narrowing).max(2);
                beam = Beam {
                    sources: narrow(beam.sources),
                    behind: narrow(beam.behind),
                    misses: narrow(beam.misses),
                };
            }
            used += 1;
        }
        for target in (self.knots_at(self.front.saturating_sub(beam.behind)).start
            ..self.knots_at(self.front).end)
            .rev()
        {
            _ = sources[..used]
                .iter()
                .any(|&source| self.try_curve(source, target, form, fitter));
        }
    }

    /// Moves the front on with strides that grow while curves fit. Feasibility is not monotone, so
    /// a miss does not end the attempt.
    fn push_front(
        &mut self,
        source: usize,
        form: Form,
        most_misses: usize,
        fitter: &mut dyn PieceFitter,
    ) {
        let (mut stride, mut misses) = (1, 0);
        while misses < most_misses && self.front + misses + 1 < self.stops.len() {
            let skipped = misses + MISS_SPREAD * misses * misses / most_misses;
            let stop = (self.front + skipped + stride).min(self.stops.len() - 1);
            if self
                .knots_at(stop)
                .any(|target| self.try_curve(source, target, form, fitter))
            {
                (stride, misses) = (2 * stride, 0);
            } else if stride > 1 {
                stride = (stride / 4).max(1);
            } else {
                misses += 1;
            }
        }
    }
}
