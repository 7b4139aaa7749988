//! What a user can say about how files are to be read.

use serde::Deserialize;

/// The reading keys of a dataset. Where one is absent, the file decides.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub(crate) struct ReadOptions {
    pub scale_to: Option<f64>,
    pub open: Option<bool>,
    pub y_axis: Option<YAxis>,
    pub threshold: Option<f64>,
    pub polarity: Polarity,
    pub channel: Channel,
    pub clean: u8,
    pub min_area: Option<f64>,
    pub objects: Objects,
    pub holes: bool,
    pub encoding: Option<String>,
    pub decimal: Option<char>,
    pub x_column: Option<String>,
    pub y_column: Option<String>,
    pub id_column: Option<String>,
    /// A table may hold a single point or a flat polygon: it is to be measured, not fitted.
    #[serde(skip)]
    pub allow_flat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum YAxis {
    Up,
    Down,
}

/// Whether the object is lighter or darker than its background.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Polarity {
    #[default]
    Auto,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Channel {
    #[default]
    Auto,
    Grey,
    Red,
    Green,
    Blue,
    Alpha,
    /// The difference from the background's colour.
    Colour,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Objects {
    #[default]
    Largest,
    All,
}
