//! Batch experiments on 2D contours: fit them, render the fits, and measure the Hausdorff error.
//!
//! Most users need only the `fractour` program. The library does the same from code, and lets you try a
//! [`Method`] of your own beside the built-in ones through [`main`].
//!
//! | To | Use |
//! | --- | --- |
//! | Read a file's objects, with reading keys | [`read`] |
//! | Fit an object, and learn whether its target was met | [`Registry::fit_contour`] and [`Fit`] |
//! | Walk a model's rings, segments and control points | [`Model::rings`] and [`Segment`] |
//! | Load, save and export a model | [`ModelFile`] |
//! | Run an experiment, and get its rows | [`Run`] and [`Row`] |
//!
//! A [`Contour`] is an outline, and a [`Shape`] is one prepared for many fits. A [`Registry`] fits it
//! with some [`Settings`], which gives a [`Model`]. A [`Render`] draws that as a [`Figure`], for
//! [`hausdorff`] or [`measure`] to compare with the contour.
//!
//! ```
//! use fractour::{Algorithm, Contour, Point, Registry, Render, Settings, Shape, hausdorff};
//!
//! let on_circle = |step: i32| Point::new(f64::from(step).to_radians().cos() * 100.0, f64::from(step).to_radians().sin() * 100.0);
//! let contour = Contour::new((0..360).map(on_circle).collect(), true)?;
//! let shape = Shape::new(&contour);
//!
//! let model = Registry::new().fit("bezier", &shape, &Settings::new().with("tolerance", 0.5))?;
//! assert!(shape.distance_to(&model) <= 0.5);
//!
//! let rendering = model.render(&Render::new(Algorithm::Deterministic, 6))?;
//! assert_eq!(rendering.points().len(), 64 * model.segment_count());
//! assert!(hausdorff(contour.figure(), &rendering) < 0.52);
//! # Ok::<(), fractour::Error>(())
//! ```

// docs/architecture.md gives the order of these layers.
mod analysis;
mod batch;
mod cli;
mod codec;
mod contour;
mod error;
mod escape;
mod experiment;
mod export;
mod files;
mod fit;
mod geometry;
mod home;
mod input;
mod interrupt;
mod library;
mod limits;
mod memory;
mod method;
mod metric;
mod model;
mod pipeline;
mod plural;
#[cfg(feature = "python")]
mod python;
mod report;
mod run;
#[cfg(test)]
mod testing;
mod threads;
#[cfg(feature = "training")]
mod training;

pub use cli::main;
pub use contour::Contour;
pub use error::{Error, Result};
pub use fit::{Shape, Target};
pub use geometry::{Figure, Point};
pub use library::{Fit, Object, Report, Row, Run, read};
pub use method::{Method, Parameter, Registry, Settings, Value};
pub use metric::{Metric, hausdorff, measure};
pub use model::file::ModelFile;
pub use model::{Algorithm, Model, Render, Segment};
