use crate::contour::Contour;
use crate::fit::{Origin, Prepared, edge_of};
use crate::geometry::{Figure, Point};
use crate::metric::PixelSet;

fn traced(rings: &[&[[i32; 2]]]) -> Prepared {
    let ring = |ring: &&[[i32; 2]]| {
        ring.iter()
            .map(|at| Point::from(at.map(f64::from)))
            .collect()
    };
    let mut contour = Contour::new(ring(&rings[0]), true).unwrap();
    contour.figure = Figure::of_rings(rings.iter().map(ring));
    contour.frame.is_traced = true;
    Prepared::of(&contour, &Origin::default())
}

#[test]
fn the_edge_encloses_just_the_pixels_whichever_way_they_were_traced() {
    // A square of 3 by 3 with a tail, and a hole of one pixel.
    let mut outline = [
        [0, 0],
        [1, 0],
        [2, 0],
        [3, 1],
        [4, 1],
        [3, 1],
        [2, 2],
        [1, 2],
        [0, 2],
        [0, 1],
    ];
    let hole = [[1, 0], [2, 1], [1, 2], [0, 1]];
    for _ in 0..2 {
        let shape = traced(&[&outline, &hole]);
        let edge = edge_of(shape.whole(), 0.0);
        assert!(
            edge.points()
                .iter()
                .all(|at| (at.x + at.y).fract().abs() == 0.5)
        );
        let pixels = PixelSet::covered_by(&edge).unwrap();
        assert_eq!(pixels.count(), 10);
        assert_eq!(Some(pixels), PixelSet::covered_by(shape.whole().figure()));
        outline.reverse();
    }
}
