//! The explorer's data: one script for each shape, which the page loads when it is asked for.
//!
//! A page that is opened from disk may load scripts and nothing else. The points are fractour's own,
//! as whole steps of a fine grid, each from the one before.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::analysis::headline::Headline;
use crate::analysis::series::count_in_words;
use crate::analysis::view::{MAIN_METRIC, Measure, Rendering, View};
use crate::codec::Cell;
use crate::error::Result;
use crate::experiment::FitId;
use crate::geometry::{Figure, Point, polyline};
use crate::model::Model;
use crate::report::anatomy::Skeleton;
use crate::report::digits::significant;
use crate::report::draw::Style;
use crate::report::tables::thinned;
use crate::report::words::plain;
use crate::run::{ShapeResults, Stage};

/// The grid's step as a share of the diagonal: a twentieth of a pixel on a leaf.
const FINENESS: f64 = 5e-5;
const MOST_STOPS: usize = 10;
const MOST_SERIES: usize = 12;
/// A rendering with more points than this is left out, and so are as many knots.
const MOST_POINTS: u32 = 200_000;

/// What one panel shows at one stop of the slider: a limit curve, or a rendering.
#[derive(Clone, Copy)]
struct Slide {
    fit_id: FitId,
    rendering: Option<Rendering>,
}

/// One way to slide through one comparison.
struct Track {
    name: String,
    /// One fit of each series, and the series' title.
    series: Vec<(FitId, String)>,
    /// Each stop's label, and each series' frame.
    stops: Vec<(String, Vec<Option<Slide>>)>,
    /// The stop that it opens at.
    start: usize,
    /// The series for which there is no room.
    left_out: usize,
}

pub(crate) struct Explorer<'a> {
    view: &'a View<'a>,
    /// The dataset's position in the plan.
    position: usize,
    /// The first is the answer's.
    tracks: Vec<Track>,
    first_shape: Option<usize>,
}

impl Track {
    /// `frames` gives a series' frames with their labels. The fullest series sets the order. It opens on
    /// the frame of `opening`, which is never left out, or else on the last.
    fn of(
        view: &View<'_>,
        name: String,
        mut series: Vec<(FitId, String)>,
        frames: &dyn Fn(FitId) -> Vec<(String, Slide)>,
        opening: Option<FitId>,
    ) -> Option<Self> {
        series.retain(|(fit_id, _)| !frames(*fit_id).is_empty());
        let all: Vec<FitId> = series.iter().map(|one| one.0).collect();
        let kept = view.at_most(MOST_SERIES, &all);
        series.retain(|(fit_id, _)| kept.contains(fit_id));
        let frames: Vec<_> = kept.iter().map(|&fit_id| frames(fit_id)).collect();
        let mut labels: Vec<&String> = Vec::new();
        for (label, _) in frames
            .iter()
            .max_by_key(|frames| frames.len())?
            .iter()
            .chain(frames.iter().flatten())
        {
            labels.extend((!labels.contains(&label)).then_some(label));
        }
        let stop = |label: &String| {
            (
                label.clone(),
                frames
                    .iter()
                    .map(|own| {
                        own.iter()
                            .find(|(own, _)| own == label)
                            .map(|&(_, frame)| frame)
                    })
                    .collect(),
            )
        };
        let opening = frames
            .iter()
            .flatten()
            .find(|(_, frame)| Some(frame.fit_id) == opening)
            .map(|(label, _)| label);
        let evenly = thinned(&labels, MOST_STOPS);
        labels.retain(|label| evenly.contains(label) || Some(*label) == opening);
        Some(Self {
            name,
            series,
            start: labels
                .iter()
                .position(|&label| Some(label) == opening)
                .unwrap_or(labels.len() - 1),
            left_out: all.len() - kept.len(),
            stops: labels.into_iter().map(stop).collect(),
        })
    }
}

impl<'a> Explorer<'a> {
    pub fn of(view: &'a View<'a>, headline: Option<&Headline>, position: usize) -> Self {
        let (coarsest, mut tracks) = (view.coarsest(), Vec::new());
        let in_one = |&a: &FitId, &b: &FitId| view.comparison_of(a) == view.comparison_of(b);
        for (shown, coarsest) in view.shown.chunk_by(in_one).zip(coarsest.chunk_by(in_one)) {
            let name = |what: &str| match view.comparison_name(shown[0]) {
                "" => what.to_owned(),
                comparison => format!("{what}: {comparison}"),
            };
            let titled = |fit_ids: &[FitId]| {
                fit_ids
                    .iter()
                    .map(|&fit_id| (fit_id, view.title(fit_id)))
                    .collect()
            };
            let targets = |one: FitId| {
                let own = view
                    .compared
                    .iter()
                    .filter(|&&fit_id| view.series_of(fit_id) == view.series_of(one));
                own.map(|&fit_id| {
                    (
                        view.target_in_words(&view.rivals_of(fit_id)),
                        Slide {
                            fit_id,
                            rendering: None,
                        },
                    )
                })
                .collect()
            };
            let drawn = |label: String, rendering: Rendering| {
                (
                    label,
                    Slide {
                        fit_id: rendering.fit_id,
                        rendering: Some(rendering),
                    },
                )
            };
            let iterations = |fit_id: FitId| {
                let renderings = view
                    .groups(&[fit_id])
                    .first()
                    .map_or(Vec::new(), |&group| view.renderings_in(fit_id, group));
                renderings
                    .into_iter()
                    .map(|rendering| {
                        drawn(
                            count_in_words(&view.plan.renders[rendering.render]),
                            rendering,
                        )
                    })
                    .collect()
            };
            let received = |fit_id: FitId| {
                view.arrivals(fit_id)
                    .into_iter()
                    .map(|rendering| {
                        drawn(
                            format!(
                                "{}% received",
                                significant(100.0 * view.received(rendering).unwrap_or(1.0))
                            ),
                            rendering,
                        )
                    })
                    .collect()
            };
            let answer = headline.filter(|headline| in_one(&headline.setting, &shown[0]));
            let fit_ids = answer.map_or(shown, |headline| &headline.fits);
            let named =
                |&fit_id: &FitId| (fit_id, view.series.name(view.series_of(fit_id)).to_owned());
            let (series, opening) = (
                fit_ids.iter().map(named).collect(),
                answer.map(|headline| headline.setting),
            );
            let by_target = Track::of(
                view,
                name("Costs and tolerances"),
                series,
                &targets,
                opening,
            );
            let place = if answer.is_some() { 0 } else { tracks.len() };
            tracks.splice(place..place, by_target);
            tracks.extend(Track::of(
                view,
                name("Iterations"),
                titled(coarsest),
                &iterations,
                None,
            ));
            tracks.extend(Track::of(
                view,
                name("Bits received"),
                titled(shown),
                &received,
                None,
            ));
        }
        Self {
            view,
            position,
            tracks,
            first_shape: view
                .telling_shapes(headline.map_or(&view.shown, |headline| &headline.fits), 1)
                .pop(),
        }
    }

    /// What the page knows before it loads a shape.
    pub fn index(&self) -> Value {
        let view = self.view;
        let series = |(fit_id, title): &(FitId, String)| {
            let style = Style::of(view, *fit_id);
            json!({ "name": plain(title), "id": style.group, "colour": style.colour().to_string(), "variant": view.series.variant_of(view.series_of(*fit_id)) })
        };
        let track = |track: &Track| json!({ "name": track.name, "start": track.start, "leftOut": track.left_out, "series": track.series.iter().map(series).collect::<Vec<_>>(), "stops": track.stops.iter().map(|stop| &stop.0).collect::<Vec<_>>() });
        let names: Vec<Option<&str>> = view
            .shapes
            .iter()
            .map(|shape| shape.traced.size.is_ok().then_some(shape.name.as_str()))
            .collect();
        json!({ "name": view.dataset.name, "shapes": names, "first": self.first_shape, "tracks": self.tracks.iter().map(track).collect::<Vec<_>>() })
    }

    pub fn write(&self, stage: &Stage<'_>) -> Result<()> {
        (0..self.view.shapes.len())
            .into_par_iter()
            .try_for_each(|number| {
                let shape = &self.view.shapes[number];
                if shape.traced.size.is_err() {
                    return Ok(());
                }
                let name = format!("{}/{number}", self.position);
                stage.write(
                    &format!("explorer/{name}.js"),
                    format!(
                        "fractourShape(\"{name}\", {});\n",
                        self.shape_data(&self.view.outcome.results(shape)?)?
                    ),
                )
            })
    }

    fn shape_data(&self, shape: &ShapeResults<'_>) -> Result<Value> {
        let contour = shape.contour()?;
        let bounds = contour.figure.bounds();
        let step = libm::exp2(libm::log2(FINENESS * bounds.diagonal()).floor());
        let mut data = ShapeData {
            view: self.view,
            shape,
            origin: bounds.min,
            step,
            figures: HashMap::new(),
            models: HashMap::new(),
        };
        let mut tracks = Vec::new();
        for track in &self.tracks {
            let mut stop = |(_, frames): &(String, Vec<Option<Slide>>)| {
                frames
                    .iter()
                    .map(|frame| frame.map_or(Ok(Value::Null), |frame| data.frame(frame)))
                    .collect::<Result<Value>>()
            };
            tracks.push(
                track
                    .stops
                    .iter()
                    .map(&mut stop)
                    .collect::<Result<Value>>()?,
            );
        }
        let in_steps = |point: Point| (point - bounds.min) * (1.0 / step);
        let image = shape.preview().map(|preview| json!({ "jpeg": BASE64_STANDARD.encode(&preview.jpeg), "corners": preview.corners.map(in_steps) }));
        let outline = data.figure(&contour.figure);
        let mut figures = vec![String::new(); data.figures.len()];
        data.figures
            .into_iter()
            .for_each(|(figure, number)| figures[number] = figure);
        Ok(
            json!({ "origin": bounds.min, "step": step, "size": in_steps(bounds.max), "yUp": contour.y_up && image.is_none(), "image": image, "contour": outline, "figures": figures, "tracks": tracks }),
        )
    }
}

struct ShapeData<'a> {
    view: &'a View<'a>,
    shape: &'a ShapeResults<'a>,
    origin: Point,
    step: f64,
    /// Each distinct figure as an SVG path, with its number.
    figures: HashMap<String, usize>,
    /// Each model that was read, and the numbers of its skeleton's figures.
    models: HashMap<usize, (Model, [usize; 3])>,
}

impl ShapeData<'_> {
    fn figure(&mut self, figure: &Figure) -> usize {
        use std::fmt::Write;
        // What strays without bound is cut off far outside the picture.
        let cell = |point: Point| {
            Cell::nearest(
                <[f64; 2]>::from((point - self.origin) * (1.0 / self.step))
                    .map(|steps| steps.clamp(-1e7, 1e7))
                    .into(),
            )
        };
        let mut path = String::new();
        for point in figure
            .points
            .iter()
            .filter(|_| figure.runs.is_empty())
            .map(|&point| cell(point))
        {
            _ = write!(path, "M{} {}h0", point.x, point.y);
        }
        for (points, closed) in figure.polylines() {
            let cells: Vec<Cell> = polyline::simplify(points, self.step)
                .into_iter()
                .map(|index| cell(points[index]))
                .collect();
            _ = write!(path, "M{} {}l0 0", cells[0].x, cells[0].y);
            cells.windows(2).for_each(|pair| {
                _ = write!(path, " {} {}", pair[1].x - pair[0].x, pair[1].y - pair[0].y)
            });
            path.extend(closed.then_some('z'));
        }
        let next = self.figures.len();
        *self.figures.entry(path).or_insert(next)
    }

    fn skeleton(&mut self, model: &Model, is_stored: bool) -> [usize; 3] {
        let Skeleton {
            knots,
            control_points,
            handles,
        } = if is_stored {
            Skeleton::of(model)
        } else {
            Skeleton::default()
        };
        [Figure::dots(knots), Figure::dots(control_points), handles]
            .map(|figure| self.figure(&figure))
    }

    fn frame(&mut self, Slide { fit_id, rendering }: Slide) -> Result<Value> {
        let (view, shape) = (self.view, self.shape);
        let row = rendering.and_then(|rendering| shape.fits[fit_id].rows.get(rendering.first_row));
        let failure = shape.failure(fit_id, rendering.map_or(0, |rendering| rendering.first_row));
        let fit = match shape.good_fit(fit_id) {
            Some(_) if row.is_some_and(|row| row.points > MOST_POINTS) => {
                return Ok(json!({ "caption": "too many points to show" }));
            }
            Some(fit) if row.is_none_or(|row| row.failure.is_none()) => fit,
            _ => {
                return Ok(
                    json!({ "caption": failure.map_or("", |error| error.status()).replace('-', " ") }),
                );
            }
        };
        let (model, mut skeleton) = match self.models.remove(&fit_id.0) {
            Some(known) => known,
            None => {
                let model = shape.model(fit_id)?;
                let skeleton = self.skeleton(&model, !fit.is_self_reported);
                (model, skeleton)
            }
        };
        let curve = match rendering {
            Some(rendering) => {
                view.plan.renders[rendering.render].draw(&model, view.plan.seed, 1)?
            }
            None => model.flattened(4.0 * FINENESS),
        };
        let whole = skeleton;
        if let Some(share) = rendering.and_then(|rendering| view.received(rendering)) {
            skeleton = self.skeleton(&model.received(share)?, true);
        }
        self.models.insert(fit_id.0, (model, whole));
        let (numbers, bits, error) = match row {
            Some(row) => (
                row.numbers as usize,
                fit.as_received(row).1,
                format!(
                    "{}: {}",
                    view.heading(MAIN_METRIC),
                    significant(row.values[0])
                ),
            ),
            None => (
                fit.numbers,
                fit.bits,
                format!(
                    "Hausdorff distance ({}): {}",
                    view.unit,
                    significant(fit.error)
                ),
            ),
        };
        let aim = aim_in_words(view, shape, fit_id).unwrap_or_default();
        let bits = bits.map_or(String::new(), |bits| format!(", {bits} bits"));
        Ok(
            json!({ "curve": self.figure(&curve), "skeleton": skeleton, "caption": format!("{numbers} numbers{bits}. {aim}{error}") }),
        )
    }
}

/// Such as "ISE (px²): 13.4. ", if the fit is judged by more than its Hausdorff distance.
fn aim_in_words(view: &View<'_>, shape: &ShapeResults<'_>, fit_id: FitId) -> Option<String> {
    let aim @ Measure::Metric(metric) = view.aim(fit_id)? else {
        return None;
    };
    let mut values = shape.fits[fit_id]
        .rows
        .iter()
        .filter_map(|row| row.values.get(metric));
    let value = values.find(|value| !value.is_nan())?;
    Some(format!("{}: {}. ", view.heading(aim), significant(*value)))
}
