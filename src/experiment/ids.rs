//! Positions in a plan's lists, each of its own type so that one cannot stand for another.

use serde::{Deserialize, Serialize};

/// A position in the plan's method settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct MethodId(pub usize);

/// A position in the plan's render settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct RenderId(pub usize);

/// A position in one dataset's fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FitId(pub usize);

/// Lets a list of `$item` be indexed by `$id`.
macro_rules! indexed_by {
    ($id:ty, $item:ty) => {
        impl std::ops::Index<$id> for Vec<$item> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.as_slice()[id.0]
            }
        }
    };
}

pub(crate) use indexed_by;
