//! A canvas as pixels, and as PNG.

use tiny_skia::{
    FillRule, FilterQuality, IntSize, LineCap, LineJoin, PathBuilder, Pixmap, PixmapPaint, Stroke,
    StrokeDash, Transform,
};

use super::canvas::{Canvas, DOT_LENGTH, Label, Mark, Path};
use super::glyphs::lay_out;
use super::paint::{Colour, Paint};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Affine, Bounds, Point};

const PNG_DPI: f32 = 300.0;
const POINTS_PER_INCH: f32 = 72.0;

fn failed(cause: impl std::fmt::Debug) -> Error {
    Cause::Fault.because(format!("the figure cannot be drawn: {cause:?}"))
}

pub(super) fn png(canvas: &Canvas) -> Result<Vec<u8>> {
    let pixmap = rasterise(canvas, canvas.zoom as f32 * PNG_DPI / POINTS_PER_INCH)?;
    let (width, height) = (pixmap.width(), pixmap.height());
    // The page is opaque, so alpha is dropped, in place.
    let mut samples = pixmap.take();
    let count = samples.len() / 4;
    (0..count).for_each(|pixel| samples.copy_within(4 * pixel..4 * pixel + 4, 3 * pixel));
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (PNG_DPI / 0.0254).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fastest);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&samples[..3 * count]))
        .map_err(failed)?;
    Ok(bytes)
}

/// The canvas at `scale` pixels a point.
pub(crate) fn rasterise(canvas: &Canvas, scale: f32) -> Result<Pixmap> {
    let size = canvas.size() * f64::from(scale);
    let mut pixmap =
        Pixmap::new(size.x.round() as u32, size.y.round() as u32).ok_or_else(|| failed(size))?;
    pixmap.data_mut().fill(u8::MAX);
    let to_pixels = Transform::from_scale(scale, scale);
    for mark in &canvas.marks {
        match mark {
            Mark::Path(path, paint) => draw_path(&mut pixmap, path, paint, to_pixels),
            Mark::Stamp(stamp, shift) => {
                let (path, paint) = &canvas.stamps[stamp.0];
                draw_path(
                    &mut pixmap,
                    path,
                    paint,
                    to_pixels.pre_translate(shift.x as f32, shift.y as f32),
                );
            }
            Mark::Group(_) => {}
            Mark::Label(label) => draw_label(&mut pixmap, label, to_pixels),
            Mark::Jpeg(frame, jpeg) => draw_jpeg(&mut pixmap, *frame, jpeg, to_pixels)?,
        }
    }
    Ok(pixmap)
}

fn brush(Colour([red, green, blue]): Colour, paint: &Paint) -> tiny_skia::Paint<'static> {
    let mut brush = tiny_skia::Paint {
        anti_alias: !paint.crisp,
        ..Default::default()
    };
    brush.set_color_rgba8(red, green, blue, (255.0 * paint.opacity).round() as u8);
    brush
}

fn draw_path(pixmap: &mut Pixmap, path: &Path, paint: &Paint, to_pixels: Transform) {
    let mut builder = PathBuilder::new();
    for polyline in path.polylines() {
        builder.move_to(polyline[0].x as f32, polyline[0].y as f32);
        let dot_end = (polyline.len() == 1).then(|| polyline[0] + Point::new(DOT_LENGTH, 0.0));
        for point in polyline[1..].iter().chain(&dot_end) {
            builder.line_to(point.x as f32, point.y as f32);
        }
        if path.closed {
            builder.close();
        }
    }
    let Some(outline) = builder.finish() else {
        return;
    };
    if let Some(colour) = paint.fill {
        pixmap.fill_path(
            &outline,
            &brush(colour, paint),
            FillRule::Winding,
            to_pixels,
            None,
        );
    }
    if let Some(colour) = paint.stroke {
        let stroke = Stroke {
            width: paint.width as f32,
            line_cap: if paint.round_caps {
                LineCap::Round
            } else {
                LineCap::Butt
            },
            line_join: LineJoin::Bevel,
            dash: StrokeDash::new(
                paint.dashes.iter().map(|&length| length as f32).collect(),
                0.0,
            ),
            ..Stroke::default()
        };
        pixmap.stroke_path(&outline, &brush(colour, paint), &stroke, to_pixels, None);
    }
}

fn draw_label(pixmap: &mut Pixmap, label: &Label, to_pixels: Transform) {
    let ((glyphs, to_page), brush) = (
        lay_out(label),
        brush(label.colour, &Paint::fill(label.colour)),
    );
    for glyph in glyphs {
        let mut outline = Outline(PathBuilder::new());
        glyph
            .font
            .face
            .outline_glyph(ttf_parser::GlyphId(glyph.id), &mut outline);
        let Some(outline) = outline.0.finish() else {
            continue;
        };
        let to_ems = Affine::scaling(Point::new(1.0, 1.0) * glyph.font.ems(1), glyph.at);
        let [a, b, c, d, e, f] = to_page
            .after(&to_ems)
            .coefficients()
            .map(|entry| entry as f32);
        let transform = to_pixels.pre_concat(Transform::from_row(a, c, b, d, e, f));
        pixmap.fill_path(&outline, &brush, FillRule::Winding, transform, None);
    }
}

fn draw_jpeg(pixmap: &mut Pixmap, frame: Bounds, jpeg: &[u8], to_pixels: Transform) -> Result<()> {
    let image = image::load_from_memory(jpeg).map_err(failed)?.into_rgb8();
    let (width, height) = image.dimensions();
    let samples = image
        .pixels()
        .flat_map(|pixel| [pixel[0], pixel[1], pixel[2], u8::MAX])
        .collect();
    let source = IntSize::from_wh(width, height).and_then(|size| Pixmap::from_vec(samples, size));
    let source = source.ok_or_else(|| failed("an empty preview"))?;
    let transform = to_pixels
        .pre_translate(frame.min.x as f32, frame.min.y as f32)
        .pre_scale(
            frame.size().x as f32 / width as f32,
            frame.size().y as f32 / height as f32,
        );
    let paint = PixmapPaint {
        quality: FilterQuality::Bicubic,
        ..PixmapPaint::default()
    };
    pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, transform, None);
    Ok(())
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
