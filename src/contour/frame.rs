//! The way from a contour back to the coordinates of its file.

use serde::{Deserialize, Serialize};

use crate::geometry::{Figure, Point};

/// How a contour lies in its file, which is what it takes to write a fit back.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Frame {
    /// It was traced from pixels, whose centres have whole coordinates.
    pub is_traced: bool,
    /// What `scale_to` and `pixel_aspect` multiplied the file's x and y by.
    pub scale: Point,
    /// The width and height of its image, if the file tells them.
    pub image_size: Option<[u32; 2]>,
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            is_traced: false,
            scale: Point::new(1.0, 1.0),
            image_size: None,
        }
    }
}

impl Frame {
    /// A figure of the contour's plane, in the coordinates of the file.
    pub fn unscaled(&self, figure: Figure) -> Figure {
        figure.mapped(&|point| self.unscaled_point(point))
    }

    pub fn unscaled_point(&self, point: Point) -> Point {
        Point::new(point.x / self.scale.x, point.y / self.scale.y)
    }
}
