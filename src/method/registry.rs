//! The methods that experiments can name.

use std::path::Path;
use std::sync::Arc;

use super::adapter::Adapter;
use super::kind::Nature;
use super::outside::{COMMAND, Files, PYTHON, Running};
use super::{Kind, Method, Parameter, Request, Settings, suggestion};
use crate::error::{Error, Result};
use crate::model::Rational;

static BUILT_IN: [&dyn Kind; 11] = [
    &super::bezier::Bezier,
    &super::chaikin::Chaikin,
    &super::fractal_interpolation::FractalInterpolation,
    &super::self_similar::SelfSimilar,
    &super::reverse_chaikin::ReverseChaikin,
    &super::polygon::Polygon,
    &Rational::Arcs,
    &Rational::Conics,
    &super::fourier::EllipticFourier,
    &super::given::Given,
    &super::chain_code::ChainCode,
];

/// The built-in methods, and any that were added.
///
/// [`Registry::fit`] runs one by its name. Add a [`Method`] with [`Registry::with`], and pass the
/// registry to [`main`](crate::main) to use it in experiments.
///
/// ```
/// use fractour::{Contour, Point, Registry, Settings, Shape};
///
/// let points = [[0.0, 0.0], [20.0, 0.1], [40.0, 0.0], [40.0, 30.0]].map(Point::from);
/// let shape = Shape::new(&Contour::new(points.to_vec(), false)?);
/// let model = Registry::new().fit("polygon", &shape, &Settings::new().with("tolerance", 1))?;
/// assert_eq!(model.segment_count(), 2);
/// assert!(shape.is_within(&model, 1.0));
/// # Ok::<(), fractour::Error>(())
/// ```
pub struct Registry {
    outside: Vec<Adapter>,
    added: Vec<Adapter>,
    /// The outside methods that keep workers.
    running: [Arc<Running>; 2],
}

/// Whether a setting's models are bit streams.
pub(crate) fn is_coded(kind: &str, settings: &Settings) -> bool {
    let mut built_in = BUILT_IN.iter().filter(|known| known.name() == kind);
    settings.asks_for_bits() || built_in.any(|kind| kind.nature(settings) == Nature::Lossless)
}

impl Default for Registry {
    fn default() -> Self {
        let running = [PYTHON, COMMAND].map(|kind| Arc::new(Running::new(kind)));
        let mut outside = vec![Adapter {
            method: Arc::new(Files),
            outside: Some(Files::nature),
        }];
        for method in running.clone() {
            outside.push(Adapter {
                method,
                outside: Some(Running::nature),
            });
        }
        Self {
            outside,
            added: Vec::new(),
            running,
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
        self.added.push(Adapter {
            method: Arc::new(method),
            outside: None,
        });
        self
    }

    pub(crate) fn kinds(&self) -> impl DoubleEndedIterator<Item = &dyn Kind> + Clone {
        let adapted = self.outside.iter().chain(&self.added);
        BUILT_IN
            .iter()
            .map(|&kind| kind as &dyn Kind)
            .chain(adapted.map(|kind| kind as &dyn Kind))
    }

    pub(crate) fn get(&self, name: &str) -> Result<&dyn Kind> {
        self.kinds()
            .rfind(|kind| kind.name() == name)
            .ok_or_else(|| {
                let hint = suggestion(name, self.kinds().map(Kind::name));
                Error::invalid(format!("unknown method `{name}`{hint}"))
            })
    }

    /// Refuses a key that only other kinds have, and names those.
    pub(crate) fn check_owner(&self, name: &str, key: &str) -> Result<()> {
        let has_key = |kind: &dyn Kind| kind.keys().iter().any(|parameter| parameter.name == key);
        if has_key(self.get(name)?) {
            return Ok(());
        }
        let owners: Vec<&str> = self
            .kinds()
            .filter(|&kind| has_key(kind))
            .map(Kind::name)
            .collect();
        match owners.is_empty() {
            true => Ok(()),
            false => Err(Error::invalid(format!(
                "`{key}` is no key of {name}; it belongs to {}",
                owners.join(", ")
            ))),
        }
    }

    /// The settings must be complete.
    pub(crate) fn request(&self, kind: &str, settings: &Settings) -> Result<Request<'_>> {
        Request::new(self.get(kind)?, settings)
    }

    pub(crate) fn is_added(&self, kind: &str) -> bool {
        self.added.iter().any(|added| added.name() == kind)
    }

    /// Whether it runs outside the program, or has run there.
    pub(crate) fn is_outside(&self, kind: &str) -> bool {
        !self.is_added(kind) && self.outside.iter().any(|outside| outside.name() == kind)
    }

    /// Starts an outside method's program, so that what is missing shows before any work.
    pub(crate) fn prepare(&self, kind: &str, settings: &Settings, folder: &Path) -> Result<()> {
        let mut running = self
            .running
            .iter()
            .filter(|method| method.kind() == kind && !self.is_added(kind));
        running.try_for_each(|method| method.prepare(settings, folder))
    }

    /// Ends the programs of outside methods.
    pub(crate) fn dismiss_workers(&self) {
        self.running.iter().for_each(|method| method.dismiss());
    }

    /// The settings, checked alone and together, with their defaults and with what `best` stands for.
    pub(crate) fn complete(&self, name: &str, given: &Settings) -> Result<Settings> {
        let kind = self.get(name)?;
        let own = kind.keys();
        let mut unknown = given
            .0
            .keys()
            .filter(|&key| own.iter().all(|parameter| parameter.name != key));
        unknown.try_for_each(|key| self.check_owner(name, key))?;
        let mut settings = if given.flag("best") {
            kind.widest(given)
        } else {
            Settings::new()
        };
        let is_built_in = BUILT_IN.iter().any(|known| known.name() == name) && !self.is_added(name);
        if is_built_in
            && given.asks_for_least_ise()
            && kind.own_keys().iter().any(|key| key.name == "segmentation")
        {
            // Greedy cuts minimise nothing.
            settings = settings.with("segmentation", "optimal");
        }
        settings.0.extend(given.0.clone());
        let settings = Parameter::complete(&own, &settings)?;
        Request::new(kind, &settings).map(|_| settings)
    }
}
