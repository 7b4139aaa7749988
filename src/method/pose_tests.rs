//! Where a shape lies, and how it is turned, does not change its fit.

use super::Settings;
use super::testing::{PAPER_KINDS, fit, within};
use crate::contour::Contour;
use crate::fit::Shape;
use crate::geometry::Point;
use crate::testing::{blob, cases, pixel_blob, points};

fn changes_no_fit(change: fn(Point) -> Point) {
    let scribble = points(&[
        [3.7, 1.1],
        [41.3, 7.9],
        [55.1, 48.3],
        [29.9, 30.7],
        [8.3, 61.9],
    ]);
    for (outline, closed) in [
        (pixel_blob(24.0, &[5.0, 2.0, 3.0]), true),
        (scribble.clone(), true),
        (scribble, false),
    ] {
        let changed = outline.iter().map(|&point| change(point)).collect();
        let contours = [outline, changed].map(|points| Contour::new(points, closed).unwrap());
        for kind in PAPER_KINDS.into_iter().chain(["polygon", "fourier"]) {
            if !closed && ["reverse-chaikin", "fourier"].contains(&kind) {
                continue;
            }
            for settings in [within(1.0), Settings::new().with("budget", 9)] {
                let [one, other] = contours.each_ref().map(|contour| {
                    let model = fit(kind, contour, &settings);
                    [
                        model.numbers() as f64,
                        Shape::new(contour).distance_to(&model),
                    ]
                });
                assert!(
                    one[0] == other[0] && (one[1] - other[1]).abs() < 1e-5,
                    "{kind}: {one:?}, {other:?}"
                );
            }
        }
    }
}

cases! { changes_no_fit:
    a_mirror_image(|p| Point::new(-p.x, p.y)),
    a_quarter_turn(|p| Point::new(p.y, -p.x)),
    a_shift(|p| p + Point::new(1000.1, -377.3)),
}

#[test]
fn dx_stays_with_x_in_any_pose() {
    let tall = Contour::new(
        blob(90, 30.0, &[4.0])
            .iter()
            .map(|p| Point::new(p.x, 3.0 * p.y))
            .collect(),
        true,
    )
    .unwrap();
    let model = fit(
        "fractal-interpolation",
        &tall,
        &within(1.0).with("dx", 0.1).with("dy", 0.3),
    );
    assert_eq!(
        model.limit().segments[0].fractal_maps()[0].scale,
        Point::new(0.1, 0.3)
    );
}

#[test]
fn a_polygon_keeps_its_very_vertices() {
    let corners = points(&[[0.1, 0.7], [9.3, 0.2], [4.4, 8.1]]);
    let model = fit(
        "polygon",
        &Contour::new(corners.clone(), true).unwrap(),
        &within(0.01),
    );
    assert!(
        model
            .limit()
            .segments
            .iter()
            .all(|segment| corners.contains(&segment.points[0]))
    );
}
