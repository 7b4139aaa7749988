//! What a request promises: its time limit, its ties, its digits, and that rows do not depend on each other.

use std::sync::atomic::{AtomicUsize, Ordering};

use fractour::{Contour, Method, Model, Parameter, Point, Registry, Result, Settings, Shape};

use crate::workspace::{Workspace, number, project};

fn shape(points: &[[f64; 2]]) -> Shape {
    Shape::new(&Contour::new(points.iter().copied().map(Point::from).collect(), true).unwrap())
}

fn wavy(count: u32, shift: f64) -> Shape {
    let at = |step: u32| {
        let angle = std::f64::consts::TAU * f64::from(step) / f64::from(count);
        let radius = 100.0 + 20.0 * (5.0 * angle).sin();
        [shift + radius * angle.cos(), shift + radius * angle.sin()]
    };
    shape(&(0..count).map(at).collect::<Vec<_>>())
}

fn within(tolerance: f64) -> Settings {
    Settings::new().with("tolerance", tolerance)
}

#[test]
fn a_tie_in_cost_goes_to_the_least_error() {
    let triangle = shape(&[[0.0, 0.0], [100.0, 7.0], [31.0, 80.0]]);
    let optimal = within(1.0).with("segmentation", "optimal");
    for kind in ["polygon", "bezier"] {
        for settings in [optimal.clone(), within(1.0).with("best", true)] {
            let model = Registry::new().fit(kind, &triangle, &settings).unwrap();
            assert_eq!(model.numbers(), 6);
            assert!(triangle.distance_to(&model) < 1e-6, "{kind} {settings:?}");
        }
    }
}

#[test]
fn a_search_that_saves_a_vertex_leaves_no_error_to_spare() {
    // Douglas and Peucker start at the bump, which the four corners can do without.
    let square = shape(&[
        [0.0, 0.0],
        [50.0, -1.0],
        [100.0, 0.0],
        [100.0, 100.0],
        [0.0, 100.0],
    ]);
    let model = Registry::new()
        .fit(
            "polygon",
            &square,
            &within(9.0).with("segmentation", "optimal"),
        )
        .unwrap();
    assert_eq!(model.numbers(), 8);
    assert!(square.distance_to(&model) <= 1.0 + 1e-6);
}

/// Each of these would work for many seconds.
#[test]
fn a_timeout_stops_every_kind_of_work() {
    let budget = |budget: i32| Settings::new().with("budget", budget);
    for (kind, points, settings) in [
        ("chaikin", 40, budget(200_000)),
        ("polygon", 40, budget(1_000_000)),
        (
            "bezier",
            200_000,
            within(1.0).with("d_min", 5).with("d_max", 30),
        ),
        ("fourier", 200_000, budget(4096)),
        (
            "chaikin",
            4000,
            Settings::new().with("max_bits", 40_000).with("best", true),
        ),
    ] {
        let fitted = Registry::new().fit(kind, &wavy(points, 0.0), &settings.with("timeout", 0.05));
        assert_eq!(fitted.unwrap_err().status(), "timeout", "{kind}");
    }
}

/// Every fifth vertex, whatever is asked. It has a `coded` of its own, and its second fit is slow.
#[derive(Default)]
struct Fifths(AtomicUsize);

impl Method for Fifths {
    fn kind(&self) -> &str {
        "fifths"
    }

    fn parameters(&self) -> Vec<Parameter> {
        [
            Parameter::targets(),
            vec![Parameter::flag("coded", "Its own")],
        ]
        .concat()
    }

    fn fit(&self, shape: &Shape, _: &Settings) -> Result<Model> {
        if self.0.fetch_add(1, Ordering::Relaxed) == 1 {
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        Model::polygon(
            &shape
                .points()
                .iter()
                .copied()
                .step_by(5)
                .collect::<Vec<_>>(),
            true,
        )
    }
}

fn fifths(settings: &Settings) -> Result<Model> {
    Registry::new()
        .with(Fifths::default())
        .fit("fifths", &wavy(200, 0.0), settings)
}

#[test]
fn a_search_for_bits_that_runs_out_of_time_is_a_timeout() {
    let settings = Settings::new().with("max_bits", 4000).with("timeout", 0.05);
    assert_eq!(fifths(&settings).unwrap_err().status(), "timeout");
}

#[test]
fn a_key_of_a_methods_own_leaves_the_others_working() {
    assert_eq!(
        fifths(&within(9.0).with("coded", true)).unwrap().bits(),
        None
    );
    assert!(
        fifths(&within(9.0).with("progressive", true))
            .unwrap()
            .bits()
            .is_some()
    );
}

#[test]
fn a_caller_can_tell_a_missed_tolerance() {
    let model = fifths(&within(0.01)).unwrap();
    assert!(!wavy(200, 0.0).is_within(&model, 0.01));
    assert!(wavy(200, 0.0).is_within(&model, 9.0));
}

#[test]
fn far_coordinates_keep_a_tolerance_or_refuse_it() {
    let fit = |shift: f64| {
        Registry::new().fit("bezier", &wavy(40, shift), &within(0.5).with("best", true))
    };
    assert!(
        fit(1e15)
            .unwrap_err()
            .to_string()
            .contains("cannot hold a tolerance of 0.5")
    );
    assert!(wavy(40, 1e13).distance_to(&fit(1e13).unwrap()) <= 0.5);
}

#[test]
fn best_stands_for_the_widest_keys_that_are_not_given() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'shapes/guitar.png'\n[[method]]\nkind = 'polygon'\nbest = true\ntolerance = 2\n\
         [[method]]\nkind = 'polygon'\nbest = true\nknots = 'on-contour'\ntolerance = 2\n[output]\ndir = 'out'\nplates = false",
    );
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("out/results.csv");
    let keys = |row: usize| ["segmentation", "knots"].map(|key| rows[row][key].as_str());
    assert_eq!(
        [keys(0), keys(1)],
        [["optimal", "free"], ["optimal", "on-contour"]]
    );
    assert!(number(&rows[0], "numbers") < number(&rows[1], "numbers"));
}

fn pear() -> Shape {
    Shape::new(&Contour::read(project("datasets/leaves/pear.png")).unwrap()[0])
}

#[test]
fn shared_work_changes_no_fit() {
    let requests = [
        within(2.0),
        Settings::new().with("max_numbers", 60),
        within(1.0),
        Settings::new().with("max_numbers", 64),
    ];
    let shared = pear();
    for settings in requests {
        let [alone, after_others] = [&pear(), &shared]
            .map(|shape| Registry::new().fit("chaikin", shape, &settings).unwrap());
        assert_eq!(
            shared.distance_to(&alone),
            shared.distance_to(&after_others)
        );
    }
}

#[test]
fn a_looser_tolerance_never_gives_a_spline_more_points() {
    let pear = pear();
    let numbers = (8..=27).map(|tenths| {
        Registry::new()
            .fit("chaikin", &pear, &within(f64::from(tenths) / 10.0))
            .unwrap()
            .numbers()
    });
    let numbers: Vec<usize> = numbers.collect();
    assert!(
        numbers.is_sorted_by(|a, b| a >= b) && numbers[0] > numbers[19],
        "{numbers:?}"
    );
}

#[test]
fn a_splines_stream_is_no_longer_at_a_whole_pixel_than_just_below() {
    let bits = |tolerance: f64| {
        Registry::new()
            .fit(
                "chaikin",
                &pear(),
                &within(tolerance).with("best", true).with("coded", true),
            )
            .unwrap()
            .bits()
    };
    assert!(bits(1.0) <= bits(0.99));
}

#[test]
fn knots_inside_edges_settle_within_the_tolerance() {
    let apricot = Shape::new(&Contour::read(project("datasets/leaves/apricot.png")).unwrap()[0]);
    let model = Registry::new().fit(
        "polygon",
        &apricot,
        &within(1.0).with("segmentation", "optimal"),
    );
    assert!(apricot.is_within(&model.unwrap(), 1.0));
}
