//! `run`, `merge` and `report`.

use std::fmt::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::arguments::{ExperimentArguments, RunArguments, Work};
use super::ctrl_c::Farewell;
use super::time_left::TimeLeft;
use super::{Ending, console};
use crate::error::Result;
use crate::escape::printable;
use crate::experiment::Experiment;
use crate::files::direct;
use crate::files::{Guard, Replace};
use crate::library::publish;
use crate::method::Registry;
use crate::plural::counted;
use crate::run::{Event, Folder, Manifest, Runner, guard_run};

impl ExperimentArguments {
    fn load(&self, registry: &Registry) -> Result<Experiment> {
        let mut experiment = Experiment::load(&self.experiment, registry)?;
        console::list("warning", &experiment.warnings);
        self.out
            .iter()
            .for_each(|out| experiment.output_dir.clone_from(out));
        Ok(experiment)
    }
}

pub(super) fn run(arguments: &RunArguments, registry: &Registry, program: &Path) -> Result<Ending> {
    let (start, work) = (Instant::now(), &arguments.work);
    let experiment = arguments.place.load(registry)?;
    if arguments.dry_run {
        return work.install(|| dry_run(&experiment));
    }
    let time_left = Arc::new(TimeLeft::new(experiment.plan.methods.len()));
    let bar = work.progress_bar("rows", Some(time_left.clone()));
    let (shown, flag) = (
        bar.clone(),
        if arguments.fresh {
            " without --fresh"
        } else {
            ""
        },
    );
    let _farewell = Farewell::on_ctrl_c(move || {
        shown.finish_and_clear();
        console::say(format_args!(
            "Stopped; the same command{flag} carries on from the saved work."
        ));
    });
    experiment.prepare_outside_methods(registry, arguments.run_code, "--run-code")?;
    let folder = experiment.lock_folder(arguments.shard, work.force.replace())?;
    let (computed, reused, failures) = (
        AtomicUsize::new(0),
        AtomicUsize::new(0),
        Mutex::new(std::collections::BTreeSet::new()),
    );
    let observe = |event: Event| match event {
        Event::Planned(rows) => bar.inc_length(rows as u64),
        Event::Computed(rows) | Event::Reused(rows) => {
            if matches!(event, Event::Computed(_)) {
                &computed
            } else {
                &reused
            }
            .fetch_add(rows, Ordering::Relaxed);
            bar.inc(rows as u64);
        }
        Event::FitPlanned(setting) => time_left.plan(setting),
        Event::FitEnded(setting, seconds) => time_left.end(setting, seconds),
        Event::Failed(error) if arguments.shard.is_some() => {
            _ = failures
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(error.message)
        }
        Event::Failed(_) => {}
    };
    work.install(|| {
        let manifest = Runner {
            experiment: &experiment,
            registry,
            shard: arguments.shard,
            fresh: arguments.fresh,
            observe: &observe,
        }
        .run(&folder);
        bar.finish_and_clear();
        registry.dismiss_workers();
        let manifest = manifest?;
        let [computed, reused] = [&computed, &reused].map(|count| count.load(Ordering::Relaxed));
        work.say(format!(
            "Computed {} and reused {reused} in {:.1} s.",
            counted(computed, "row"),
            start.elapsed().as_secs_f64()
        ));
        let Some(shard) = arguments.shard else {
            return finish(manifest, &folder, work, Some(arguments.prune), program);
        };
        let failures: Vec<String> = failures
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .cloned()
            .collect();
        console::list("failed", &failures);
        work.say(format!(
            "Shard {shard} is saved in {}. When all are done, `fractour merge` writes the report.",
            folder.dir.display()
        ));
        Ok(if failures.is_empty() {
            Ending::AllDone
        } else {
            Ending::SomeFailed
        })
    })
}

pub(super) fn merge(
    place: &ExperimentArguments,
    work: &Work,
    prune: bool,
    registry: &Registry,
    program: &Path,
) -> Result<Ending> {
    let experiment = place.load(registry)?;
    Folder::require_store(&experiment.output_dir, "no shard has run there")?;
    let folder = experiment.lock_folder(None, work.force.replace())?;
    work.install(|| {
        finish(
            experiment.merge(&folder)?,
            &folder,
            work,
            Some(prune),
            program,
        )
    })
}

pub(super) fn report(dir: &Path, work: &Work, program: &Path) -> Result<Ending> {
    let (folder, manifest) = lock_report(dir, work.force.replace())?;
    work.install(|| finish(manifest, &folder, work, None, program))
}

pub(super) fn lock_report(dir: &Path, replace: Replace) -> Result<(Folder, Manifest)> {
    // The first reading names a wrong folder before anything is made in it; the second is under the
    // lock.
    let guard = guard_run(Guard::new(replace), dir, &Manifest::read(dir)?);
    Folder::require_store(dir, "run the experiment again")?;
    Ok((Folder::lock(dir, None, guard)?, Manifest::read(dir)?))
}

/// The answer comes last, where the eye is when the run ends.
fn finish(
    manifest: Manifest,
    folder: &Folder,
    work: &Work,
    prune: Option<bool>,
    program: &Path,
) -> Result<Ending> {
    let closing = publish(manifest, folder, prune, program)?;
    if !work.quiet {
        console::print(closing.tables.as_bytes())?;
    }
    console::list("warning", &closing.warnings);
    console::list("failed", &closing.failures);
    let failed = match closing.failed_rows {
        0 => String::new(),
        rows => format!(", of which {rows} failed,"),
    };
    let page = direct(&folder.dir.join("index.html"));
    work.say(format!(
        "The report on {}{failed} is in {}",
        counted(closing.rows, "row"),
        page.display()
    ));
    if !work.quiet {
        console::print(closing.answers.as_bytes())?;
    }
    Ok(match closing.failed_rows + closing.unreadable_shapes {
        0 => Ending::AllDone,
        _ => Ending::SomeFailed,
    })
}

fn dry_run(experiment: &Experiment) -> Result<Ending> {
    let (plan, mut text, mut totals) = (&experiment.plan, String::new(), (0, 0));
    for ((dataset, shapes), skipped) in plan
        .datasets
        .iter()
        .zip(experiment.count_shapes()?)
        .zip(&experiment.skipped_rows)
    {
        let rows = shapes * plan.rows_per_shape(dataset);
        totals = (totals.0 + rows, totals.1 + shapes * skipped);
        _ = writeln!(
            text,
            "{}: {}, {}, {}",
            printable(&match dataset.perturbation {
                Some(form) if form.draws > 1 => format!("{}, draw {}", dataset.title(), form.draw),
                _ => dataset.title(),
            }),
            counted(shapes, "shape"),
            counted(dataset.fits.len(), "method setting"),
            counted(rows, "row")
        );
    }
    _ = writeln!(
        text,
        "{} would go to {}; {} more {} skipped",
        counted(totals.0, "row"),
        experiment.output_dir.display(),
        totals.1,
        if totals.1 == 1 {
            "does not apply and is"
        } else {
            "do not apply and are"
        }
    );
    for command in experiment.commands() {
        _ = writeln!(
            text,
            "With --run-code, it would execute for {}",
            printable(&command)
        );
    }
    console::print(text.as_bytes())
}
