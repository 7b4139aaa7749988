//! Makes one shape of an object's parts and holes, for `whole = true`.

use std::collections::BTreeMap;

use super::ReadOptions;
use super::union::unite;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Result};
use crate::geometry::{Figure, Point, polyline, rings};
use crate::limits;

/// The rings of one figure, of which one inside another is a hole. Unless `whole` is set, they stay
/// apart.
pub(super) fn of_rings(rings: Vec<Record>, options: &ReadOptions) -> Vec<Record> {
    join(rings, options, &|figures, _| Ok(figures))
}

/// Areas that make one object together, so that where they overlap they are united.
pub(super) fn of_areas(areas: Vec<Record>, options: &ReadOptions) -> Vec<Record> {
    join(areas, options, &united)
}

/// As `of_areas`, for a format whose polygons reach their holes and parts by bridges of no width.
pub(super) fn of_bridged(mut polygons: Vec<Record>, options: &ReadOptions) -> Vec<Record> {
    for contour in polygons.iter_mut().flat_map(|part| &mut part.contour) {
        if options.whole && contour.is_closed() && !contour.frame.is_traced {
            let rings = without_bridges(contour.points());
            if rings.len() > 1 {
                contour.figure = Figure::of_rings(rings);
            }
        }
    }
    of_areas(polygons, options)
}

/// Turns the parts' figures into ones that nesting alone explains, and may add warnings.
type Merge<'a> = &'a dyn Fn(Vec<Figure>, &mut Vec<String>) -> Result<Vec<Figure>>;

/// The record has the first part's name, class and entry.
fn join(mut parts: Vec<Record>, options: &ReadOptions, merge: Merge<'_>) -> Vec<Record> {
    if !options.whole || parts.is_empty() {
        return parts;
    }
    let mut object = parts.remove(0);
    let mut contours = vec![object.contour];
    for part in parts {
        contours.push(part.contour);
        for warning in part.warnings {
            if !object.warnings.contains(&warning) {
                object.warnings.push(warning);
            }
        }
    }
    object.contour = joined(contours, merge, &mut object.warnings);
    vec![object]
}

/// A part with no extent is left out aloud. One that cannot be read fails the object.
fn joined(
    parts: Vec<Result<Contour>>,
    merge: Merge<'_>,
    warnings: &mut Vec<String>,
) -> Result<Contour> {
    let (mut contours, mut empty) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            Ok(contour) => contours.push(contour),
            Err(error)
                if [Cause::Degenerate, Cause::NoOutline, Cause::Blank].contains(&error.cause) =>
            {
                empty.push(error)
            }
            Err(error) => return Err(error),
        }
    }
    match &empty[..] {
        [] => {}
        [first, ..] if contours.is_empty() => return Err(first.clone()),
        [only] => warnings.push(format!("a part of the object was left out: {only}")),
        [first, ..] => warnings.push(format!(
            "{} parts of the object were left out; the first: {first}",
            empty.len()
        )),
    }
    let is_traced = contours.iter().all(|contour| contour.frame.is_traced);
    let figures = contours
        .iter_mut()
        .map(|contour| std::mem::take(&mut contour.figure));
    let mut all = Figure::default();
    for figure in merge(figures.collect(), warnings)? {
        figure
            .polylines()
            .for_each(|(points, closed)| all.add_polyline(points, closed));
    }
    limits::POINTS.check(all.points.len())?;
    let mut contour = contours.swap_remove(0);
    contour.figure = with_holes_after_outlines(&all);
    contour.frame.is_traced = is_traced;
    Ok(contour)
}

fn with_holes_after_outlines(figure: &Figure) -> Figure {
    let (lines, mut ordered) = (figure.polylines().collect::<Vec<_>>(), Figure::default());
    for part in rings::parts(figure) {
        for ring in [part.outline].into_iter().chain(part.holes) {
            ordered.add_polyline(lines[ring].0, lines[ring].1);
        }
    }
    ordered
}

/// An area that overlaps no other stays as it is, and so does a line.
fn united(figures: Vec<Figure>, warnings: &mut Vec<String>) -> Result<Vec<Figure>> {
    let (mut areas, lines): (Vec<_>, Vec<_>) = figures.into_iter().partition(Figure::is_rings);
    if areas.len() > 1 {
        for cluster in unite(&areas.iter().collect::<Vec<_>>())? {
            if !cluster.rings.is_empty() {
                for &member in &cluster.members {
                    areas[member] = Figure::default();
                }
                areas[cluster.members[0]] = Figure::of_rings(cluster.rings);
            } else if cluster.members.len() > 1 {
                warnings.push(
                    "parts of the object overlap, and their edges are too close to be united, so \
                     each is kept as it is, and one inside another counts as a hole"
                        .to_owned(),
                );
            }
        }
    }
    areas.extend(lines);
    Ok(areas)
}

/// Takes a ring off wherever the polygon comes back to a vertex. What a bridge leaves has no area.
fn without_bridges(polygon: &[Point]) -> Vec<Vec<Point>> {
    let (mut rings, mut path, mut places) = (Vec::new(), Vec::<Point>::new(), BTreeMap::new());
    for (step, &point) in polygon.iter().chain(polygon.first()).enumerate() {
        let mut first_step = step;
        if let Some(&(place, since)) = places.get(&point.key()) {
            let ring = path.split_off(place);
            ring.iter().for_each(|left| _ = places.remove(&left.key()));
            if polyline::signed_area(&ring) != 0.0 {
                rings.push((since, ring));
            }
            first_step = since;
        }
        places.insert(point.key(), (path.len(), first_step));
        path.push(point);
    }
    rings.sort_by_key(|ring| ring.0);
    rings.into_iter().map(|ring| ring.1).collect()
}
