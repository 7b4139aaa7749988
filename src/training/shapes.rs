//! Invented silhouettes, drawn as masks and traced like any image. No real shape trains the weights,
//! so none that is scored can have been seen.

use std::f64::consts::TAU;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tiny_skia::{FillRule, Mask, PathBuilder, Transform};

use crate::contour::Contour;
use crate::geometry::Point;
use crate::input::{ReadOptions, read_records};
use crate::model::turn;

struct Inventor(Pcg64Mcg);

impl Inventor {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Evenly spread on a logarithmic scale.
    fn scale(&mut self, low: f64, high: f64) -> f64 {
        libm::exp(self.between(libm::log(low), libm::log(high)))
    }

    fn with_probability(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    /// A wavy oval, sometimes with teeth.
    fn blob(&mut self) -> Vec<Point> {
        let (decay, size) = (self.between(1.1, 2.2), self.between(0.1, 0.5));
        let waves: Vec<(f64, f64)> = (2..40)
            .map(|order| {
                (
                    size * self.between(0.0, 2.0) * libm::pow(order.into(), -decay),
                    self.between(0.0, 1.0),
                )
            })
            .collect();
        let (teeth, bite) = (
            self.scale(5.0, 50.0).round(),
            if self.with_probability(0.3) {
                self.scale(0.02, 0.3)
            } else {
                0.0
            },
        );
        let point = |share: f64| {
            let swell: f64 = (2..)
                .zip(&waves)
                .map(|(order, (size, phase))| size * turn(f64::from(order) * share + phase).x)
                .sum();
            turn(share)
                * (libm::exp(swell) * (1.0 - bite + bite * turn(teeth * share / 2.0).y.abs()))
        };
        (0..600)
            .map(|index| point(f64::from(index) / 600.0))
            .collect()
    }

    /// Straight edges, some of them bent.
    fn tool(&mut self) -> Vec<Point> {
        let (count, bent) = (self.scale(3.0, 16.0) as u32, self.between(0.0, 0.9));
        let corners: Vec<Point> = (0..count)
            .map(|index| {
                turn((f64::from(index) + self.between(0.0, 0.8)) / f64::from(count))
                    * self.between(0.4, 1.2)
            })
            .collect();
        let mut outline = Vec::new();
        for (start, end) in crate::geometry::polyline::edges(&corners, true) {
            let bulge = (end - start).perpendicular()
                * if self.with_probability(bent) {
                    self.between(-1.0, 0.6)
                } else {
                    0.0
                };
            outline.extend(
                (0..24)
                    .map(|index| f64::from(index) / 24.0)
                    .map(|t| start.lerp(end, t) + bulge * (t * (1.0 - t))),
            );
        }
        outline
    }

    /// A leg, a stalk or a tail, from inside the body outward.
    fn limb(&mut self) -> Vec<Point> {
        let (mut heading, length, width) = (
            self.between(0.0, 1.0),
            self.between(0.5, 1.3),
            self.scale(0.02, 0.22),
        );
        let (mut at, taper, mut curl) = (
            turn(heading) * 0.3,
            self.between(0.1, 1.0),
            self.between(-0.005, 0.005),
        );
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for share in (0..=40).map(|index| f64::from(index) / 40.0) {
            let side = turn(heading).perpendicular() * (width * (1.0 - taper * share));
            left.push(at + side);
            right.push(at - side);
            curl += self.between(-0.002, 0.002);
            heading += curl
                + if self.with_probability(0.02) {
                    self.between(-0.1, 0.1)
                } else {
                    0.0
                };
            at += turn(heading) * (length / 40.0);
        }
        left.extend(right.iter().rev());
        left
    }

    fn part(&mut self) -> Vec<Point> {
        if self.with_probability(0.6) {
            self.blob()
        } else {
            self.tool()
        }
    }

    /// A body with limbs and lumps, about 2 across.
    fn parts(&mut self) -> Vec<Vec<Point>> {
        let mut parts = vec![self.part()];
        if self.with_probability(0.6) {
            parts.extend((0..self.scale(1.0, 9.0) as usize).map(|_| self.limb()));
        }
        if self.with_probability(0.5) {
            for _ in 0..self.scale(1.0, 8.0) as usize {
                let (at, size) = (
                    turn(self.between(0.0, 1.0)) * self.between(0.6, 1.0),
                    self.scale(0.08, 0.5),
                );
                parts.push(
                    self.part()
                        .into_iter()
                        .map(|point| at + point * size)
                        .collect(),
                );
            }
        }
        if self.with_probability(0.15) {
            let (y, size) = (
                self.between(-0.6, 0.6),
                Point::new(self.between(0.8, 1.5), self.between(0.1, 0.4)),
            );
            parts.push(
                [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
                    .map(|corner| Point::from(corner).scaled(size) + Point::new(0.0, y))
                    .to_vec(),
            );
        }
        parts
    }

    /// A mask in the PGM format. Its edge is shaken a little, as by a scanner or a hand.
    fn mask(&mut self) -> Option<Vec<u8>> {
        let (radius, squash) = (self.scale(60.0, 240.0), self.between(0.45, 1.0));
        let (side, shake) = (
            (5.0 * radius) as u32,
            if self.with_probability(0.3) {
                0.0
            } else {
                self.scale(0.15, 1.0)
            },
        );
        let mut mask = Mask::new(side, side)?;
        for part in self.parts() {
            let placed: Vec<Point> = part
                .iter()
                .map(|point| Point::new(2.5 + point.x, 2.5 + point.y * squash) * radius)
                .collect();
            let (mut path, mut drift) = (PathBuilder::new(), Point::ZERO);
            for point in crate::geometry::polyline::densify(&placed, true, 2.0) {
                drift = drift * 0.85
                    + turn(self.between(0.0, TAU)) * (0.5 * shake * self.between(0.0, 1.0));
                let (x, y) = ((point.x + drift.x) as f32, (point.y + drift.y) as f32);
                if path.is_empty() {
                    path.move_to(x, y)
                } else {
                    path.line_to(x, y)
                }
            }
            mask.fill_path(
                &path.finish()?,
                FillRule::Winding,
                true,
                Transform::identity(),
            );
        }
        if self.with_probability(0.2) {
            mirror(mask.data_mut(), side as usize);
        }
        let mut file = format!("P5 {side} {side} 255\n").into_bytes();
        file.extend(
            mask.data()
                .iter()
                .map(|&cover| if cover > 127 { 255 } else { 0 }),
        );
        Some(file)
    }
}

/// Makes the right half the left one's mirror image.
fn mirror(pixels: &mut [u8], side: usize) {
    for row in pixels.chunks_mut(side) {
        (0..side / 2).for_each(|x| row[side - 1 - x] = row[x]);
    }
}

pub(super) fn invent(number: u64) -> Option<Contour> {
    let mask = Inventor(Pcg64Mcg::seed_from_u64(number)).mask()?;
    read_records(&mask, Path::new("invented.pgm"), &ReadOptions::default())
        .pop()?
        .contour
        .ok()
}
