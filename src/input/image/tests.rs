use std::io::Cursor;

use image::{
    DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, Rgb, RgbImage, Rgba, RgbaImage,
};

use crate::geometry::Bounds;
use crate::input::testing::*;
use crate::testing::{cases, points};

pub(super) fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The shape of the image fixtures.
pub(super) fn in_ell(x: u32, y: u32) -> bool {
    (8..32).contains(&y) && (8..24).contains(&x) || (24..32).contains(&y) && (24..48).contains(&x)
}

fn grey(paint: impl Fn(u32, u32) -> u8) -> GrayImage {
    GrayImage::from_fn(56, 40, |x, y| Luma([paint(x, y)]))
}

pub(super) fn png(paint: impl Fn(u32, u32) -> u8) -> Vec<u8> {
    encode(grey(paint), ImageFormat::Png)
}

fn ell(object: u8, ground: u8) -> GrayImage {
    grey(|x, y| if in_ell(x, y) { object } else { ground })
}

fn deep_ell(object: u16, ground: u16) -> Vec<u8> {
    let level = |x, y| Luma([if in_ell(x, y) { object } else { ground }]);
    encode(ImageBuffer::from_fn(56, 40, level), ImageFormat::Png)
}

fn colour_ell(object: [u8; 3], ground: [u8; 3]) -> Vec<u8> {
    let colour = |x, y| Rgb(if in_ell(x, y) { object } else { ground });
    encode(RgbImage::from_fn(56, 40, colour), ImageFormat::Png)
}

#[test]
fn a_mask_gives_its_boundary_pixels() {
    let contour = only("a.png", encode(ell(255, 0), ImageFormat::Png), "{}");
    assert_eq!(
        (contour.points().len(), contour.area(), contour.y_up),
        (123, Some(513.5), false)
    );
}

fn gives_the_ell(file: Vec<u8>) {
    let clean = only("a.png", encode(ell(255, 0), ImageFormat::Png), "{}");
    assert_eq!(
        only("named-wrongly.TXT", file, "{}").points(),
        clean.points()
    );
}

cases! { gives_the_ell:
    jpeg(encode(ell(0, 255), ImageFormat::Jpeg)),
    bmp(encode(ell(0, 255), ImageFormat::Bmp)),
    tiff(encode(ell(0, 255), ImageFormat::Tiff)),
    pnm(encode(ell(0, 255), ImageFormat::Pnm)),
    webp(encode(ell(0, 255), ImageFormat::WebP)),
    zeros_and_ones(encode(ell(1, 0), ImageFormat::Png)),
    two_greys(encode(ell(140, 200), ImageFormat::Png)),
    several_labels(png(|x, y| u8::from(in_ell(x, y)) * (1 + x as u8 / 16))),
    deep_zeros_and_ones(deep_ell(1, 0)),
    deep_dark_object(deep_ell(900, 40_000)),
    colours_of_one_brightness(colour_ell([200, 60, 60], [60, 131, 60])),
    alpha_alone(encode(
        RgbaImage::from_fn(56, 40, |x, y| Rgba([0, 0, 0, 255 * u8::from(in_ell(x, y))])),
        ImageFormat::Png
    )),
    with_a_speck(png(|x, y| 255 * u8::from(in_ell(x, y) || (x, y) == (2, 2)))),
    group4_tif(fixture("images/group4.tif")),
    palette_tif(fixture("images/palette.tif")),
    palette_gif(fixture("images/palette.gif")),
    palette_png(fixture("images/palette.png")),
    exif_rotated_jpg(fixture("images/exif-rotated.jpg")),
    lossy_webp(fixture("images/lossy.webp")),
    plain_pbm(fixture("images/plain.pbm")),
    one_bit_bmp(fixture("images/one-bit.bmp")),
    two_pages_tif(fixture("images/two-pages.tif")),
    low_bit_first_tif(fixture("images/low-bit-first.tif")),
}

#[test]
fn further_pages_earn_a_warning() {
    assert!(
        read("a.tif", fixture("images/two-pages.tif"), "{}")[0].warnings[0].contains("has 2 pages")
    );
}

#[test]
fn a_frame_earns_a_warning() {
    let framed =
        png(|x, y| 255 * u8::from(!in_ell(x, y) && (1..55).contains(&x) && (1..39).contains(&y)));
    assert!(read("a.png", framed, "{}")[0].warnings[0].contains("frame"));
}

#[test]
fn a_dark_edge_around_the_page_is_no_object() {
    let on_page = png(|x, y| {
        if x == 0 || y == 0 || x == 55 || y == 39 {
            0
        } else if in_ell(x, y) {
            150
        } else {
            245 + (x * y % 9) as u8
        }
    });
    assert_eq!(only("a.png", on_page, "{}").area(), Some(513.5));
}

#[test]
fn an_object_may_cross_the_image() {
    let band = only(
        "a.png",
        png(|_, y| 255 * u8::from((10..20).contains(&y))),
        "{}",
    );
    assert_eq!(
        band.figure.bounds(),
        Bounds::of(&points(&[[0.0, 10.0], [55.0, 19.0]]))
    );
}

#[test]
fn an_unclear_background_names_polarity() {
    let half = png(|x, _| 255 * u8::from(x < 27));
    assert!(read("a.png", &half, "{}")[0].warnings[0].contains("polarity"));
    assert_eq!(
        only("a.png", &half, "{'polarity': 'dark'}")
            .figure
            .bounds()
            .min
            .x,
        27.0
    );
}

#[test]
fn keys_pick_objects_and_holes() {
    let ring_and_block = png(|x, y| {
        if x > 40 && x < 52 && y > 5 && y < 20 {
            255
        } else {
            255 * u8::from(in_ell(x, y) && !((12..18).contains(&x) && (12..18).contains(&y)))
        }
    });
    let ids = |keys: &str| {
        read("a.png", &ring_and_block, keys)
            .into_iter()
            .map(|record| record.id)
            .collect::<Vec<_>>()
    };
    assert!(read("a.png", &ring_and_block, "{}")[0].warnings[0].contains("second large object"));
    assert_eq!(
        ids("{'objects': 'all', 'holes': true}"),
        ["1", "2", "2-hole-1"]
    );
    assert_eq!(ids("{'objects': 'all', 'min_area': 200}"), [""]);
}

#[test]
fn a_threshold_picks_among_labels() {
    let labels = png(|x, y| u8::from(in_ell(x, y)) * (1 + u8::from(x >= 24)));
    assert_eq!(read("a.png", &labels, "{'objects': 'all'}").len(), 2);
    assert_eq!(
        only("a.png", &labels, "{'threshold': 1}")
            .figure
            .bounds()
            .min
            .x,
        24.0
    );
}

#[test]
fn clean_removes_a_thread() {
    let with_thread = png(|x, y| 255 * u8::from(in_ell(x, y) || (y == 10 && x > 20 && x < 50)));
    assert_eq!(
        only("a.png", &with_thread, "{'clean': 1}").area(),
        Some(513.5)
    );
}

#[test]
fn a_channel_can_be_chosen() {
    let channels = RgbImage::from_fn(56, 40, |x, y| {
        Rgb([
            255 * u8::from(in_ell(x, y)),
            0,
            255 * u8::from(x > 45 && y < 9),
        ])
    });
    assert_eq!(
        only(
            "a.png",
            encode(channels, ImageFormat::Png),
            "{'channel': 'blue'}"
        )
        .area(),
        Some(72.0)
    );
}

#[test]
fn labels_may_be_far_apart_in_value() {
    let spread_labels = png(|x, y| u8::from(in_ell(x, y)) * [1, 1, 40, 60][x as usize / 14]);
    assert_eq!(read("a.png", spread_labels, "{'objects': 'all'}").len(), 3);
}

#[test]
fn four_hundred_labels_stay_apart() {
    let cell = |x: u32, y: u32| {
        Luma([if x < 4 || y < 4 {
            0
        } else {
            (1 + (x - 4) / 6 + (y - 4) / 6 * 20) as u16
        }])
    };
    assert_eq!(
        read(
            "a.png",
            encode(ImageBuffer::from_fn(124, 124, cell), ImageFormat::Png),
            "{'objects': 'all'}"
        )
        .len(),
        400
    );
}

#[test]
fn a_hot_pixel_hides_no_object() {
    let hot = ImageBuffer::from_fn(56, 40, |x, y| {
        Luma([if (x, y) == (50, 3) {
            u16::MAX
        } else {
            50 + 200 * u16::from(in_ell(x, y))
        }])
    });
    assert_eq!(
        only("a.png", encode(hot, ImageFormat::Png), "{}").area(),
        Some(513.5)
    );
}

#[test]
fn an_image_of_one_colour_is_blank() {
    assert!(refusal("a.png", png(|_, _| 7)).starts_with("blank"));
}

#[test]
fn a_line_of_pixels_is_degenerate() {
    assert!(
        refusal("a.png", png(|x, y| 255 * u8::from(y == 9 && x > 9))).starts_with("degenerate")
    );
}

#[test]
fn a_cut_image_is_unreadable() {
    for format in [
        ImageFormat::Png,
        ImageFormat::Jpeg,
        ImageFormat::Bmp,
        ImageFormat::Pnm,
    ] {
        let whole = encode(ell(255, 0), format);
        assert!(
            refusal("a.png", &whole[..whole.len() * 4 / 5]).starts_with("unreadable"),
            "{format:?}"
        );
    }
}

#[test]
fn a_huge_image_is_refused_from_its_header() {
    assert!(refusal("a.pgm", "P5 60000 60000 255 ").contains("3600000000 pixels"));
}
