//! What the tests of the methods share.

use super::{Registry, Settings};
use crate::contour::{Contour, meets_tolerance};
use crate::fit::Shape;
use crate::metric::hausdorff;
use crate::model::{Algorithm, Model, Render};
use crate::testing::pixel_blob;

pub(super) const PAPER_KINDS: [&str; 4] = [
    "bezier",
    "chaikin",
    "fractal-interpolation",
    "reverse-chaikin",
];
pub(super) const SEGMENTED_KINDS: [&str; 4] =
    ["bezier", "chaikin", "fractal-interpolation", "polygon"];

pub(super) fn fit(kind: &str, contour: &Contour, settings: &Settings) -> Model {
    Registry::new()
        .fit(kind, &Shape::new(contour), settings)
        .unwrap()
}

pub(super) fn within(tolerance: f64) -> Settings {
    Settings::new().with("tolerance", tolerance)
}

/// Measures a fine rendering, which shares no code with the fits' own checks.
pub(super) fn assert_meets(kind: &str, contour: &Contour, settings: &Settings) -> Model {
    let (model, tolerance) = (
        fit(kind, contour, settings),
        settings.number("tolerance").unwrap(),
    );
    let render = match (kind, settings.get("segment_points")) {
        ("reverse-chaikin", _) => Render::new(Algorithm::Subdivision, 5),
        (_, Some(_)) => Render::new(Algorithm::Deterministic, 5),
        _ => Render::new(Algorithm::Deterministic, 8),
    };
    let error = hausdorff(contour.figure(), &model.render(&render).unwrap());
    assert!(error <= tolerance * 1.01, "{kind} {settings:?}: {error}");
    let claimed = Shape::new(contour).distance_to(&model);
    assert!(
        meets_tolerance(claimed, tolerance, contour.figure().bounds()).is_some(),
        "{kind} {settings:?}: {claimed}"
    );
    model
}

pub(super) fn leaf() -> Contour {
    Contour::new(pixel_blob(60.0, &[14.0, 6.0, 0.0, 7.0, 2.0]), true).unwrap()
}
