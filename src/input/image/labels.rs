//! Tells a label image from a picture, and finds its labels and its background.
//!
//! Labels are flat areas with crisp edges. A blurred edge or a scan's noise has pixels unlike all
//! their neighbours, and a gradient changes by small steps.

use std::collections::BTreeMap;

use ordered_float::OrderedFloat;

use super::levels::border;
use super::pixels::{PixelKind, PixelSpan, Pixels};
use super::trace::SPECK_PIXELS;
use crate::input::ReadOptions;
use crate::input::options::{Objects, Polarity};
use crate::plural::counted;

/// Whole numbers below this are labels, however they lie.
const SMALL: f64 = 16.0;
/// A picture changes more often along its rows than this share of its pixels.
pub(super) const MOST_CHANGES: f64 = 0.4;
const LEAST_CRISP_SHARE: f64 = 0.6;
/// Changes down the image are looked for in one column of so many.
const COLUMN_STEP: usize = 8;

pub(super) struct LabelArea {
    pub spans: Vec<PixelSpan>,
    /// In the picture, where a palette has its colours.
    brightness: f64,
    value: f64,
}

/// More than two values, since a plain mask has its own rules.
pub(super) fn has_several_values(samples: &Pixels<'_>) -> bool {
    let mut keys = samples.spans().map(|span| span.key);
    let first = keys.next();
    let second = keys.find(|&key| Some(key) != first);
    keys.any(|key| Some(key) != first && Some(key) != second)
}

/// The labels that are no background, by rising value. `shown` is the picture of a palette's
/// indices.
pub(super) fn find(
    samples: &Pixels<'_>,
    shown: Option<&Pixels<'_>>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Option<Vec<LabelArea>> {
    let picture = shown.unwrap_or(samples);
    let mut labels = collect(samples, picture)?;
    let is_small = |label: &LabelArea| {
        label.value.abs() < SMALL && (shown.is_none() || label.brightness < SMALL)
    };
    if !labels.values().all(is_small)
        && !is_crisp(samples, picture, labels.len(), options.reads_each_label())
    {
        return None;
    }
    let background = background(samples, &labels, options, warnings);
    if background.is_none() && !options.reads_each_label() {
        return None;
    }
    let span = |pick: fn(f64, f64) -> f64| {
        labels
            .values()
            .map(|label| label.brightness)
            .reduce(pick)
            .unwrap_or(0.0)
    };
    let range = span(f64::max) - span(f64::min);
    // In a mask of full contrast, a level next to the background is a shade of it, unless it is one
    // of labels that count from 1.
    let has_shades =
        samples.size < 8 && (200.0..=255.0).contains(&range) && 8.0 * labels.len() as f64 <= range;
    let ground = background.and_then(|key| labels.remove(&key));
    let may_be_one_mask = options.whole && options.objects == Objects::Auto;
    if let Some(ground) = ground
        && has_shades
        && (may_be_one_mask || !options.reads_each_label())
    {
        let is_present = |&level: &u8| {
            labels
                .values()
                .any(|label| label.brightness == f64::from(level))
        };
        let counted = (1..=25).take_while(is_present).count().max(4) as f64;
        let is_shade = |label: &LabelArea| {
            let is_counted = ground.brightness == 0.0 && label.brightness <= counted;
            !is_counted && picture.difference(label.spans[0].start, ground.spans[0].start) <= 25.0
        };
        if may_be_one_mask {
            drop_specks(&mut labels, &is_shade, warnings);
            join_shades_of_white(&mut labels, warnings);
        } else {
            labels.retain(|_, label| !is_shade(label));
        }
    }
    let is_void = |label: &LabelArea| label.value == 255.0;
    if options.reads_each_label()
        && labels.values().any(is_void)
        && labels
            .values()
            .all(|label| is_void(label) || label.value < 128.0)
        && labels.contains_key(&1)
    {
        warnings.push(
            "255 often marks pixels to ignore, and was read as a label; `label_value` in \
             shapes.csv tells its shapes apart"
                .to_owned(),
        );
    }
    let mut labels: Vec<LabelArea> = labels.into_values().collect();
    labels.sort_by_key(|label| OrderedFloat(label.value));
    Some(labels)
}

/// A few pixels in a shade of the background are noise. More of them may be a label, such as 15 beside 255.
fn drop_specks(
    labels: &mut BTreeMap<u64, LabelArea>,
    is_shade: &dyn Fn(&LabelArea) -> bool,
    warnings: &mut Vec<String>,
) {
    let mut dropped = 0;
    labels.retain(|_, label| {
        let pixels: usize = label.spans.iter().map(|span| span.end - span.start).sum();
        let is_speck = is_shade(label) && (pixels as f64) < SPECK_PIXELS;
        dropped += if is_speck { pixels } else { 0 };
        !is_speck
    });
    warnings.extend((dropped > 0).then(|| {
        format!(
            "left out {} in shades of the background; `objects = \"all\"` reads each shade as a label",
            counted(dropped, "pixel")
        )
    }));
}

/// Levels such as 248 and 250 on black are one mask, which has been through an editor.
fn join_shades_of_white(labels: &mut BTreeMap<u64, LabelArea>, warnings: &mut Vec<String>) {
    const DARKEST_WHITE: f64 = 230.0;
    if labels.len() < 2
        || labels
            .values()
            .any(|label| label.brightness < DARKEST_WHITE)
    {
        return;
    }
    warnings.push(format!(
        "{} shades of white were read as one mask; `objects = \"all\"` reads each as a label",
        labels.len()
    ));
    if let Some((key, mut mask)) = labels.pop_last() {
        let others = std::mem::take(labels).into_values();
        mask.spans.extend(others.flat_map(|label| label.spans));
        mask.spans.sort_by_key(|span| span.start);
        labels.insert(key, mask);
    }
}

/// `None` as soon as the image is seen to be a picture.
fn collect(samples: &Pixels<'_>, picture: &Pixels<'_>) -> Option<BTreeMap<u64, LabelArea>> {
    let mut labels = BTreeMap::new();
    for (changes, span) in samples.spans().enumerate() {
        let label = labels.entry(span.key).or_insert_with(|| LabelArea {
            spans: Vec::new(),
            brightness: picture.number(span.start),
            value: samples.number(span.start),
        });
        label.spans.push(span);
        let is_fraction = samples.kind == PixelKind::Float && label.value.fract() > 0.0;
        let is_busy = changes as f64 > MOST_CHANGES * (span.end + 4 * samples.width) as f64
            || changes > 1 << 24;
        if is_fraction || is_busy && (labels.len() as f64 > SMALL || changes > 1 << 20) {
            return None;
        }
    }
    Some(labels)
}

/// A pixel of a line one pixel wide, such as an outline, and not a step of a blurred edge.
fn is_on_line(samples: &Pixels<'_>, at: usize) -> bool {
    let width = samples.width;
    let value = |other: Option<usize>| {
        other
            .filter(|&other| other < samples.count())
            .map_or(f64::NAN, |other| samples.number(other))
    };
    let sides = [1, width, width - 1, width + 1]
        .map(|step| [value(at.checked_sub(step)), value(Some(at + step))]);
    let own = samples.number(at);
    sides
        .as_flattened()
        .iter()
        .filter(|&&side| side == own)
        .count()
        >= 2
        && sides[..2]
            .iter()
            .all(|[a, b]| a.min(*b) >= own || a.max(*b) <= own)
}

/// A user who asks for every object more likely has labels, so thin and evenly rising ones count
/// then.
fn is_crisp(samples: &Pixels<'_>, picture: &Pixels<'_>, values: usize, wants_all: bool) -> bool {
    let (width, height) = (samples.width, samples.count() / samples.width);
    let is_flat = |at: usize| {
        let (x, y, key) = (at % width, at / width, samples.key(at));
        let is_block = |corner: usize| {
            [0, 1, width, width + 1]
                .iter()
                .all(|step| samples.key(corner + step) == key)
        };
        (y.saturating_sub(1)..(y + 1).min(height - 1)).any(|top| {
            (x.saturating_sub(1)..(x + 1).min(width - 1)).any(|left| is_block(top * width + left))
        })
    };
    let (mut changes, mut crisp, mut slight) = (0.0, 0.0, 0.0);
    let mut add = |a: usize, b: usize, weight: f64| {
        changes += weight;
        if [a, b]
            .into_iter()
            .all(|at| is_flat(at) || wants_all && is_on_line(samples, at))
        {
            crisp += weight;
        }
        if (picture.number(a) - picture.number(b)).abs() <= 1.0 {
            slight += weight;
        }
    };
    samples
        .spans()
        .filter(|span| span.start % width > 0)
        .for_each(|span| add(span.start - 1, span.start, 1.0));
    for row in (width..samples.count()).step_by(width) {
        (row..row + width)
            .step_by(COLUMN_STEP)
            .filter(|&at| samples.key(at) != samples.key(at - width))
            .for_each(|at| add(at - width, at, COLUMN_STEP as f64));
    }
    let may_rise_evenly = values as f64 <= SMALL || wants_all && samples.number(0) == 0.0;
    crisp >= LEAST_CRISP_SHARE * changes && (may_rise_evenly || slight <= 0.7 * changes)
}

/// Zero or black, unless a light or negative value holds most of the border.
fn background(
    samples: &Pixels<'_>,
    labels: &BTreeMap<u64, LabelArea>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Option<u64> {
    let by_brightness =
        |a: &(&u64, &LabelArea), b: &(&u64, &LabelArea)| a.1.brightness.total_cmp(&b.1.brightness);
    let (darkest, lightest) = (
        labels.iter().min_by(by_brightness)?,
        labels.iter().max_by(by_brightness)?,
    );
    match options.polarity {
        Polarity::Light => return Some(*darkest.0),
        Polarity::Dark => return Some(*lightest.0),
        Polarity::Auto => {}
    }
    let mut on_border: BTreeMap<u64, usize> = BTreeMap::new();
    border(samples.dimensions()).for_each(|at| *on_border.entry(samples.key(at)).or_default() += 1);
    let whole: usize = on_border.values().sum();
    let most = on_border
        .into_iter()
        .find(|&(_, count)| 2 * count >= whole)
        .map(|(key, _)| key);
    let zero = (darkest.1.brightness <= 0.0)
        .then(|| labels.iter().find(|(_, label)| label.brightness == 0.0))
        .flatten()
        .map(|(&key, _)| key);
    let Some(most) = most else { return zero };
    let brightness = labels[&most].brightness;
    let is_paper =
        (100.0..=255.0).contains(&brightness) && labels.len() < 100 || brightness == 65535.0;
    // An ignore value, a missing one and a clear pixel are all no object.
    if is_paper || brightness.is_nan() || brightness <= 0.0 {
        return Some(most);
    }
    if zero.is_none() && options.reads_each_label() {
        warnings.push(format!(
            "{} holds most of the border, and was taken as the background",
            samples.name(labels[&most].spans[0].start)
        ));
    }
    zero.or(Some(most))
}
