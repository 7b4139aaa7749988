//! The records of version 2. Like those of version 1, they may never change.

use serde::{Deserialize, Serialize};

use super::version_1::FitRecord;

#[derive(Serialize, Deserialize)]
pub(super) struct FitRecord2 {
    pub fit: FitRecord,
    pub crossings: Option<usize>,
}
