//! What the tests of models share.

use super::file::listing::Listing;
use super::{Algorithm, Model, Render, Segment};
use crate::geometry::Figure;

pub const HEART: &str = include_str!("../../experiments/papers/models/heart.bez");
pub const LISTING_1: &str = include_str!("../../experiments/papers/models/listing-1.bez");
pub const LISTING_2: &str = include_str!("../../experiments/papers/models/listing-2.ch");
pub const FUNCTION: &str = include_str!("../../experiments/papers/models/fractal-function.json");
pub const CURVE: &str = include_str!("../../experiments/papers/models/fractal-curve.json");

pub fn model(segment: Segment) -> Model {
    Model::of_segments(vec![segment]).unwrap()
}

pub fn heart() -> Model {
    Listing::Bezier.read(HEART).unwrap().model
}

pub fn deterministic(count: u64) -> Render {
    Render::new(Algorithm::Deterministic, count)
}

pub fn draw(model: &Model, render: &Render) -> Figure {
    model.render(render).unwrap()
}
