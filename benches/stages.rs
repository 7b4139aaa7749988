//! Each stage on real contours of three sizes, in contour points a second.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fractour::{
    Algorithm, Contour, Figure, Metric, Model, Point, Registry, Render, Settings, Shape, hausdorff,
    measure,
};
use geo::HausdorffDistance;
use image::imageops::{self, FilterType};

/// The maple leaf is enlarged this many times, for about 2,000, 6,000 and 20,000 contour points.
const ENLARGEMENTS: [u32; 3] = [1, 3, 10];

struct Case {
    file: tempfile::NamedTempFile,
    contour: Contour,
}

fn cases() -> Vec<Case> {
    let leaf = image::load_from_memory(include_bytes!("../datasets/leaves/maple.png"))
        .expect("a bundled mask")
        .into_luma8();
    let case = |factor: u32| {
        let file = tempfile::Builder::new()
            .suffix(".png")
            .tempfile()
            .expect("a temporary file");
        imageops::resize(
            &leaf,
            leaf.width() * factor,
            leaf.height() * factor,
            FilterType::Triangle,
        )
        .save(&file)
        .expect("a saved mask");
        Case {
            contour: Contour::read(&file).expect("a contour").remove(0),
            file,
        }
    };
    ENLARGEMENTS.map(case).into()
}

/// Times the work that `prepare` returns for each case.
fn each<'a, W: FnMut() -> T, T>(
    criterion: &mut Criterion,
    cases: &'a [Case],
    name: &str,
    prepare: impl Fn(&'a Case) -> W,
) {
    let (stage, variant) = name.split_once('/').unwrap_or((name, "default"));
    let mut group = criterion.benchmark_group(stage);
    for case in cases {
        let points = case.contour.points().len();
        group
            .sample_size(10)
            .throughput(Throughput::Elements(points as u64));
        group.bench_function(BenchmarkId::new(variant, points), |bencher| {
            bencher.iter(prepare(case))
        });
    }
}

fn fit(kind: &str, shape: &Shape, settings: &Settings) -> Model {
    Registry::new().fit(kind, shape, settings).expect("a fit")
}

fn stages(criterion: &mut Criterion) {
    let cases = cases();
    let (within, budget) = (
        Settings::new().with("tolerance", 2),
        Settings::new().with("budget", 35),
    );
    let optimal = within.clone().with("segmentation", "optimal");
    each(criterion, &cases, "trace", |case| {
        || Contour::read(&case.file)
    });
    each(criterion, &cases, "ipan99", |case| {
        || Shape::new(&case.contour).corners()
    });
    let kinds = [
        "bezier",
        "chaikin",
        "fractal-interpolation",
        "reverse-chaikin",
        "polygon",
    ];
    let plain = kinds.map(|kind| (format!("fit/{kind}"), kind, within.clone()));
    let further = [
        ("fit/fourier", "fourier", budget.clone()),
        ("fit/polygon-optimal", "polygon", optimal.clone()),
        ("fit/bezier-optimal", "bezier", optimal.clone()),
        ("fit/bezier-free", "bezier", optimal.with("knots", "free")),
        ("dxdy/search", "fractal-interpolation", budget.clone()),
        (
            "dxdy/one-pair",
            "fractal-interpolation",
            budget.with("dx", 0.25).with("dy", 0.25),
        ),
    ];
    for (name, kind, settings) in plain
        .into_iter()
        .chain(further.map(|(name, kind, settings)| (name.to_owned(), kind, settings)))
    {
        each(criterion, &cases, &name, |case| {
            let (shape, settings) = (Shape::new(&case.contour), &settings);
            move || fit(kind, &shape, settings)
        });
    }

    let coded = within.clone().with("coded", true);
    for (name, kind, settings) in [
        ("bezier", "bezier", coded.clone()),
        (
            "progressive",
            "bezier",
            coded.clone().with("progressive", true),
        ),
        (
            "reverse-chaikin",
            "reverse-chaikin",
            coded.with("details", "needed"),
        ),
        ("chain-code", "chain-code", Settings::new()),
    ] {
        each(criterion, &cases, &format!("decode/{name}"), |case| {
            let file = fit(kind, &Shape::new(&case.contour), &settings)
                .to_bytes()
                .expect("a coded model");
            move || Model::from_bytes(&file)
        });
    }

    let model = |case: &Case| fit("bezier", &Shape::new(&case.contour), &within);
    for (name, algorithm, count) in [
        ("deterministic", Algorithm::Deterministic, 6),
        ("chaos", Algorithm::Chaos, 64),
        ("subdivision", Algorithm::Subdivision, 6),
    ] {
        each(criterion, &cases, &format!("render/{name}"), |case| {
            let model = model(case);
            move || model.render(&Render::new(algorithm, count))
        });
    }
    each(criterion, &cases, "distance/fit_hausdorff", |case| {
        let (shape, model) = (Shape::new(&case.contour), model(case));
        move || shape.distance_to(&model)
    });
    let rendering = |case: &Case| {
        model(case)
            .render(&Render::new(Algorithm::Deterministic, 4))
            .expect("a rendering")
    };
    for metric in [
        Metric::Hausdorff,
        Metric::HausdorffPoints,
        Metric::MeanDistance,
        Metric::Hd95,
        Metric::RmsDistance,
        Metric::AreaOverlap,
    ] {
        each(
            criterion,
            &cases,
            &format!("distance/{}", metric.name()),
            |case| {
                let rendering = rendering(case);
                move || measure(case.contour.figure(), &rendering, &[metric])
            },
        );
    }
    each(criterion, &cases, "distance/geo-vertices", |case| {
        let line = |points: &[Point]| {
            points
                .iter()
                .map(|point| (point.x, point.y))
                .collect::<geo::LineString>()
        };
        let (a, b) = (line(case.contour.points()), line(rendering(case).points()));
        move || a.hausdorff_distance(&b)
    });
}

/// Two wavy contours of 10,000 points, as `benches/ratios.py` gives to scipy's k-d tree.
fn ten_thousand_points(criterion: &mut Criterion) {
    let [a, b] = [(0.0, 7.0), (2.0, 31.0)].map(|(height, waves): (f64, f64)| {
        let point = |step: i32| {
            let angle = f64::from(step) * std::f64::consts::TAU / 10_000.0;
            Point::new(angle.cos(), angle.sin())
                * (1000.0 + 200.0 * (5.0 * angle).sin() + height * (waves * angle).sin())
        };
        Figure::polyline((0..10_000).map(point).collect(), true)
    });
    criterion.bench_function("ten-thousand-points", |bencher| {
        bencher.iter(|| hausdorff(black_box(&a), black_box(&b)))
    });
}

criterion_group!(benches, stages, ten_thousand_points);
criterion_main!(benches);
