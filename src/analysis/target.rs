//! The targets by which settings are set against each other.

use std::cmp::Ordering;

use ordered_float::OrderedFloat;

use crate::method::{Settings, Value};
use crate::plural::counted;

/// A series varies along these, and is one series still.
pub(super) const TARGET_KEYS: [&str; 6] = [
    "tolerance",
    "min_iou",
    "max_numbers",
    "max_bits",
    "budget",
    "levels",
];

/// What a setting was asked to achieve: a public `Target`, or one of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AnyTarget {
    Tolerance(f64),
    MinIou(f64),
    MaxNumbers(f64),
    MaxBits(f64),
    Budget(f64),
    Levels(f64),
    None,
}

// A setting's numbers are finite.
impl Eq for AnyTarget {}

/// By kind, and then by value.
impl Ord for AnyTarget {
    fn cmp(&self, other: &Self) -> Ordering {
        let place = |target: &Self| match *target {
            Self::Tolerance(value) => (0, OrderedFloat(value)),
            Self::MinIou(value) => (1, OrderedFloat(value)),
            Self::MaxNumbers(value) => (2, OrderedFloat(value)),
            Self::MaxBits(value) => (3, OrderedFloat(value)),
            Self::Budget(value) => (4, OrderedFloat(value)),
            Self::Levels(value) => (5, OrderedFloat(value)),
            Self::None => (6, OrderedFloat(0.0)),
        };
        place(self).cmp(&place(other))
    }
}

impl PartialOrd for AnyTarget {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl AnyTarget {
    pub fn of(settings: &Settings) -> Self {
        let [tolerance, min_iou, max_numbers, max_bits, budget, levels] =
            TARGET_KEYS.map(|key| settings.number(key));
        tolerance
            .map(Self::Tolerance)
            .or(min_iou.map(Self::MinIou))
            .or(max_numbers.map(Self::MaxNumbers))
            .or(max_bits.map(Self::MaxBits))
            .or(budget.map(Self::Budget))
            .or(levels.map(Self::Levels))
            .unwrap_or(Self::None)
    }

    /// Whether the error or the cost is held equal.
    pub fn is_like_for_like(self) -> bool {
        self.holds_error() || matches!(self, Self::MaxNumbers(_) | Self::MaxBits(_))
    }

    /// Whether it bounds the error, so that the cost is what is compared.
    pub fn holds_error(self) -> bool {
        matches!(self, Self::Tolerance(_) | Self::MinIou(_))
    }

    pub fn in_words(self, unit: &str) -> String {
        match self {
            Self::Tolerance(tolerance) => format!("tolerance {} {unit}", Value::Number(tolerance)),
            Self::MinIou(least) => format!("IoU {least}"),
            Self::MaxNumbers(most) => format!("at most {}", counted(most as usize, "number")),
            Self::MaxBits(most) => format!("at most {}", counted(most as usize, "bit")),
            Self::Budget(budget) => counted(budget as usize, "segment"),
            Self::Levels(levels) => counted(levels as usize, "level"),
            Self::None => String::new(),
        }
    }
}
