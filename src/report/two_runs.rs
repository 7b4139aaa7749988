//! What `compare` prints and writes.

use std::fmt::Write;

use super::csv;
use super::digits::significant;
use super::tables::{Entry, Table};
use crate::analysis::paired::Favours;
use crate::analysis::series::Series;
use crate::analysis::two_runs::{Change, TwoRuns};
use crate::analysis::view::View;
use crate::error::{Error, Result};
use crate::plural::{counted, listed};
use crate::run::Outcome;

/// Two reports side by side.
pub(crate) struct Comparison {
    /// For the terminal: what each target leaves to be minimised, and the verdicts.
    pub text: String,
    /// The same, for a paper.
    pub markdown: String,
    pub latex: String,
    /// Every measure that both reports have.
    pub csv: Vec<u8>,
    pub warnings: Vec<String>,
}

pub(crate) fn compare(outcomes: [&Outcome; 2]) -> Result<Comparison> {
    let series = outcomes.map(|outcome| Series::of(outcome.plan()).marking_self_reported(outcome));
    let views = [0, 1].map(|side| -> Vec<View<'_>> {
        let datasets = 0..outcomes[side].plan().clean_datasets().len();
        datasets
            .map(|dataset| View::new(outcomes[side], dataset, &series[side]))
            .collect()
    });
    let (mut all, mut warnings) = (Vec::new(), Vec::new());
    let is_single = views.iter().all(|views| views.len() == 1);
    for (side, view) in (0..2).flat_map(|side| views[side].iter().map(move |view| (side, view))) {
        match views[1 - side]
            .iter()
            .find(|other| is_single || other.dataset.name == view.dataset.name)
        {
            Some(other) if side == 0 => all.push(TwoRuns::of([view, other])),
            Some(_) => {}
            None => warnings.push(format!(
                "the dataset {} is in {} alone",
                view.dataset.name, SIDES[side]
            )),
        }
    }
    warnings.extend(all.iter().flat_map(warnings_of));
    if all.iter().all(|runs| runs.changes.is_empty()) {
        let lacking = match all.iter().all(|runs| runs.shapes.is_empty()) {
            true => "no shape with the same name and the same contour",
            false => "no setting with the same target that fitted a shape",
        };
        return Err(Error::invalid(format!(
            "the reports have {lacking}, so nothing can be paired"
        )));
    }
    let table = table(&all);
    Ok(Comparison {
        text: format!("{}\n{}\n", table.text(), verdict(&all)),
        markdown: table.markdown(),
        latex: table.latex("compare"),
        csv: csv::two_runs::lines(&all),
        warnings,
    })
}

/// More rows in which nothing changed would bury the others.
const MOST_UNCHANGED_ROWS: usize = 5;
const SIDES: [&str; 2] = ["A", "B"];

fn warnings_of(runs: &TwoRuns<'_>) -> Vec<String> {
    let mut warnings = Vec::new();
    if !runs.differing.is_empty() {
        warnings.push(format!(
            "left out, since A and B have different contours of that name: {}",
            listed(&runs.differing)
        ));
    }
    for (side, view) in runs.views.into_iter().enumerate() {
        let alone = view.traced_count() - runs.shapes.len() - runs.differing.len();
        warnings.extend((alone > 0).then(|| {
            format!(
                "left out {} that only {} has",
                counted(alone, "shape"),
                SIDES[side]
            )
        }));
        let titles: Vec<String> = runs.unmatched[side]
            .iter()
            .map(|&fit_id| format!("\"{}\"", view.title(fit_id)))
            .collect();
        if !titles.is_empty() {
            warnings.push(format!(
                "no one setting of {} matches {} of {}",
                SIDES[1 - side],
                listed(&titles),
                SIDES[side]
            ));
        }
    }
    warnings
        .iter()
        .map(|warning| format!("{}: {warning}", runs.views[0].dataset.name))
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Better,
    Worse,
    Same,
    Undecided,
    /// The two cannot be set against each other fairly.
    Unlike,
}

impl Verdict {
    fn of(change: &Change) -> Self {
        match change.evidence.favours() {
            _ if change.evidence.is_all_ties() => Self::Same,
            _ if !change.is_like_for_like || change.aims_differ => Self::Unlike,
            Favours::First => Self::Better,
            Favours::Second => Self::Worse,
            Favours::Neither => Self::Undecided,
        }
    }
}

fn finding(change: &Change) -> String {
    let [before, after] = change
        .mean_numbers
        .map(|mean| mean.map_or("no".to_owned(), significant));
    let mut text = match Verdict::of(change) {
        Verdict::Better => "B is better".to_owned(),
        Verdict::Worse => "B is worse".to_owned(),
        Verdict::Same => "the same".to_owned(),
        Verdict::Undecided => "could be chance".to_owned(),
        Verdict::Unlike if change.aims_differ => "only one aims at the ISE".to_owned(),
        Verdict::Unlike => format!("costs differ: {before} and {after} numbers"),
    };
    for (side, failed) in ["B", "A"].into_iter().zip(change.evidence.failed) {
        text.extend(
            (failed > 0).then(|| format!("; {side} alone failed on {}", counted(failed, "shape"))),
        );
    }
    text
}

fn objectives<'a>(runs: &'a TwoRuns<'_>) -> impl Iterator<Item = &'a Change> {
    runs.changes.iter().filter(|change| change.is_objective)
}

fn count(all: &[TwoRuns<'_>], verdict: Verdict) -> usize {
    all.iter()
        .flat_map(objectives)
        .filter(|change| Verdict::of(change) == verdict)
        .count()
}

fn table(all: &[TwoRuns<'_>]) -> Table {
    let row = |runs: &TwoRuns<'_>, change: &Change| {
        let view = runs.views[0];
        let [before, after] = [0, 1].map(|side| runs.views[side].short_title(change.fit_ids[side]));
        let [wins, ties, losses] = change.evidence.score;
        let growth = change.means[0]
            .zip(change.means[1])
            .map(|(a, b)| 100.0 * (b / a - 1.0))
            .filter(|growth| growth.is_finite());
        vec![
            Entry::Text(format!(
                "{}, {}",
                view.dataset.name,
                counted(runs.shapes.len(), "shape")
            )),
            Entry::Text(if before == after {
                before
            } else {
                format!("{before} to {after}")
            }),
            Entry::Text(view.target_in_words(&change.fit_ids[..1])),
            Entry::Text(view.column(change.measures[0]).to_owned()),
            change.means[0].into(),
            change.means[1].into(),
            growth.map_or(Entry::Missing, |growth| {
                Entry::Figures(format!(
                    "{}{}%",
                    if growth > 0.0 { "+" } else { "" },
                    significant(growth)
                ))
            }),
            Entry::Figures(format!("{wins}/{ties}/{losses}")),
            Entry::PValue(change.evidence.p_holm),
            Entry::Text(finding(change)),
        ]
    };
    let same = count(all, Verdict::Same);
    let shows_all = same <= MOST_UNCHANGED_ROWS || same == all.iter().flat_map(objectives).count();
    let block = |runs: &TwoRuns<'_>| -> Vec<Vec<Entry>> {
        let shown =
            objectives(runs).filter(|change| shows_all || Verdict::of(change) != Verdict::Same);
        shown.map(|change| row(runs, change)).collect()
    };
    let headings = [
        "Dataset", "Method", "Target", "Measure", "A", "B", "Change", "W/T/L", "p", "Verdict",
    ];
    Table {
        caption:
            "Means in A and in B, over the shapes that both fitted. Wins, ties and losses are B's, \
                  and a failure is a loss; p is Wilcoxon's, with Holm's correction over the settings that changed."
                .to_owned(),
        headings: headings.map(str::to_owned).to_vec(),
        shared_columns: vec![0],
        blocks: all
            .iter()
            .map(block)
            .filter(|rows| !rows.is_empty())
            .collect(),
        ..Table::default()
    }
}

fn verdict(all: &[TwoRuns<'_>]) -> String {
    let [better, worse, same] =
        [Verdict::Better, Verdict::Worse, Verdict::Same].map(|verdict| count(all, verdict));
    let settings = counted(all.iter().flat_map(objectives).count(), "setting");
    let mut text =
        format!("Of {settings}, B is better in {better}, worse in {worse} and the same in {same}.");
    for (verdict, words) in [
        (Verdict::Undecided, "the difference could be chance"),
        (
            Verdict::Unlike,
            "the two differ in cost or aim, so neither is called better",
        ),
    ] {
        let count = count(all, verdict);
        if count > 0 {
            _ = write!(text, " In {count}, {words}.");
        }
    }
    text
}
