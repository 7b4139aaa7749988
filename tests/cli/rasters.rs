//! Scores, pixels without data, stacks, oblong pixels, and what `distance` leaves out.

use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use image::codecs::jpeg::{JpegEncoder, PixelDensity, PixelDensityUnit};
use image::{GrayImage, ImageFormat, Luma};
use tiff::encoder::{Rational, TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::workspace::{Row, Workspace, number, parse};

const WIDTH: u32 = 48;
const HEIGHT: u32 = 40;
/// The least and the greatest x and y of the pixels within 10.5 of the centre.
const DISC: [f64; 4] = [20.0, 10.0, 40.0, 30.0];

fn radius(x: u32, y: u32) -> f32 {
    (x as f32 - 30.0).hypot(y as f32 - 20.0)
}

fn in_disc(x: u32, y: u32) -> bool {
    radius(x, y) < 10.5
}

fn logit(x: u32, y: u32) -> f32 {
    10.5 - radius(x, y)
}

fn plane<T>(pixel: impl Fn(u32, u32) -> T) -> Vec<T> {
    (0..WIDTH * HEIGHT)
        .map(|at| pixel(at % WIDTH, at / WIDTH))
        .collect()
}

fn mask(is_set: impl Fn(u32, u32) -> bool) -> GrayImage {
    GrayImage::from_fn(WIDTH, HEIGHT, |x, y| Luma([255 * u8::from(is_set(x, y))]))
}

fn encoded(image: &GrayImage, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [
        b"\x93NUMPY\x01\0",
        &[header.len() as u8, 0][..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

/// A batch of one image with one channel.
fn floats(pixel: impl Fn(u32, u32) -> f32) -> Vec<u8> {
    let data = plane(|x, y| pixel(x, y).to_le_bytes());
    npy("<f4", "1, 1, 40, 48", data.as_flattened())
}

fn geotiff(no_data: &str, pixel: impl Fn(u32, u32) -> f32) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut tiff = TiffEncoder::new(&mut file).unwrap();
    let mut page = tiff
        .new_image::<colortype::Gray32Float>(WIDTH, HEIGHT)
        .unwrap();
    page.encoder().write_tag(Tag::GdalNodata, no_data).unwrap();
    page.write_data(&plane(pixel)).unwrap();
    file.into_inner()
}

/// The points that `trace` writes, and its messages.
#[track_caller]
fn trace(file: &[u8], flags: &str, code: i32) -> (Vec<Row>, String) {
    let workspace = Workspace::new("");
    workspace.write("a", file);
    let said = workspace.run(format!("trace a {flags}").trim(), code);
    (parse(&said.stdout), said.stderr)
}

fn bounds(points: &[Row]) -> [f64; 4] {
    let extreme = |axis, pick: fn(f64, f64) -> f64| {
        points
            .iter()
            .map(|row| number(row, axis))
            .reduce(pick)
            .unwrap()
    };
    [
        extreme("x", f64::min),
        extreme("y", f64::min),
        extreme("x", f64::max),
        extreme("y", f64::max),
    ]
}

/// With an empty `word`, there must be no message.
#[track_caller]
fn gives_the_disc(file: &[u8], flags: &str, word: &str) {
    let (points, said) = trace(file, flags, 0);
    assert_eq!(bounds(&points), DISC, "{said}");
    assert!(
        said.contains(word) && said.is_empty() == word.is_empty(),
        "{said}"
    );
}

#[test]
fn logits_are_cut_at_zero() {
    gives_the_disc(&floats(logit), "", "logits and cut at 0;");
    gives_the_disc(&floats(logit), "--threshold 0", "");
    gives_the_disc(
        &geotiff("nan", |x, y| if x < 9 { f32::NAN } else { logit(x, y) }),
        "",
        "logits",
    );
}

#[test]
fn a_signed_distance_gives_its_inside_and_never_nan() {
    let distance = floats(|x, y| if x < 15 { f32::NAN } else { -logit(x, y) });
    gives_the_disc(&distance, "", "the lower ones");
    gives_the_disc(&distance, "--threshold 0 --polarity dark", "");
}

#[test]
fn probabilities_are_cut_at_a_half() {
    let unsure = floats(|x, y| (0.5 + 0.04 * logit(x, y)).clamp(0.0, 0.7));
    gives_the_disc(&unsure, "", "probabilities and cut at 0.5");
    gives_the_disc(
        &floats(|x, y| 1.0 / (1.0 + (-3.0 * logit(x, y)).exp())),
        "",
        "",
    );
}

#[test]
fn an_object_in_scores_may_hold_most_of_the_edge() {
    let logit = |x: u32, y: u32| 27.0 - (x as f32 - 23.5).hypot(y as f32 - 19.5);
    let probability = |x, y| 0.8 / (1.0 + (-logit(x, y)).exp());
    for file in [floats(logit), floats(probability)] {
        assert_eq!(bounds(&trace(&file, "", 0).0), [0.0, 0.0, 47.0, 39.0]);
    }
}

#[test]
fn a_picture_in_floats_is_not_cut_as_scores_and_says_so() {
    let noise = |x: u32, y: u32| ((7 * x + 13 * y) % 11) as f32 / 500.0 - 0.01;
    let picture = |object: f32, ground: f32| {
        floats(|x, y| noise(x, y) + if in_disc(x, y) { object } else { ground })
    };
    gives_the_disc(&picture(0.4, 0.05), "", "set `threshold = 0.5`");
    gives_the_disc(&picture(0.6, 0.9), "", "set `threshold = 0.5`");
    gives_the_disc(&picture(40.0, 0.0), "", "set `threshold = 0`");
    gives_the_disc(&picture(40.0, 0.009), "", "set `threshold = 0`");
    gives_the_disc(&picture(40.0, 7.0), "", "");
}

#[test]
fn floats_of_16_bits_are_read() {
    // 2.5 and -0.75.
    let data = plane(|x, y| if in_disc(x, y) { 0x4100u16 } else { 0xBA00 }.to_be_bytes());
    let file = npy(">f2", "40, 48", data.as_flattened());
    gives_the_disc(&file, "--threshold 2.49", "");
    gives_the_disc(&file, "--threshold=-0.75", "");
    assert!(trace(&file, "--threshold=-0.76", 2).1.contains("one side"));
}

#[test]
fn no_data_is_never_the_object() {
    for value in ["-9999", "255", "nan", "-3.4028234663852886e+38"] {
        let strip = geotiff(value, |x, y| {
            if x < 15 {
                value.parse().unwrap()
            } else {
                in_disc(x, y).into()
            }
        });
        for flags in ["", "--objects all", "--threshold 0.5"] {
            gives_the_disc(&strip, flags, "");
        }
    }
}

#[test]
fn a_collar_of_no_data_hides_no_object() {
    let level = |x, y| if in_disc(x, y) { 500.0 } else { 100.0 };
    let collared = geotiff("-9999", |x, y| {
        if radius(x, y) > 16.0 {
            -9999.0
        } else {
            level(x, y)
        }
    });
    gives_the_disc(&collared, "", "");
}

#[test]
fn no_data_can_be_the_background_of_labels() {
    let labels = geotiff("0", |x, y| {
        f32::from(in_disc(x, y)) * if x < 35 { 4.0 } else { 9.0 }
    });
    let (points, said) = trace(&labels, "--objects all", 0);
    assert_eq!(
        (
            bounds(&points),
            points.last().unwrap()["shape"].as_str(),
            said.as_str()
        ),
        (DISC, "2", "")
    );
    gives_the_disc(
        &geotiff("-1", |x, y| if in_disc(x, y) { 3.0 } else { -1.0 }),
        "",
        "",
    );
}

#[test]
fn an_object_that_no_data_cuts_off_earns_a_warning() {
    let file = geotiff(
        "-9",
        |x, y| if x > 35 { -9.0 } else { in_disc(x, y).into() },
    );
    let (points, said) = trace(&file, "", 0);
    assert_eq!(bounds(&points)[2], 35.0);
    assert!(said.contains("may be cut off"), "{said}");
}

#[test]
fn a_stack_names_its_pages_and_gives_each() {
    let pages = [
        mask(|_, _| false),
        mask(in_disc),
        mask(|x, y| radius(x, y) < 5.5),
    ];
    let (mut classic, mut big) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    let mut tiff = TiffEncoder::new(&mut classic).unwrap();
    let mut big_tiff = TiffEncoder::new_big(&mut big).unwrap();
    for page in &pages {
        tiff.write_image::<colortype::Gray8>(WIDTH, HEIGHT, page)
            .unwrap();
        big_tiff
            .write_image::<colortype::Gray8>(WIDTH, HEIGHT, page)
            .unwrap();
    }
    let array = npy("|u1", "3, 40, 48", &pages.map(GrayImage::into_raw).concat());
    for file in [classic.into_inner(), big.into_inner(), array] {
        let said = trace(&file, "", 2).1;
        assert!(
            said.contains("has 3 pages") && said.contains("`page = \"all\"`"),
            "{said}"
        );
        gives_the_disc(&file, "--page 2", "");
        let (points, said) = trace(&file, "--page all --shape page-3", 0);
        assert_eq!(bounds(&points), [25.0, 15.0, 35.0, 25.0], "{said}");
        assert!(trace(&file, "--page all", 0).1.contains("left out: 1\n"));
        assert!(trace(&file, "--page 4", 2).1.contains("is 3"));
    }
}

#[test]
fn a_short_last_axis_counts_pages_only_on_request() {
    let classes = plane(|x, y| [0.0, f32::from(in_disc(x, y))].map(f32::to_le_bytes));
    let file = npy("<f4", "40, 48, 2", classes.as_flattened().as_flattened());
    assert!(
        trace(&file, "", 2)
            .1
            .contains("2 pages along its last axis")
    );
    gives_the_disc(&file, "--page 2", "");
}

#[test]
fn an_overview_is_no_page() {
    let mut file = Cursor::new(Vec::new());
    let mut tiff = TiffEncoder::new(&mut file).unwrap();
    tiff.write_image::<colortype::Gray8>(WIDTH, HEIGHT, &mask(in_disc))
        .unwrap();
    let mut overview = tiff.new_image::<colortype::Gray8>(2, 2).unwrap();
    overview
        .encoder()
        .write_tag(Tag::NewSubfileType, 1u32)
        .unwrap();
    overview.write_data(&[0; 4]).unwrap();
    gives_the_disc(file.get_ref(), "", "");
}

#[test]
fn oblong_pixels_earn_a_warning_whose_key_corrects_them() {
    let disc = mask(in_disc);
    let mut tiff = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut tiff).unwrap();
    let mut page = encoder
        .new_image::<colortype::Gray8>(WIDTH, HEIGHT)
        .unwrap();
    page.x_resolution(Rational { n: 200, d: 1 });
    page.y_resolution(Rational { n: 300, d: 3 });
    page.write_data(&disc).unwrap();

    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, WIDTH, HEIGHT);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: 7874,
        yppu: 3937,
        unit: png::Unit::Meter,
    }));
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&disc)
        .unwrap();

    let mut jpeg = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut jpeg, 100);
    encoder.set_pixel_density(PixelDensity {
        density: (200, 100),
        unit: PixelDensityUnit::Inches,
    });
    encoder.encode_image(&disc).unwrap();

    let mut bmp = encoded(&disc, ImageFormat::Bmp);
    bmp[38..46].copy_from_slice([7874, 3937].map(i32::to_le_bytes).as_flattened());

    for file in [tiff.into_inner(), png, jpeg, bmp] {
        gives_the_disc(&file, "", "`pixel_aspect = 2`");
        let (points, said) = trace(&file, "--pixel-aspect 2", 0);
        assert_eq!(
            (bounds(&points), said.as_str()),
            ([20.0, 20.0, 40.0, 60.0], "")
        );
    }
}

#[test]
fn a_rounded_roi_has_the_corners_that_imagej_draws() {
    // In a frame of 100 by 60, the second diameter is too large for the height alone.
    for (diameter, radii) in [(40, [20.0, 20.0]), (80, [40.0, 30.0])] {
        let mut roi = [0; 64];
        roi[..7].copy_from_slice(b"Iout\0\xe3\x01");
        (roi[13], roi[15], roi[55]) = (60, 100, diameter);
        let points = trace(&roi, "", 0).0;
        assert!(points.len() > 40);
        for point in points {
            let [x, y] =
                [("x", 50.0, radii[0]), ("y", 30.0, radii[1])].map(|(axis, half, radius)| {
                    ((number(&point, axis) - half).abs() - half + radius) / radius
                });
            assert!((x.hypot(y) - 1.0).abs() < 1e-3, "{point:?}");
        }
    }
}

#[test]
fn a_pickle_is_named() {
    let said = trace(&npy("|O", "", b"\x80\x03cnumpy"), "", 2).1;
    assert!(
        said.contains("pickle") && said.contains("--save_png"),
        "{said}"
    );
}

#[test]
fn an_empty_embedded_mask_says_so() {
    let png = BASE64_STANDARD.encode(encoded(&mask(|_, _| false), ImageFormat::Png));
    let labelme = format!(
        r#"{{"shapes": [{{"label": "a", "shape_type": "mask", "points": [[0, 0], [47, 39]], "mask": "{png}"}}]}}"#
    );
    assert!(
        trace(labelme.as_bytes(), "", 2)
            .1
            .contains("the mask is empty")
    );
}

#[test]
fn distance_names_every_part_and_hole_that_it_leaves_out() {
    let workspace = Workspace::new("");
    let flipped = |pixel| {
        encoded(
            &mask(|x, y| in_disc(x, y) != ((x, y) == pixel)),
            ImageFormat::Png,
        )
    };
    workspace.write("plain.png", encoded(&mask(in_disc), ImageFormat::Png));
    workspace.write("island.png", flipped((3, 3)));
    workspace.write("hole.png", flipped((30, 20)));
    workspace.write(
        "hole.wkt",
        "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))",
    );
    workspace.write(
        "hole.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H9L0 9Z M1 1V2L2 1Z"/></svg>"#,
    );
    workspace.write("plain.csv", "x,y\n0,0\n9,0\n0,9\n");
    assert_eq!(workspace.run("distance plain.png plain.csv", 0).stderr, "");
    for (file, what) in [
        ("island.png", "1 other part of 1 pixel;"),
        ("hole.png", "1 hole of 1 pixel;"),
        ("hole.wkt", "1 hole;"),
        ("hole.svg", "1 hole;"),
    ] {
        let said = workspace
            .run(&format!("distance plain.png {file}"), 0)
            .stderr;
        assert!(said.contains(file) && said.contains(what), "{said}");
    }
}
