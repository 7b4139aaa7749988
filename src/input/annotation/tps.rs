//! tpsDig files: specimens with landmarks, curves and outlines.

use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Point, polyline};
use crate::input::table::number::{coordinate, looks_numeric};
use crate::input::{ReadOptions, doubts};
use crate::limits;
use crate::plural::counted;

#[derive(Clone, Copy, Default, PartialEq)]
enum TpsSection {
    #[default]
    Landmarks,
    Curves,
    Outlines,
}

/// The points that follow `LM=` or `POINTS=`.
struct PointList {
    section: TpsSection,
    line: usize,
    declared: usize,
    points: Vec<Point>,
}

#[derive(Default)]
struct Specimen {
    id: String,
    image: String,
    scale: Option<f64>,
    section: TpsSection,
    /// The curves and outlines that were announced.
    announced: usize,
    blocks: Vec<PointList>,
    error: Option<Error>,
}

pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let mut specimens: Vec<Specimen> = Vec::new();
    for (number, line) in (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    {
        let keyed = line
            .split_once('=')
            .map(|(key, value)| (key.trim().to_uppercase(), value.trim()));
        if keyed
            .as_ref()
            .is_some_and(|(key, _)| key == "LM" || key == "LM3")
        {
            specimens.push(Specimen::default());
            limits::SHAPES.check(specimens.len())?;
        }
        let Some(specimen) = specimens.last_mut() else {
            return Err(Error::unreadable(format!(
                "line {number}: a tps file starts with LM="
            )));
        };
        let outcome = match keyed {
            Some((key, value)) => specimen.read_key(&key, value, number),
            None => specimen.read_point(line),
        };
        if let Err(error) = outcome {
            specimen
                .error
                .get_or_insert(error.at(format!("line {number}")));
        }
    }
    let some_are_scaled = specimens.iter().any(|specimen| specimen.scale.is_some());
    let records = |(position, specimen): (usize, Specimen)| {
        let doubt = (some_are_scaled && specimen.scale.is_none()).then(|| {
            "this specimen has no SCALE and others have, so it is in pixels and they are not"
                .to_owned()
        });
        let mut records = specimen.into_records(position, options);
        records[0].warnings.extend(doubt);
        records
    };
    Ok((1..).zip(specimens).flat_map(records).collect())
}

/// tpsDig writes decimals with the mark of the system's language, and never groups thousands.
fn number(word: &str) -> Result<f64> {
    coordinate(&word.replace(',', "."), '.')
}

impl Specimen {
    fn read_key(&mut self, key: &str, value: &str, line: usize) -> Result<()> {
        let count = || {
            value
                .parse::<usize>()
                .map_err(|_| Error::unreadable(format!("{key} takes a count, not `{value}`")))
        };
        match key {
            "LM" | "POINTS" => {
                if key == "POINTS" && self.section == TpsSection::Landmarks {
                    self.section = TpsSection::Curves;
                }
                limits::POINTS.check(count()?)?;
                self.blocks.push(PointList {
                    section: self.section,
                    line,
                    declared: count()?,
                    points: Vec::new(),
                });
            }
            "CURVES" | "OUTLINES" => {
                self.section = if key == "CURVES" {
                    TpsSection::Curves
                } else {
                    TpsSection::Outlines
                };
                self.announced = self.announced.saturating_add(count()?);
            }
            "LM3" => return Err(Cause::NoOutline.because("the specimen has three dimensions")),
            "CHAIN" | "RADII" | "RADIIXY" => {
                return Err(Error::unreadable(format!(
                    "{key} is not supported; save the outline as x,y points"
                )));
            }
            "ID" => self.id = value.to_owned(),
            "IMAGE" => {
                self.image = value
                    .rsplit_once('.')
                    .map_or(value, |(stem, _)| stem)
                    .to_owned()
            }
            "SCALE" if !value.is_empty() && value != "NA" => match number(value)? {
                scale if scale > 0.0 => self.scale = Some(scale),
                _ => {
                    return Err(Error::unreadable(format!(
                        "SCALE must be above 0, not {value}"
                    )));
                }
            },
            _ => {}
        }
        Ok(())
    }

    fn read_point(&mut self, line: &str) -> Result<()> {
        let words: Vec<&str> = line.split_whitespace().collect();
        match (self.blocks.last_mut(), &words[..]) {
            // Landmarks are only counted, so a missing one does no harm.
            (Some(block), &[x, y])
                if block.section == TpsSection::Landmarks
                    && looks_numeric(x)
                    && looks_numeric(y) =>
            {
                block.points.push(Point::ZERO)
            }
            (Some(block), &[x, y]) => block.points.push(Point::new(number(x)?, number(y)?)),
            _ => {
                return Err(Error::unreadable(format!(
                    "expected two numbers, found `{}`",
                    &line[..line.floor_char_boundary(40)]
                )));
            }
        }
        Ok(())
    }

    fn check(&self) -> Result<()> {
        self.error.clone().map_or(Ok(()), Err)?;
        if let Some(block) = self
            .blocks
            .iter()
            .find(|block| block.points.len() != block.declared)
        {
            return Err(Error::unreadable(format!(
                "line {}: the file announces {}, but has {}",
                block.line,
                counted(block.declared, "point"),
                block.points.len()
            )));
        }
        match self.blocks.len() - 1 {
            // A specimen's name comes last, so one that has a name was not cut short.
            found
                if found < self.announced
                    && (found == 0 || self.id.is_empty() && self.image.is_empty()) =>
            {
                Err(Error::unreadable(format!(
                    "line {}: the file announces {}, but has {found}",
                    self.blocks[0].line,
                    counted(self.announced, "outline")
                )))
            }
            0 => Err(Cause::NoOutline.because(format!(
                "the specimen has {} alone, and no outline or curve",
                counted(self.blocks[0].declared, "landmark")
            ))),
            _ => Ok(()),
        }
    }

    fn into_records(self, position: usize, options: &ReadOptions) -> Vec<Record> {
        let name = [&self.id, &self.image]
            .into_iter()
            .find(|name| !name.is_empty())
            .cloned()
            .unwrap_or(position.to_string());
        if let Err(error) = self.check() {
            return vec![Record::new(name, Err(error))];
        }
        let (found, several) = (self.blocks.len() - 1, self.blocks.len() > 2);
        let shortfall = (found < self.announced).then(|| {
            format!(
                "the specimen announces {} curves or outlines, and has {found}",
                self.announced
            )
        });
        let record = |(number, mut block): (usize, PointList)| {
            let missing = drop_missing(&mut block.points);
            let closed =
                options.closes(block.section == TpsSection::Outlines || ends_meet(&block.points));
            let doubt = doubts::about_order(&block.points, closed && options.open.is_none());
            let points = block
                .points
                .iter()
                .map(|&point| point * self.scale.unwrap_or(1.0))
                .collect();
            let contour = Contour::new(points, closed).map(|contour| Contour {
                in_pixels: self.scale.is_none(),
                ..contour
            });
            let record = Record::new(
                if several {
                    format!("{name}-{number}")
                } else {
                    name.clone()
                },
                contour,
            );
            Record {
                warnings: shortfall
                    .iter()
                    .filter(|_| number == 1)
                    .cloned()
                    .chain(missing)
                    .chain(doubt)
                    .collect(),
                ..record
            }
        };
        self.blocks
            .into_iter()
            .enumerate()
            .skip(1)
            .map(record)
            .collect()
    }
}

/// Pixels are never negative, so tpsDig and its kin mark a missing point by -1 -1 or the like.
fn drop_missing(points: &mut Vec<Point>) -> Option<String> {
    let is_mark = |point: &Point| point.x == point.y && [-1.0, -999.0, -9999.0].contains(&point.x);
    let marks = points.iter().filter(|point| is_mark(point)).count();
    if marks == 0
        || points
            .iter()
            .any(|point| !is_mark(point) && point.x.min(point.y) < 0.0)
    {
        return None;
    }
    points.retain(|point| !is_mark(point));
    Some(format!(
        "{marks} of the points were left out: -1 -1 and the like mark a missing point"
    ))
}

/// A curve that was drawn all the way round ends within about a step of its start.
fn ends_meet(points: &[Point]) -> bool {
    let step = polyline::length(points, false) / points.len() as f64;
    points.len() > 3
        && points[0].distance(points[points.len() - 1])
            <= if points.len() < 12 { 0.0 } else { 1.5 * step }
}
