//! File names for users' text: inside the report, valid on every system, and each used once.

use std::collections::HashSet;

use crate::analysis::view::View;
use crate::escape::percent;

/// Leaves room for a suffix and an extension within the usual 255 bytes.
const LONGEST_PART: usize = 180;
const WINDOWS_DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

#[derive(Default)]
pub(crate) struct Names {
    /// In lower case, since some file systems do not tell the cases apart.
    taken: HashSet<String>,
}

/// One part of a path. What a file system would refuse or obey is written as %XX.
pub(super) fn safe_part(text: &str) -> String {
    let mut part = percent(text, |letter| {
        !letter.is_control() && !"<>:\"/\\|?*".contains(letter)
    });
    part.truncate(part.floor_char_boundary(LONGEST_PART));
    let stem = part.split('.').next().unwrap_or_default().to_lowercase();
    let is_device = stem.len() <= 4
        && WINDOWS_DEVICES.contains(&stem.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    if part.starts_with('.') || is_device {
        part.replace_range(..1, &percent(&part[..1], |_| false));
    }
    if part.ends_with(['.', ' ']) {
        part.replace_range(
            part.len() - 1..,
            &percent(&part[part.len() - 1..], |_| false),
        );
    }
    if part.is_empty() {
        "_".to_owned()
    } else {
        part
    }
}

/// Lower-case words joined by hyphens, for a part of a name that need not be read back.
pub(super) fn slug(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '.')
        .filter(|word| !word.is_empty())
        .collect();
    let slug = words.join("-").to_lowercase().replace('.', "p");
    if slug.is_empty() {
        "series".to_owned()
    } else {
        slug[..slug.len().min(60)].to_owned()
    }
}

impl Names {
    /// A path under `folder` that no other has. `name` is safe already, and has no extension.
    pub fn file(&mut self, folder: &str, name: &str) -> String {
        format!("{folder}/{}", self.unique(folder, name))
    }

    /// `name`, or `name~2` and so on if it is taken within `scope`.
    pub fn unique(&mut self, scope: &str, name: &str) -> String {
        let mut candidates =
            std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}~{number}")));
        candidates
            .find(|name| self.taken.insert(format!("{scope}/{name}").to_lowercase()))
            .unwrap_or_default()
    }
}

/// Where a dataset's files go.
pub(crate) struct Paths {
    /// The dataset as a part of a file name.
    pub dataset: String,
    /// Each shape as a path that starts with it.
    pub shapes: Vec<String>,
}

impl Paths {
    pub fn new(view: &View<'_>, names: &mut Names) -> Self {
        let form = view
            .dataset
            .perturbation
            .map_or(String::new(), |form| format!("~{}", slug(&form.identity())));
        let dataset = names.unique("", &(safe_part(&view.dataset.name) + &form));
        let mut shapes = Vec::with_capacity(view.shapes.len());
        for shape in view.shapes {
            // Only the slashes of the file's own path make folders.
            let folders = view.outcome.manifest.inputs[shape.input]
                .shape
                .split('/')
                .count();
            let parts: Vec<String> = shape.name.splitn(folders, '/').map(safe_part).collect();
            shapes.push(format!(
                "{dataset}/{}",
                names.unique(&format!("/{dataset}"), &parts.join("/"))
            ));
        }
        Self { dataset, shapes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_stay_inside_the_report() {
        assert_eq!(
            ["..", "a/../b", "c:\\x", "NUL.txt", "liść_50%", "end ", ""].map(safe_part),
            [
                "%2E%2E",
                "a%2F..%2Fb",
                "c%3A%5Cx",
                "%4EUL.txt",
                "liść_50%",
                "end%20",
                "_"
            ]
        );
    }

    #[test]
    fn file_names_stay_apart_in_any_case() {
        let mut names = Names::default();
        assert_eq!(
            ["Leaf", "leaf", "leaf~2"].map(|name| names.file("plates", name)),
            ["plates/Leaf", "plates/leaf~2", "plates/leaf~2~2"]
        );
    }
}
