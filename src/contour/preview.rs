//! A small copy of an image, for the contact sheet.

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, Rgb, RgbImage};

use crate::geometry::{Bounds, Point};

const LONGEST_SIDE: u32 = 320;
/// Shows through where an image is clear, so that both black and white objects are seen.
const BACKDROP: u32 = 190;

#[derive(Clone, Debug)]
pub(crate) struct Preview {
    pub jpeg: Vec<u8>,
    /// The picture's opposite corners, in the contour's coordinates.
    pub corners: [Point; 2],
}

impl Preview {
    pub(crate) fn of(image: &DynamicImage, view: Bounds) -> Option<Self> {
        let (left, top) = (view.min.x as u32, view.min.y as u32);
        let (width, height) = (
            (view.max.x as u32).min(image.width()) - left,
            (view.max.y as u32).min(image.height()) - top,
        );
        let scale = (f64::from(LONGEST_SIDE) / f64::from(width.max(height))).min(1.0);
        let [across, down] =
            [width, height].map(|side| (f64::from(side) * scale).round().max(1.0) as u32);
        let small = image
            .crop_imm(left, top, width, height)
            .thumbnail_exact(across, down)
            .into_rgba8();
        let mut flat = RgbImage::from_fn(small.width(), small.height(), |x, y| {
            let [red, green, blue, alpha] = small[(x, y)].0.map(u32::from);
            Rgb([red, green, blue]
                .map(|level| ((level * alpha + BACKDROP * (255 - alpha)) / 255) as u8))
        });
        // A mask of 0 and 1 would show as black.
        let brightest = flat
            .iter()
            .copied()
            .max()
            .filter(|&level| level > 0)
            .map_or(255, u32::from);
        flat.iter_mut()
            .for_each(|level| *level = (u32::from(*level) * 255 / brightest) as u8);
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, 70)
            .encode_image(&flat)
            .ok()?;
        let corner = Point::new(f64::from(left) - 0.5, f64::from(top) - 0.5);
        Some(Self {
            jpeg,
            corners: [corner, corner + Point::new(width.into(), height.into())],
        })
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.corners = self.corners.map(|corner| corner * factor);
    }
}
