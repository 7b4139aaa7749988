use proptest::prelude::*;

use super::channel::BitChannel;
use super::range::RangeReader;
use super::weights::ContextTable;
use super::*;
use crate::testing::{blob, pixel_blob, seeded};
use crate::{Contour, Model, Point, Registry, Segment, Settings, Shape};

const KINDS: [&str; 6] = [
    "polygon",
    "bezier",
    "chaikin",
    "fractal-interpolation",
    "reverse-chaikin",
    "fourier",
];

fn shape_of(points: Vec<Point>, closed: bool) -> Shape {
    Shape::new(&Contour::new(points, closed).unwrap())
}

fn leaf() -> Shape {
    shape_of(pixel_blob(40.0, &[5.0, 3.0, 0.0, 2.0]), true)
}

fn coded(tolerance: f64) -> Settings {
    Settings::new()
        .with("tolerance", tolerance)
        .with("coded", true)
}

fn fit(kind: &str, shape: &Shape, settings: &Settings) -> Model {
    Registry::new().fit(kind, shape, settings).unwrap()
}

/// The model's error, once it has been through its file.
fn error_from_file(shape: &Shape, model: &Model) -> f64 {
    let file = model.to_bytes().unwrap();
    assert_eq!(model.bits(), Some(8 * (file.len() - 8)));
    let read = Model::from_bytes(&file).unwrap();
    assert_eq!(read.limit().segments, model.limit().segments);
    shape.distance_to(&read)
}

fn with_checksum(stream: Vec<u8>) -> Vec<u8> {
    Model::polygon(&blob(3, 1.0, &[]), true)
        .unwrap()
        .with_stream(stream)
        .to_bytes()
        .unwrap()
}

#[test]
fn every_decoded_curve_meets_its_tolerance_in_any_unit() {
    for (scale, shift) in [(1.0, 0.0), (3.7e-6, -0.01), (911.0, 4e9)] {
        let points = blob(90, 30.0, &[4.0, 0.0, 2.0]);
        let shape = shape_of(
            points
                .iter()
                .map(|&point| point * scale + Point::new(shift, -shift))
                .collect(),
            true,
        );
        for kind in KINDS {
            let error = error_from_file(&shape, &fit(kind, &shape, &coded(0.7 * scale)));
            assert!(error <= 0.70001 * scale, "{kind} at {scale}: {error}");
        }
    }
}

#[test]
fn the_search_for_bits_beats_rounding_on_open_and_closed_curves() {
    let open = shape_of(leaf().points()[..150].to_vec(), false);
    for (shape, kind) in [&leaf(), &open]
        .into_iter()
        .flat_map(|shape| KINDS[..4].iter().map(move |kind| (shape, kind)))
    {
        let searched = fit(kind, shape, &coded(1.0).with("segmentation", "optimal"));
        assert!(error_from_file(shape, &searched) <= 1.00001, "{kind}");
        assert!(
            searched.bits().unwrap() + usize::from(*kind != "chaikin")
                <= fit(kind, shape, &coded(1.0)).bits().unwrap(),
            "{kind}"
        );
    }
}

#[test]
fn other_settings_keep_their_kinds_of_segments() {
    let shape = leaf();
    let cubic = fit(
        "bezier",
        &shape,
        &coded(1.0).with("degree", 5).with("u", 0.3),
    );
    let read = Model::from_bytes(&cubic.to_bytes().unwrap()).unwrap();
    assert_eq!(read.limit().splits(), [0.3]);
    assert!(
        read.limit()
            .segments
            .iter()
            .any(|segment| segment.points().len() == 6)
    );
    let fractal = fit(
        "fractal-interpolation",
        &shape,
        &coded(1.0).with("segment_points", 5).with("per_map", true),
    );
    assert!(error_from_file(&shape, &fractal) <= 1.00001);
    assert!(
        fractal
            .limit()
            .segments
            .iter()
            .all(|segment| segment.fractal_maps().len() == 4)
    );
}

#[test]
fn a_budget_keeps_its_segments_and_nearly_its_error() {
    let (shape, settings) = (leaf(), Settings::new().with("budget", 12));
    for kind in KINDS {
        let [plain, model] =
            [false, true].map(|coded| fit(kind, &shape, &settings.clone().with("coded", coded)));
        assert_eq!(model.segment_count(), 12, "{kind}");
        assert!(
            error_from_file(&shape, &model) <= 1.0501 * shape.distance_to(&plain),
            "{kind}"
        );
    }
}

#[test]
fn more_bits_give_less_error() {
    let shape = leaf();
    for kind in KINDS {
        let errors = [200, 400].map(|most| {
            let model = fit(kind, &shape, &Settings::new().with("max_bits", most));
            assert!(model.bits().unwrap() <= most as usize, "{kind}");
            error_from_file(&shape, &model)
        });
        assert!(errors[1] < errors[0], "{kind}: {errors:?}");
    }
}

#[test]
fn max_bits_is_as_near_as_a_budget_with_as_many_bits() {
    let elm = Contour::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/datasets/leaves/elm.png"
    ));
    let shape = Shape::new(&elm.unwrap()[0]);
    for kind in KINDS {
        let rival = fit(
            kind,
            &shape,
            &Settings::new().with("budget", 16).with("coded", true),
        );
        let most = rival.bits().unwrap() as f64;
        let model = fit(kind, &shape, &Settings::new().with("max_bits", most));
        let [found, known] = [model, rival].map(|model| shape.distance_to(&model));
        assert!(found <= known, "{kind}: {found} against {known}");
    }
}

#[test]
fn a_grid_of_pairs_is_no_longer_than_its_parabola_alone() {
    let grid = coded(1.0).with("segmentation", "optimal");
    let one_pair = grid.clone().with("dx", 0.25).with("dy", 0.25);
    for waves in [
        [5.0, 3.0, 0.0, 2.0],
        [0.0, 9.0, 4.0, 0.0],
        [12.0, 0.0, 6.0, 5.0],
    ] {
        let shape = shape_of(pixel_blob(80.0, &waves), true);
        let bits = |settings| {
            fit("fractal-interpolation", &shape, settings)
                .bits()
                .unwrap()
        };
        assert!(bits(&grid) <= bits(&one_pair), "{waves:?}");
    }
}

#[test]
fn too_few_bits_fail_with_the_least_that_was_found() {
    let error = Registry::new()
        .fit("polygon", &leaf(), &Settings::new().with("max_bits", 16))
        .unwrap_err();
    assert_eq!(error.status(), "cost-not-met");
}

#[test]
fn the_error_never_rises_as_bytes_arrive() {
    let shape = leaf();
    for kind in KINDS {
        let file = fit(kind, &shape, &coded(1.0).with("progressive", true))
            .to_bytes()
            .unwrap();
        let prefixes =
            (0..=file.len()).map(|length| Model::from_partial_bytes(&file[..length]).ok());
        let errors: Vec<f64> = prefixes
            .skip_while(Option::is_none)
            .map(|model| shape.distance_to(&model.unwrap()))
            .collect();
        assert!(
            file.len() - errors.len() < 8 + 20,
            "{kind} shows nothing for {} bytes",
            file.len() - errors.len()
        );
        assert!(
            errors.is_sorted_by(|a, b| *b <= a + 1e-3),
            "{kind}: {errors:?}"
        );
        assert!(
            errors[0] > 3.0 && errors[errors.len() - 1] <= 1.00001,
            "{kind}: {errors:?}"
        );
    }
}

#[test]
fn a_chain_code_gives_every_pixel_back() {
    let pixels = leaf().points().to_vec();
    for (scale, shift, closed) in [(1.0, 0.0, true), (0.25, -30.125, false)] {
        let shape = shape_of(
            pixels
                .iter()
                .map(|&pixel| pixel * scale + Point::new(shift, 0.0))
                .collect(),
            closed,
        );
        let model = Model::from_bytes(
            &fit("chain-code", &shape, &Settings::new())
                .to_bytes()
                .unwrap(),
        )
        .unwrap();
        assert_eq!(
            model.limit().segments,
            Model::polygon(shape.points(), closed)
                .unwrap()
                .limit()
                .segments
        );
        assert!(model.bits().unwrap() < 2 * pixels.len());
    }
}

#[test]
fn a_chain_code_refuses_other_outlines() {
    let error = Registry::new()
        .fit(
            "chain-code",
            &shape_of(blob(50, 9.0, &[]), true),
            &Settings::new(),
        )
        .unwrap_err();
    assert_eq!(error.status(), "needs-pixels");
}

#[test]
fn a_cut_damaged_or_newer_file_is_refused() {
    let file = fit("polygon", &leaf(), &coded(1.0)).to_bytes().unwrap();
    let message = |bytes: &[u8]| Model::from_bytes(bytes).unwrap_err().to_string();
    for position in 0..file.len() {
        let mut damaged = file.clone();
        damaged[position] ^= 0x10;
        assert!(
            Model::from_bytes(&damaged).is_err()
                && Model::from_partial_bytes(&file[..position]).is_err()
        );
    }
    assert!(message(&file[..file.len() - 1]).contains("damaged or cut short"));
    assert!(message(&[b"FTR\x04", &file[4..]].concat()).contains("from a newer fractour"));
    assert!(message(b"x,y\n1,2\n3,4\n").contains("no fractour bit stream"));
}

fn segments() -> impl Strategy<Value = Vec<Segment>> {
    let point = || (-900.0..900.0, -900.0..900.0).prop_map(|(x, y)| Point::new(x, y));
    let inner = prop::collection::vec(point(), 0..4);
    prop::collection::vec((point(), inner, prop::option::of(-0.4..0.4)), 1..12).prop_map(|parts| {
        let mut at = Point::ZERO;
        let segment = |(end, inner, d): (Point, Vec<Point>, Option<f64>)| {
            let points = [vec![std::mem::replace(&mut at, end)], inner, vec![end]].concat();
            match d.filter(|_| points.len() > 2) {
                Some(d) => Segment::fractal(points, d, 0.15),
                None => Segment::bezier(points),
            }
        };
        parts.into_iter().map(segment).collect()
    })
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn any_segments_read_back_as_they_were_written(segments in segments(), step in prop::sample::select(vec![0.01, 1.5, 700.0]), progressive: bool) {
        let (model, shape) = (Model::new(segments, 0).unwrap(), shape_of(blob(9, 500.0, &[]), true));
        let code = Code { step, progressive, searched: false, y_up: true, body: quantise(&model, step, progressive).unwrap() };
        // `encode` fails unless it reads the same code back.
        let read = code.encode(TrainedWeights::built_in(), shape.index()).unwrap();
        prop_assert_eq!(read.segment_count(), model.segment_count());
        for (read, given) in read.limit().segments.iter().zip(&model.limit().segments) {
            prop_assert!(read.ends()[1].distance(given.ends()[1]) <= 0.71 * step);
        }
    }

    #[test]
    fn any_numbers_read_back(numbers in prop::collection::vec((0u64..1 << 40, 0u32..41, any::<f64>()), 0..20)) {
        let code = |channel: &mut BitChannel<'_>, hide: bool| -> Vec<(u64, i64, u64, f64)> {
            channel.open(ContextTable::Lines);
            let one = |&(value, shift, real): &(u64, u32, f64)| {
                let (most, value, real) = (value >> (shift / 2), if hide { 0 } else { value >> shift }, if hide { 0.0 } else { real });
                let topic = channel::Topic::Ring;
                (channel.count(topic, &[3], most, value), channel.signed(topic, &[], most, -(value as i64)), channel.golomb(2, value), channel.real(real))
            };
            numbers.iter().map(one).collect()
        };
        let mut writer = BitChannel::writing(TrainedWeights::built_in());
        let written = code(&mut writer, false);
        prop_assert!(written.iter().zip(&numbers).all(|(written, given)| written.0 == given.0 >> given.1 && written.3 == given.2));
        let bytes = writer.into_bytes();
        prop_assert_eq!(code(&mut BitChannel::reading(RangeReader::of_whole(&bytes), TrainedWeights::built_in()), true), written);
    }

    #[test]
    fn any_bytes_give_a_model_or_an_error(stream in prop::collection::vec(any::<u8>(), 0..40)) {
        let file = with_checksum(stream);
        for read in [Model::from_bytes(&file), Model::from_partial_bytes(&file[..file.len() - 1])] {
            prop_assert!(read.map_or_else(|error| error.status() != "fault", |model| model.segment_count() > 0));
        }
    }
}
