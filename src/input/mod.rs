//! Files to contours: images, tables, drawings and annotations, and the folders that hold them.

mod annotation;
mod classes;
mod doubts;
mod folder;
mod foreign;
mod image;
mod naming;
mod options;
mod photograph;
mod read;
mod table;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod union;
mod vector;
mod whole;
#[cfg(test)]
mod whole_tests;
mod xml;

pub(crate) use classes::{ClassRule, Classifier, Found};
pub(crate) use folder::{
    REPORT_MARK, REPORT_STORE, find_sources, leave_out, report_files, stays_inside,
};
pub(crate) use options::{Channel, ImageSize, Layout, Objects, Polarity, ReadOptions, YAxis};
pub(crate) use photograph::{may_be_photograph, photograph_of, photograph_size, picture_of};
pub(crate) use read::{names_another_format, read_bytes, read_model, read_records};
