//! Tells a model's scores from a picture: probabilities are cut at 0.5, and logits at 0.
//!
//! A file does not say what its numbers are, so the guess is said wherever it matters.

use super::levels::border;
use super::pixels::{PixelKind, Pixels};
use super::trace::SPECK_PIXELS;
use crate::input::options::Polarity;

/// Resampling takes probabilities this far beyond 0 and 1.
const OVERSHOOT: f64 = 0.2;
/// Two levels are much the same if they differ by less than this share of the contrast.
const NEAR: f64 = 0.1;
/// Noise crosses a level at more than this share of its steps, and an outline at a few.
const NOISY_SHARE: f64 = 0.15;

/// Numbers that may be scores.
pub(super) struct Scores {
    /// Where such scores are cut.
    pub level: f64,
    /// Whether that level parts an object from its background.
    pub is_cut_there: bool,
    /// As in a signed distance, which is negative inside.
    pub is_object_low: bool,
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
struct SideOfLevel {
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
        let mut sides = [SideOfLevel::default(), SideOfLevel::default()];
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
        let edge = ImageEdge::of(samples, level);
        // As in a picture whose background was subtracted: its noise reaches the level.
        let reach = NEAR * (high - low);
        let is_in_background = (edge.median - level).abs() <= reach
            && (edge.is_noisy || edge.median >= level && level - low <= reach);
        // A light edge is a scan's paper, or a picture's ground with a few stray pixels below 0.
        let is_on_light_ground = edge.is_above && (level == 0.5 || sides[0].count < SPECK_PIXELS);
        let [below, above] = sides.map(|side| side.sum / side.count);
        Some(Self {
            level,
            is_cut_there: low <= level && level < high && !is_in_background && !is_on_light_ground,
            is_object_low: edge.is_above,
            is_half_way: (below.midpoint(above) - level).abs() <= NEAR * (above - below),
            low,
            high,
        })
    }

    /// What the user should know. `cut` is where a picture was cut, if at one level, as a share of
    /// its range.
    pub fn doubt(&self, cut: Option<f64>, polarity: Polarity) -> Option<String> {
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
        } else if self.is_object_low && polarity == Polarity::Auto {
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

/// How the image's edge lies to a level.
struct ImageEdge {
    median: f64,
    /// Most of it does, and most corners.
    is_above: bool,
    is_noisy: bool,
}

impl ImageEdge {
    fn of(samples: &Pixels<'_>, level: f64) -> Self {
        let mut numbers: Vec<f64> = border(samples.dimensions())
            .map(|at| samples.number(at))
            .collect();
        // Opposite sides take turns in the list, so neighbours are two apart.
        let crossings = numbers
            .windows(3)
            .filter(|near| (near[0] - level) * (near[2] - level) <= 0.0)
            .count();
        numbers.sort_by(f64::total_cmp);
        let (median, width, count) = (numbers[numbers.len() / 2], samples.width, samples.count());
        let corners = [0, width - 1, count - width, count - 1];
        let corners_above = corners
            .iter()
            .filter(|&&at| samples.number(at) > level)
            .count();
        Self {
            median,
            is_above: median > level && corners_above >= 3,
            is_noisy: crossings as f64 > NOISY_SHARE * numbers.len() as f64,
        }
    }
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
