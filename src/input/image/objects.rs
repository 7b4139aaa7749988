//! Decides what kind of image a file is, and traces its objects accordingly.

use std::collections::{BTreeMap, BTreeSet};

use super::borders::{self, Border};
use super::labels::{self, LabelArea};
use super::levels::{self, Levels};
use super::mask::{self, Threshold};
use super::no_data::NoData;
use super::partition::LabelMap;
use super::pixels::{PixelKind, PixelSpan, Pixels};
use super::raster::Raster;
use super::scores::Scores;
use super::{aspect, decode, doubts, paper, tiff, trace};
use crate::contour::{Preview, Record};
use crate::error::{Cause, Result};
use crate::geometry::{Bounds, Point};
use crate::input::ReadOptions;
use crate::input::options::{Channel, Objects, Polarity};
use crate::limits;

struct ImageReading<'a> {
    raster: &'a Raster,
    options: &'a ReadOptions,
    no_data: Option<NoData>,
    /// Of a further object or a hole.
    least_pixels: f64,
    warnings: Vec<String>,
}

/// The shapes of one page. `file` has it as its first, and is empty for an array.
pub(super) fn read(mut raster: Raster, file: &[u8], options: &ReadOptions) -> Result<Vec<Record>> {
    let all = options.reads_each_label();
    let no_data = find_no_data(&raster, file, options)?;
    if let Some(no_data) = &no_data {
        no_data.paint_raster(&mut raster);
    }
    let mut reading = ImageReading {
        raster: &raster,
        options,
        no_data,
        least_pixels: trace::least_pixels(
            options,
            (options.whole || options.shared_borders) && has_two_values(&raster),
        ),
        warnings: Vec::new(),
    };
    let mut records = reading.records(file)?;
    records[0].warnings = reading.warnings;
    if options.pixel_aspect.is_none() {
        records[0]
            .warnings
            .extend(aspect::doubt(file, raster.is_transposed));
    }
    let whole = Bounds {
        min: Point::ZERO,
        max: Point::new(raster.image.width().into(), raster.image.height().into()),
    };
    for record in &mut records {
        record.is_image = true;
        if let Ok(contour) = &mut record.contour {
            contour.frame.image_size = Some([raster.image.width(), raster.image.height()]);
        }
        if let (true, Ok(contour)) = (options.previews, &record.contour) {
            let around = contour.figure.bounds();
            record.preview = Preview::of(
                &raster.image,
                if all {
                    around.grown(2.0 + 0.1 * around.diagonal())
                } else {
                    whole
                },
            );
        }
        if let Some(aspect) = options.pixel_aspect {
            aspect::correct(record, aspect);
        }
    }
    Ok(records)
}

fn has_two_values(raster: &Raster) -> bool {
    let has_two = |pixels: &Pixels<'_>| !labels::has_several_values(pixels);
    match &raster.samples {
        Some(samples) => has_two(samples),
        None => Pixels::of(&raster.image).is_some_and(|picture| has_two(&picture)),
    }
}

fn find_no_data(raster: &Raster, file: &[u8], options: &ReadOptions) -> Result<Option<NoData>> {
    let value = tiff::Directory::of(file).and_then(|directory| directory.no_data());
    let find = |pixels: &Pixels<'_>| NoData::find(pixels, value, options.threshold);
    match &raster.samples {
        Some(samples) => find(samples),
        None if value.is_none() => Ok(None),
        None => decode::palette_indices(file)
            .or_else(|| Pixels::of(&raster.image))
            .map_or(Ok(None), |pixels| find(&pixels)),
    }
}

/// Each part of an annotation's mask, whose first pixel lies at `corner`.
pub(in crate::input) fn trace_mask(
    pixels: &[u8],
    width: usize,
    corner: Point,
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let options = ReadOptions {
        objects: Objects::All,
        ..options.clone()
    };
    let spans = spans_of(pixels, width, &|level| level > 0)?;
    if spans.is_empty() {
        return Err(Cause::Blank.because("the mask is empty: none of its pixels is set"));
    }
    let (mut borders, mut warnings) = (Vec::new(), Vec::new());
    borders::add(&spans, width, &|_| None, &options, &mut borders)?;
    for border in &mut borders {
        border
            .points
            .iter_mut()
            .chain(&mut border.level_line)
            .for_each(|point| *point += corner);
    }
    let least = trace::least_pixels(&options, true);
    let chosen = trace::choose(&borders, &options, least, &mut warnings)?;
    let mut records = trace::records(borders, &chosen, &options, least, &[]);
    records[0].warnings = warnings;
    Ok(records)
}

pub(in crate::input) fn trace_embedded_mask(
    file: &[u8],
    corner: Point,
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let mask = decode::decode(file, false)?.image.into_luma8();
    trace_mask(&mask, mask.width() as usize, corner, options)
}

fn spans_of(plane: &[u8], width: usize, is_object: &dyn Fn(u8) -> bool) -> Result<Vec<PixelSpan>> {
    let is_object: [bool; 256] = std::array::from_fn(|level| is_object(level as u8));
    let samples = Pixels {
        bytes: plane.into(),
        size: 1,
        width,
        kind: PixelKind::Unsigned,
    };
    let mut spans: Vec<PixelSpan> = Vec::new();
    for span in samples.spans().filter(|span| is_object[span.key as usize]) {
        match spans.last_mut() {
            Some(last) if last.end == span.start && span.start % width > 0 => last.end = span.end,
            _ => {
                if spans.len() == spans.capacity() {
                    limits::check_memory(2 * size_of_val(&spans[..]) as u64)?;
                }
                spans.push(span);
            }
        }
    }
    Ok(spans)
}

impl ImageReading<'_> {
    fn width(&self) -> usize {
        self.raster.image.width() as usize
    }

    fn position(&self, pixel: Point) -> usize {
        pixel.y as usize * self.width() + pixel.x as usize
    }

    fn levels(&self) -> Result<Levels> {
        match (&self.raster.samples, self.options.threshold) {
            (Some(samples), Some(threshold)) => {
                Ok(levels::of_samples(samples, threshold, self.options))
            }
            _ => levels::of(&self.raster.image, self.options),
        }
    }

    fn records(&mut self, file: &[u8]) -> Result<Vec<Record>> {
        let (raster, options) = (self.raster, self.options);
        let is_automatic = options.threshold.is_none() && options.channel == Channel::Auto;
        let lies_on_no_data = self
            .no_data
            .as_ref()
            .is_some_and(|no_data| no_data.ground.is_none());
        let numbers =
            (raster.samples.as_ref()).filter(|_| options.threshold.is_none() && !lies_on_no_data);
        let scores = numbers.and_then(Scores::of);
        if let Some((samples, scores)) = numbers.zip(scores.as_ref())
            && scores.is_cut_there
        {
            return self.of_scores(samples, scores);
        }
        let picture = Pixels::of(&raster.image).filter(|_| is_automatic && !raster.lossy);
        let has_several = picture.as_ref().is_some_and(labels::has_several_values);
        let mut indices = (picture.is_some() && (has_several || options.reads_each_label()))
            .then(|| decode::palette_indices(file))
            .flatten();
        if let (Some(no_data), Some(indices)) = (&self.no_data, &mut indices) {
            no_data.paint(indices);
        }
        let samples = picture.as_ref().map(|picture| {
            raster
                .samples
                .as_ref()
                .or(indices.as_ref())
                .unwrap_or(picture)
        });
        let has_several = has_several
            || [&raster.samples, &indices]
                .into_iter()
                .flatten()
                .any(labels::has_several_values);
        let mut levels = self.levels()?;
        let may_be_labels = has_several && (!levels.is_opacity || options.reads_each_label());
        if let Some(samples) = samples.filter(|_| may_be_labels)
            && let Some(labels) = labels::find(
                samples,
                indices.as_ref().and(picture.as_ref()),
                options,
                &mut self.warnings,
            )
        {
            return self.of_labels(labels, samples, &levels);
        }
        let may_be_scan = is_automatic
            && (has_several || picture.is_none())
            && !levels.is_opacity
            && !lies_on_no_data
            && options.polarity != Polarity::Light;
        if may_be_scan && let Some((levels, cut)) = paper::split(&raster.image) {
            self.warnings
                .extend(scores.and_then(|scores| scores.doubt(None, options.polarity)));
            return self.of_scan(&levels, &cut);
        }
        let cut = self.cut(&mut levels)?;
        let share = cut.level / 255.0;
        self.warnings
            .extend(scores.and_then(|scores| scores.doubt(Some(share), options.polarity)));
        let borders = self.borders_at(&levels, &cut)?;
        let chosen = self.choose(&borders, &levels, None)?;
        // Of two values, the object has the one at any pixel that was not cleaned into it.
        let name = samples
            .filter(|_| !has_several && options.clean == 0)
            .map(|samples| samples.name(self.position(borders[chosen[0]].points[0])));
        let label_values = name.map_or(Vec::new(), |name| vec![name; borders.len()]);
        Ok(self.records_of(borders, &chosen, &label_values))
    }

    fn records_of(&self, borders: Vec<Border>, chosen: &[usize], values: &[String]) -> Vec<Record> {
        trace::records(borders, chosen, self.options, self.least_pixels, values)
    }

    /// Where pixels without data are the background, the object is on the other side.
    fn cut(&mut self, levels: &mut Levels) -> Result<Threshold> {
        let mut options = self.options.clone();
        if let Some(no_data) = &self.no_data
            && no_data.ground.is_none()
            && options.polarity == Polarity::Auto
        {
            if options.threshold.is_none() {
                no_data.mark_data(levels);
                self.warnings.extend((!no_data.is_mask).then(|| {
                    "all pixels that have data were taken as the object; `threshold` cuts within them".to_owned()
                }));
            }
            options.polarity = if no_data.is_light_in(&levels.plane) {
                Polarity::Dark
            } else {
                Polarity::Light
            };
        }
        mask::split(levels, self.raster.lossy, &options, &mut self.warnings)
    }

    fn of_scores(&mut self, samples: &Pixels<'_>, scores: &Scores) -> Result<Vec<Record>> {
        self.least_pixels = trace::least_pixels(self.options, true);
        let levels = levels::of_samples(samples, scores.level, self.options);
        let cut = Threshold {
            level: 127.5,
            is_object_light: match self.options.polarity {
                Polarity::Auto => !scores.is_object_low,
                polarity => polarity == Polarity::Light,
            },
        };
        self.warnings
            .extend(scores.doubt(None, self.options.polarity));
        let borders = self.borders_at(&levels, &cut)?;
        let chosen = self.choose(&borders, &levels, None)?;
        Ok(self.records_of(borders, &chosen, &[]))
    }

    fn borders_at(&self, levels: &Levels, cut: &Threshold) -> Result<Vec<Border>> {
        let (plane, mut borders) = (&levels.plane, Vec::new());
        let mut spans = spans_of(plane, self.width(), &|level| {
            (f64::from(level) > cut.level) == cut.is_object_light
        })?;
        if let Some(no_data) = &self.no_data {
            spans = no_data.trim(&spans);
            if spans.is_empty() {
                return Err(Cause::Blank
                    .because("only pixels without data lie on the object's side of the cut"));
            }
        }
        let excess = |pixel: Point| {
            let level = plane
                .get_pixel_checked(pixel.x as u32, pixel.y as u32)
                .filter(|_| pixel.x.min(pixel.y) >= 0.0)?[0];
            Some(
                levels
                    .excess
                    .get(self.position(pixel))
                    .map_or(f64::from(level) - cut.level, |&excess| excess.into()),
            )
        };
        borders::add(&spans, self.width(), &excess, self.options, &mut borders)?;
        Ok(borders)
    }

    fn choose(
        &mut self,
        borders: &[Border],
        levels: &Levels,
        scan_cut: Option<f64>,
    ) -> Result<Vec<usize>> {
        let chosen = trace::choose(borders, self.options, self.least_pixels, &mut self.warnings)?;
        if !self.options.reads_each_label() && !self.options.whole {
            self.warnings
                .extend(doubts::about_rivals(borders, chosen[0], self.least_pixels));
        }
        if let Some(no_data) = &self.no_data
            && no_data.ground.is_some()
            && (chosen.iter().flat_map(|&index| &borders[index].points))
                .any(|&pixel| no_data.touches(self.position(pixel)))
        {
            self.warnings.push(
                "an outline runs along pixels without data, so its object may be cut off"
                    .to_owned(),
            );
        }
        if let [only] = chosen[..] {
            self.warnings.extend(doubts::about(
                borders,
                only,
                &levels.plane,
                scan_cut,
                self.options.whole,
            ));
        }
        Ok(chosen)
    }

    fn of_scan(&mut self, levels: &Levels, cut: &Threshold) -> Result<Vec<Record>> {
        let mut borders = self.borders_at(levels, cut)?;
        let size = Point::new(levels.plane.width().into(), levels.plane.height().into());
        let inner = Bounds {
            min: size * paper::EDGE_SHARE,
            max: size * (1.0 - paper::EDGE_SHARE),
        };
        // What is left of the scanner's edge is no object.
        for border in borders
            .iter_mut()
            .filter(|border| !border.points.iter().any(|&point| inner.contains(point)))
        {
            (border.is_hole, border.parent) = (true, None);
        }
        let chosen = self.choose(&borders, levels, Some(cut.level))?;
        Ok(self.records_of(borders, &chosen, &[]))
    }

    fn of_labels(
        &mut self,
        mut labels: Vec<LabelArea>,
        samples: &Pixels<'_>,
        levels: &Levels,
    ) -> Result<Vec<Record>> {
        let (all, mut borders) = (self.options.reads_each_label(), Vec::new());
        if let Some(no_data) = &self.no_data {
            labels
                .iter_mut()
                .for_each(|label| label.spans = no_data.trim(&label.spans));
            labels.retain(|label| !label.spans.is_empty());
        }
        self.least_pixels = trace::least_pixels(self.options, true);
        let mut names = BTreeMap::new();
        if all {
            limits::SHAPES.check(labels.len())?;
            let partition = (self.options.shared_borders)
                .then(|| LabelMap::of(&labels, self.width(), self.options))
                .transpose()?;
            for label in &labels {
                let first = borders.len();
                match &partition {
                    Some(partition) => partition.add(label, &mut borders),
                    None => borders::add(
                        &label.spans,
                        self.width(),
                        &|_| None,
                        self.options,
                        &mut borders,
                    )?,
                }
                names.insert(first, samples.name(label.spans[0].start));
            }
        } else {
            let spans: Vec<PixelSpan> = labels
                .iter()
                .flat_map(|label| &label.spans)
                .copied()
                .collect();
            borders::add(&spans, self.width(), &|_| None, self.options, &mut borders)?;
        }
        let mut chosen = self.choose(&borders, levels, None)?;
        if self.options.whole {
            // The whole mask has a value only if it has just one label.
            if let ([only], false) = (&labels[..], all) {
                names.insert(0, samples.name(only.spans[0].start));
            }
            let label_of = |index: usize| {
                names
                    .range(..=index)
                    .next_back()
                    .map(|label| label.1.clone())
            };
            let values: Vec<String> = (0..borders.len())
                .map(|index| label_of(index).unwrap_or_default())
                .collect();
            return Ok(self.records_of(borders, &chosen, &values));
        }
        if self.raster.samples.is_none() {
            // Names count the objects by their level in the picture, and then from the top.
            let place = |index: &usize| self.position(borders[*index].points[0]);
            chosen.sort_by_key(|index| (levels.plane.as_raw()[place(index)], place(index)));
        }
        let on_outline: BTreeSet<u64> = borders[chosen[0]]
            .points
            .iter()
            .map(|&pixel| samples.key(self.position(pixel)))
            .collect();
        let is_merged = !all && on_outline.len() > 1;
        if is_merged {
            self.warnings.push(format!(
                "{} labels that touch were merged into one shape; `objects = \"all\"` reads each \
                 label",
                on_outline.len()
            ));
        }
        let label_of = |index: usize| match names.range(..=index).next_back() {
            Some((_, name)) => name.clone(),
            None if is_merged => String::new(),
            None => samples.name(self.position(borders[index].points[0])),
        };
        let label_values: Vec<String> = (0..borders.len()).map(label_of).collect();
        let mut records = self.records_of(borders, &chosen, &label_values);
        if !all && labels.len() > 1 && records[0].left_out.is_empty() {
            let borders_within = format!("the borders between its {} labels", labels.len());
            records[0].left_out.push(borders_within);
        }
        Ok(records)
    }
}
