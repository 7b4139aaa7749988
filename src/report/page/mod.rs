//! The web page.

mod chapter;
mod details;
mod directions;
mod exhibits;
mod explorer;
mod findings;
mod html;
mod markup;
mod morphometry;
mod opening;

pub(super) use chapter::Chapter;
pub(super) use directions::leave_directions;
pub(super) use explorer::Explorer;
pub(super) use findings::sentences;
pub(super) use html::page;
pub(super) use morphometry::on_descriptors;
