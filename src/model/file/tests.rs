use super::listing::Listing;
use super::*;
use crate::geometry::Point;
use crate::model::testing::*;
use crate::model::{Filter, Fourier, Harmonic, Model, Multiresolution, Segment};
use crate::testing::blob;

#[test]
fn files_go_round() {
    let fourier = Fourier {
        centre: Point::new(1.0, 2.0),
        harmonics: vec![Harmonic {
            cosine: Point::new(3.0, 0.1),
            sine: Point::new(0.0, 2.0),
        }],
    };
    let mut files = vec![
        Listing::Bezier.read(LISTING_1).unwrap(),
        Listing::Chaikin.read(LISTING_2).unwrap(),
        json::read(FUNCTION).unwrap(),
        json::read(CURVE).unwrap(),
    ];
    assert_eq!(Listing::Bezier.write(&files[0].model).unwrap(), LISTING_1);
    assert_eq!(Listing::Chaikin.write(&files[1].model).unwrap(), LISTING_2);
    let others = [
        Model::of_fourier(fourier),
        Model::of_multiresolution(Multiresolution::decompose(
            blob(45, 9.0, &[1.0]),
            2,
            Filter::LeastSquares,
        )),
        model(Segment::bezier(blob(5, 9.0, &[1.0])))
            .with_splits(&[0.2, 0.7])
            .unwrap(),
    ];
    files.extend(others.map(|model| ModelFile {
        model,
        method: None,
        y_up: false,
    }));
    for file in files {
        let again = json::read(&json::write(&file)).unwrap();
        assert_eq!(
            (
                draw(&again.model, &deterministic(3)),
                again.model.numbers,
                again.y_up
            ),
            (
                draw(&file.model, &deterministic(3)),
                file.model.numbers,
                file.y_up
            )
        );
    }
    let as_chaikin = Listing::Chaikin
        .read(
            &Listing::Chaikin
                .write(&Listing::Bezier.read(LISTING_1).unwrap().model)
                .unwrap(),
        )
        .unwrap();
    assert_eq!(
        draw(&as_chaikin.model, &deterministic(3)),
        draw(
            &Listing::Bezier.read(LISTING_1).unwrap().model,
            &deterministic(3)
        )
    );
}

#[test]
fn the_svg_path_is_exact() {
    let file = Listing::Bezier.read(LISTING_1).unwrap();
    assert!(svg_path::write(&file).contains("d=\"M 0 10 Q 10 -10 20 10 L 10 20 L 0 10 Z\""));
}

#[test]
fn the_table_of_maps_is_exact() {
    let file = Listing::Bezier.read(LISTING_1).unwrap();
    assert_eq!(
        table::write(&file.model, false).lines().nth(4),
        Some("2,2,xy,0.5,0,0,0.5,5,10,0.5,")
    );
}

#[test]
fn a_bad_listing_names_its_line() {
    for (text, line) in [
        ("3\nS 0 0 1 1\n", "line 1"),
        ("2\nS 0 0 1 1\n\nB 0 0 1 1 2", "line 4"),
        ("1\nC 0 0 1 1 2 2", "line 2"),
        ("1\nS 0 0 1 nan", "line 2"),
    ] {
        assert!(
            Listing::Bezier
                .read(text)
                .unwrap_err()
                .message
                .starts_with(line),
            "{text}"
        );
    }
}
