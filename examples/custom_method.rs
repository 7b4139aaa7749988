//! A method of one's own beside the built-in ones: a polygon with evenly spaced vertices.
//!
//! `cargo run --release --example custom_method -- run examples/custom_method.toml`

use std::process::ExitCode;

use fractour::{Method, Model, Parameter, Point, Registry, Result, Settings, Shape, Target};

struct EvenPolygon;

impl Method for EvenPolygon {
    fn kind(&self) -> &str {
        "even-polygon"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let phase = Parameter::number(
            "phase",
            0.0..=1.0,
            "Shifts the vertices by this share of a step",
        )
        .or(0);
        Parameter::targets().into_iter().chain([phase]).collect()
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (points, phase) = (shape.points(), settings.number("phase").unwrap_or(0.0));
        let polygon = |count: usize| {
            let vertex = |i: usize| {
                points[((i as f64 + phase) / count as f64 * points.len() as f64) as usize
                    % points.len()]
            };
            Model::polygon(
                &(0..count).map(vertex).collect::<Vec<Point>>(),
                shape.is_closed(),
            )
        };
        match settings.target()? {
            Target::Budget(count) => polygon(count),
            Target::Tolerance(tolerance) => {
                let mut count = 3;
                while count < points.len() && shape.distance_to(&polygon(count)?) > tolerance {
                    count += 1 + count / 20;
                }
                polygon(count.min(points.len()))
            }
        }
    }
}

fn main() -> ExitCode {
    fractour::main(&Registry::new().with(EvenPolygon), std::env::args_os())
}
