//! The native half of the Python package. Only the feature `python` has this.
//!
//! Points cross as the bytes of doubles and settings as JSON. `python/fractour/` makes that pleasant.

mod fits_out;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use self::work::{interruptibly, raised};
use crate::cli;
use crate::contour::{Contour, measure_contours, measure_from};
use crate::error::{Cause, Error, Result};
use crate::experiment::{Experiment, Format, keys};
use crate::fit::Descriptors;
use crate::geometry::{Figure, Point};
use crate::input::{self};
use crate::library::{self, Object, Run};
use crate::method::{Registry, Settings, suggestion};
use crate::metric::{Metric, measure};
use crate::model::file::{ModelFile, json};
use crate::model::{Render, Segment};
use crate::report::scene::Scene;

/// A segment as Python gets it.
type KindAndPoints = (&'static str, Vec<[f64; 2]>);

fn settings_of(text: &str) -> Result<Settings> {
    let values: serde_json::Map<String, serde_json::Value> = serde_json::from_str(text)
        .map_err(|_| Error::invalid("a setting is not a finite number"))?;
    values
        .into_iter()
        .try_fold(Settings::new(), |settings, (key, value)| {
            let value: crate::Value = serde_json::from_value(value).map_err(|_| {
                Error::invalid(format!(
                    "`{key}` takes one value here; an experiment can sweep it"
                ))
            })?;
            Ok(settings.with(&key, value))
        })
}

fn points_of(bytes: &[u8]) -> Vec<Point> {
    let doubles = bytes.as_chunks::<8>().0.as_chunks::<2>().0;
    doubles
        .iter()
        .map(|pair| pair.map(f64::from_ne_bytes).into())
        .collect()
}

/// A contour, a rendering or plain points.
#[pyclass(frozen, name = "Outline")]
struct Outline {
    figure: Arc<Figure>,
    /// What was read from a file.
    contour: Option<Arc<Contour>>,
}

impl Outline {
    fn of_figure(figure: Figure) -> Self {
        Self {
            figure: Arc::new(figure),
            contour: None,
        }
    }
}

#[pymethods]
impl Outline {
    #[new]
    fn new(points: &[u8], closed: bool) -> Self {
        Self::of_figure(Figure::polyline(points_of(points), closed))
    }

    fn points(&self) -> Vec<u8> {
        self.figure
            .points
            .iter()
            .flat_map(|point| [point.x, point.y])
            .flat_map(f64::to_ne_bytes)
            .collect()
    }

    fn is_closed(&self) -> bool {
        self.figure.is_rings()
    }

    /// Where each polyline ends among the points.
    fn ends(&self) -> Vec<usize> {
        self.figure.runs.iter().map(|run| run.end).collect()
    }
}

#[pyclass(frozen, name = "Model")]
struct StoredModel(Arc<ModelFile>);

#[pymethods]
impl StoredModel {
    /// Segments, numbers and bits.
    fn cost(&self) -> (usize, usize, Option<usize>) {
        (
            self.0.model.segment_count(),
            self.0.model.numbers(),
            self.0.model.bits(),
        )
    }

    /// a, b, c and d of each harmonic from 0, for each ring. `None` unless it is a Fourier series.
    fn coefficients(&self) -> Option<Vec<Vec<[f64; 4]>>> {
        let rings = self.0.model.fourier_series()?;
        Some(
            rings
                .iter()
                .map(|series| series.coefficients().collect())
                .collect(),
        )
    }

    fn render(
        &self,
        python: Python<'_>,
        settings: String,
        seed: u64,
        repeat: u64,
    ) -> PyResult<Outline> {
        let file = self.0.clone();
        interruptibly(python, move || {
            let given = settings_of(&settings)?;
            let render = Render {
                seed,
                repeat,
                ..keys::single_render(&given)?
            };
            let figure = match given.number("received") {
                Some(share) if share < 1.0 => file.model.received(share)?.render(&render),
                _ => file.model.render(&render),
            };
            figure.map(Outline::of_figure)
        })
    }

    /// The bytes of the file with this extension.
    fn file(&self, extension: &str) -> PyResult<Vec<u8>> {
        let unknown = || {
            Err(Error::invalid(
                "a model is saved as .json, .bez, .ch or .ftr",
            ))
        };
        self.0
            .stored(extension)
            .unwrap_or_else(unknown)
            .map_err(raised)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(raised)
    }

    /// The kind and the points of each segment, for each ring.
    fn rings(&self) -> Vec<Vec<KindAndPoints>> {
        let described = |segment: &Segment| {
            let points = segment.points().iter().map(|point| [point.x, point.y]);
            (segment.kind(), points.collect())
        };
        let rings = self.0.model.rings();
        rings
            .iter()
            .map(|ring| ring.iter().map(described).collect())
            .collect()
    }

    fn weights(&self) -> Vec<Option<f64>> {
        self.0
            .model
            .rings()
            .iter()
            .flatten()
            .map(Segment::weight)
            .collect()
    }

    fn svg(&self, python: Python<'_>) -> PyResult<Vec<u8>> {
        let file = self.0.clone();
        interruptibly(python, move || {
            let curve = file.model.flattened(1e-4);
            Scene {
                world: curve.bounds(),
                y_up: file.y_up,
            }
            .picture(&curve, Format::Svg)
        })
    }
}

/// A shape's id, class, outline and warnings.
type ReadShape = (String, String, Outline, Vec<String>);

#[pyfunction]
fn read(python: Python<'_>, path: PathBuf, settings: String) -> PyResult<Vec<ReadShape>> {
    interruptibly(python, move || {
        let shape = |object: Object| {
            let contour = object.contour?;
            let outline = Outline {
                figure: Arc::new(contour.figure.clone()),
                contour: Some(Arc::new(contour)),
            };
            Ok((object.id, object.class, outline, object.warnings))
        };
        let objects = library::read(&path, &settings_of(&settings)?)?;
        objects.into_iter().map(shape).collect()
    })
}

/// The model, its error and its crossings.
#[pyfunction]
fn fit(
    python: Python<'_>,
    outline: &Outline,
    kind: String,
    settings: String,
) -> PyResult<(StoredModel, f64, usize)> {
    let (figure, contour) = (outline.figure.clone(), outline.contour.clone());
    interruptibly(python, move || {
        let contour = contour.map_or_else(
            || Contour::new(figure.points.clone(), figure.is_closed()).map(Arc::new),
            Ok,
        )?;
        let fit = Registry::new().fit_contour(&kind, &contour, &settings_of(&settings)?)?;
        fit.missed().cloned().map_or(Ok(()), Err)?;
        Ok((
            StoredModel(Arc::new(fit.file().clone())),
            fit.hausdorff(),
            fit.crossings(),
        ))
    })
}

#[pyfunction]
fn distances(
    python: Python<'_>,
    first: &Outline,
    second: &Outline,
    names: Vec<String>,
) -> PyResult<Vec<Option<f64>>> {
    let figures = [first.figure.clone(), second.figure.clone()];
    let contours = (first.contour.clone(), second.contour.clone());
    interruptibly(python, move || {
        let metric = |name: &String| {
            let unknown = || {
                Error::invalid(format!(
                    "unknown measure `{name}`{}",
                    suggestion(name, Metric::ALL.into_iter().map(Metric::name))
                ))
            };
            Metric::ALL
                .into_iter()
                .find(|metric| metric.name() == name)
                .ok_or_else(unknown)
        };
        let metrics: Vec<Metric> = names.iter().map(metric).collect::<Result<_>>()?;
        Ok(match contours {
            (Some(first), Some(second)) => measure_contours(&first, &second, &metrics),
            (Some(first), None) => measure_from(&first, &figures[1], &metrics),
            (None, _) => measure(&figures[0], &figures[1], &metrics),
        })
    })
}

#[pyfunction]
fn descriptors(python: Python<'_>, outline: &Outline, harmonics: f64) -> PyResult<Vec<f64>> {
    let figure = outline.figure.clone();
    interruptibly(python, move || {
        keys::descriptors()[0].accept(harmonics.into())?;
        // Plain points may repeat, which a contour's do not.
        let ring = figure
            .is_closed()
            .then(|| Contour::new(figure.points.clone(), true))
            .transpose()?;
        let found = Descriptors::of(
            ring.as_ref().map_or(&figure, Contour::figure),
            harmonics as usize,
        );
        found
            .map(|found| found.values)
            .ok_or_else(|| Cause::NeedsClosed.because("Fourier descriptors need a closed contour"))
    })
}

#[pyfunction]
fn load(python: Python<'_>, path: PathBuf, partial: bool) -> PyResult<StoredModel> {
    interruptibly(python, move || {
        input::read_model(&path, partial).map(|file| StoredModel(Arc::new(file)))
    })
}

/// From the bytes of a `.ftr` file, or else of a JSON model.
#[pyfunction]
fn decode(python: Python<'_>, bytes: Vec<u8>, partial: bool) -> PyResult<StoredModel> {
    interruptibly(python, move || {
        let file = if bytes.starts_with(b"{") {
            json::read(&String::from_utf8_lossy(&bytes))
        } else {
            crate::codec::file::read(&bytes, partial)
        };
        file.map(|file| StoredModel(Arc::new(file)))
    })
}

/// The report's folder, and the warnings and failures. `document` is an experiment as JSON, in
/// place of the file.
#[pyfunction]
fn run(
    python: Python<'_>,
    path: PathBuf,
    document: Option<String>,
    out: Option<PathBuf>,
    options: (bool, bool, bool, u16),
) -> PyResult<(PathBuf, Vec<String>)> {
    let (run_code, fresh, force, jobs) = options;
    interruptibly(python, move || {
        let registry = Registry::new();
        let experiment = match document {
            Some(document) => Experiment::of_text(&path, toml_of(&document)?, &registry)?,
            None => Experiment::load(&path, &registry)?,
        };
        let run = Run::new(path)
            .run_code(run_code)
            .fresh(fresh)
            .force(force)
            .jobs(jobs);
        let run = out.into_iter().fold(run, Run::out);
        let report = run.start_with(experiment, &registry, "run_code=True")?;
        Ok((report.folder().to_owned(), report.remarks().to_vec()))
    })
}

fn toml_of(document: &str) -> Result<String> {
    let invalid = |error: &dyn std::fmt::Display| {
        Error::invalid(format!("the experiment cannot be written as TOML: {error}"))
    };
    let document: serde_json::Value =
        serde_json::from_str(document).map_err(|error| invalid(&error))?;
    toml::to_string(&document).map_err(|error| invalid(&error))
}

#[pyfunction]
fn main(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| cli::exit_code(&Registry::new(), arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MEASURES", Metric::ALL.map(Metric::name))?;
    module.add("Failure", module.py().get_type::<work::Failure>())?;
    module.add_class::<Outline>()?;
    module.add_class::<StoredModel>()?;
    module.add_function(wrap_pyfunction!(read, module)?)?;
    module.add_function(wrap_pyfunction!(fit, module)?)?;
    module.add_function(wrap_pyfunction!(distances, module)?)?;
    module.add_function(wrap_pyfunction!(descriptors, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(decode, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(fits_out::fit_files, module)?)?;
    module.add_function(wrap_pyfunction!(fits_out::export, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
