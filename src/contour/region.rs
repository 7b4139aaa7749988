//! What a contour encloses, against which a fit's overlap is measured.

use super::{Contour, Frame};
use crate::geometry::{Figure, Index, Point, rings};
use crate::metric::{Metric, PixelSet, area_overlap, measure};
use crate::model::Model;

/// A limit curve is measured as polylines within this share of its diagonal.
const FLATNESS: f64 = 1e-5;
/// A curve that is written as a polygon within so many pixels, with so many decimals, keeps `min_iou`.
pub(crate) const WRITTEN_FLATNESS: f64 = 0.05;
pub(crate) const WRITTEN_DECIMALS: i32 = 2;
const MOST_EDGES_PER_SEGMENT: usize = 1 << 14;

#[derive(Debug)]
pub(crate) struct Region {
    frame: Frame,
    /// The contour, if it was drawn and not traced.
    outline: Option<Index>,
    /// The pixels that were traced, or those that pycocotools draws for an annotation on an image.
    pixels: Option<PixelSet>,
}

impl Region {
    /// `None` unless all the contour's polylines are closed.
    pub fn of(contour: &Contour) -> Option<Self> {
        Self::of_figure(&contour.figure, contour.frame)
    }

    pub(crate) fn of_figure(figure: &Figure, frame: Frame) -> Option<Self> {
        let pixels = match frame {
            _ if !figure.is_rings() => return None,
            Frame {
                is_traced: true, ..
            } => Some(PixelSet::covered_by(&frame.unscaled(figure.clone()))?),
            Frame {
                image_size: Some(_),
                ..
            } => {
                PixelSet::drawn_by_coco(&polygons(&frame.unscaled(figure.clone()), &|point| point))
            }
            _ => None,
        };
        Some(Self {
            frame,
            outline: (!frame.is_traced).then(|| Index::new(figure)),
            pixels: pixels
                .map(|pixels| pixels.within(frame.image_size))
                .filter(|pixels| pixels.count() > 0),
        })
    }

    /// The `mask_iou` of a model's limit curve.
    pub fn iou_of_model(&self, model: &Model) -> Option<f64> {
        self.iou(&model.flattened(FLATNESS))
    }

    /// The lesser of that and of the overlap that the model has once it is written to a COCO file.
    pub fn least_iou(&self, model: &Model) -> Option<f64> {
        let own = self.iou_of_model(model)?;
        let scale = self.frame.scale;
        let deviation = WRITTEN_FLATNESS * scale.x.min(scale.y);
        let (figure, _) = model.limit().outline(deviation, MOST_EDGES_PER_SEGMENT);
        let shift = if self.frame.is_traced { 0.5 } else { 0.0 };
        let written = |point: Point| (point + Point::new(shift, shift)).rounded(WRITTEN_DECIMALS);
        let in_coco = self.iou_in_coco(&polygons(&self.frame.unscaled(figure), &written));
        Some(in_coco.map_or(own, |in_coco| in_coco.min(own)))
    }

    /// The `mask_iou` of rings in the contour's own coordinates.
    pub fn iou(&self, figure: &Figure) -> Option<f64> {
        match &self.outline {
            Some(outline) => area_overlap(outline, &Index::new(figure)),
            None => self.iou_of_pixels(PixelSet::covered_by(&self.frame.unscaled(figure.clone()))?),
        }
    }

    /// The overlap of polygons as they stand in a COCO file, as pycocotools draws them. `None` if the
    /// contour lies on no pixels.
    pub fn iou_in_coco(&self, polygons: &[Vec<Vec<Point>>]) -> Option<f64> {
        self.pixels.as_ref()?;
        self.iou_of_pixels(PixelSet::drawn_by_coco(polygons)?)
    }

    fn iou_of_pixels(&self, drawn: PixelSet) -> Option<f64> {
        self.pixels
            .as_ref()?
            .iou(&drawn.within(self.frame.image_size))
    }
}

/// As [`measure`], but of a mask `mask_iou` counts the pixels, as a run does.
pub(crate) fn measure_from(
    contour: &Contour,
    figure: &Figure,
    metrics: &[Metric],
) -> Vec<Option<f64>> {
    let mut values = measure(&contour.figure, figure, metrics);
    for (value, &metric) in values.iter_mut().zip(metrics) {
        if metric == Metric::MaskIou && contour.frame.is_traced && figure.is_rings() {
            *value = Region::of(contour).and_then(|region| region.iou(figure));
        }
    }
    values
}

/// The same, where the second may be a mask too, with a size and a scale of its own.
pub(crate) fn measure_contours(
    first: &Contour,
    second: &Contour,
    metrics: &[Metric],
) -> Vec<Option<f64>> {
    if !(first.frame.is_traced && second.frame.is_traced) {
        return measure_from(first, &second.figure, metrics);
    }
    let mut values = measure(&first.figure, &second.figure, metrics);
    for (value, &metric) in values.iter_mut().zip(metrics) {
        if metric == Metric::MaskIou {
            let [first, second] = [first, second]
                .map(|mask| PixelSet::covered_by(&mask.frame.unscaled(mask.figure.clone())));
            *value = first
                .zip(second)
                .and_then(|(first, second)| first.iou(&second));
        }
    }
    values
}

/// Each part's outline and holes.
fn polygons(figure: &Figure, written: &dyn Fn(Point) -> Point) -> Vec<Vec<Vec<Point>>> {
    let all: Vec<&[Point]> = figure.polylines().map(|ring| ring.0).collect();
    let ring = |ring: usize| all[ring].iter().map(|&point| written(point)).collect();
    rings::parts(figure)
        .into_iter()
        .map(|part| {
            [part.outline]
                .into_iter()
                .chain(part.holes)
                .map(ring)
                .collect()
        })
        .collect()
}
