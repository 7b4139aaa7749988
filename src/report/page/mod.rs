//! The web page.

mod explorer;
mod findings;
mod html;

pub(super) use explorer::Explorer;
pub(super) use findings::{answer, sentences};
pub(super) use html::{Chapter, page};
