//! What a user can say about how files are to be read.

use std::str::FromStr;

use crate::error::{Cause, Error, Result};
use crate::geometry::Point;

/// The reading keys of a dataset. Where one is absent, the file decides.
#[derive(Clone, Debug, Default, PartialEq)]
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
    pub whole: bool,
    pub shared_borders: bool,
    pub subpixel: bool,
    pub page: Option<Pages>,
    pub pixel_aspect: Option<f64>,
    pub image_size: Option<ImageSize>,
    pub extra_columns: Option<u8>,
    pub layout: Option<Layout>,
    pub encoding: Option<String>,
    pub decimal: Option<char>,
    pub x_column: Option<String>,
    pub y_column: Option<String>,
    pub id_column: Option<String>,
    /// A table may hold a single point or a flat polygon: it is to be measured, not fitted.
    pub allow_flat: bool,
    /// labelme's groups are not joined, since each polygon is to be written back in its own place.
    pub keep_entries_apart: bool,
    /// An image's records get a small copy of it.
    pub previews: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum YAxis {
    Up,
    Down,
}

impl ReadOptions {
    /// Whether an outline is closed, if its file says `closed`.
    pub(super) fn closes(&self, closed: bool) -> bool {
        self.open.map_or(closed, |open| !open)
    }

    /// Refuses keys that contradict each other.
    pub fn check_whole(&self) -> Result<()> {
        match (self.whole, self.holes, self.open) {
            (true, true, _) => Err(Error::invalid(
                "`whole` keeps holes in their object, and `holes` makes each a shape of its own; \
                 set one of them",
            )),
            (true, _, Some(true)) => Err(Error::invalid(
                "`whole` reads an object's closed outlines, and `open` cuts them; set one of them",
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn reads_holes(&self) -> bool {
        self.holes || self.whole
    }

    /// Whether an image is searched for labels, of which each gives its own shapes.
    pub(super) fn reads_each_label(&self) -> bool {
        self.objects == Objects::All || self.objects == Objects::Auto && self.whole
    }

    /// Borders can be shared only if every outline is read, and lies between the pixels.
    pub fn with_implied_keys(mut self) -> Result<Self> {
        if !self.shared_borders {
            return Ok(self);
        } else if self.scale_to.is_some() {
            return Err(Error::invalid(
                "`scale_to` scales each shape alone, which leaves no border for `shared_borders` \
                 to share; give one or the other",
            ));
        }
        if self.objects == Objects::Auto && !self.whole {
            self.objects = Objects::All;
        }
        (self.holes, self.subpixel) = (!self.whole, true);
        Ok(self)
    }

    /// The width and height that `image_size` comes to. Reading has looked for the picture by now.
    pub(super) fn given_size(&self) -> Result<Option<Point>> {
        match self.image_size {
            Some(ImageSize::Given([width, height])) => {
                Ok(Some(Point::new(width.into(), height.into())))
            }
            Some(ImageSize::Picture) => Err(Cause::Ambiguous.because(
                "`image_size` is \"picture\", and no picture of this name can be read beside the \
                 file, or under `images` in place of `labels`",
            )),
            Some(ImageSize::PictureIfAny) | None => Ok(None),
        }
    }
}

/// The size of the picture that a file's coordinates are shares of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ImageSize {
    Given([u32; 2]),
    /// That of the picture that belongs to the label file.
    Picture,
    /// The same, where a file with no picture is read as if no size were given.
    PictureIfAny,
}

impl FromStr for ImageSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |word: &str| word.trim().parse().ok().filter(|&side| side > 0);
        let sides = text.split_once(['x', 'X', '×']);
        match sides.and_then(|(width, height)| Some([side(width)?, side(height)?])) {
            Some(size) => Ok(Self::Given(size)),
            None if text == "picture" => Ok(Self::Picture),
            None => Err(Error::invalid(format!(
                "`image_size` takes a width and a height, as in \"640x480\", or \"picture\", not \"{text}\""
            ))),
        }
    }
}

impl FromStr for Pages {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(number @ 1..) => Ok(Self::One(number)),
            _ if text == "all" => Ok(Self::All),
            _ => Err(Error::invalid(format!(
                "`page` takes a page's number, counted from 1, or \"all\", not \"{text}\""
            ))),
        }
    }
}

/// Which pages of a stack are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pages {
    /// Counted from 1.
    One(usize),
    All,
}

/// What makes one shape of a table that has no id column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    Rows,
    Columns,
    Blocks,
}

/// Whether the object is lighter or darker than its background.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Polarity {
    #[default]
    Auto,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Objects {
    /// Each label under `whole`, and else the largest.
    #[default]
    Auto,
    Largest,
    All,
}
