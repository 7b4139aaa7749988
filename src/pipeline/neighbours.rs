//! Fits all the shapes of one file together, for `shared_borders = true`.

use std::collections::BTreeMap;
use std::time::Instant;

use rayon::prelude::*;

use super::judge::{Verdict, judge};
use crate::contour::{Contour, Record, Region, check_digits};
use crate::error::{Result, contain};
use crate::fit::{Coverage, Network, Origin, Outline, Prepared, Shape};
use crate::method::{Request, likely_tolerance};
use crate::model::Model;

/// For `min_iou` the tolerances only ever tighten, so they start at so many times the likely one.
const HEADROOM: f64 = 2.0;
const MOST_TIGHTENINGS: usize = 100;

/// A record that has a contour.
struct Member<'a> {
    position: usize,
    contour: &'a Contour,
    is_hole: bool,
}

/// One fit for each record. Neighbours have the same segments, reversed, along their common border.
///
/// This runs in parallel, so the caller must hold no lock that another job of the pool can wait for.
pub(crate) fn fit_together(
    request: &Request<'_>,
    records: &[Record],
) -> Vec<Result<(Model, Verdict)>> {
    let mut sheets: BTreeMap<&str, Vec<Member<'_>>> = BTreeMap::new();
    let mut fits = BTreeMap::new();
    for (position, record) in records.iter().enumerate() {
        match &record.contour {
            Ok(contour) => sheets.entry(&record.sheet).or_default().push(Member {
                position,
                contour,
                is_hole: record.is_hole(),
            }),
            Err(error) => _ = fits.insert(position, Err(error.clone())),
        }
    }
    let sheets: Vec<Vec<Member<'_>>> = sheets.into_values().collect();
    let found: Vec<Vec<Result<(Model, Verdict)>>> = sheets
        .par_iter()
        .with_max_len(1)
        .map(|members| {
            contain(|| fit_sheet(request, members))
                .unwrap_or_else(|error| vec![Err(error); members.len()])
        })
        .collect::<Vec<_>>();
    let positions = sheets.iter().flatten().map(|member| member.position);
    fits.extend(positions.zip(found.into_iter().flatten()));
    fits.into_values().collect()
}

fn fit_sheet(
    request: &Request<'_>,
    members: &[Member<'_>],
) -> Result<Vec<Result<(Model, Verdict)>>> {
    request.check_shared_borders()?;
    let start = Instant::now();
    let outlines: Vec<Outline<'_>> = (members.iter())
        .map(|member| Outline {
            figure: &member.contour.figure,
            is_hole: member.is_hole,
        })
        .collect();
    let network = Network::of(&outlines)?;
    let tolerances: Vec<f64> = (members.iter())
        .map(|member| first_tolerance(request, member.contour))
        .collect::<Result<_>>()?;
    let mut coverage = Coverage::new(&network, &tolerances);
    let frame = members[0].contour.frame;
    let fit_line = |border: &Shape, tolerance: f64| match frame.is_traced {
        true => request.fit_border(
            &border.on_pixels(frame.scale.x.max(frame.scale.y)),
            tolerance,
        ),
        false => request.fit_border(border, tolerance),
    };
    let mut changed = coverage.fit(&fit_line)?;
    if let Some(min_iou) = request.min_iou() {
        let regions: Vec<_> = members
            .iter()
            .map(|member| Region::of(member.contour))
            .collect();
        for _ in 0..MOST_TIGHTENINGS {
            let falls_short = |&shape: &usize| {
                let model = request.model_of_borders(coverage.segments_of(shape)).ok();
                let iou = model.and_then(|model| regions[shape].as_ref()?.least_iou(&model));
                iou.is_some_and(|iou| iou < min_iou)
            };
            let candidates = (0..members.len()).filter(|&shape| changed[shape]);
            let short: Vec<usize> = candidates.filter(falls_short).collect();
            if short.is_empty() {
                break;
            }
            coverage.tighten(&short);
            changed = coverage.fit(&fit_line)?;
        }
    }

    let time = start.elapsed() / members.len().max(1) as u32;
    let measure = |(shape, member): (usize, &Member<'_>)| {
        let model = request.model_of_borders(coverage.segments_of(shape))?;
        let prepared = Prepared::of(member.contour, &Origin::default());
        let fit = judge(request, prepared.whole(), &model, time);
        Ok((model, fit))
    };
    Ok((0..members.len())
        .into_par_iter()
        .with_max_len(1)
        .map(|position| measure((position, &members[position])))
        .collect::<Vec<_>>())
}

fn first_tolerance(request: &Request<'_>, contour: &Contour) -> Result<f64> {
    let guess = |min_iou| HEADROOM * likely_tolerance(&contour.figure, contour.frame, min_iou);
    let tolerance = request
        .tolerance()
        .or(request.min_iou().map(guess))
        .unwrap_or_default();
    check_digits(tolerance, contour.figure.bounds()).map(|()| tolerance)
}
