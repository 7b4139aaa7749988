//! A canvas as a vector PDF of one page, with its fonts embedded.

use std::fmt::Write;
use std::io::Cursor;

use image::{ImageFormat, ImageReader};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref};

use super::canvas::{Canvas, DOT_LENGTH, Label, Mark, Path, push_coordinate};
use super::glyphs::lay_out;
use super::paint::{Colour, Paint};
use super::pdf_font::{Subset, deflate};
use crate::error::{Cause, Result};
use crate::geometry::{Bounds, Point};

/// The page's drawing operators, and what they name by its position: `/F0`, `/A0`, `/J0` and `/S0`.
#[derive(Default)]
struct Page<'a> {
    content: String,
    fonts: Vec<Subset>,
    opacities: Vec<f64>,
    jpegs: Vec<&'a [u8]>,
}

pub(super) fn pdf(canvas: &Canvas) -> Result<Vec<u8>> {
    let (mut page, size) = (Page::default(), canvas.size());
    let mut stamps = Vec::new();
    for (path, paint) in &canvas.stamps {
        page.path(path, paint);
        stamps.push(std::mem::take(&mut page.content));
    }
    let zoom = canvas.zoom;
    // A white page, with y downward and corners bevelled.
    _ = writeln!(
        page.content,
        "{zoom} 0 0 -{zoom} 0 {} cm 2 j 1 g 0 0 {} {} re f",
        zoom * size.y,
        size.x,
        size.y
    );
    for mark in &canvas.marks {
        match mark {
            Mark::Path(path, paint) => page.path(path, paint),
            Mark::Stamp(stamp, Point { x, y }) => {
                _ = writeln!(
                    page.content,
                    "q 1 0 0 1 {x:.2} {y:.2} cm /S{} Do Q",
                    stamp.0
                );
            }
            Mark::Group(_) => {}
            Mark::Label(label) => page.label(label),
            Mark::Jpeg(frame, jpeg) => page.jpeg(*frame, jpeg),
        }
    }
    page.into_document(size, zoom, &stamps)
}

impl<'a> Page<'a> {
    fn colour(&mut self, colour: Colour, operator: &str) {
        let [red, green, blue] = colour.0.map(|level| f32::from(level) / 255.0);
        _ = write!(self.content, "{red:.3} {green:.3} {blue:.3} {operator} ");
    }

    fn point(&mut self, point: Point, operator: &str) {
        push_coordinate(&mut self.content, point.x);
        self.content.push(' ');
        push_coordinate(&mut self.content, point.y);
        self.content += operator;
    }

    fn path(&mut self, path: &Path, paint: &Paint) {
        self.content += "q ";
        if let Some(colour) = paint.fill {
            self.colour(colour, "rg");
        }
        if let Some(colour) = paint.stroke {
            self.colour(colour, "RG");
            let dashes: Vec<String> = paint.dashes.iter().map(f64::to_string).collect();
            _ = write!(
                self.content,
                "{:.2} w {} J [{}] 0 d ",
                paint.width,
                u8::from(paint.round_caps),
                dashes.join(" ")
            );
        }
        if paint.opacity < 1.0 {
            if !self.opacities.contains(&paint.opacity) {
                self.opacities.push(paint.opacity);
            }
            let number = self
                .opacities
                .iter()
                .take_while(|&&other| other != paint.opacity)
                .count();
            _ = write!(self.content, "/A{number} gs ");
        }
        for polyline in path.polylines() {
            self.point(polyline[0], " m\n");
            polyline[1..]
                .iter()
                .for_each(|&point| self.point(point, " l\n"));
            if let &[dot] = polyline {
                self.point(dot + Point::new(DOT_LENGTH, 0.0), " l\n");
            }
            self.content.extend(path.closed.then_some("h "));
        }
        self.content += match (paint.fill, paint.stroke) {
            (Some(_), Some(_)) => "B Q\n",
            (Some(_), None) => "f Q\n",
            (None, _) => "S Q\n",
        };
    }

    fn label(&mut self, label: &Label) {
        let (glyphs, to_page) = lay_out(label);
        self.colour(label.colour, "rg BT");
        let mut cursor = None;
        for glyph in glyphs {
            let known = self
                .fonts
                .iter()
                .position(|subset| std::ptr::eq(subset.font, glyph.font));
            let number = known.unwrap_or(self.fonts.len());
            self.fonts
                .extend(known.is_none().then(|| Subset::new(glyph.font)));
            // A glyph that follows on from the last one needs no place of its own.
            if cursor != Some((number, glyph.at)) {
                let ([a, b, c, d, ..], Point { x, y }) =
                    (to_page.coefficients(), to_page.apply(glyph.at));
                self.content.extend(cursor.map(|_| "> Tj "));
                _ = write!(
                    self.content,
                    "/F{number} 1 Tf {a} {c} {b} {d} {x:.2} {y:.2} Tm <"
                );
            }
            _ = write!(self.content, "{:04x}", self.fonts[number].add(&glyph));
            cursor = Some((
                number,
                glyph.at + Point::new(glyph.font.advance(glyph.id), 0.0),
            ));
        }
        self.content.extend(cursor.map(|_| "> Tj "));
        self.content += "ET\n";
    }

    fn jpeg(&mut self, frame: Bounds, jpeg: &'a [u8]) {
        let (size, number) = (frame.size(), self.jpegs.len());
        _ = writeln!(
            self.content,
            "q {:.2} 0 0 {:.2} {:.2} {:.2} cm /J{number} Do Q",
            size.x, -size.y, frame.min.x, frame.max.y
        );
        self.jpegs.push(jpeg);
    }

    fn into_document(self, size: Point, zoom: f64, stamps: &[String]) -> Result<Vec<u8>> {
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        // pdfTeX warns of any later version.
        pdf.set_version(1, 5);
        let [catalog, pages, page, content] = [(); 4].map(|()| next.bump());
        let area = Rect::new(0.0, 0.0, (zoom * size.x) as f32, (zoom * size.y) as f32);
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        pdf.stream(content, &deflate(self.content.as_bytes()))
            .filter(Filter::FlateDecode);

        let (mut fonts, mut states, mut objects) = (Vec::new(), Vec::new(), Vec::new());
        for (number, subset) in self.fonts.iter().enumerate() {
            fonts.push((format!("F{number}"), subset.embed(&mut pdf, &mut next)?));
        }
        for (number, &opacity) in self.opacities.iter().enumerate() {
            let id = next.bump();
            pdf.ext_graphics(id)
                .stroking_alpha(opacity as f32)
                .non_stroking_alpha(opacity as f32);
            states.push((format!("A{number}"), id));
        }
        for (number, stamp) in stamps.iter().enumerate() {
            let (id, reach) = (next.bump(), size.x.max(size.y) as f32);
            let packed = deflate(stamp.as_bytes());
            pdf.form_xobject(id, &packed)
                .bbox(Rect::new(-reach, -reach, reach, reach))
                .filter(Filter::FlateDecode);
            objects.push((format!("S{number}"), id));
        }
        for (number, jpeg) in self.jpegs.iter().enumerate() {
            objects.push((
                format!("J{number}"),
                embed_jpeg(&mut pdf, next.bump(), jpeg)?,
            ));
        }

        let mut page = pdf.page(page);
        page.parent(pages).media_box(area).contents(content);
        let mut resources = page.resources();
        for (key, named) in [("Font", fonts), ("ExtGState", states), ("XObject", objects)] {
            let pairs = named.iter().map(|(name, id)| (Name(name.as_bytes()), *id));
            resources.insert(Name(key.as_bytes())).dict().pairs(pairs);
        }
        drop(resources);
        drop(page);
        Ok(pdf.finish())
    }
}

fn embed_jpeg(pdf: &mut Pdf, id: Ref, jpeg: &[u8]) -> Result<Ref> {
    let (width, height) = ImageReader::with_format(Cursor::new(jpeg), ImageFormat::Jpeg)
        .into_dimensions()
        .map_err(|error| Cause::Fault.because(format!("a preview cannot be read: {error}")))?;
    let mut image = pdf.image_xobject(id, jpeg);
    image.filter(Filter::DctDecode);
    image
        .width(width as i32)
        .height(height as i32)
        .bits_per_component(8)
        .color_space()
        .device_rgb();
    Ok(id)
}
