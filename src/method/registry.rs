//! The methods that experiments can name.

use super::{Method, Parameter, Settings, suggestion};
use crate::error::{Error, Result};
use crate::fit::Shape;
use crate::geometry::Bounds;
use crate::model::Model;

/// The built-in methods, and any that were added.
pub struct Registry {
    methods: Vec<Box<dyn Method>>,
    built_in: usize,
}

impl Default for Registry {
    fn default() -> Self {
        let methods: Vec<Box<dyn Method>> = vec![
            Box::new(super::bezier::Bezier),
            Box::new(super::chaikin::Chaikin),
            Box::new(super::fractal_interpolation::FractalInterpolation),
            Box::new(super::reverse_chaikin::ReverseChaikin),
            Box::new(super::polygon::Polygon),
            Box::new(super::fourier::EllipticFourier),
            Box::new(super::given::Given),
        ];
        Self {
            built_in: methods.len(),
            methods,
        }
    }
}

impl Registry {
    /// The built-in methods.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a method. It takes the place of any other of the same kind.
    pub fn with(mut self, method: impl Method + 'static) -> Self {
        self.methods.push(Box::new(method));
        self
    }

    /// Checks the settings and fits one shape. [`Shape::distance_to`] tells how near the model is.
    pub fn fit(&self, kind: &str, shape: &Shape, settings: &Settings) -> Result<Model> {
        self.get(kind)?.fit(shape, &self.complete(kind, settings)?)
    }

    pub(crate) fn methods(&self) -> impl DoubleEndedIterator<Item = &dyn Method> + Clone {
        self.methods.iter().map(AsRef::as_ref)
    }

    pub(crate) fn get(&self, kind: &str) -> Result<&dyn Method> {
        let unknown = || {
            Error::invalid(format!(
                "unknown method `{kind}`{}",
                suggestion(kind, self.methods().map(Method::kind))
            ))
        };
        self.methods()
            .rfind(|method| method.kind() == kind)
            .ok_or_else(unknown)
    }

    pub(crate) fn is_added(&self, kind: &str) -> bool {
        self.methods()
            .skip(self.built_in)
            .any(|method| method.kind() == kind)
    }

    /// The settings, checked alone and together, with their defaults.
    pub(crate) fn complete(&self, kind: &str, settings: &Settings) -> Result<Settings> {
        let method = self.get(kind)?;
        let settings = Parameter::complete(&method.parameters(), settings)?;
        if settings.get("d_min").is_some() && settings.get("segmentation").is_some() {
            settings.cutting()?;
        }
        method.check(&settings).map(|()| settings)
    }
}

/// Fits each part of a contour, and makes one model of them.
pub(crate) fn fit_parts(
    method: &dyn Method,
    parts: &[Shape],
    settings: &Settings,
) -> Result<Model> {
    // Each part knows the whole model that the contour came from.
    let parts = if method.kind() == super::given::KIND {
        &parts[..1]
    } else {
        parts
    };
    Model::join(
        parts
            .iter()
            .map(|part| method.fit(part, settings))
            .collect::<Result<_>>()?,
    )
}

/// The error to report if it meets the tolerance. One that is above it by less than the measure's
/// accuracy is a tie, as between a pixel and a line exactly one pixel away.
pub(crate) fn meets_tolerance(error: f64, tolerance: f64, bounds: Bounds) -> Option<f64> {
    (error <= tolerance + bounds.resolution(5e-9)).then(|| error.min(tolerance))
}
