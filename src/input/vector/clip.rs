//! Whether the clip paths and masks around an SVG shape can hide a part of it.
//!
//! Editors and plotting libraries clip whole drawings to their page, which seldom hides anything.

use kurbo::{BezPath, PathEl, Rect, Shape};

use crate::geometry::Bounds;

/// Exports round their coordinates, so a shape may stand out of its clip by this share of the size.
const ROUNDING: f64 = 1e-5;

#[derive(Clone, Copy, Default)]
pub(super) enum Clip {
    #[default]
    None,
    /// Everything inside this upright rectangle shows.
    Window(Rect),
    Unknown,
}

impl Clip {
    /// What is left after a further clip along this path.
    pub fn within(self, path: Option<BezPath>) -> Self {
        match (self, path.as_ref().and_then(rectangle)) {
            (Self::None, Some(window)) => Self::Window(window),
            (Self::Window(outer), Some(window)) => Self::Window(outer.intersect(window)),
            _ => Self::Unknown,
        }
    }

    pub fn may_cut(self, shape: Bounds) -> bool {
        match self {
            Self::None => false,
            Self::Window(window) => {
                let margin = ROUNDING * window.size().max_side();
                let shape = Rect::new(shape.min.x, shape.min.y, shape.max.x, shape.max.y);
                !window.inflate(margin, margin).contains_rect(shape)
            }
            Self::Unknown => true,
        }
    }
}

/// Only a rectangle fills its box with so few straight edges.
fn rectangle(path: &BezPath) -> Option<Rect> {
    let is_straight =
        |element: &PathEl| !matches!(element, PathEl::QuadTo(..) | PathEl::CurveTo(..));
    let frame = path.control_box();
    let is_full = (path.area().abs() - frame.area()).abs() <= ROUNDING * frame.area();
    (path.elements().len() <= 6 && path.elements().iter().all(is_straight) && is_full)
        .then_some(frame)
}
