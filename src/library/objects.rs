//! Reading files.

use std::path::Path;

use crate::contour::Contour;
use crate::error::Result;
use crate::experiment::keys;
use crate::method::{Parameter, Settings};
use crate::pipeline::Objects;

/// One object of a file, as [`read`] finds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// What the file calls it. Empty where the file holds just one.
    pub id: String,
    /// The category that the file gives it, if any.
    pub class: String,
    /// Its outline, or why it has none. One broken object leaves the others whole.
    pub contour: Result<Contour>,
    /// What had to be guessed, or was left out.
    pub warnings: Vec<String>,
}

/// Reads every object in an image or an outline file, with the reading keys of a dataset.
///
/// It fails if a key is wrong, or if the file gives no contour at all.
///
/// ```
/// use fractour::{Settings, read};
///
/// let keys = Settings::new().with("whole", true).with("subpixel", true);
/// let objects = read("datasets/leaves/oak.png", &keys)?;
/// assert!(objects[0].contour.is_ok());
/// assert!(read("datasets/leaves/oak.png", &Settings::new().with("hole", true)).is_err());
/// # Ok::<(), fractour::Error>(())
/// ```
pub fn read(path: impl AsRef<Path>, keys: &Settings) -> Result<Vec<Object>> {
    let options = keys::read_options(&Parameter::complete(&keys::reading(), keys)?)?;
    let found = Objects::read(path.as_ref(), &options);
    if found.records.iter().all(|record| record.contour.is_err()) {
        found.contour_of(&found.records[0])?;
    }
    let objects = found.records.iter().map(|record| Object {
        id: record.id.clone(),
        class: record.class.clone(),
        contour: found.contour_of(record).cloned(),
        warnings: record.warnings.clone(),
    });
    Ok(objects.collect())
}

impl Contour {
    /// Reads every contour in an image or an outline file, as a dataset with no further keys does.
    /// [`read`] takes keys too.
    ///
    /// ```
    /// let contours = fractour::Contour::read("datasets/leaves/oak.png")?;
    /// assert!(contours[0].is_closed());
    /// # Ok::<(), fractour::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let objects = read(path, &Settings::new())?.into_iter();
        objects.map(|object| object.contour).collect()
    }
}
