//! Keys and kinds as a reader would say them. CSV files and file names keep the keys.

use crate::analysis::mix::Mix;

const PLAIN_WORDS: [(&str, &str); 17] = [
    ("bezier", "Bézier"),
    ("chaikin", "Chaikin"),
    ("fractal-interpolation", "Fractal interpolation"),
    ("reverse-chaikin", "Reverse Chaikin"),
    ("self-similar", "Self-similar"),
    ("polygon", "Polygon"),
    ("arc", "Arc"),
    ("conic", "Conic"),
    ("fourier", "Fourier"),
    ("chain-code", "Chain code"),
    ("ipan99", "IPAN99 cuts"),
    ("douglas-peucker", "Douglas-Peucker cuts"),
    ("optimal", "optimal cuts"),
    ("knots free", "free knots"),
    ("knots on-contour", "knots on the contour"),
    ("details needed", "needed details"),
    ("details none", "no details"),
];
/// So many of them are kinds, which a label may start with.
const KINDS: usize = 10;

/// A series' title, whose parts stand between commas.
pub(crate) fn plain(title: &str) -> String {
    let part = |(position, part): (usize, &str)| {
        let known = if position == 0 {
            &PLAIN_WORDS[..KINDS]
        } else {
            &PLAIN_WORDS[..]
        };
        let replaced = known.iter().find_map(|(key, words)| {
            let rest = part.strip_prefix(key)?;
            (rest.is_empty() || rest.starts_with(if position == 0 { " " } else { " (" }))
                .then(|| format!("{words}{rest}"))
        });
        replaced.unwrap_or_else(|| part.to_owned())
    };
    title
        .split(", ")
        .enumerate()
        .map(part)
        .collect::<Vec<_>>()
        .join(", ")
}

/// Such as "a, b and c".
pub(crate) fn and_list(names: &[String]) -> String {
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// Such as "76% lines and 24% quadratics", if there are several kinds.
pub(crate) fn shares_in_words(mix: &Mix) -> Option<String> {
    let mut parts = Vec::new();
    for (form, share) in mix.shares() {
        let percent = match (100.0 * share).round() {
            0.0 => "under 1".to_owned(),
            100.0 => "over 99".to_owned(),
            percent => percent.to_string(),
        };
        parts.push(format!("{percent}% {}", form.in_words()));
    }
    (!parts.is_empty()).then(|| and_list(&parts))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_become_words_and_other_labels_stay() {
        assert_eq!(
            plain("reverse-chaikin at its best, optimal, knots free"),
            "Reverse Chaikin at its best, optimal cuts, free knots"
        );
        assert_eq!(plain("polygonal, optimal-ish"), "polygonal, optimal-ish");
    }

    #[test]
    fn every_kind_that_fits_has_a_plain_name() {
        let registry = crate::method::Registry::new();
        for kind in registry.kinds().map(|kind| kind.name()) {
            assert!(
                registry.is_outside(kind) || kind == "given" || plain(kind) != kind,
                "{kind}"
            );
        }
    }
}
