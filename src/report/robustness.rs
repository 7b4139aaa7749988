//! What the report says of each axis of perturbation.

use super::digits::{p_in_words, significant};
use super::exhibit::{Exhibit, Shelf};
use super::names::slug;
use super::plots::robustness::{chart, shapes_in_words};
use super::tables::{Entry, Table};
use super::words::{capitalised, plain};
use crate::analysis::paired::Favours;
use crate::analysis::robustness::{Course, Form, Standing};
use crate::analysis::view::Measure;
use crate::error::Result;
use crate::experiment::FitId;

/// One exhibit for the courses of each group of rivals. `dataset` is a part of a file name.
pub(super) fn exhibits(
    courses: &[Course<'_>],
    dataset: &str,
    shelf: &mut Shelf<'_>,
) -> Result<Vec<Exhibit>> {
    let mut exhibits = Vec::new();
    for group in courses.chunk_by(|a, b| a.rivals == b.rivals) {
        let (view, first) = (group[0].clean.view, group[0].rivals[0]);
        let mut exhibit = Exhibit {
            title: format!("Robustness: {}", view.occasion(first)),
            ..Exhibit::default()
        };
        let comparison = match view.comparison_name(first) {
            _ if exhibits.is_empty() => String::new(),
            "" => view.occasion(first),
            name => name.to_owned(),
        };
        for course in group {
            let parts = [&comparison, &course.held()]
                .map(|part| (!part.is_empty()).then(|| format!("-{}", slug(part))));
            let suffix: String = parts.into_iter().flatten().collect();
            let name = format!("{dataset}-{}{suffix}", course.axis.name());
            exhibit.sentences.extend(verdict(course));
            if course.shapes.len() < view.traced_count() {
                exhibit
                    .sentences
                    .push(format!("Those means are over {}.", shapes_in_words(course)));
            }
            exhibit
                .tables
                .push(shelf.table("tables", &name, table(course))?);
            let charts = course.measures()[course.deciding()..2]
                .iter()
                .filter_map(|&measure| chart(course, measure))
                .collect::<Vec<_>>();
            for chart in charts {
                exhibit
                    .figures
                    .extend(shelf.figure([&format!("{dataset}-"), &suffix], chart));
            }
        }
        exhibits.push(exhibit);
    }
    Ok(exhibits)
}

fn name(course: &Course<'_>, rival: FitId) -> String {
    let view = course.clean.view;
    plain(view.series.name(view.series_of(rival)))
}

fn form_in_words(form: Form<'_>) -> String {
    form.view
        .dataset
        .perturbation
        .map_or("unperturbed".to_owned(), |form| form.in_words())
}

/// Who does best in the hardest form. That is judged by where a method ends: one that starts badly
/// has little to lose.
fn verdict(course: &Course<'_>) -> Option<String> {
    let (view, hardest, deciding) = (course.clean.view, course.hardest(), course.deciding());
    let standings = course.standings(hardest);
    let (first, place) = (standings.first()?, form_in_words(hardest));
    let amount = |one: &Standing| {
        let mean = significant(one.means[deciding]?);
        Some(match course.measures()[deciding] {
            Measure::CleanHausdorff => format!("{mean} {}", view.unit),
            cost => format!("{mean} {}", view.column(cost)),
        })
    };
    let Some(own) = amount(first) else {
        return Some(format!(
            "At {place}, no shape was fitted by all the methods."
        ));
    };
    let clean = course.standings(course.clean);
    let before = clean
        .iter()
        .find(|one| one.rival == first.rival)
        .and_then(amount);
    let before = before.map_or(String::new(), |before| format!(" (unperturbed, {before})"));
    let what = if deciding == 0 {
        "stores"
    } else {
        "misses the clean contour by"
    };
    let leader = name(course, first.rival);
    let Some(second) = standings.get(1).filter(|_| course.is_contest()) else {
        return Some(format!("At {place}, {leader} {what} {own}{before}."));
    };
    if (second.failed, second.means[deciding]) == (first.failed, first.means[deciding]) {
        return Some(format!(
            "At {place}, {leader} and {} hold up best: each {what} {own}.",
            name(course, second.rival)
        ));
    }
    let lead = match course.test(hardest, [first.rival, second.rival]) {
        _ if second.failed > first.failed => ", which fails on more shapes".to_owned(),
        Some((Favours::First, p)) => format!(", a clear lead ({})", p_in_words(p)),
        Some((Favours::Second, p)) => format!(
            ", which the paired test favours all the same ({})",
            p_in_words(p)
        ),
        Some((Favours::Neither, p)) => {
            format!(", and that lead could be chance ({})", p_in_words(p))
        }
        None => String::new(),
    };
    Some(format!(
        "At {place}, {leader} holds up best: it {what} {own}{before}, against {} for {}{lead}.",
        amount(second).unwrap_or_else(|| "no fit".to_owned()),
        name(course, second.rival),
    ))
}

fn table(course: &Course<'_>) -> Table {
    let view = course.clean.view;
    let block = |&form: &Form<'_>| {
        let standings = course.standings(form);
        let merit = |one: &Standing| (one.failed, one.means[course.deciding()]);
        let row = |one: &Standing| {
            let is_best = course.is_contest() && merit(one) == merit(&standings[0]);
            let means = one
                .means
                .iter()
                .enumerate()
                .map(|(column, &mean)| match mean {
                    Some(mean) if is_best && column == course.deciding() => Entry::Best(mean),
                    _ => mean.into(),
                });
            let texts =
                [capitalised(&form_in_words(form)), name(course, one.rival)].map(Entry::Text);
            texts
                .into_iter()
                .chain(means)
                .chain([Entry::Count(one.failed)])
                .collect()
        };
        standings.iter().map(row).collect()
    };
    let headings = ["Form", "Method"].map(str::to_owned).into_iter();
    let headings = headings.chain(course.measures().map(|measure| view.heading(measure)));
    Table {
        name: course.axis.name().to_owned(),
        caption: format!(
            "{}, under {}: means over {}, with the best in bold. The \
             target applies to the perturbed shape, and distances are in the clean shape's units.",
            capitalised(&view.occasion(course.rivals[0])),
            course.axis.name(),
            shapes_in_words(course)
        ),
        headings: headings.chain(["Failed".to_owned()]).collect(),
        shared_columns: vec![0],
        blocks: [course.clean]
            .iter()
            .chain(&course.forms)
            .map(block)
            .collect(),
        ..Table::default()
    }
}
