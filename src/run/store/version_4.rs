//! The records of version 4. Like those of version 1, they may never change.

use serde::{Deserialize, Serialize};

use super::version_3::FitRecord3;

#[derive(Serialize, Deserialize)]
pub(super) struct FitRecord4 {
    pub fit: FitRecord3,
    /// Of a tuned method: its calls, and the seconds of the one that gave the fit.
    pub calls: Option<(usize, f32)>,
}
