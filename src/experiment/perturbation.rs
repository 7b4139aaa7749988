//! The further forms in which each shape runs.

use serde::{Deserialize, Serialize};

use crate::geometry::Number;

/// One form of a dataset's shapes. They are turned and scaled first, and the noise comes last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Perturbation {
    /// The position of the unperturbed dataset in the plan.
    pub clean: usize,
    pub noise: Option<f64>,
    /// In degrees, counter-clockwise as a picture shows the shape.
    pub rotation: Option<f64>,
    pub scale: Option<f64>,
    /// Which draw of the noise this is, from 1. The draws of one form follow each other in the plan.
    pub draw: usize,
    pub draws: usize,
}

/// One of the ways to perturb a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Noise,
    Rotation,
    Scale,
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::Noise, Self::Rotation, Self::Scale];

    /// Its key and its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Noise => "noise",
            Self::Rotation => "rotation",
            Self::Scale => "scale",
        }
    }

    /// The level at which it changes nothing.
    pub fn neutral(self) -> f64 {
        match self {
            Self::Noise | Self::Rotation => 0.0,
            Self::Scale => 1.0,
        }
    }

    pub fn in_words(self, level: f64) -> String {
        let unit = if self == Self::Rotation { "°" } else { "" };
        format!("{} {}{unit}", self.name(), Number(level))
    }
}

impl Perturbation {
    /// `None` if the table does not have that key.
    pub fn given(&self, axis: Axis) -> Option<f64> {
        match axis {
            Axis::Noise => self.noise,
            Axis::Rotation => self.rotation,
            Axis::Scale => self.scale,
        }
    }

    pub fn level(&self, axis: Axis) -> f64 {
        self.given(axis).unwrap_or(axis.neutral())
    }

    pub fn changes(&self, axis: Axis) -> bool {
        self.level(axis) != axis.neutral()
    }

    /// The same for all its draws.
    pub fn in_words(&self) -> String {
        let words = Axis::ALL.map(|axis| Some(axis.in_words(self.given(axis)?)));
        Vec::from_iter(words.into_iter().flatten()).join(", ")
    }

    /// Names its rows, whatever else the experiment holds.
    pub fn identity(&self) -> String {
        format!("{}, draw {}", self.in_words(), self.draw)
    }
}
