//! Fits one contour and measures the fit.
//!
//! `cargo run --release --example fit_one -- datasets/leaves/oak.png`

use fractour::{Algorithm, Contour, Registry, Render, Settings, Shape, hausdorff};

fn main() -> fractour::Result<()> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or("datasets/silhouettes/guitar.png".to_owned());
    let contour = Contour::read(path)?.remove(0);
    let model = Registry::new().fit(
        "bezier",
        &Shape::new(&contour),
        &Settings::new().with("tolerance", 1),
    )?;
    let rendering = model.render(&Render::new(Algorithm::Deterministic, 5))?;
    println!(
        "{} numbers, Hausdorff distance {:.3}",
        model.numbers(),
        hausdorff(contour.figure(), &rendering)
    );
    Ok(())
}
