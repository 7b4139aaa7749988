//! Names things by what sets them apart from the others of their title.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::method::OPTION;

/// Keys and their values.
pub(super) type Traits = BTreeMap<String, String>;

pub(super) fn in_words<'a>(
    title: &str,
    traits: impl Iterator<Item = (&'a String, &'a String)>,
) -> String {
    let words = traits.map(|(key, value)| {
        match (key.strip_prefix(OPTION).unwrap_or(key), value.as_str()) {
            ("segmentation" | "kind" | "comparison" | "function" | "", _) => value.clone(),
            ("join", "false") => "points alone".to_owned(),
            (key, "true") => key.to_owned(),
            (key, "false") => format!("not {key}"),
            (key, _) => format!("{key} {value}"),
        }
    });
    std::iter::once(title.to_owned())
        .chain(words)
        .collect::<Vec<_>>()
        .join(", ")
}

/// Numbers each distinct item, and names it by its title and by the traits that tell it from others
/// of that title.
pub(super) fn group(items: impl Iterator<Item = (String, Traits)>) -> (Vec<String>, Vec<usize>) {
    let (mut distinct, mut numbers) = (Vec::new(), HashMap::new());
    let number = |item: (String, Traits)| {
        *numbers.entry(item.clone()).or_insert_with(|| {
            distinct.push(item);
            distinct.len() - 1
        })
    };
    let of_item = items.map(number).collect();
    let mut first_of_title: HashMap<&String, &Traits> = HashMap::new();
    let mut varying = BTreeSet::new();
    for (title, traits) in &distinct {
        let first = *first_of_title.entry(title).or_insert(traits);
        varying.extend(
            traits
                .keys()
                .chain(first.keys())
                .filter(|&key| traits.get(key) != first.get(key))
                .map(|key| (title, key)),
        );
    }
    let name = |(title, traits): &(String, Traits)| {
        in_words(
            title,
            traits
                .iter()
                .filter(|&(key, _)| varying.contains(&(title, key))),
        )
    };
    (distinct.iter().map(name).collect(), of_item)
}

/// The name of each series, which comes with its comparison and its label.
///
/// `best` stands for several keys, so it is said in their place. So is a kind.
pub(super) fn short_names(series: &[(usize, &(String, Traits))]) -> Vec<String> {
    let is_best = |traits: &Traits| traits.get("best").is_some_and(|best| best == "true");
    let mut namesakes: HashMap<(usize, &str), Vec<&Traits>> = HashMap::new();
    for (comparison, (label, traits)) in series {
        namesakes
            .entry((*comparison, label))
            .or_default()
            .push(traits);
    }
    let name = |(comparison, (label, own)): &(usize, &(String, Traits))| {
        let others = &namesakes[&(*comparison, label.as_str())];
        let sets_apart = |key: &str| {
            let is_rival = |other: &&&Traits| {
                let is_same_kind = other.get("kind") == own.get("kind");
                key == "kind" || is_same_kind && (key == "best" || is_best(other) == is_best(own))
            };
            let mut rivals = others.iter().filter(is_rival);
            (key != "best" || is_best(own)) && rivals.any(|other| other.get(key) != own.get(key))
        };
        in_words(label, own.iter().filter(|(key, _)| sets_apart(key)))
    };
    series.iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_is_named_by_what_sets_it_apart_in_its_own_comparison() {
        let series = [
            (0, "false", "ipan99"),
            (1, "true", "optimal"),
            (2, "true", "optimal"),
            (2, "false", "ipan99"),
            (2, "false", "optimal"),
        ]
        .map(|(comparison, best, cuts)| {
            let traits = [("best", best), ("segmentation", cuts)]
                .map(|(key, value)| (key.to_owned(), value.to_owned()));
            (comparison, ("bezier".to_owned(), Traits::from(traits)))
        });
        let names = short_names(
            &series
                .each_ref()
                .map(|(comparison, one)| (*comparison, one)),
        );
        assert_eq!(
            names,
            [
                "bezier",
                "bezier",
                "bezier, best",
                "bezier, ipan99",
                "bezier, optimal"
            ]
        );
    }
}
