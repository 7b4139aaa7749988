//! Points, polylines, where they meet and how they nest, affine maps, and the spatial index.

mod affine;
mod bounds;
pub(crate) mod crossing;
mod edge;
mod figure;
mod index;
pub(crate) mod lanes;
pub(crate) mod noding;
mod number;
mod packet;
mod point;
pub(crate) mod polyline;
pub(crate) mod rings;

pub(crate) use affine::Affine;
pub(crate) use bounds::Bounds;
pub(crate) use edge::Edge;
pub use figure::Figure;
pub(crate) use figure::{Run, successors};
pub(crate) use index::{Index, Near, Wanted};
pub(crate) use number::{Number, decimals_for, rounded};
pub use point::Point;
pub(crate) use point::{larger, smaller};
