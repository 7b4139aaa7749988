//! The web page.

mod findings;
mod html;

pub(super) use findings::sentences;
pub(super) use html::{Chapter, page};
