//! Fits to the files of other tools: COCO, YOLO, labelme, GeoJSON, SVG, CSV, masks and model files.
//!
//! 1. [`Output::create`] takes the path, the format and all the sources, and refuses at once what
//!    cannot be written. [`OutlineFormat::of_path`] gives the format that an extension settles.
//! 2. [`Output::prepare`] does one source's geometry and text. It takes `&self`, so sources can be
//!    prepared side by side, and it spreads the shapes of one source over rayon's threads. It needs
//!    every record of the source, the failed ones too, in the reader's order.
//! 3. [`Output::add`] takes the prepared sources in their order. Its notes name every shape that
//!    failed, at reading, fitting or writing. An error from it ends the job.
//! 4. [`Output::finish`] writes everything or nothing. No earlier step leaves a file behind.

mod bridges;
mod coco;
mod collapsed;
mod content;
mod destination;
mod fitted;
mod format;
mod geojson;
mod json_text;
mod labelme;
mod mask;
mod models;
mod original;
mod output;
mod polygons;
mod sheets;
mod svg;
mod table;
mod yolo;

pub(crate) use fitted::{FittedShape, FittedSource, Promise};
pub(crate) use format::OutlineFormat;
pub(crate) use original::Original;
pub(crate) use output::Output;
