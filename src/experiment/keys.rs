//! The keys of `[[dataset]]` and `[[render]]` tables. Flags and the JSON Schema come from these
//! lists too.

use std::path::Path;

pub(crate) use super::reading_keys::{read_options, reading};
use crate::error::{Error, Result};
use crate::fit::MOST_DESCRIPTOR_HARMONICS;
use crate::input::ClassRule;
use crate::method::{Domain, Parameter, Settings, Value};
use crate::model::{Algorithm, Counts, Render, Start};

/// Keys that only the chaos game reads.
const CHAOS_KEYS: [&str; 3] = ["repeats", "probabilities", "burn_in"];
/// Keys that each say how far to iterate.
const COUNT_KEYS: [&str; 3] = ["iterations", "segment_iterations", "max_error"];
const DEFAULT_ITERATIONS: i32 = 6;
const DEFAULT_CHAOS_POINTS: i32 = 300;

/// The keys that give a dataset's shapes their classes.
pub(crate) fn classes() -> Vec<Parameter> {
    vec![
        Parameter::new(
            "class_pattern",
            Domain::Text,
            "A regular expression on a shape's name, whose first group is its class",
        ),
        Parameter::new(
            "class_table",
            Domain::Text,
            "A CSV file with a shape's name and its class in each row",
        ),
    ]
}

/// `settings` has those keys, and perhaps reading keys. A table is relative to `folder`.
pub(crate) fn class_rule(settings: &Settings, folder: &Path) -> Result<ClassRule> {
    let table = settings.text("class_table").map(Path::new);
    ClassRule::of(
        settings.text("class_pattern"),
        table,
        folder,
        settings.text("encoding"),
    )
}

/// The keys of `[output]` that ask for Fourier descriptors.
pub(crate) fn descriptors() -> [Parameter; 2] {
    [
        Parameter::integer(
            "descriptors",
            1..=MOST_DESCRIPTOR_HARMONICS as u64,
            "Write each shape's normalised Fourier descriptors, with so many harmonics",
        ),
        Parameter::flag(
            "classify",
            "Test whether the contours and their fits keep their classes apart",
        ),
    ]
}

/// The keys of `[[perturb]]`.
pub(super) fn perturbing() -> Vec<Parameter> {
    vec![
        Parameter::number(
            "noise",
            0.0..=1e25,
            "The standard deviation of each point's shift along its normal, in the shape's units",
        ),
        Parameter::number("rotation", -360.0..=360.0, "Degrees, counter-clockwise"),
        Parameter::between("scale", 0.0..=1e6, "The factor by which each shape grows"),
        Parameter::integer("draws", 1..=1000, "Independent draws of the noise").or(1),
    ]
}

pub(super) fn figure_width() -> Parameter {
    Parameter::number(
        "figure_width",
        50.0..=400.0,
        "The width of each figure, in mm",
    )
}

/// The keys that say how a model is drawn.
pub(crate) fn rendering() -> Vec<Parameter> {
    vec![
        Parameter::choice(
            "algorithm",
            &["deterministic", "chaos", "subdivision"],
            "How the model is drawn",
        )
        .or("deterministic"),
        Parameter::new(
            "start",
            Domain::Start,
            "The start set: point, centre, triangle, rectangle, control-triangle, \"x,y\" or \
             \"x,y x,y x,y\"",
        )
        .or("point"),
        Parameter::integer(
            "iterations",
            0..=1_000_000_000_000_000,
            "Iterations, or the chaos game's points per IFS (default: 6, or 300)",
        ),
        Parameter::new(
            "segment_iterations",
            Domain::Counts,
            "An iteration count for each segment, in place of iterations",
        ),
        Parameter::positive(
            "max_error",
            "Iterate each segment until it is this near to its limit, in place of iterations",
        ),
        Parameter::new(
            "split",
            Domain::Text,
            "Segments to cut first: \"2:0.5\" cuts the second at t = 0.5",
        ),
        Parameter::number(
            "received",
            0.0..=1.0,
            "The share of a progressive bit stream to draw from",
        )
        .or(1),
        Parameter::flag("join", "Whether lines join the points").or(true),
        Parameter::flag("combined", "Take the maps of all segments as one IFS").or(false),
        Parameter::choice(
            "probabilities",
            &["equal", "determinant"],
            "The probabilities of the maps in the chaos game",
        )
        .or("equal"),
        Parameter::integer(
            "burn_in",
            0..=1_000_000,
            "Chaos-game points to drop at the start of each IFS",
        )
        .or(0),
        Parameter::integer(
            "repeats",
            1..=100_000,
            "Chaos games to play, each with its own random stream",
        )
        .or(1),
    ]
}

/// Checks a render's keys together, and fills in their defaults.
pub(crate) fn complete_render(given: &Settings) -> Result<Settings> {
    let mut settings = Parameter::complete(&rendering(), given)?;
    let is_chaos = settings.text("algorithm") == Some("chaos");
    match COUNT_KEYS
        .iter()
        .filter(|key| settings.get(key).is_some())
        .count()
    {
        0 => {
            settings = settings.with(
                "iterations",
                if is_chaos {
                    DEFAULT_CHAOS_POINTS
                } else {
                    DEFAULT_ITERATIONS
                },
            )
        }
        1 => {}
        _ => {
            return Err(Error::invalid(
                "give just one of `iterations`, `segment_iterations` and `max_error`",
            ));
        }
    }
    if !is_chaos {
        CHAOS_KEYS
            .iter()
            .for_each(|key| _ = settings.0.remove(*key));
    }
    Ok(settings)
}

/// Reads settings that [`complete_render`] has seen.
pub(crate) fn render_of(settings: &Settings) -> Result<Render> {
    let algorithm = match settings.text("algorithm") {
        Some("chaos") => Algorithm::Chaos,
        Some("subdivision") => Algorithm::Subdivision,
        _ => Algorithm::Deterministic,
    };
    let counts = match (
        settings.get("segment_iterations"),
        settings.number("max_error"),
    ) {
        (Some(Value::Numbers(counts)), _) => {
            Counts::Each(counts.iter().map(|&count| count as u64).collect())
        }
        (_, Some(error)) => Counts::Within(error),
        _ => Counts::Same(settings.number("iterations").unwrap_or(0.0) as u64),
    };
    let cut = |word: &str| {
        let (segment, at) = word.split_once(':').unwrap_or((word, "0.5"));
        let cut = segment
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .zip(at.parse::<f64>().ok());
        cut.filter(|&(_, at)| at > 0.0 && at < 1.0).ok_or_else(|| {
            Error::invalid(format!(
                "`split` takes segment:parameter pairs such as \"2:0.5\", counted from 1, not \
                 \"{word}\""
            ))
        })
    };
    Ok(Render {
        counts,
        start: settings.text("start").unwrap_or("point").parse()?,
        join: settings.flag("join"),
        combined: settings.flag("combined"),
        split: settings
            .text("split")
            .unwrap_or_default()
            .split_whitespace()
            .map(cut)
            .collect::<Result<_>>()?,
        by_determinant: settings.text("probabilities") == Some("determinant"),
        burn_in: settings.count("burn_in").unwrap_or(0) as u64,
        ..Render::new(algorithm, 0)
    })
}

/// The render of one command or call, whose keys must all apply.
pub(crate) fn single_render(given: &Settings) -> Result<Render> {
    let render = render_of(&complete_render(given)?)?;
    let mistake = conflict(&render)
        .map(Error::invalid)
        .or_else(|| stray_chaos_key(std::slice::from_ref(given)));
    mistake.map_or(Ok(render), Err)
}

/// The mistake of setting a key of the chaos game where no render is one.
pub(crate) fn stray_chaos_key(renders: &[Settings]) -> Option<Error> {
    let has_chaos = renders
        .iter()
        .any(|given| given.text("algorithm") == Some("chaos"));
    let is_changed = |parameter: &Parameter| {
        renders.iter().any(|given| {
            given
                .get(parameter.name)
                .is_some_and(|value| Some(value) != parameter.default.as_ref())
        })
    };
    let stray = rendering().into_iter().find(|parameter| {
        !has_chaos && CHAOS_KEYS.contains(&parameter.name) && is_changed(parameter)
    })?;
    Some(Error::invalid(format!(
        "`{}` belongs to the chaos game, and the algorithm is not \"chaos\"",
        stray.name
    )))
}

/// Why a render's values do not go together, if they do not.
pub(crate) fn conflict(render: &Render) -> Option<&'static str> {
    let has_zero = matches!(&render.counts, Counts::Same(0))
        || matches!(&render.counts, Counts::Each(counts) if counts.contains(&0));
    let chaos = render.algorithm == Algorithm::Chaos;
    if chaos && !render.start.is_one_point() {
        Some("the chaos game starts from one point, not from a shape")
    } else if chaos && has_zero {
        Some("the chaos game needs at least 1 point per IFS in `iterations`")
    } else if render.algorithm == Algorithm::Subdivision
        && (render.start != Start::OnCurve || render.combined)
    {
        Some(
            "subdivision starts from the control polygon, so it takes no `start` and is never \
             `combined`",
        )
    } else if matches!(render.counts, Counts::Within(_))
        && (chaos || render.start != Start::OnCurve)
    {
        Some("`max_error` holds only from `start = \"point\"`, and not for the chaos game")
    } else if render.combined && render.start == Start::ControlPolygon {
        Some("a combined IFS has no control triangle of its own to `start` from")
    } else if render.combined && !matches!(render.counts, Counts::Same(_)) {
        Some("a combined IFS takes one count, in `iterations`")
    } else {
        None
    }
}
