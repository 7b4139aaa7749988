//! Turns, scales and shakes a contour.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::contour::{Contour, Frame, Record};
use crate::error::{Cause, Error, Result};
use crate::experiment::{Axis, Perturbation, digest};
use crate::fit::{Origin, Prepared, edge_of};
use crate::geometry::{Bounds, Figure, Point};
use crate::input::{Objects, Polarity, ReadOptions, read_records};
use crate::limits;
use crate::metric::PixelSet;
use crate::model::turn;

/// The similarity that takes a clean contour to its perturbed form, but for pixels and noise.
pub(crate) struct Motion {
    /// Where the unit step along x goes.
    across: Point,
    shift: Point,
    /// Of the picture that holds the moved one, if the contour lies in a picture.
    image_size: Option<[u32; 2]>,
}

impl Motion {
    /// It turns about the origin. A picture is then shifted by whole pixels, to keep its corner there.
    pub fn of(perturbation: &Perturbation, clean: &Contour) -> Self {
        let sense = if clean.y_up { 1.0 } else { -1.0 };
        let across = direction(sense * perturbation.level(Axis::Rotation));
        let mut motion = Self {
            across: across * perturbation.level(Axis::Scale),
            shift: Point::ZERO,
            image_size: None,
        };
        if let Some([width, height]) = clean.frame.image_size {
            let frame = clean.frame;
            let picture = Bounds::of(&[Point::ZERO, Point::new(width.into(), height.into())]);
            let moved =
                |corner: Point| frame.unscaled_point(motion.apply(corner.scaled(frame.scale)));
            let Bounds { min, max } = Bounds::of(&picture.corners().map(moved));
            let shift = Point::new((-min.x).round(), (-min.y).round());
            motion.shift = shift.scaled(frame.scale);
            let size = max + shift;
            motion.image_size =
                Some([size.x, size.y].map(|side| (side - 1e-9).ceil().max(1.0) as u32));
        }
        motion
    }

    pub fn apply(&self, point: Point) -> Point {
        let Point { x: cosine, y: sine } = self.across;
        Point::new(
            cosine * point.x - sine * point.y,
            sine * point.x + cosine * point.y,
        ) + self.shift
    }
}

/// Exact for quarter turns, which keep a grid.
fn direction(degrees: f64) -> Point {
    let direction = turn(degrees / 360.0);
    match degrees % 90.0 == 0.0 {
        true => Point::new(direction.x.round(), direction.y.round()),
        false => direction,
    }
}

/// How the records of one file are to be perturbed.
pub(crate) struct Perturbing {
    pub perturbation: Perturbation,
    /// With a record's id and the draw, these decide its noise. All levels of noise scale the same shifts.
    pub seed: u64,
    pub file: String,
}

impl Perturbing {
    /// `options` are those that the record was read with.
    pub fn apply(&self, record: &mut Record, options: &ReadOptions) {
        if let Ok(clean) = &record.contour {
            let perturbed = self.perturbed(clean, &record.id, options);
            record.contour = perturbed.map_err(|error| error.at("once perturbed"));
        }
    }

    fn perturbed(&self, clean: &Contour, id: &str, options: &ReadOptions) -> Result<Contour> {
        let form = &self.perturbation;
        let mut contour = clean.clone();
        if form.changes(Axis::Rotation) || form.changes(Axis::Scale) {
            let motion = Motion::of(form, clean);
            contour = clean.with_figure(&match clean.frame.is_traced {
                true => traced_again(clean, &motion, options)?,
                false => clean.figure.clone().mapped(&|point| motion.apply(point)),
            })?;
            contour.frame.image_size = motion.image_size;
        }
        if form.changes(Axis::Noise) {
            let (seed, draw) = (self.seed.to_string(), form.draw.to_string());
            let mut random =
                Pcg64Mcg::seed_from_u64(digest(&[&seed, &self.file, id, &draw]) as u64);
            let shaken = shaken(&contour.figure, form.level(Axis::Noise), &mut random);
            contour = contour.with_figure(&shaken)?;
            contour.frame.is_traced = false;
        }
        Ok(contour)
    }
}

/// Moves each point at right angles to the chord between its neighbours.
fn shaken(figure: &Figure, deviation: f64, random: &mut Pcg64Mcg) -> Figure {
    let mut shaken = Figure::default();
    for (points, closed) in figure.polylines() {
        let count = points.len();
        for (index, &point) in points.iter().enumerate() {
            let (before, after) = match closed {
                true => ((index + count - 1) % count, (index + 1) % count),
                false => (index.saturating_sub(1), (index + 1).min(count - 1)),
            };
            // At the tip of a spike, both neighbours are one point.
            let normal = match points[before] == points[after] {
                true => (point - points[before]).unit(),
                false => (points[after] - points[before]).unit().perpendicular(),
            };
            shaken
                .points
                .push(point + normal * (deviation * standard_normal(random)));
        }
        shaken.end_run(closed);
    }
    shaken
}

/// Box and Muller's transform, through functions that give the same digits on every platform.
fn standard_normal(random: &mut Pcg64Mcg) -> f64 {
    let radius = (-2.0 * libm::log(1.0 - random.random::<f64>())).sqrt();
    radius * turn(random.random()).x
}

/// Draws a mask's moved edge into pixels, and traces those as a file's would be.
fn traced_again(clean: &Contour, motion: &Motion, options: &ReadOptions) -> Result<Figure> {
    let frame: Frame = clean.frame;
    let edge = edge_of(Prepared::of(clean, &Origin::default()).whole(), 0.0);
    let edge = frame.unscaled(edge.mapped(&|point| motion.apply(point)));
    let bounds = edge.bounds().grown(2.0);
    let corner = Point::new(bounds.min.x.floor(), bounds.min.y.floor());
    let size = bounds.max - corner;
    let size = [size.x, size.y].map(|side| (side + 1.0) as u32);
    limits::check_image_size(size)?;
    let nothing_left = || -> Error {
        Cause::Degenerate
            .because("too few pixels of the mask are left to trace; use a larger `scale`")
    };
    let pixels = PixelSet::covered_by(&edge).filter(|pixels| pixels.count() > 0);
    let mask = portable_greymap(&pixels.ok_or_else(nothing_left)?, corner, size);
    let options = ReadOptions {
        polarity: Polarity::Light,
        objects: if options.whole {
            Objects::Auto
        } else {
            Objects::Largest
        },
        whole: options.whole,
        subpixel: options.subpixel,
        ..ReadOptions::default()
    };
    let traced = read_records(&mask, Path::new("mask.pgm"), &options)
        .swap_remove(0)
        .contour;
    let traced = traced.map_err(|error| match error.cause {
        Cause::TooLarge | Cause::Fault => error,
        _ => nothing_left(),
    })?;
    Ok(traced
        .figure
        .mapped(&|point| (point + corner).scaled(frame.scale)))
}

/// A file of these pixels in white, whose first pixel is the one at `corner`.
fn portable_greymap(pixels: &PixelSet, corner: Point, [width, height]: [u32; 2]) -> Vec<u8> {
    let mut file = format!("P5 {width} {height} 255\n").into_bytes();
    let (header, width) = (file.len(), width as usize);
    file.resize(header + width * height as usize, 0);
    for [column, first, end] in pixels.runs() {
        let x = (column - corner.x as i64) as usize;
        for row in first..end {
            file[header + (row - corner.y as i64) as usize * width + x] = u8::MAX;
        }
    }
    file
}
