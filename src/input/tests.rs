use std::io::{Cursor, Write};
use std::path::Path;

use ::image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, Rgb, RgbImage, Rgba, RgbaImage};
use proptest::prelude::*;

use super::*;
use crate::geometry::{Bounds, Point};
use crate::testing::{assert_same_points, points, seeded};

const TRIANGLE: [[f64; 2]; 3] = [[1.5, -2.0], [1200.0, 0.25], [7.0, 9.0]];

fn options(json: &str) -> ReadOptions {
    serde_json::from_str(&json.replace('\'', "\"")).unwrap()
}

fn read(name: &str, bytes: impl AsRef<[u8]>, keys: &str) -> Vec<Record> {
    read_records(bytes.as_ref(), Path::new(name), &options(keys), true)
}

fn only(name: &str, bytes: impl AsRef<[u8]>, keys: &str) -> Contour {
    let mut records = read(name, &bytes, keys);
    assert_eq!(records.len(), 1);
    records.remove(0).contour.unwrap_or_else(|error| {
        panic!("{name}: {error}: {}", String::from_utf8_lossy(&bytes.as_ref()[..bytes.as_ref().len().min(90)]))
    })
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let error = read(name, bytes, "{}").remove(0).contour.unwrap_err();
    format!("{}: {error}", error.status())
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap()
}

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The shape of the image fixtures.
fn in_ell(x: u32, y: u32) -> bool {
    (8..32).contains(&y) && (8..24).contains(&x) || (24..32).contains(&y) && (24..48).contains(&x)
}

fn grey(paint: impl Fn(u32, u32) -> u8) -> GrayImage {
    GrayImage::from_fn(56, 40, |x, y| Luma([paint(x, y)]))
}

fn png(paint: impl Fn(u32, u32) -> u8) -> Vec<u8> {
    encode(grey(paint), ImageFormat::Png)
}

fn ell(object: u8, ground: u8) -> GrayImage {
    grey(|x, y| if in_ell(x, y) { object } else { ground })
}

#[test]
fn every_encoding_of_a_mask_gives_one_contour() {
    let clean = only("a.png", encode(ell(255, 0), ImageFormat::Png), "{}");
    assert_eq!((clean.points().len(), clean.area(), clean.y_up), (123, Some(513.5), false));
    let colour = |object: [u8; 3], ground: [u8; 3]| {
        RgbImage::from_fn(56, 40, |x, y| Rgb(if in_ell(x, y) { object } else { ground }))
    };
    let deep = |object: u16, ground: u16| {
        ImageBuffer::from_fn(56, 40, |x, y| Luma([if in_ell(x, y) { object } else { ground }]))
    };
    let mut files: Vec<Vec<u8>> =
        [ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::Pnm, ImageFormat::WebP]
            .map(|format| encode(ell(0, 255), format))
            .into();
    let images: [DynamicImage; 8] = [
        ell(1, 0).into(),
        ell(140, 200).into(),
        grey(|x, y| u8::from(in_ell(x, y)) * (1 + x as u8 / 16)).into(),
        deep(1, 0).into(),
        deep(900, 40_000).into(),
        colour([200, 60, 60], [60, 131, 60]).into(),
        RgbaImage::from_fn(56, 40, |x, y| Rgba([0, 0, 0, 255 * u8::from(in_ell(x, y))])).into(),
        grey(|x, y| 255 * u8::from(in_ell(x, y) || (x, y) == (2, 2))).into(),
    ];
    files.extend(images.map(|image| encode(image, ImageFormat::Png)));
    let names = [
        "group4.tif",
        "palette.tif",
        "palette.gif",
        "palette.png",
        "exif-rotated.jpg",
        "lossy.webp",
        "plain.pbm",
        "one-bit.bmp",
        "two-pages.tif",
        "low-bit-first.tif",
    ];
    files.extend(names.map(|name| fixture(&format!("images/{name}"))));
    for (index, file) in files.iter().enumerate() {
        assert_eq!(only("named-wrongly.TXT", file, "{}").points(), clean.points(), "file {index}");
    }
    assert!(read("a.tif", fixture("images/two-pages.tif"), "{}")[0].warnings[0].contains("several pages"));
}

#[test]
fn objects_may_touch_the_border() {
    let band = only("a.png", png(|_, y| 255 * u8::from((10..20).contains(&y))), "{}");
    assert_eq!(band.figure.bounds(), Bounds::of(&points(&[[0.0, 10.0], [55.0, 19.0]])));
    let half = png(|x, _| 255 * u8::from(x < 27));
    assert!(read("a.png", &half, "{}")[0].warnings[0].contains("polarity"));
    assert_eq!(only("a.png", &half, "{'polarity': 'dark'}").figure.bounds().min.x, 27.0);
}

#[test]
fn keys_pick_objects_holes_and_levels() {
    let ring_and_block = png(|x, y| {
        if x > 40 && x < 52 && y > 5 && y < 20 {
            255
        } else {
            255 * u8::from(in_ell(x, y) && !((12..18).contains(&x) && (12..18).contains(&y)))
        }
    });
    let ids = |keys: &str| read("a.png", &ring_and_block, keys).into_iter().map(|record| record.id).collect::<Vec<_>>();
    assert!(read("a.png", &ring_and_block, "{}")[0].warnings[0].contains("second large object"));
    assert_eq!(ids("{'objects': 'all', 'holes': true}"), ["1", "2", "2-hole-1"]);
    assert_eq!(ids("{'objects': 'all', 'min_area': 200}"), [""]);
    let labels = png(|x, y| u8::from(in_ell(x, y)) * (1 + u8::from(x >= 24)));
    assert_eq!(read("a.png", &labels, "{'objects': 'all'}").len(), 2);
    assert_eq!(only("a.png", &labels, "{'threshold': 1}").figure.bounds().min.x, 24.0);
    let with_thread = png(|x, y| 255 * u8::from(in_ell(x, y) || (y == 10 && x > 20 && x < 50)));
    assert_eq!(only("a.png", &with_thread, "{'clean': 1}").area(), Some(513.5));
    let channels =
        RgbImage::from_fn(56, 40, |x, y| Rgb([255 * u8::from(in_ell(x, y)), 0, 255 * u8::from(x > 45 && y < 9)]));
    assert_eq!(only("a.png", encode(channels, ImageFormat::Png), "{'channel': 'blue'}").area(), Some(72.0));
}

#[test]
fn no_label_is_lost() {
    let spread_labels = png(|x, y| u8::from(in_ell(x, y)) * [1, 1, 40, 60][x as usize / 14]);
    assert_eq!(read("a.png", spread_labels, "{'objects': 'all'}").len(), 3);
    let cell = |x: u32, y: u32| Luma([if x < 4 || y < 4 { 0 } else { (1 + (x - 4) / 6 + (y - 4) / 6 * 20) as u16 }]);
    assert_eq!(
        read("a.png", encode(ImageBuffer::from_fn(124, 124, cell), ImageFormat::Png), "{'objects': 'all'}").len(),
        400
    );
    let hot = ImageBuffer::from_fn(56, 40, |x, y| {
        Luma([if (x, y) == (50, 3) { u16::MAX } else { 50 + 200 * u16::from(in_ell(x, y)) }])
    });
    assert_eq!(only("a.png", encode(hot, ImageFormat::Png), "{}").area(), Some(513.5));
}

#[test]
fn doubtful_readings_come_with_a_warning() {
    let framed = png(|x, y| 255 * u8::from(!in_ell(x, y) && (1..55).contains(&x) && (1..39).contains(&y)));
    let on_page = png(|x, y| {
        if x == 0 || y == 0 || x == 55 || y == 39 {
            0
        } else if in_ell(x, y) {
            150
        } else {
            245 + (x * y % 9) as u8
        }
    });
    for (name, bytes, word) in [
        ("a.png", framed, "frame"),
        ("a.png", on_page, "page"),
        ("a.csv", "0,1\n50,50\n60,50\n60,60\n50,60".into(), "pandas"),
    ] {
        assert!(read(name, bytes, "{}")[0].warnings[0].contains(word));
    }
    assert_eq!(read("a.csv", "id,x,y\n#1,0,0\n#1,1,0\n#1,0,1\n# a note\nb,5,5\nb,6,5\nb,5,6", "{}").len(), 2);
    assert!(refusal("a.csv", "x,y\n0,0\n#N/A,5\n1,0\n0,1").contains("line 3"));
}

#[test]
fn bad_images_are_refused_for_their_cause() {
    assert!(refusal("a.png", png(|_, _| 7)).starts_with("blank"));
    assert!(refusal("a.png", png(|x, y| 255 * u8::from(y == 9 && x > 9))).starts_with("degenerate"));
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Pnm] {
        let whole = encode(ell(255, 0), format);
        assert!(refusal("a.png", &whole[..whole.len() * 4 / 5]).starts_with("unreadable"), "{format:?}");
    }
    assert!(refusal("a.pgm", "P5 60000 60000 255 ").contains("3600000000 pixels"));
}

#[test]
fn every_dialect_of_a_table_gives_one_contour() {
    let texts = [
        "x,y\n1.5,-2\n1200,0.25\n7,9\n",
        "1.5 -2\r  1.2e3   2.5E-1\r7\t9\r1.5 -2",
        "\u{feff}sep=;\r\nY;X\r\n-2;1,5\r\n;\r\n0,25;1.200,00\r\n9;7\r\n9;7\r\n",
        "1,5 −2\n1200 0,25\n7 9",
        "A leaf, traced in 2024\n\n# it's 5\" wide\n\"\",\"X (px)\",\"Y (px)\",\"z\"\n\"1\",1.5,-2,0\n\"2\",\"1,200.0\",0.25,0\n\"3\",7,9,0",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 1200 0.25\n\"3\" 7 9",
        ",0,1\n0,1.5,-2\n1,1200,0.25\n2,7,9",
        "# y x\n-2 1.5\n0.25 1200\n9 7",
        "id\tx\ty\n1\t1.5\t-2\n2\t1200\t0.25\n3\t7\t9",
        "1.5, -2,\n1200, 0.25,\n7, 9,",
        "YM,XM\n-2,1.5\n0.25,1200\n9,7",
        "Northing,Easting\n-2,1.5\n0.25,1200\n9,7",
        "Y (mm) X (mm)\n-2 1.5\n0.25 1200\n9 7",
        "Leaf 12 scanned at 300 dpi\n1.5 -2\n1200 0.25\n7 9",
        "name, x, y\noak 1, 1.5, -2\noak 1, 1200, 0.25\noak 1, 7, 9",
    ];
    for text in texts {
        assert_eq!(only("a.csv", text, "{}").points(), points(&TRIANGLE));
    }
    let wide: Vec<u8> = texts[0].encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [wide.clone(), [&[0xFF, 0xFE], &wide[..]].concat(), [b"\xe9rable\n", texts[0].as_bytes()].concat()] {
        assert_eq!(only("a.txt", bytes, "{}").points(), points(&TRIANGLE));
    }
}

#[test]
fn a_table_holds_many_shapes_and_one_can_fail_alone() {
    let records = read(
        "a.csv",
        b"shape,x,y\nli\x9c\xe6,0,0\nli\x9c\xe6,1,0\nli\x9c\xe6,0,1\nb,0,0\nb,NaN,0\nb,0,1",
        "{'encoding': 'windows-1250'}",
    );
    assert_eq!((records[0].id.as_str(), records[0].contour.is_ok()), ("liść", true));
    assert!(records[1].contour.as_ref().unwrap_err().message.starts_with("line 6"));
}

#[test]
fn an_unclear_table_names_the_key_that_settles_it() {
    let cases = [
        ("1,234\t2,345\n3,456\t1,111\n5,000\t7,250", "decimal"),
        ("5,1,2\n3,4,9\n8,1,1", "x_column"),
        ("site,x,y\nA,0,0\nA,1,0\nA,0,1\nB,5,5\nB,6,5\nB,5,6", "id_column"),
        ("x,y\n1,5,2,5\n3,5,4,5\n1,0,9,0", "semicolons"),
        ("x,y\n1,oops\n2,3\n4,1\n0,0", "line 2"),
        ("1,\n2,3\n4,1\n0,0", "line 1"),
        ("x,y\n1,2\n\n2,inf\n4,1", "line 4"),
        ("x,y\n1,2\n2,3\n4,1\n5", "line 5"),
        ("x;y\n0;0\n1.200;10\n900;1.400", "decimal"),
        ("tree,id,x,y\nA,1,0,0\nA,2,1,0\nA,3,0,1\nB,1,5,5\nB,2,6,5\nB,3,5,6", "id_column = \"tree\""),
    ];
    for (text, cause) in cases {
        assert!(refusal("a.csv", text).contains(cause), "{text}: {}", refusal("a.csv", text));
    }
    assert_eq!(only("a.csv", cases[0].0, "{'decimal': ','}").points()[0], Point::new(1.234, 2.345));
    assert_eq!(only("a.csv", cases[1].0, "{'x_column': '3', 'y_column': '1'}").points()[0], Point::new(2.0, 5.0));
}

#[test]
fn numbers_that_restart_in_each_group_need_both_columns() {
    let leaf = |name: &str| format!("{name},0,0\n,,1,0\n,,0,1\n");
    let text = format!("species,leaf,x,y\n{}", ["oak,1", ",2", "elm,1", ",2"].map(leaf).concat());
    assert!(refusal("a.csv", &text).contains("id_column = \"species,leaf\""));
    let ids = read("a.csv", &text, "{'id_column': 'species, leaf'}").into_iter().map(|record| record.id);
    assert_eq!(ids.collect::<Vec<_>>(), ["oak-1", "oak-2", "elm-1", "elm-2"]);
}

const TPS: &str = "LM=1\n-1 -1\nOUTLINES=1\nPOINTS=3\n-2 0\n4,5 0\n0 6\nID=a=b ü\nSCALE=0.5\nlm=0\nCURVES=1\nPOINTS=2\n0 0\n1 1\nIMAGE=b.jpg\nSCALE=\nLM=1\n3 3\nLM=0\nOUTLINES=1\nPOINTS=4\n0 0\n";

#[test]
fn tps_specimens_are_scaled_and_named() {
    let records = read("a.TPS", TPS, "{}");
    assert_eq!(records.iter().map(|record| record.id.as_str()).collect::<Vec<_>>(), ["a=b ü", "b", "3", "4"]);
    let contours: Vec<_> = records.into_iter().map(|record| record.contour).collect();
    assert_eq!(contours[0].as_ref().unwrap().points(), points(&[[-1.0, 0.0], [2.25, 0.0], [0.0, 3.0]]));
    assert!(!contours[1].as_ref().unwrap().is_closed());
    assert_eq!(contours[2].as_ref().unwrap_err().status(), "no-outline");
    assert!(contours[3].as_ref().unwrap_err().message.contains("line 21: 4 points"));
}

fn roi(kind: u8) -> Vec<u8> {
    let mut bytes = [b"Iout\0\xe4", &[kind, 0, 0, 10, 0, 20, 0, 30, 0, 60][..]].concat();
    bytes.resize(64, 0);
    bytes
}

#[test]
fn imagej_selections() {
    assert_eq!(
        only("a.roi", fixture("roi/sub-pixel.roi"), "{}").points(),
        points(&[[1.5, 2.25], [20.5, 3.0], [10.0, 15.75]])
    );
    assert_eq!(
        only("a.roi", fixture("roi/negative.roi"), "{}").points(),
        points(&[[-10.0, 2.0], [20.0, 3.0], [10.0, 15.0]])
    );
    assert_eq!(only("a.roi", roi(1), "{}").area(), Some(800.0));
    assert!((only("a.roi", roi(2), "{}").area().unwrap() / (200.0 * std::f64::consts::PI) - 1.0).abs() < 1e-4);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, kind) in [("box.roi", 1), ("__MACOSX/._box.roi", 1), ("line.ROI", 3)] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&roi(kind)).unwrap();
    }
    let records = read("a.zip", archive.finish().unwrap().into_inner(), "{}");
    let seen: Vec<_> = records
        .iter()
        .map(|record| (record.id.as_str(), record.contour.as_ref().map_or_else(|error| error.status(), |_| "ok")))
        .collect();
    assert_eq!(seen, [("box", "ok"), ("line", "no-outline")]);
}

const SVG: &str = r##"<svg xmlns="http://www.w3.org/2000/svg"><defs><path id="t" d="m0 0 h4 v3z"/></defs><image href="other.png"/>
<g transform="translate(10000000.25 0) scale(2)"><use href="#t" x="1"/></g><circle id="disc" r="5"/><style>/* a, b */.off{display:none}</style><rect class="off" width="9" height="9"/>
<path id="half" d="M-5 0A5 5 0 0 1 5 0Z M-1 -1 l2 0 -1 -1z"/><path id="wave" fill="none" d="M0 0Q1 2 2 0T4 0"/></svg>"##;

#[test]
fn svg_shapes_keep_their_coordinates() {
    let contours: Vec<Contour> = read("a.svg", SVG, "{}").into_iter().map(|record| record.contour.unwrap()).collect();
    assert_eq!(contours[0].points(), points(&[[10_000_002.25, 0.0], [10_000_010.25, 0.0], [10_000_010.25, 6.0]]));
    assert!((contours[1].area().unwrap() - 78.54).abs() < 0.01 && (contours[2].area().unwrap() - 39.27).abs() < 0.01);
    assert_same_points(&[contours[3].figure.bounds().min], &[Point::new(0.0, -1.0)], 1e-3);
    assert_eq!((contours.len(), contours[3].is_closed(), read("a.svg", SVG, "{'holes': true}").len()), (4, false, 5));
    assert!(refusal("a.svg", format!("<svg>{}", "<g>".repeat(100_000))).contains("nesting"));
    assert!(refusal("a.svg", "<svg><g id='a'><use href='#a'/></g></svg>").contains("nesting"));
    assert!(refusal("a.svg", "<svg><use href='other.svg#a'/></svg>").contains("not in this file"));
    assert!(refusal("a.svg", "<svg><path d='M0 0 L1 1 L2 oops'/></svg>").contains("path data"));
}

const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "lake"}, "geometry":
{"type": "MultiPolygon", "coordinates": [[[[0,0,5],[9,0,5],[0,9,5],[0,0,5]], [[1,1],[2,1],[1,2],[1,1]]], [[[20,0],[29,0],[20,9],[20,0]]]]}},
{"type": "Feature", "id": 7, "geometry": {"type": "Point", "coordinates": [1, 2]}}]}"#;

#[test]
fn geojson_polygons() {
    let records = read("a.geojson", GEOJSON, "{'holes': true}");
    let seen: Vec<_> = records
        .iter()
        .map(|record| (record.id.as_str(), record.contour.as_ref().ok().and_then(Contour::area)))
        .collect();
    assert_eq!(seen, [("lake-1", Some(40.5)), ("lake-1-hole-1", Some(0.5)), ("lake-2", Some(40.5)), ("7", None)]);
    assert!(refusal("a.json", "[".repeat(100_000)).contains("recursion"));
}

#[test]
fn folders_are_read_in_natural_order() {
    let dir = tempfile::Builder::new().prefix("set [1]").tempdir().unwrap();
    for name in [
        "b/leaf 10.csv",
        "b/leaf 2.CSV",
        "b/leaf 2.png",
        "e\u{301}rable.txt",
        ".hidden.csv",
        "Thumbs.db",
        "README.txt",
        "__MACOSX/a.csv",
        "notes.docx",
    ] {
        std::fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(dir.path().join(name), "").unwrap();
    }
    let names = |pattern: &str| {
        find_sources(dir.path(), &[pattern.to_owned()])
            .map(|(sources, _)| sources.into_iter().map(|s| format!("{}|{}", s.class, s.name)).collect::<Vec<_>>())
    };
    assert_eq!(names(".").unwrap(), ["b|b/leaf 2.CSV", "b|b/leaf 2.png", "b|b/leaf 10", "|érable"]);
    assert_eq!(names("*/*.csv").unwrap(), ["b|b/leaf 2", "b|b/leaf 10"]);
    assert!(names("*.gif").unwrap_err().message.contains("set [1]"));
}

/// Each parser's sample, to be damaged.
fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [
        ("a.csv", "title\nid;X;Y\na;1,5;2\na;3;4e1\na;9;1\n\"b\";0;0\nb;1;1\nb;2;0\n"),
        ("a.tps", TPS),
        ("a.svg", SVG),
        ("a.json", GEOJSON),
        ("a.json", include_str!("../../experiments/papers/models/fractal-curve.json")),
        ("a.ch", include_str!("../../experiments/papers/models/listing-2.ch")),
    ];
    let binary =
        [("a.roi", "roi/sub-pixel.roi"), ("a.tif", "images/palette.tif")].map(|(name, file)| (name, fixture(file)));
    texts.into_iter().map(|(name, text)| (name, text.into())).chain(binary).collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn damage_never_faults_a_reader(sample in 0..8usize, edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4, prop_oneof![any::<u8>(), 32..64u8]), 1..5)) {
        let (name, mut bytes) = samples().swap_remove(sample);
        for (at, edit, byte) in edits {
            match (edit, at.index(bytes.len())) {
                (0, at) => bytes.truncate(at + 1),
                (1, at) => bytes.insert(at, byte),
                (_, at) => bytes[at] = byte,
            }
        }
        for record in read(name, &bytes, "{'holes': true}") {
            match record.contour {
                Ok(contour) => prop_assert!(contour.perimeter().is_finite() && contour.perimeter() > 0.0),
                Err(error) => prop_assert_ne!(error.status(), "fault", "{}", error),
            }
        }
    }

    #[test]
    fn written_numbers_are_read_back(pairs in prop::collection::vec((-1e7..1e7f64, -1e-3..1e-3f64), 3..9), dialect in 0..5usize, header: bool, swapped: bool) {
        let (gap, mark) = [(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", ".")][dialect];
        let row = |x: String, y: String| if swapped && header { [y, x] } else { [x, y] }.join(gap) + "\n";
        let rows = pairs.iter().map(|(x, y)| row(x.to_string().replace('.', mark), format!("{y:e}").replace('.', mark)));
        let text: String = header.then(|| row("X".into(), "y".into())).into_iter().chain(rows).collect();
        let expected: Vec<Point> = pairs.iter().map(|&(x, y)| Point::new(x, y)).collect();
        prop_assert_eq!(only("a.txt", text, "{}").figure.points, expected);
    }
}
