//! What `shared_borders` promises: neighbours stay neighbours, with no gap and no overlap.

use std::collections::HashMap;

use geo::{Area, BooleanOps, Polygon, Validation};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::workspace::{Workspace, number, parse};

type Ring = Vec<[f64; 2]>;

const SIDE: usize = 3;
const STEPS: usize = 12;
const FRAME: f64 = (3 * SIDE * STEPS) as f64;

/// A square cut into cells by wavy borders. `blur` moves each cell's own copy of an inner point.
fn cells(seed: u64, blur: f64) -> Vec<Ring> {
    let (mut random, last) = (Pcg64Mcg::seed_from_u64(seed), SIDE * STEPS);
    let mut shifts = HashMap::new();
    let mut cells = Vec::new();
    for (column, row) in (0..SIDE * SIDE).map(|cell| (cell % SIDE * STEPS, cell / SIDE * STEPS)) {
        let sides: [&dyn Fn(usize) -> [usize; 2]; 4] = [
            &|step| [column + step, row],
            &|step| [column + STEPS, row + step],
            &|step| [column + STEPS - step, row + STEPS],
            &|step| [column, row + STEPS - step],
        ];
        let mut ring = Ring::new();
        for node in sides.iter().flat_map(|side| (0..STEPS).map(side)) {
            let is_inner = node.iter().all(|at| (1..last).contains(at));
            let shift: [f64; 2] = *shifts
                .entry(node)
                .or_insert_with(|| [(); 2].map(|()| random.random_range(-1.2..1.2)));
            let own = blur * cells.len() as f64;
            ring.push([0, 1].map(|axis| {
                3.0 * node[axis] as f64 + if is_inner { shift[axis] + own } else { 0.0 }
            }));
        }
        ring.push(ring[0]);
        cells.push(ring);
    }
    cells
}

fn map_of(shapes: &[Vec<Ring>]) -> String {
    let feature = |rings| json!({"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": rings}});
    let features: Vec<Value> = shapes.iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn polygon(rings: &[Ring]) -> Polygon {
    let holes = rings[1..].iter().map(|ring| ring.clone().into()).collect();
    Polygon::new(rings[0].clone().into(), holes)
}

/// Each shape's rings after `fractour fit` with these flags.
fn fitted(workspace: &Workspace, shapes: &[Vec<Ring>], flags: &str) -> Vec<Vec<Ring>> {
    workspace.write("in/map.geojson", map_of(shapes));
    workspace.run(&format!("fit in/map.geojson {flags} -o out/map.geojson"), 0);
    let map: Value = serde_json::from_str(&workspace.read("out/map.geojson")).unwrap();
    let rings = |feature: &Value| {
        serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap()
    };
    map["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(rings)
        .collect()
}

/// Whether valid shapes fill the square, and each edge within it is walked once each way.
fn is_a_tiling(shapes: &[Vec<Ring>]) -> bool {
    let mut walked: HashMap<[[u64; 2]; 2], i32> = HashMap::new();
    for edge in shapes.iter().flatten().flat_map(|ring| ring.windows(2)) {
        let is_frame =
            |axis: usize| edge[0][axis] == edge[1][axis] && [0.0, FRAME].contains(&edge[0][axis]);
        if !is_frame(0) && !is_frame(1) {
            let [from, to] = [edge[0], edge[1]].map(|point| point.map(f64::to_bits));
            *walked.entry([from.min(to), from.max(to)]).or_default() += 1;
        }
    }
    let polygons: Vec<Polygon> = shapes.iter().map(|rings| polygon(rings)).collect();
    let area: f64 = polygons.iter().map(Area::unsigned_area).sum();
    walked.values().all(|&count| count == 2)
        && polygons.iter().all(Validation::is_valid)
        && (area - FRAME * FRAME).abs() < 1e-6
}

fn without_holes(cells: Vec<Ring>) -> Vec<Vec<Ring>> {
    cells.into_iter().map(|ring| vec![ring]).collect()
}

#[test]
fn a_tiling_stays_one_with_every_method_and_each_shape_keeps_the_tolerance() {
    let workspace = Workspace::new("");
    for (seed, method) in (1..).zip([
        "polygon",
        "polygon --best",
        "bezier",
        "fractal-interpolation",
    ]) {
        let shapes = without_holes(cells(seed, 0.0));
        let fits = fitted(
            &workspace,
            &shapes,
            &format!("--shared-borders --tolerance 1.5 --method {method}"),
        );
        assert!(is_a_tiling(&fits), "{method}");
        for (shape, fit) in shapes.into_iter().zip(fits) {
            assert_ne!(shape, fit);
            workspace.write("a.geojson", map_of(&[shape]));
            workspace.write("b.geojson", map_of(&[fit]));
            let distances = parse(&workspace.run("distance a.geojson b.geojson", 0).stdout);
            assert!(number(&distances[0], "hausdorff") <= 1.5 + 1e-6, "{method}");
        }
    }
}

#[test]
fn without_the_key_the_same_tiling_comes_apart() {
    let shapes = without_holes(cells(1, 0.0));
    assert!(is_a_tiling(&shapes));
    assert!(!is_a_tiling(&fitted(
        &Workspace::new(""),
        &shapes,
        "--method polygon --best --tolerance 1.5"
    )));
}

#[test]
fn neighbours_that_agree_to_rounding_share_their_border() {
    let shapes = without_holes(cells(5, 2e-14));
    assert!(!is_a_tiling(&shapes));
    let flags = "--shared-borders --method polygon --best --tolerance 2";
    assert!(is_a_tiling(&fitted(&Workspace::new(""), &shapes, flags)));
}

#[test]
fn an_island_near_a_border_stays_on_its_side() {
    let ring = |points: &[[f64; 2]]| points.iter().chain(&points[..1]).copied().collect::<Ring>();
    let bay = [
        [54.0, 0.0],
        [54.0, 40.0],
        [58.0, 42.0],
        [58.0, 58.0],
        [54.0, 60.0],
        [54.0, FRAME],
    ];
    let west = ring(&[&bay[..], &[[0.0, FRAME], [0.0, 0.0]]].concat());
    let east = ring(&[&bay[..], &[[FRAME, FRAME], [FRAME, 0.0]]].concat());
    let island = ring(&[[55.0, 48.0], [57.0, 48.0], [57.0, 52.0], [55.0, 52.0]]);
    let shapes = [vec![west, island.clone()], vec![east], vec![island]];
    let fits = fitted(
        &Workspace::new(""),
        &shapes,
        "--shared-borders --method polygon --tolerance 6",
    );
    assert!(is_a_tiling(&fits));
    assert_eq!(
        polygon(&fits[1])
            .intersection(&polygon(&fits[2]))
            .unsigned_area(),
        0.0
    );
}

#[test]
fn each_neighbour_reaches_the_overlap_that_was_asked_for() {
    let shapes = without_holes(cells(6, 0.0));
    let fits = fitted(
        &Workspace::new(""),
        &shapes,
        "--shared-borders --method polygon --min-iou 0.97",
    );
    assert!(is_a_tiling(&fits));
    for (shape, fit) in shapes.iter().zip(&fits) {
        let [shape, fit] = [shape, fit].map(|rings| polygon(rings));
        let iou = shape.intersection(&fit).unsigned_area() / shape.union(&fit).unsigned_area();
        assert!(iou >= 0.97, "{iou}");
    }
}
