//! The one path from a file to a written fit, which every command, Python and the library take.
//!
//! [`Objects`] reads a file. [`fit_objects`] prepares each object as a shape, and [`fit_shape`] fits
//! it and has it judged. [`Written`] takes the fits that met their target to an output, through the
//! guard that [`guard_sources`] sets up.

mod fitting;
mod judge;
mod neighbours;
mod perturb;
mod read;
mod room;
mod write;

pub(crate) use fitting::{fit_objects, fit_shape};
pub(crate) use judge::Verdict;
pub(crate) use neighbours::fit_together;
pub(crate) use perturb::{Motion, Perturbing};
pub(crate) use read::Objects;
pub(crate) use room::{Room, expected_points};
pub(crate) use write::{Parcel, Written, guard_sources};
