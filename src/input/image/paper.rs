//! A dark object on paper that is unevenly lit, in a scan or a photograph.
//!
//! A surface of the fourth degree is fitted to the logarithm of each channel, with Tukey's weights
//! so that the object counts for nothing, and divided out. A shadow dims all channels alike, so a
//! pixel's colour counts beside its darkness. A hard, dark shadow still joins the object. The
//! constants were chosen by eye on field photographs of leaves.

use image::{DynamicImage, GrayImage};
use nalgebra::DMatrix;

use super::levels::{Levels, border};
use super::mask::{Histogram, Threshold, histogram, otsu};

/// The paper is fitted at so many places across and down.
const GRID: usize = 40;
/// Added to each level, so that noise in the dark does not swamp the logarithm.
const VEIL: f64 = 8.0;
/// For each round: the degree, the residual at which a weight is zero, and whether the margin alone
/// counts.
const ROUNDS: [(i32, f64, bool); 8] = [
    (1, 0.6, true),
    (2, 0.4, true),
    (2, 0.3, true),
    (2, 0.3, false),
    (4, 0.25, false),
    (4, 0.2, false),
    (4, 0.15, false),
    (4, 0.15, false),
];
/// A place that is no paper holds the surface where it was with this weight.
const INERTIA: f64 = 1e-3;
const COLOUR_WEIGHT: f32 = 1.5;
/// The level of a black pixel. A coloured one can be higher.
const BLACK: f32 = 160.0;
/// A grey object is cut half way, and a coloured one up to this share of its darkness, which leaves
/// out more shadow.
const HIGHEST_CUT: f64 = 0.9;
/// There is a shadow if so many pixels, for each of the object's, are neither paper nor object.
const SHADOW_SHARE: f64 = 0.13;
/// A level is pushed away from the mean around it by this share, and that mean reaches this share
/// of the image's longer side.
const SHARPENING: f32 = 0.6;
const SHARPENING_REACH: f64 = 0.019;
/// A scanner's dark edge lies within this share of the image's side.
pub(super) const EDGE_SHARE: f64 = 0.04;

struct Photograph<'a> {
    bytes: &'a [u8],
    width: usize,
    height: usize,
    size: usize,
    channels: [usize; 3],
}

/// `None` for a mask and for a clean scan, which need no model, and where the object is not darker
/// than what surrounds it.
pub(super) fn split(image: &DynamicImage) -> Option<(Levels, Threshold)> {
    let photograph = Photograph::of(image)?;
    let places: Vec<[f64; 2]> = (0..GRID * GRID)
        .map(|at| {
            [at % GRID, at / GRID].map(|step| 0.96 * ((2 * step + 1) as f64 / GRID as f64 - 1.0))
        })
        .collect();
    let colours: Vec<[u8; 3]> = places
        .iter()
        .map(|&[x, y]| {
            photograph.colour(
                ((y + 1.0) / 2.0 * photograph.height as f64) as usize * photograph.width
                    + ((x + 1.0) / 2.0 * photograph.width as f64) as usize,
            )
        })
        .collect();
    let margin: Vec<[u8; 3]> = places
        .iter()
        .zip(&colours)
        .filter(|(place, _)| is_margin(place))
        .map(|(_, &colour)| colour)
        .collect();
    let paper = median_colour(&margin);
    if paper.iter().all(|&level| level < 32) || photograph.is_mask(&colours, paper) {
        return None;
    }
    let (mut plane, darkness) = photograph.divided_by(&fit(&places, &colours, paper)?)?;
    let counts = histogram(&plane);
    let above = otsu(&counts) + 1;
    let mut dark = [0; 256];
    plane
        .iter()
        .zip(&darkness)
        .filter(|&(&level, _)| usize::from(level) >= above)
        .for_each(|(_, &darkness)| dark[usize::from(darkness)] += 1);
    let (object, dark) = (median_level(&counts, above), median_level(&dark, 0));
    let between = |low: f64, high: f64| {
        counts[(low * dark) as usize..((high * dark) as usize).min(256)]
            .iter()
            .sum::<u64>() as f64
    };
    let has_shadow = between(0.15, 0.5)
        > SHADOW_SHARE * counts[(0.5 * dark) as usize..].iter().sum::<u64>() as f64;
    let is_even = 10
        * margin
            .iter()
            .filter(|&&colour| !is_near(colour, paper, 16))
            .count()
        < 3 * margin.len();
    if !has_shadow && is_even && is_near(photograph.edge_colour(), paper, 16) {
        return None;
    }
    let level = if has_shadow {
        (HIGHEST_CUT * dark).min(0.5 * dark + 2.0 * (object - dark))
    } else {
        0.55 * dark
    };
    clear_dark_edges(&mut plane, 0.5 * dark);
    if has_shadow {
        sharpen(&mut plane);
    }
    (dark > 0.15 * f64::from(BLACK)).then_some((
        Levels {
            plane,
            is_opacity: false,
            excess: Vec::new(),
        },
        Threshold {
            level,
            is_object_light: true,
        },
    ))
}

fn is_margin([x, y]: &[f64; 2]) -> bool {
    x.abs().max(y.abs()) > 0.8
}

fn is_near(a: [u8; 3], b: [u8; 3], levels: u8) -> bool {
    (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= levels)
}

fn median_colour(colours: &[[u8; 3]]) -> [u8; 3] {
    [0, 1, 2].map(|channel| {
        let mut levels: Vec<f64> = colours
            .iter()
            .map(|colour| colour[channel].into())
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.get(levels.len() / 2).map_or(0, |&level| level as u8)
    })
}

fn median_level(counts: &Histogram, from: usize) -> f64 {
    let (total, mut sum) = (counts[from..].iter().sum::<u64>(), 0);
    (from..256)
        .find(|&level| {
            sum += counts[level];
            2 * sum >= total
        })
        .unwrap_or(from) as f64
}

/// The powers of x and y in each term.
fn powers(degree: i32) -> Vec<[i32; 2]> {
    (0..=degree)
        .flat_map(|x| (0..=degree - x).map(move |y| [x, y]))
        .collect()
}

fn terms(powers: &[[i32; 2]], [x, y]: [f64; 2]) -> Vec<f64> {
    let power = |base: f64, times: i32| (0..times).fold(1.0, |product, _| product * base);
    powers
        .iter()
        .map(|&[across, down]| power(x, across) * power(y, down))
        .collect()
}

fn evaluate(coefficients: &DMatrix<f64>, terms: &[f64]) -> [f64; 3] {
    [0, 1, 2].map(|channel| {
        terms
            .iter()
            .enumerate()
            .map(|(row, term)| term * coefficients[(row, channel)])
            .sum()
    })
}

/// A column of coefficients for each channel.
fn fit(places: &[[f64; 2]], colours: &[[u8; 3]], paper: [u8; 3]) -> Option<DMatrix<f64>> {
    let logarithm = |colour: [u8; 3]| colour.map(|level| libm::log(f64::from(level) + VEIL));
    let seen: Vec<[f64; 3]> = colours.iter().map(|&colour| logarithm(colour)).collect();
    let (mut surface, mut coefficients) =
        (vec![logarithm(paper); places.len()], DMatrix::zeros(0, 0));
    for (degree, reach, margin_alone) in ROUNDS {
        let powers = powers(degree);
        let rows: Vec<Vec<f64>> = places.iter().map(|&place| terms(&powers, place)).collect();
        let (mut normal, mut right) = (
            DMatrix::zeros(powers.len(), powers.len()),
            DMatrix::zeros(powers.len(), 3),
        );
        for (at, row) in rows.iter().enumerate() {
            let miss = (0..3)
                .map(|channel| (seen[at][channel] - surface[at][channel]).abs())
                .fold(0.0, f64::max)
                / reach;
            let near = if miss < 1.0 && (!margin_alone || is_margin(&places[at])) {
                1.0 - miss * miss
            } else {
                0.0
            };
            for (i, term) in row.iter().enumerate() {
                row.iter().enumerate().for_each(|(j, other)| {
                    normal[(i, j)] += (near * near + INERTIA) * term * other
                });
                (0..3).for_each(|channel| {
                    right[(i, channel)] +=
                        term * (near * near * seen[at][channel] + INERTIA * surface[at][channel])
                });
            }
        }
        coefficients = normal.cholesky()?.solve(&right);
        surface = rows
            .iter()
            .map(|row| evaluate(&coefficients, row))
            .collect();
    }
    Some(coefficients)
}

impl<'a> Photograph<'a> {
    /// Of 16 bits, the upper byte serves.
    fn of(image: &'a DynamicImage) -> Option<Self> {
        let (size, count) = (
            usize::from(image.color().bytes_per_pixel()),
            usize::from(image.color().channel_count()),
        );
        let (width, height, step) = (
            image.width() as usize,
            image.height() as usize,
            size / count,
        );
        let upper = if cfg!(target_endian = "little") {
            step - 1
        } else {
            0
        };
        let channels = [0, 1, 2].map(|channel| upper + if count < 3 { 0 } else { channel * step });
        (step <= 2 && width.min(height) >= GRID).then(|| Self {
            bytes: image.as_bytes(),
            width,
            height,
            size,
            channels,
        })
    }

    fn colour(&self, at: usize) -> [u8; 3] {
        self.channels
            .map(|channel| self.bytes[at * self.size + channel])
    }

    fn edge_colour(&self) -> [u8; 3] {
        let edge: Vec<[u8; 3]> = border((self.width as u32, self.height as u32))
            .map(|at| self.colour(at))
            .collect();
        median_colour(&edge)
    }

    /// Two flat colours, and no dark edge around them.
    fn is_mask(&self, colours: &[[u8; 3]], paper: [u8; 3]) -> bool {
        let others: Vec<[u8; 3]> = colours
            .iter()
            .copied()
            .filter(|&colour| !is_near(colour, paper, 6))
            .collect();
        let object = median_colour(&others);
        let stray = others
            .iter()
            .filter(|&&colour| !is_near(colour, object, 6))
            .count();
        let is_pure = object
            .iter()
            .chain(&paper)
            .all(|level| !(7..249).contains(level));
        stray <= colours.len() / if is_pure { 10 } else { 30 }
            && (is_pure || is_near(self.edge_colour(), paper, 6))
    }

    /// How far each pixel is from the paper, and how much of that is darkness. `None` if more is
    /// lighter than darker.
    fn divided_by(&self, coefficients: &DMatrix<f64>) -> Option<(GrayImage, Vec<u8>)> {
        let (mut levels, mut darkness) = (
            Vec::with_capacity(self.width * self.height),
            Vec::with_capacity(self.width * self.height),
        );
        let (powers, mut lighter, mut darker) = (powers(4), 0u64, 0u64);
        let place = |at: usize, of: usize| 2.0 * at as f64 / of as f64 - 1.0;
        for y in 0..self.height {
            // The surface is smooth, so it is worked out at a few places in each row.
            let gain = |knot: usize| {
                evaluate(
                    coefficients,
                    &terms(&powers, [place(knot, GRID), place(y, self.height)]),
                )
                .map(|paper| libm::exp(-paper) as f32)
            };
            let gains: Vec<[f32; 3]> = (0..=GRID).map(gain).collect();
            for x in 0..self.width {
                let along = (x * GRID) as f32 / self.width as f32;
                let knot = (along as usize).min(GRID - 1);
                let colour = self.colour(y * self.width + x);
                let [red, green, blue] = [0, 1, 2].map(|channel| {
                    let (left, right) = (gains[knot][channel], gains[knot + 1][channel]);
                    (f32::from(colour[channel]) + VEIL as f32)
                        * (left + (right - left) * (along - knot as f32))
                });
                let (least, most) = (red.min(green).min(blue), red.max(green).max(blue));
                lighter += u64::from(least > 0.85 && most > 1.4);
                darker += u64::from(least < 0.7);
                levels.push(
                    (BLACK * (1.0 - least + COLOUR_WEIGHT * (most.min(1.0) - least).max(0.0)))
                        as u8,
                );
                darkness.push((BLACK * (1.0 - least)) as u8);
            }
        }
        Some((
            GrayImage::from_raw(self.width as u32, self.height as u32, levels)
                .filter(|_| darker > lighter)?,
            darkness,
        ))
    }
}

/// Unsharp masking, which lifts a thin stalk above the cut and lowers a shadow beside the object.
fn sharpen(plane: &mut GrayImage) {
    let reach = (SHARPENING_REACH * f64::from(plane.width().max(plane.height()))) as u32;
    let around = imageproc::filter::box_filter(plane, reach, reach);
    for (level, &mean) in plane.iter_mut().zip(around.iter()) {
        *level = (f32::from(*level) + SHARPENING * (f32::from(*level) - f32::from(mean))) as u8;
    }
}

/// Wipes out the lines along each side that are mostly dark, if paper follows them.
fn clear_dark_edges(plane: &mut GrayImage, level: f64) {
    let (width, height) = (plane.width() as usize, plane.height() as usize);
    let pixels: &mut [u8] = plane;
    for (is_row, is_far) in [(true, false), (true, true), (false, false), (false, true)] {
        let (lines, length) = if is_row {
            (height, width)
        } else {
            (width, height)
        };
        let line = |depth: usize| {
            let number = if is_far { lines - 1 - depth } else { depth };
            (0..length).map(move |along| {
                if is_row {
                    number * width + along
                } else {
                    along * width + number
                }
            })
        };
        let deepest = (EDGE_SHARE * lines as f64).ceil() as usize;
        let dark = (0..=deepest).rfind(|&depth| {
            2 * line(depth)
                .filter(|&at| f64::from(pixels[at]) > level)
                .count()
                > length
        });
        if let Some(depth) = dark.filter(|&depth| depth < deepest) {
            (0..=depth + 1).flat_map(line).for_each(|at| pixels[at] = 0);
        }
    }
}
