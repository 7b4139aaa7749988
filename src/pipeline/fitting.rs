//! Prepares contours, fits them and has the fits judged.

use rayon::prelude::*;

use super::judge::{Verdict, judge};
use super::neighbours::fit_together;
use super::read::Objects;
use super::room::Room;
use crate::contour::{Record, shape_name};
use crate::error::{Error, Result, contain};
use crate::fit::{Effort, Origin, Prepared, Shape};
use crate::interrupt;
use crate::method::Request;
use crate::model::Model;

/// Fits a contour's parts, and checks the finished curve against the target. `whole` is all the parts.
pub(crate) fn fit_shape(
    request: &Request<'_>,
    parts: &[Shape],
    whole: &Shape,
) -> Result<(Model, Verdict)> {
    contain(|| {
        let _room = Room::for_fit(whole.points().len())?;
        whole.index();
        parts.iter().for_each(Shape::get_ready);
        let (model, effort) = Effort::of(|| request.fit(parts, whole));
        let model = model?;
        let verdict = judge(request, whole, &model, effort.total());
        Ok((model, verdict))
    })
}

/// One fit for each object of the file called `name`. `count_done` hears of them as they end.
pub(crate) fn fit_objects(
    request: &Request<'_>,
    objects: &Objects,
    name: &str,
    count_done: &(dyn Fn(usize) + Sync),
) -> Vec<Result<(Model, Verdict)>> {
    if objects.share_borders {
        let fits = fit_together(request, &objects.records);
        count_done(fits.len());
        return fits;
    }
    let fit = |record: &Record| {
        interrupt::check_cancelled();
        let origin = Origin {
            name: shape_name(name, &record.id),
            ..Origin::default()
        };
        let fitted = record
            .contour
            .as_ref()
            .map_err(Error::clone)
            .and_then(|contour| {
                let prepared = Prepared::of(contour, &origin);
                fit_shape(request, &prepared.parts, prepared.whole())
            });
        count_done(1);
        fitted
    };
    // Objects can differ a thousandfold in cost, so each can go to another thread.
    objects
        .records
        .par_iter()
        .with_max_len(1)
        .map(fit)
        .collect()
}
