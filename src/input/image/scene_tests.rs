//! Labels, sample formats, paper and level lines.

use image::{ImageBuffer, ImageFormat, Luma, Rgb, RgbImage};

use super::tests::{encode, in_ell, png};
use crate::geometry::{Bounds, Point};
use crate::input::testing::*;
use crate::testing::{cases, points};

const ALL: &str = "{'objects': 'all'}";

fn label_values(file: Vec<u8>) -> Vec<String> {
    read("a", file, ALL)
        .into_iter()
        .map(|record| record.label_value)
        .collect()
}

fn has_the_labels(file: Vec<u8>, expected: &[&str]) {
    assert_eq!(label_values(file), expected);
}

/// The ell in three touching parts.
fn part(x: u32, y: u32) -> usize {
    if in_ell(x, y) { x as usize / 16 + 1 } else { 0 }
}

fn npy(descr: &str, pixel: impl Fn(u32, u32) -> Vec<u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': (40, 56), }}\n");
    let pixels = (0..40 * 56).flat_map(|at| pixel(at % 56, at / 56));
    [
        b"\x93NUMPY\x01\0",
        &[header.len() as u8, 0][..],
        header.as_bytes(),
    ]
    .concat()
    .into_iter()
    .chain(pixels)
    .collect()
}

fn palette_png() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut file, 56, 40);
    encoder.set_color(::png::ColorType::Indexed);
    encoder.set_palette(vec![0, 0, 0, 128, 0, 0, 0, 128, 0, 0, 0, 128]);
    let indices: Vec<u8> = (0..40 * 56)
        .map(|at| part(at % 56, at / 56) as u8)
        .collect();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&indices)
        .unwrap();
    file
}

cases! { has_the_labels:
    palette(palette_png(), &["1", "2", "3"]),
    with_255(png(|x, y| [0, 7, 20, 255][part(x, y)]), &["7", "20", "255"]),
    pale_on_white(png(|x, y| [255, 0, 120, 245][part(x, y)]), &["0", "120", "245"]),
with_a_thin_outline(png(|x, y| match (x, y) { (6..20, 6..20) => 40, (5..21, 5..21) => 255, _ => 0 }), &["40", "255"]),
one_label(png(|x, y| 9 * u8::from(in_ell(x, y))), &["9"]),
    no_background(png(|x, y| 30 + 40 * u8::from(x > 27) + 80 * u8::from(y > 19)), &["30", "70", "110", "150"]),
    colours(encode(RgbImage::from_fn(56, 40, |x, y| Rgb([[0; 3], [90, 0, 0], [0, 90, 0], [0, 0, 90]][part(x, y)])), ImageFormat::Png), &["#5a0000", "#005a00", "#00005a"]),
    wide_integers(npy(">i8", |x, y| [0, 5, (1i64 << 60) + 1, 1 << 61][part(x, y)].to_be_bytes().to_vec()), &["5", "1152921504606846977", "2305843009213693952"]),
    whole_floats(npy("<f4", |x, y| (100.0 * part(x, y) as f32).to_le_bytes().to_vec()), &["100", "200", "300"]),
    signed_big_tiff(fixture("images/signed-big.tif"), &["70000", "140000", "210000"]),
}

#[test]
fn strips_that_count_up_are_labels() {
    let strips = png(|x, y| {
        if (2..52).contains(&x) && (2..38).contains(&y) {
            y as u8 / 2
        } else {
            0
        }
    });
    assert_eq!(label_values(strips).len(), 18);
}

#[test]
fn min_area_counts_pixels_and_says_what_it_dropped() {
    let file = png(|x, y| match (x, y) {
        (2..6, 2..6) => 1,
        (10..14, 2..6) => 2,
        (20..25, 2..5) => 3,
        _ => 0,
    });
    let records = read("a.png", file, ALL);
    assert_eq!(records.len(), 2);
    assert!(records[0].warnings[0].starts_with("1 objects of fewer than 16"));
}

#[test]
fn merged_labels_earn_a_warning() {
    assert!(read("a.png", palette_png(), "{}")[0].warnings[0].contains("3 labels"));
}

#[test]
fn a_threshold_is_in_the_files_own_scale() {
    let levels = (0..40 * 56).flat_map(|at| {
        if in_ell(at % 56, at / 56) {
            3000u16
        } else {
            300
        }
        .to_be_bytes()
    });
    let pgm: Vec<u8> = b"P5 56 40 # a note\n4095\n"
        .iter()
        .copied()
        .chain(levels)
        .collect();
    assert_eq!(
        only("a.pgm", pgm, "{'threshold': 1000}").area(),
        Some(513.5)
    );
    let floats = npy("<f8", |x, y| {
        if in_ell(x, y) { 0.7f64 } else { -0.3 }
            .to_le_bytes()
            .to_vec()
    });
    assert_eq!(
        only("a.npy", floats, "{'threshold': 0.5}").area(),
        Some(513.5)
    );
}

/// A green disc under the given light.
fn finds_the_disc(light: fn(f64, f64) -> f64) {
    let photograph = RgbImage::from_fn(200, 160, |x, y| {
        let at = Point::new(x.into(), y.into());
        let colour = if at.distance(Point::new(100.0, 80.0)) < 30.5 {
            [60.0, 110.0, 40.0]
        } else {
            [230.0, 228.0, 222.0]
        };
        Rgb(colour.map(|level| (level * light(at.x, at.y)) as u8 + (x * y % 5) as u8))
    });
    let record = read("a.png", encode(photograph, ImageFormat::Png), "{}").remove(0);
    assert_eq!(
        record.contour.unwrap().figure.bounds(),
        Bounds::of(&points(&[[70.0, 50.0], [130.0, 110.0]]))
    );
    assert_eq!(record.warnings, [""; 0]);
}

cases! { finds_the_disc:
    vignette(|x, y| 1.0 - ((x - 70.0).powi(2) + (y - 60.0).powi(2)) / 40_000.0),
    scanner_edge(|x, y| if x.min(y) < 3.0 || x > 196.0 { 0.1 } else { 1.0 }),
    soft_shadow(|x, y| 1.0 - 0.45 * (1.0 - (x - 112.0).hypot(y - 90.0) / 50.0).clamp(0.0, 0.4) / 0.4),
}

#[test]
fn the_advice_for_a_rectangle_works() {
    let panel =
        png(|x, y| 255 * u8::from(in_ell(x, y) || !(4..52).contains(&x) || !(4..36).contains(&y)));
    assert!(read("a.png", &panel, "{}")[0].warnings[0].contains("`holes = true`"));
    let hole = read("a.png", &panel, "{'holes': true}")
        .remove(1)
        .contour
        .unwrap();
    assert_eq!(hole.figure.bounds().min, Point::new(7.0, 7.0));
}

#[test]
fn subpixel_follows_the_level_line() {
    let centre = Point::new(27.3, 19.6);
    let cone = ImageBuffer::from_fn(56, 40, |x, y| {
        Luma([(40_000.0 - 1000.0 * centre.distance(Point::new(x.into(), y.into()))) as u16])
    });
    let contour = only(
        "a.png",
        encode(cone, ImageFormat::Png),
        "{'subpixel': true, 'threshold': 27500}",
    );
    assert!(
        contour
            .points()
            .iter()
            .all(|point| (point.distance(centre) - 12.5).abs() < 0.02)
    );
}

#[test]
fn subpixel_goes_half_way_round_a_mask() {
    // 576 pixels, less an eighth at each of five convex corners and plus one at the concave one.
    assert_eq!(
        only(
            "a.png",
            png(|x, y| 255 * u8::from(in_ell(x, y))),
            "{'subpixel': true}"
        )
        .area(),
        Some(575.5)
    );
}
