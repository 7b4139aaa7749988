//! Fitting one contour.

use crate::contour::Contour;
use crate::error::{Cause, Error, Result};
use crate::fit::{Origin, Prepared, Shape};
use crate::method::{Registry, Request, Settings};
use crate::model::Model;
use crate::model::file::ModelFile;
use crate::pipeline::{Verdict, fit_shape};

/// A model, with the verdict that a run would give it. [`Registry::fit_contour`] makes one.
#[derive(Clone, Debug)]
pub struct Fit {
    file: ModelFile,
    pub(crate) verdict: Verdict,
}

impl Fit {
    pub(crate) fn of(kind: &str, request: &Request<'_>, prepared: &Prepared) -> Result<Self> {
        let (model, verdict) = fit_shape(request, &prepared.parts, prepared.whole())?;
        let file = ModelFile {
            model,
            method: Some(kind.to_owned()),
            y_up: prepared.parts[0].y_up,
        };
        Ok(Self { file, verdict })
    }

    /// The best model that was found, whether or not it meets the target.
    pub fn model(&self) -> &Model {
        &self.file.model
    }

    /// The model, ready to be saved with its method's name and the way that its y grows.
    pub fn file(&self) -> &ModelFile {
        &self.file
    }

    /// The Hausdorff distance between the contour and the limit curve: the `fit_hausdorff` column.
    pub fn hausdorff(&self) -> f64 {
        self.verdict.error
    }

    /// How often the limit curve crosses itself where the contour does not.
    pub fn crossings(&self) -> usize {
        self.verdict.crossings.unwrap_or(0)
    }

    /// `None` if the model meets its target, and otherwise the `status` and the `message` of its rows.
    pub fn missed(&self) -> Option<&Error> {
        self.verdict.missed.as_ref()
    }
}

impl Registry {
    /// Fits a contour with all its parts and holes, as a run does.
    ///
    /// It fails if the settings are wrong or no model is found. [`Fit::missed`] tells whether the model
    /// meets its target.
    ///
    /// ```
    /// use fractour::{Contour, Registry, Settings};
    ///
    /// let contour = Contour::read("datasets/leaves/oak.png")?.remove(0);
    /// let fit = Registry::new().fit_contour("bezier", &contour, &Settings::new().with("tolerance", 2))?;
    /// assert!(fit.missed().is_none() && fit.hausdorff() <= 2.0);
    /// # Ok::<(), fractour::Error>(())
    /// ```
    pub fn fit_contour(&self, kind: &str, contour: &Contour, settings: &Settings) -> Result<Fit> {
        let request = self.request(kind, &self.complete(kind, settings)?)?;
        Fit::of(kind, &request, &Prepared::of(contour, &Origin::default()))
    }

    /// Checks the settings and fits one shape. It fails if `max_numbers`, `max_bits` or `keep_simple` cannot be met.
    ///
    /// A missed `tolerance` is no failure: the model is then the nearest that was found.
    /// [`Shape::is_within`] tells which it is, and [`Shape::distance_to`] how near the model lies.
    pub fn fit(&self, kind: &str, shape: &Shape, settings: &Settings) -> Result<Model> {
        let request = self.request(kind, &self.complete(kind, settings)?)?;
        let (model, verdict) = fit_shape(&request, std::slice::from_ref(shape), shape)?;
        if request.crossings.are_forbidden() && verdict.crossings > Some(0) {
            return Err(Cause::NotSimple.because("every fit that was found crosses itself"));
        }
        Ok(model)
    }
}
