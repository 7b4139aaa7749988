//! The methods that experiments can name.

use std::path::Path;

use super::outside::{COMMAND, Files, PYTHON, Running};
use super::{Harness, Method, Parameter, Settings, suggestion};
use crate::error::{Cause, Error, Result};
use crate::fit::Shape;

use crate::model::Model;

/// The built-in methods, and any that were added.
pub struct Registry {
    methods: Vec<Box<dyn Method>>,
    built_in: usize,
    /// The built-in methods that keep workers.
    running: [Running; 2],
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
            Box::new(super::chain_code::ChainCode),
            Box::new(Files),
        ];
        Self {
            built_in: methods.len(),
            running: [PYTHON, COMMAND].map(Running::new),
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
    ///
    /// It fails if `max_numbers`, `max_bits` or `keep_simple` cannot be met.
    pub fn fit(&self, kind: &str, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (harness, settings) = (self.harness(kind)?, self.complete(kind, settings)?);
        let model = harness.fit_parts(std::slice::from_ref(shape), &settings)?;
        if harness.keeps_simple(&settings) && shape.is_crossed_by(&model, shape.distance_to(&model))
        {
            return Err(Cause::NotSimple.because("every fit that was found crosses itself"));
        }
        Ok(model)
    }

    pub(crate) fn methods(&self) -> impl DoubleEndedIterator<Item = &dyn Method> + Clone {
        let (built_in, added) = self.methods.split_at(self.built_in);
        let running = self.running.iter().map(|method| method as &dyn Method);
        built_in
            .iter()
            .map(AsRef::as_ref)
            .chain(running)
            .chain(added.iter().map(AsRef::as_ref))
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

    pub(crate) fn harness(&self, kind: &str) -> Result<Harness<'_>> {
        let method = self.get(kind)?;
        Ok(if self.is_added(kind) {
            Harness::of(method)
        } else {
            Harness::of_built_in(method)
        })
    }

    pub(crate) fn is_added(&self, kind: &str) -> bool {
        self.methods[self.built_in..]
            .iter()
            .any(|method| method.kind() == kind)
    }

    /// Starts an outside method's program, so that what is missing shows before any work.
    pub(crate) fn prepare(&self, kind: &str, settings: &Settings, folder: &Path) -> Result<()> {
        let method = self
            .running
            .iter()
            .find(|method| method.kind() == kind && !self.is_added(kind));
        method.map_or(Ok(()), |method| method.prepare(settings, folder))
    }

    /// Ends the programs of outside methods.
    pub(crate) fn dismiss_workers(&self) {
        self.running.iter().for_each(Running::dismiss);
    }

    /// The settings, checked alone and together, with their defaults.
    pub(crate) fn complete(&self, kind: &str, settings: &Settings) -> Result<Settings> {
        let method = self.get(kind)?;
        let harness = Harness::of(method);
        let settings = Parameter::complete(&harness.parameters(), settings)?;
        let seen = harness.as_seen_by_method(&settings);
        if seen.get("d_min").is_some() && seen.get("segmentation").is_some() {
            seen.cutting()?;
        }
        method.check(&seen).map(|()| settings)
    }
}
