//! A partitioned IFS: segments that each have their own system, and their rendering.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::chain::{Chain, Link, chains};
use super::chaos::Game;
use super::deterministic::Hutchinson;
use super::system::System;
use super::{bezier, combined, maps, subdivision};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Affine, Bounds, Figure, Point, Run};
use crate::metric::{Divisible, flatten};
use crate::model::{Algorithm, Counts, Render, Segment, SegmentKind, Start, check_point_count};
use crate::plural::counted;

/// Points this many diagonals away have diverged. Nearly flat curves throw a start 1e11 away, and
/// recover.
const ESCAPE: f64 = 1e15;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pifs {
    pub segments: Vec<Segment>,
    /// The parameters u1 < ... < uk at which a Bézier segment's maps cut it.
    splits: Vec<f64>,
    /// The systems for starts on the curve, and for starts anywhere.
    #[serde(skip)]
    systems: [OnceLock<Vec<System>>; 2],
}

impl Pifs {
    pub fn new(segments: Vec<Segment>, splits: Vec<f64>) -> Self {
        Self {
            segments,
            splits,
            systems: Default::default(),
        }
    }

    pub fn splits(&self) -> &[f64] {
        &self.splits
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.segments.iter().flat_map(|segment| &segment.points))
    }

    /// The curve as polylines with no point repeated in a row, and the segment that each edge is
    /// from.
    pub fn outline(&self, deviation: f64, most_edges: usize) -> (Figure, Vec<usize>) {
        let (mut figure, mut segment_of_edge) = (Figure::default(), Vec::new());
        for Chain { links, closed } in chains(&self.segments) {
            for link in &links {
                let mut flat = flatten([self.segments[link.segment].span()], deviation, most_edges);
                flat.retain(|span| span.ends()[0] != span.ends()[1]);
                if link.reversed {
                    flat.reverse();
                }
                figure.points.extend(
                    flat.iter()
                        .map(|span| span.ends()[usize::from(link.reversed)]),
                );
                segment_of_edge.resize(figure.points.len(), link.segment);
            }
            let (last, is_empty) = (
                links[links.len() - 1],
                figure.points.len() == figure.runs.last().map_or(0, |run| run.end),
            );
            if !closed || is_empty {
                figure.points.push(last.ends(&self.segments)[1]);
                segment_of_edge.push(last.segment);
            }
            figure.end_run(closed);
        }
        (figure, segment_of_edge)
    }

    pub fn render(&self, render: &Render) -> Result<Figure> {
        if !render.split.is_empty() {
            return self.split(&render.split)?.render(&Render {
                split: Vec::new(),
                ..render.clone()
            });
        }
        let start = render.start.points(self.bounds());
        let mut figure = if render.combined {
            self.render_combined(render, start.as_deref())?
        } else {
            self.render_each(render, start.as_deref())?
        };
        let near = start
            .iter()
            .flatten()
            .fold(self.bounds(), |bounds, &point| bounds.with(point));
        let reach = near.magnitude() + ESCAPE * near.diagonal();
        if !figure.points.iter().fold(true, |bounded, p| {
            bounded & (p.x.abs() <= reach) & (p.y.abs() <= reach)
        }) {
            return Err(
                Cause::Diverged.because("the system diverges: its points leave every bound")
            );
        }
        if !render.join {
            figure.runs.clear();
        }
        Ok(figure)
    }

    fn split(&self, cuts: &[(usize, f64)]) -> Result<Self> {
        let mut segments = self.segments.clone();
        for &(index, at) in cuts {
            let count = segments.len();
            let missing = || {
                Error::invalid(format!(
                    "`split` names segment {}, but the model has {count}",
                    index + 1
                ))
            };
            let parts = segments.get(index).ok_or_else(missing)?.split(at);
            segments.splice(index..=index, parts);
        }
        Ok(Self::new(segments, self.splits.clone()))
    }

    fn render_combined(&self, render: &Render, start: Option<&[Point]>) -> Result<Figure> {
        let Counts::Same(count) = render.counts else {
            return Err(Error::invalid("a combined IFS takes one iteration count"));
        };
        let maps = combined::plane_maps(&self.segments, &self.splits)?;
        check_point_count(render.points_per_system(maps.len(), count))?;
        if render.algorithm != Algorithm::Chaos {
            combined::check_bounded(&maps)?;
        }
        let determinants: Vec<f64> = maps.iter().map(Affine::determinant).collect();
        let system = System::of_plane_maps(&maps, self.segments[0].ends());
        Ok(self.iterate(render, start, &[system], &[count], |_| {
            maps::probabilities_from(&determinants, render.by_determinant)
        }))
    }

    fn render_each(&self, render: &Render, start: Option<&[Point]>) -> Result<Figure> {
        let counts = self.counts(render)?;
        let systems = self.systems[usize::from(start.is_some())].get_or_init(|| {
            self.segments
                .iter()
                .map(|segment| System::of(segment, &self.splits, start.is_some()))
                .collect()
        });
        let subdivides = render.algorithm == Algorithm::Subdivision;
        let mut needed = 0.0;
        let mut last = (0, 0, 0.0);
        for ((segment, system), &count) in self.segments.iter().zip(systems).zip(&counts) {
            if (system.map_count(), count) != (last.0, last.1) {
                last = (
                    system.map_count(),
                    count,
                    render.points_per_system(system.map_count(), count),
                );
            }
            needed += last.2
                * if subdivides
                    && matches!(
                        segment.kind,
                        SegmentKind::Bezier | SegmentKind::Conic { .. }
                    )
                {
                    segment.points.len() - 1
                } else {
                    1
                } as f64;
        }
        check_point_count(needed)?;
        if subdivides {
            return self.subdivide(&counts);
        }
        if render.start == Start::ControlPolygon {
            return self.iterate_control_polygons(systems, &counts);
        }
        if start.is_some() || render.algorithm == Algorithm::Chaos {
            let probabilities = |index: usize| {
                self.segments[index].probabilities(&self.splits, render.by_determinant)
            };
            return Ok(self.iterate(render, start, systems, &counts, probabilities));
        }
        let mut hutchinson = Hutchinson::default();
        Ok(
            self.trace_chains(needed as usize, |_, Link { segment, reversed }, points| {
                let (system, first) = (&systems[segment], points.len());
                match self.segments[segment].as_copy() {
                    // A reversed map would take the images out of order along the curve.
                    Some((generator, flip)) => {
                        let ends = self.segments[segment].ends();
                        generator.substitute(flip, ends, counts[segment], points);
                        if reversed {
                            points.remove(first);
                            points.push(ends[1]);
                        }
                    }
                    None => hutchinson.iterate(
                        system,
                        &system.ends[usize::from(reversed)],
                        counts[segment],
                        points,
                    ),
                }
                if reversed {
                    points[first..].reverse();
                }
            }),
        )
    }

    /// Draws sets that no line follows: dots, or the images of a start shape.
    fn iterate(
        &self,
        render: &Render,
        start: Option<&[Point]>,
        systems: &[System],
        counts: &[u64],
        probabilities: impl Fn(usize) -> Vec<f64>,
    ) -> Figure {
        let mut figure = Figure::default();
        let mut game =
            (render.algorithm == Algorithm::Chaos).then(|| Game::new(&self.segments, render));
        let mut hutchinson = Hutchinson::default();
        for (index, (system, &count)) in systems.iter().zip(counts).enumerate() {
            let states = start.map_or(system.ends[0].clone(), |start| {
                start.iter().flat_map(|&p| system.lift(p)).collect()
            });
            match &mut game {
                Some(game) => game.play(system, &probabilities(index), &states, count, &mut figure),
                None => hutchinson.iterate(system, &states, count, &mut figure.points),
            }
        }
        if let Some(corners) = start.map(<[Point]>::len).filter(|&corners| corners > 1) {
            let starts = (0..figure.points.len()).step_by(corners);
            figure.runs = starts
                .map(|start| Run {
                    start,
                    end: start + corners,
                    closed: true,
                })
                .collect();
        }
        figure
    }

    fn iterate_control_polygons(&self, systems: &[System], counts: &[u64]) -> Result<Figure> {
        let (mut figure, mut hutchinson) = (Figure::default(), Hutchinson::default());
        for ((segment, system), &count) in self.segments.iter().zip(systems).zip(counts) {
            let (first, corners) = (figure.points.len(), segment.points.len());
            check_point_count(
                first as f64 + corners as f64 * libm::pow(system.map_count() as f64, count as f64),
            )?;
            hutchinson.iterate(
                system,
                &system.own_points(segment),
                count,
                &mut figure.points,
            );
            let starts = (first..figure.points.len()).step_by(corners);
            figure.runs.extend(starts.map(|start| Run {
                start,
                end: start + corners,
                closed: corners > 2,
            }));
        }
        Ok(figure)
    }

    /// One polyline for each chain. `draw` gets the link before, and appends all but a link's last
    /// point.
    fn trace_chains(
        &self,
        capacity: usize,
        mut draw: impl FnMut(Option<Link>, Link, &mut Vec<Point>),
    ) -> Figure {
        let mut figure = Figure::dots(Vec::with_capacity(capacity + 1));
        for Chain { links, closed } in chains(&self.segments) {
            let last = links[links.len() - 1];
            let mut before = closed.then_some(last);
            for link in links {
                draw(before.replace(link), link, &mut figure.points);
            }
            if !closed {
                figure.points.push(last.ends(&self.segments)[1]);
            }
            figure.end_run(closed);
        }
        figure
    }

    fn subdivide(&self, counts: &[u64]) -> Result<Figure> {
        if self
            .segments
            .iter()
            .any(|segment| !segment.fractal_maps().is_empty())
        {
            return Err(Error::invalid(
                "fractal interpolation has no control polygon to subdivide",
            ));
        }
        Ok(self.trace_chains(0, |before, link, points| {
            let segment = &self.segments[link.segment];
            let continues = before.is_some_and(|before| {
                counts[before.segment] == counts[link.segment]
                    && subdivision::share_a_polygon(&self.segments[before.segment], segment)
            });
            if !continues {
                points.push(link.ends(&self.segments)[0]);
            }
            let mut inner =
                subdivision::inner_control_points(segment, &self.splits, counts[link.segment]);
            if link.reversed {
                inner.reverse();
            }
            points.extend(inner);
        }))
    }

    fn counts(&self, render: &Render) -> Result<Vec<u64>> {
        let total = self.segments.len();
        match &render.counts {
            Counts::Same(count) => Ok(vec![*count; total]),
            Counts::Each(counts) if counts.len() > total => Err(Error::invalid(format!(
                "`segment_iterations` has {} counts, but the model has {}",
                counts.len(),
                counted(total, "segment")
            ))),
            Counts::Each(counts) => Ok(counts.iter().copied().cycle().take(total).collect()),
            Counts::Within(error) => Ok(self
                .segments
                .iter()
                .map(|segment| self.count_within(segment, *error, render.join))
                .collect()),
        }
    }

    /// The first iteration at which a bound on the distance to the limit curve is within `error`.
    fn count_within(&self, segment: &Segment, error: f64, joined: bool) -> u64 {
        if let Some(conic) = segment.as_conic() {
            // Its parameter runs unevenly, so its images are looked at one by one.
            return conic.iterations_until(&self.splits, &|part| {
                let gap = if joined {
                    0.0
                } else {
                    part.points[0].distance(part.points[2])
                };
                part.shoulder().length() + gap / 2.0 <= error
            });
        }
        let longest = |splits: &[f64]| {
            bezier::intervals(splits)
                .map(|(from, to)| to - from)
                .fold(0.0, f64::max)
        };
        let (shrink, flatten) = match &segment.kind {
            SegmentKind::Bezier => (
                longest(&self.splits),
                longest(&self.splits) * longest(&self.splits),
            ),
            SegmentKind::Fractal { maps, .. } => {
                let untils: Vec<f64> = maps.iter().map(|map| map.until).collect();
                (
                    longest(&untils),
                    maps.iter()
                        .map(|map| map.scale.x.abs().max(map.scale.y.abs()))
                        .fold(0.0, f64::max),
                )
            }
            SegmentKind::SelfSimilar { generator, .. } => {
                (generator.largest_ratio(), generator.largest_ratio())
            }
            _ => (0.5, 0.25),
        };
        let [start, end] = segment.ends();
        let (mut deviation, mut gap, mut count) = (
            segment.span().largest_offset().length(),
            start.distance(end),
            0,
        );
        while deviation + if joined { 0.0 } else { gap / 2.0 } > error && count < 1000 {
            (gap, deviation, count) = (
                gap * shrink + 2.0 * deviation,
                deviation * flatten,
                count + 1,
            );
        }
        count
    }
}
