//! A contour, ready for all its fits.

use super::{Origin, Shape};
use crate::contour::Contour;
use crate::geometry::Index;

pub(crate) struct Prepared {
    /// One for each ring or open polyline. A method gets one at a time.
    pub parts: Vec<Shape>,
    /// All of them together, if there are several.
    whole: Option<Shape>,
}

impl Prepared {
    pub fn of(contour: &Contour, origin: &Origin) -> Self {
        let mut parts = Shape::parts(contour);
        parts
            .iter_mut()
            .for_each(|part| part.origin = origin.clone());
        Self {
            whole: (parts.len() > 1)
                .then(|| Shape::of_figure(contour.figure.clone(), contour.frame)),
            parts,
        }
    }

    /// What a fit is measured against. No search takes it, since it can have several polylines.
    pub fn whole(&self) -> &Shape {
        self.whole.as_ref().unwrap_or(&self.parts[0])
    }

    pub fn index(&self) -> &Index {
        self.whole().index()
    }
}
