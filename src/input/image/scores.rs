//! Tells a model's scores from a picture: probabilities are cut at 0.5, and logits at 0.
//!
//! A file does not say what its numbers are, so the guess is said wherever it matters.

use super::levels::border;
use super::pixels::{PixelKind, Pixels};
use crate::sort::Sort;

/// Resampling takes probabilities this far beyond 0 and 1.
const OVERSHOOT: f64 = 0.2;
/// Two levels are much the same if they differ by less than this share of the contrast.
const NEAR: f64 = 0.1;

/// Numbers that may be scores.
pub(super) struct Scores {
    /// Where such scores are cut.
    pub level: f64,
    /// Whether that level parts an object from its background.
    pub is_cut_there: bool,
    /// Whether a picture would be cut there too, half way between its two sides.
    is_half_way: bool,
    low: f64,
    high: f64,
}

/// The level at which scores of this range are cut, if any have it.
pub(super) fn usual_level(low: f64, high: f64) -> Option<f64> {
    let is_probability = low >= 0.0 || low >= -OVERSHOOT && high > 0.5;
    if is_probability && high <= 1.0 + OVERSHOOT {
        Some(0.5)
    } else {
        (low < 0.0).then_some(0.0)
    }
}

/// The numbers on one side of the level.
#[derive(Default)]
struct Side {
    count: f64,
    sum: f64,
    /// How many are exactly the least or the greatest.
    extreme: f64,
}

impl Scores {
    /// `None` for labels, for masks, and for pictures whose range no scores have.
    pub fn of(samples: &Pixels<'_>) -> Option<Self> {
        let numbers = || {
            (0..samples.count())
                .map(|at| samples.number(at))
                .filter(|number| number.is_finite())
        };
        if samples.kind != PixelKind::Float || numbers().all(|number| number.fract() == 0.0) {
            return None;
        }
        let (low, high) = samples.range();
        let level = usual_level(low, high)?;
        let mut sides = [Side::default(), Side::default()];
        for number in numbers() {
            let side = &mut sides[usize::from(number > level)];
            side.count += 1.0;
            side.sum += number;
            side.extreme += f64::from(number == low || number == high);
        }
        let has_two_values = sides.iter().all(|side| side.extreme == side.count);
        let is_smoothed_mask =
            (low, high) == (0.0, 1.0) && sides.iter().all(|side| 2.0 * side.extreme > side.count);
        if has_two_values || is_smoothed_mask {
            return None;
        }
        let (ground, noise) = background(samples);
        // As in a picture whose background was subtracted.
        let is_in_background = (ground - level).abs() <= (2.0 * noise).min(NEAR * (high - low));
        let is_on_paper = level == 0.5 && ground > level;
        let [below, above] = sides.map(|side| side.sum / side.count);
        Some(Self {
            level,
            is_cut_there: low <= level && level < high && !is_in_background && !is_on_paper,
            is_half_way: (below.midpoint(above) - level).abs() <= NEAR * (above - below),
            low,
            high,
        })
    }

    /// What the user should know. `cut` is where a picture was cut, if at one level, as a share of
    /// its range.
    pub fn doubt(&self, cut: Option<f64>, is_object_light: bool) -> Option<String> {
        let Self {
            level, low, high, ..
        } = *self;
        let kind = if level == 0.0 {
            "logits"
        } else {
            "probabilities"
        };
        let values = format!("the values, from {} to {},", brief(low), brief(high));
        if !self.is_cut_there {
            let place = cut.map_or("on paper".to_owned(), |share| {
                format!("and cut at about {}", brief(low + share * (high - low)))
            });
            Some(format!(
                "{values} were read as a picture {place}; if they are {kind}, set `threshold = {level}`"
            ))
        } else if !is_object_light {
            Some(format!(
                "{values} were cut at {level}, and the lower ones taken as the object; \
                 `threshold` and `polarity` set both"
            ))
        } else {
            (!self.is_half_way).then(|| {
                format!(
                    "{values} were taken for {kind} and cut at {level}; `threshold` confirms that \
                     level or sets another"
                )
            })
        }
    }
}

/// The median along the image's edge, and the median deviation from it.
fn background(samples: &Pixels<'_>) -> (f64, f64) {
    let median = |mut numbers: Vec<f64>| {
        numbers.order_by_key(|&number| number);
        numbers[numbers.len() / 2]
    };
    let edge: Vec<f64> = border(samples.dimensions())
        .map(|at| samples.number(at))
        .collect();
    let ground = median(edge.clone());
    (
        ground,
        median(edge.iter().map(|number| (number - ground).abs()).collect()),
    )
}

/// To three significant digits.
fn brief(number: f64) -> String {
    let text = format!("{number:.2e}");
    match text.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) => {
            rounded.to_string()
        }
        _ => text,
    }
}
