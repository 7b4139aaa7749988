//! A canvas as SVG, with its text kept as text.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::canvas::{Canvas, Label, Mark, Path, push_coordinate};
use super::font::{FAMILY, TEXT_SIZE};
use super::paint::Paint;
use crate::escape::xml;
use crate::geometry::{Point, rounded};

pub(crate) fn svg(canvas: &Canvas) -> String {
    let Point {
        x: width,
        y: height,
    } = canvas.size();
    let [printed_width, printed_height] =
        [width, height].map(|side| rounded(side * canvas.zoom, 3));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{printed_width}pt\" height=\"{printed_height}pt\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"'{FAMILY}', Verdana, sans-serif\" \
         font-size=\"{TEXT_SIZE}\" fill=\"none\" stroke-linejoin=\"bevel\">\n<rect \
         width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    for (number, (path, paint)) in canvas.stamps.iter().enumerate() {
        _ = write!(out, "<defs><path id=\"stamp{number}\"");
        finish_path(&mut out, path, paint);
        out += "</defs>\n";
    }
    for mark in &canvas.marks {
        match mark {
            Mark::Path(path, paint) => {
                out += "<path";
                finish_path(&mut out, path, paint);
            }
            Mark::Stamp(stamp, Point { x, y }) => {
                _ = write!(
                    out,
                    "<use href=\"#stamp{}\" x=\"{x:.2}\" y=\"{y:.2}\"/>",
                    stamp.0
                );
            }
            Mark::Group(Some(series)) => _ = write!(out, "<g data-series=\"{series}\">"),
            Mark::Group(None) => out += "</g>",
            Mark::Label(label) => write_label(&mut out, label),
            Mark::Jpeg(frame, jpeg) => {
                let (
                    Point { x, y },
                    Point {
                        x: width,
                        y: height,
                    },
                ) = (frame.min, frame.size());
                _ = write!(
                    out,
                    "<image x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" \
                     preserveAspectRatio=\"none\" href=\"data:image/jpeg;base64,{}\"/>",
                    BASE64_STANDARD.encode(jpeg)
                );
            }
        }
        out.push('\n');
    }
    out + "</svg>\n"
}

fn finish_path(out: &mut String, path: &Path, paint: &Paint) {
    if let Some(colour) = paint.fill {
        _ = write!(out, " fill=\"{colour}\"");
    }
    if let Some(colour) = paint.stroke {
        _ = write!(
            out,
            " stroke=\"{}\" stroke-width=\"{:.2}\"",
            colour, paint.width
        );
    }
    if !paint.dashes.is_empty() {
        let lengths: Vec<String> = paint.dashes.iter().map(f64::to_string).collect();
        _ = write!(out, " stroke-dasharray=\"{}\"", lengths.join(" "));
    }
    if paint.opacity < 1.0 {
        _ = write!(out, " opacity=\"{}\"", paint.opacity);
    }
    out.extend(paint.round_caps.then_some(" stroke-linecap=\"round\""));
    out.extend(paint.crisp.then_some(" shape-rendering=\"crispEdges\""));
    out.push_str(" d=\"");
    for polyline in path.polylines() {
        for (index, point) in polyline.iter().enumerate() {
            out.push(if index == 0 { 'M' } else { 'L' });
            push_coordinate(out, point.x);
            out.push(' ');
            push_coordinate(out, point.y);
        }
        out.extend((polyline.len() == 1).then_some("h.01"));
        out.extend(path.closed.then_some('Z'));
    }
    out.push_str("\"/>");
}

fn write_label(out: &mut String, label: &Label) {
    let (Point { x, y }, anchor) = (
        label.anchor,
        ["start", "middle", "end"][label.align as usize],
    );
    _ = write!(
        out,
        "<text x=\"{x:.2}\" y=\"{y:.2}\" text-anchor=\"{anchor}\""
    );
    if label.upright {
        _ = write!(out, " transform=\"rotate(-90 {x:.2} {y:.2})\"");
    }
    _ = write!(
        out,
        " fill=\"{}\">{}</text>",
        label.colour,
        xml(&label.text)
    );
}
