//! Models as files.

pub(crate) mod json;
pub(crate) mod listing;
mod model_file;
mod svg_arc;
pub(crate) mod svg_path;
pub(crate) mod table;
#[cfg(test)]
mod tests;

pub use model_file::ModelFile;
