//! A model's maps, or a Fourier series' coefficients, as a CSV table.

use std::fmt::Write;

use crate::geometry::{Affine, Number};
use crate::model::ifs::maps::Maps;
use crate::model::{Fourier, Model};

/// One row a map, or two for a parametric fractal: its action on (t, x) and on (t, y).
/// A map in more dimensions has its matrix in the last column, with `;` between the rows.
pub(crate) fn write(model: &Model, by_determinant: bool) -> String {
    if let Some(rings) = model.fourier_series() {
        return coefficients(&rings);
    }
    let limit = model.limit();
    let mut text = "segment,map,space,a,b,c,d,e,f,probability,matrix\n".to_owned();
    let numbers = |values: &[f64], gap: &str| {
        values
            .iter()
            .map(|&v| Number(v).to_string())
            .collect::<Vec<_>>()
            .join(gap)
    };
    let plane = |space: &'static str, map: &Affine| {
        (space, numbers(&map.coefficients(), ","), String::new())
    };
    let matrix = |space: &'static str, rows: &[Vec<f64>]| {
        let rows: Vec<String> = rows.iter().map(|row| numbers(row, " ")).collect();
        vec![(space, ",,,,,".to_owned(), format!("[{}]", rows.join("; ")))]
    };
    for (index, segment) in (1..).zip(&limit.segments) {
        let rows: Vec<Vec<(&str, String, String)>> = match segment.maps(limit.splits()) {
            Maps::Plane(maps) => maps.iter().map(|map| vec![plane("xy", map)]).collect(),
            Maps::Parametric(maps) => maps
                .iter()
                .map(|[x, y]| vec![plane("tx", x), plane("ty", y)])
                .collect(),
            Maps::Lifted(maps) => maps.iter().map(|rows| matrix("lifted", rows)).collect(),
            Maps::Projective(maps) => maps.iter().map(|rows| matrix("projective", rows)).collect(),
            Maps::Weights(maps) => maps.iter().map(|rows| matrix("weights", rows)).collect(),
        };
        for ((map, rows), probability) in (1..)
            .zip(rows)
            .zip(segment.probabilities(limit.splits(), by_determinant))
        {
            for (space, coefficients, matrix) in rows {
                _ = writeln!(
                    text,
                    "{index},{map},{space},{coefficients},{},{matrix}",
                    Number(probability)
                );
            }
        }
    }
    text
}

/// x = Σ a cos nt + b sin nt and y = Σ c cos nt + d sin nt, so harmonic 0 is the centre.
fn coefficients(rings: &[&Fourier]) -> String {
    let mut text = "harmonic,a,b,c,d,ring\n".to_owned();
    for (ring, series) in (1..).zip(rings) {
        for (order, values) in series.coefficients().enumerate() {
            let [a, b, c, d] = values.map(Number);
            _ = writeln!(text, "{order},{a},{b},{c},{d},{ring}");
        }
    }
    text
}
