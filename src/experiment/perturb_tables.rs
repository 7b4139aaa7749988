//! Reads `[[perturb]]` tables.

use super::expansion::names;
use super::values::TomlTable;
use super::{Axis, Dataset, Perturbation, keys};
use crate::error::{Error, Result};

const MOST_FORMS: usize = 10_000;

/// Every draw of every form, by dataset and then in the order of the file.
pub(super) fn read_perturbations(
    root: &TomlTable<'_>,
    datasets: &[Dataset],
) -> Result<Vec<Perturbation>> {
    let known: Vec<&str> = datasets.iter().map(|one| one.name.as_str()).collect();
    let mut forms: Vec<Perturbation> = Vec::new();
    for table in root.tables("perturb")? {
        let named = names(&table, "datasets", &known)?;
        let own = forms_of(&table)?;
        for (clean, dataset) in datasets.iter().enumerate() {
            if named
                .as_ref()
                .is_some_and(|names| !names.contains(&dataset.name))
            {
                continue;
            } else if table.get("noise").is_some() && dataset.reading.flag("shared_borders") {
                let message = format!(
                    "`noise` moves each shape's points alone, so those of \"{}\" would share no \
                     border; leave it out with `datasets`",
                    dataset.name
                );
                return Err(table.locate_key("noise", Error::invalid(message)));
            }
            for &form in &own {
                add(&mut forms, Perturbation { clean, ..form });
            }
        }
        let count: usize = forms.iter().map(|form| form.draws).sum();
        check_count(count).map_err(|error| table.locate(error))?;
    }
    forms.sort_by_key(|form| form.clean);
    let draws =
        |form: Perturbation| (1..=form.draws).map(move |draw| Perturbation { draw, ..form });
    Ok(forms.into_iter().flat_map(draws).collect())
}

/// Of tables that ask for one form, the one with the most draws holds the others' rows.
fn add(forms: &mut Vec<Perturbation>, new: Perturbation) {
    let is_same = |known: &&mut Perturbation| {
        Perturbation {
            draws: new.draws,
            ..**known
        } == new
    };
    match forms.iter_mut().find(is_same) {
        Some(known) => known.draws = known.draws.max(new.draws),
        None => forms.push(new),
    }
}

fn check_count(count: usize) -> Result<()> {
    if count > MOST_FORMS {
        return Err(Error::invalid(format!(
            "the shapes would run in {count} perturbed forms, and the limit is {MOST_FORMS}"
        )));
    }
    Ok(())
}

fn forms_of(table: &TomlTable<'_>) -> Result<Vec<Perturbation>> {
    let product = table.product(&keys::perturbing(), &["datasets"])?;
    check_count(product.len()).map_err(|error| table.locate(error))?;
    if table.get("draws").is_some() && table.get("noise").is_none() {
        let message = "`draws` repeats the noise, and this table has no `noise`";
        return Err(table.locate_key("draws", Error::invalid(message)));
    } else if Axis::ALL
        .iter()
        .all(|axis| table.get(axis.name()).is_none())
    {
        let message = "a [[perturb]] table needs `noise`, `rotation` or `scale`";
        return Err(table.locate(Error::invalid(message)));
    }
    let forms = product.iter().map(|settings| Perturbation {
        noise: settings.number("noise"),
        rotation: settings.number("rotation"),
        scale: settings.number("scale"),
        draws: settings.count("draws").unwrap_or(1),
        ..Perturbation::default()
    });
    Ok(forms.collect())
}
