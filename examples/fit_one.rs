//! Reads an object with its holes, fits it, walks its control points, and saves it.
//!
//! `cargo run --release --example fit_one -- datasets/leaves/oak.png oak.json`

use fractour::{Algorithm, Registry, Render, Settings, hausdorff, read};

fn main() -> fractour::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments
        .next()
        .unwrap_or("datasets/silhouettes/guitar.png".to_owned());
    let object = read(path, &Settings::new().with("whole", true))?.remove(0);
    let contour = object.contour?;

    let settings = Settings::new().with("tolerance", 1);
    let fit = Registry::new().fit_contour("bezier", &contour, &settings)?;
    if let Some(missed) = fit.missed() {
        return Err(missed.clone());
    }
    for ring in fit.model().rings() {
        let first = &ring[0];
        println!(
            "{} segments, first a {}: {:?}",
            ring.len(),
            first.kind(),
            first.points()
        );
    }

    let rendering = fit
        .model()
        .render(&Render::new(Algorithm::Deterministic, 5))?;
    let distance = hausdorff(contour.figure(), &rendering);
    println!(
        "{} numbers, Hausdorff distance {distance:.3}",
        fit.model().numbers()
    );
    arguments
        .next()
        .map_or(Ok(()), |output| fit.file().save(output))
}
