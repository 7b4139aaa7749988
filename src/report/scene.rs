//! A rendering alone as a picture, and several as an animation.

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};

use super::draw::{COLUMN_WIDTH, Canvas, INK, Viewport, export, rasterise};
use crate::error::{Cause, Result};
use crate::experiment::Format;
use crate::geometry::{Bounds, Figure, Point};

const GIF_PIXELS_PER_POINT: f32 = 2.0;
/// A frame has few colours, so the quickest quantiser loses nothing.
const GIF_SPEED: i32 = 30;

/// What a picture shows of the plane.
#[derive(Clone, Copy)]
pub(crate) struct Scene {
    pub world: Bounds,
    pub y_up: bool,
}

impl Scene {
    fn canvas(self, figure: &Figure) -> Canvas {
        let world = self.world.grown(
            (0.03 * self.world.diagonal())
                .max(1e-9 * self.world.magnitude())
                .max(1e-100),
        );
        let size = world.size() * (COLUMN_WIDTH / world.size().x.max(world.size().y));
        let mut canvas = Canvas::new(size.x);
        canvas.height = size.y;
        Viewport::new(
            world,
            Bounds {
                min: Point::ZERO,
                max: size,
            },
            self.y_up,
        )
        .draw(&mut canvas, figure, INK, 0.5);
        canvas
    }

    pub fn picture(self, figure: &Figure, format: Format) -> Result<Vec<u8>> {
        export(&self.canvas(figure), format)
    }

    /// A GIF that loops.
    pub fn animation(
        self,
        figures: impl Iterator<Item = Result<Figure>>,
        frames_per_second: u32,
    ) -> Result<Vec<u8>> {
        let failed = |error: image::ImageError| {
            Cause::Fault.because(format!("the GIF cannot be written: {error}"))
        };
        let mut bytes = Vec::new();
        let mut encoder = GifEncoder::new_with_speed(&mut bytes, GIF_SPEED);
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        for figure in figures {
            let pixmap = rasterise(&self.canvas(&figure?), GIF_PIXELS_PER_POINT)?;
            let image = RgbaImage::from_raw(pixmap.width(), pixmap.height(), pixmap.take())
                .unwrap_or_default();
            encoder
                .encode_frame(Frame::from_parts(
                    image,
                    0,
                    0,
                    Delay::from_numer_denom_ms(1000, frames_per_second),
                ))
                .map_err(failed)?;
        }
        drop(encoder);
        Ok(bytes)
    }
}
