//! SVG to PDF with its font embedded, and to PNG.

use std::sync::{Arc, LazyLock};

use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Database;
use resvg::usvg::{ImageHrefResolver, Options, Tree};

use super::Canvas;
use super::font::FONT;
use crate::error::{Cause, Error, Result};
use crate::experiment::Format;

const PNG_DPI: f32 = 300.0;
const POINTS_PER_INCH: f32 = 72.0;

fn embedded_fonts() -> Database {
    let mut fonts = Database::new();
    fonts.load_font_data(FONT.to_vec());
    fonts
}

static EMBEDDED: LazyLock<Arc<Database>> = LazyLock::new(|| Arc::new(embedded_fonts()));
/// Only a figure with letters that the embedded font lacks depends on the machine's fonts.
static WITH_SYSTEM: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = embedded_fonts();
    fonts.load_system_fonts();
    Arc::new(fonts)
});

fn failed(cause: impl std::fmt::Debug) -> Error {
    Cause::Fault.because(format!("the figure cannot be drawn: {cause:?}"))
}

fn parse(svg: &str, needs_other_fonts: bool) -> Result<Tree> {
    let options = Options {
        dpi: POINTS_PER_INCH,
        fontdb: if needs_other_fonts { WITH_SYSTEM.clone() } else { EMBEDDED.clone() },
        image_href_resolver: ImageHrefResolver {
            resolve_string: Box::new(|_, _| None),
            ..ImageHrefResolver::default()
        },
        ..Options::default()
    };
    Tree::from_str(svg, &options).map_err(failed)
}

/// The figure's bytes in each format.
pub(crate) fn export(canvas: Canvas, formats: &[Format]) -> Result<Vec<Vec<u8>>> {
    let needs_other_fonts = canvas.needs_other_fonts;
    let svg = canvas.into_svg();
    let tree =
        formats.iter().any(|&format| format != Format::Svg).then(|| parse(&svg, needs_other_fonts)).transpose()?;
    let convert = |format: &Format| match (format, &tree) {
        (Format::Pdf, Some(tree)) => pdf(tree),
        (Format::Png, Some(tree)) => png(pixels(tree, PNG_DPI / POINTS_PER_INCH)?),
        _ => Ok(svg.clone().into_bytes()),
    };
    formats.iter().map(convert).collect()
}

/// The figure at `scale` pixels a point.
pub(crate) fn rasterise(canvas: Canvas, scale: f32) -> Result<Pixmap> {
    let needs_other_fonts = canvas.needs_other_fonts;
    pixels(&parse(&canvas.into_svg(), needs_other_fonts)?, scale)
}

fn pixels(tree: &Tree, scale: f32) -> Result<Pixmap> {
    let size = tree.size();
    let mut pixmap =
        Pixmap::new((size.width() * scale) as u32, (size.height() * scale) as u32).ok_or_else(|| failed(size))?;
    resvg::render(tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(pixmap)
}

fn png(pixmap: Pixmap) -> Result<Vec<u8>> {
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
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&samples[..3 * count])).map_err(failed)?;
    Ok(bytes)
}

fn pdf(tree: &Tree) -> Result<Vec<u8>> {
    let size =
        krilla::geom::Size::from_wh(tree.size().width(), tree.size().height()).ok_or_else(|| failed(tree.size()))?;
    let mut document = krilla::Document::new();
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    document.finish().map_err(failed)
}
