//! Finds a dataset's files, and names them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::read::may_hold_shapes;
use crate::contour::Source;
use crate::error::{Error, Result};
use crate::home;
use crate::limits;
use crate::plural::counted;

const PASSED_OVER: [&str; 5] = [
    REPORT_STORE,
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "__macosx",
];
const DOCUMENTS: [&str; 7] = [
    "readme", "read_me", "license", "licence", "copying", "credits", "citation",
];
/// Lists the files that fractour wrote in a report folder. They are no input.
pub(crate) const REPORT_MARK: &str = ".fractour-files";

/// The folder in a report that holds its saved results.
pub(crate) const REPORT_STORE: &str = "fractour-store";

/// Whether a name, on one line, leads to a place below the folder that it starts from.
pub(crate) fn stays_inside(name: &str) -> bool {
    let mut parts = Path::new(name).components();
    !name.is_empty()
        && !name.contains('\n')
        && parts.all(|part| matches!(part, Component::Normal(_)))
}

/// The files of the report in this folder, if there is one, by their names from there.
pub(crate) fn report_files(dir: &Path) -> BTreeSet<String> {
    let mark = dir.join(REPORT_MARK);
    // Reading a pipe would never end.
    let list = mark.is_file().then(|| std::fs::read_to_string(mark).ok());
    let list = list.flatten().unwrap_or_default();
    list.lines()
        .filter(|name| stays_inside(name) && !Path::new(name).starts_with(REPORT_STORE))
        .map(str::to_owned)
        .collect()
}

/// Takes out a file that lies among the shapes and holds none, such as their table of classes.
pub(crate) fn leave_out(sources: &mut Vec<Source>, file: &Path) {
    let is_it = |path: &Path| {
        path.file_name() == file.file_name() && path.canonicalize().ok() == file.canonicalize().ok()
    };
    sources.retain(|source| !is_it(&source.path));
}

/// The files under each of `patterns` in natural order, and notes on what was left out.
pub(crate) fn find_sources(base: &Path, patterns: &[String]) -> Result<(Vec<Source>, Vec<String>)> {
    let mut walk = FolderWalk::default();
    let (mut sources, mut notes) = (Vec::new(), Vec::new());
    for pattern in patterns {
        let (start, rest) = home::split(pattern).unwrap_or((base.to_owned(), pattern));
        let root = walk.expand(&start, rest)?;
        if walk.found.is_empty() {
            notes.push(format!("\"{pattern}\" adds no file"));
        }
        sources.extend(walk.found.drain(..).map(|path| Source::new(path, &root)));
    }
    if sources.is_empty() {
        let places: Vec<String> = patterns
            .iter()
            .map(|pattern| shown(&base.join(home::expanded(pattern))))
            .collect();
        return Err(Error::invalid(format!(
            "no image or outline file in {}",
            places.join(" or ")
        )));
    }
    sources.sort_by(|a, b| {
        natord::compare_ignore_case(&a.file, &b.file)
            .then_with(|| (&a.file, &a.path).cmp(&(&b.file, &b.path)))
    });
    name_apart(&mut sources);
    if let Some(first) = walk.unknown.first() {
        notes.push(format!(
            "left out {} of no known kind, such as {}",
            counted(walk.unknown.len(), "file"),
            first.display()
        ));
    }
    Ok((sources, notes))
}

fn shown(path: &Path) -> String {
    std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .display()
        .to_string()
}

/// macOS stores accents apart from their letters; composing them gives one name everywhere.
fn slashed(path: &Path) -> String {
    let parts = path
        .components()
        .filter(|part| matches!(part, Component::Normal(_)));
    parts
        .map(|part| part.as_os_str().to_string_lossy().nfc().collect())
        .collect::<Vec<String>>()
        .join("/")
}

impl Source {
    fn new(path: PathBuf, root: &Path) -> Self {
        let plain = |path: &Path| {
            path.components()
                .filter(|part| *part != Component::CurDir)
                .collect::<PathBuf>()
        };
        let whole = plain(&path);
        let inside = whole.strip_prefix(plain(root)).unwrap_or(&whole);
        let class = slashed(inside.parent().unwrap_or(Path::new("")));
        Self {
            file: slashed(inside),
            name: slashed(&inside.with_extension("")),
            class,
            path,
        }
    }
}

/// Files that would share a name keep their extension, then get their folder, then a number.
fn name_apart(sources: &mut [Source]) {
    let with_extension = |source: &Source, _: usize| source.file.clone();
    let with_folder = |source: &Source, _: usize| {
        let folder = source
            .path
            .ancestors()
            .nth(source.file.split('/').count())
            .and_then(Path::file_name);
        slashed(
            &Path::new(folder.unwrap_or_default())
                .join(&source.file)
                .with_extension(""),
        )
    };
    let with_number = |source: &Source, index: usize| format!("{}-{}", source.file, index + 1);
    for rename in [with_extension, with_folder, with_number] {
        let mut uses: HashMap<String, usize> = HashMap::new();
        sources
            .iter()
            .for_each(|source| *uses.entry(source.name.clone()).or_default() += 1);
        for (index, source) in sources
            .iter_mut()
            .enumerate()
            .filter(|(_, source)| uses[&source.name] > 1)
        {
            source.name = rename(source, index);
        }
    }
}

#[derive(Default)]
struct FolderWalk {
    found: Vec<PathBuf>,
    unknown: Vec<PathBuf>,
    /// Overlapping patterns and linked folders lead to some places twice.
    seen: HashSet<PathBuf>,
    /// The folders on this pattern's way that were searched for a report, and the reports' files.
    searched: HashSet<PathBuf>,
    of_reports: HashSet<PathBuf>,
}

impl FolderWalk {
    /// Collects what one pattern names, and returns the folder that names are relative to.
    fn expand(&mut self, base: &Path, pattern: &str) -> Result<PathBuf> {
        let path = base.join(pattern);
        self.searched.clear();
        self.of_reports.clear();
        if path.is_dir() {
            return self.visit(path.clone(), 0).map(|()| path);
        } else if path.exists() {
            let root = path.parent().unwrap_or(base).to_owned();
            self.found
                .extend(self.seen.insert(identity(&path)).then_some(path));
            return Ok(root);
        } else if !cfg!(windows) && pattern.contains('\\') {
            return Err(Error::invalid(format!(
                "nothing at {}; write the path with forward slashes, which work on every system: \
                 \"{}\"",
                shown(&path),
                pattern.replace('\\', "/")
            )));
        }
        let is_wild =
            |part: &Component<'_>| part.as_os_str().to_string_lossy().contains(['*', '?', '[']);
        let parts = Path::new(pattern).components();
        let root = base.join(
            parts
                .clone()
                .take_while(|part| !is_wild(part))
                .collect::<PathBuf>(),
        );
        let wild: PathBuf = parts.skip_while(|part| !is_wild(part)).collect();
        if wild.as_os_str().is_empty() || !Path::new(".").join(&root).is_dir() {
            return Err(Error::invalid(format!(
                "nothing at {}; a dataset's path is relative to the experiment file",
                shown(&root)
            )));
        }
        let full = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(wild);
        let options = glob::MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            require_literal_leading_dot: false,
        };
        let matches = glob::glob_with(&full.to_string_lossy(), options).map_err(|error| {
            Error::invalid(format!(
                "the glob \"{pattern}\" is not valid: {}",
                error.msg
            ))
        })?;
        for path in matches {
            let path = path.map_err(|error| Error::io(error.path(), error.error()))?;
            let inside = path
                .strip_prefix(&root)
                .unwrap_or(&path)
                .components()
                .count();
            if !path.ancestors().take(inside).any(is_passed_over) {
                let folders = path.ancestors().skip(1).take(inside);
                folders.for_each(|folder| self.pass_over_report(folder));
                self.visit(path, 0)?;
            }
        }
        Ok(root)
    }

    /// A report may have been written among the shapes, so only its own files are left out.
    fn pass_over_report(&mut self, dir: &Path) {
        if self.searched.insert(dir.to_owned()) {
            let place = identity(&Path::new(".").join(dir));
            let files = report_files(dir).into_iter();
            self.of_reports.extend(files.map(|name| place.join(name)));
        }
    }

    fn visit(&mut self, path: PathBuf, depth: usize) -> Result<()> {
        limits::NESTING
            .check(depth)
            .map_err(|error| error.at(path.display()))?;
        if !path.is_dir() {
            // A broken link is reported when it is read; a pipe would hang the run.
            let readable = path.is_file() || !path.exists();
            let file = identity(&path);
            if !self.of_reports.contains(&file) && self.seen.insert(file) {
                if readable && may_hold_shapes(&path) {
                    self.found.push(path)
                } else {
                    self.unknown.push(path)
                }
            }
            return Ok(());
        }
        let failed = |error: std::io::Error| Error::io(&path, error);
        if self.seen.insert(path.canonicalize().map_err(failed)?) {
            self.pass_over_report(&path);
            let entries = std::fs::read_dir(&path)
                .map_err(failed)?
                .map(|entry| entry.map(|entry| entry.path()));
            let mut entries = entries
                .collect::<std::io::Result<Vec<_>>>()
                .map_err(failed)?;
            entries.sort_by_cached_key(|entry| (entry.is_symlink(), entry.clone()));
            entries
                .into_iter()
                .filter(|entry| !is_passed_over(entry))
                .try_for_each(|entry| self.visit(entry, depth + 1))?;
        }
        Ok(())
    }
}

/// The same for every path and link that leads to one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn is_passed_over(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let stem = name.split(['.', '-', ' ']).next().unwrap_or_default();
    let is_text = !name.contains('.')
        || [".txt", ".rst", ".cff", ".html", ".pdf"]
            .iter()
            .any(|end| name.ends_with(end));
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with(".md")
        || name.ends_with(".toml")
        || PASSED_OVER.contains(&name.as_str())
        || (is_text && (DOCUMENTS.contains(&stem) || name.starts_with("readme")) && !path.is_dir())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_are_read_in_natural_order() {
        let dir = tempfile::Builder::new()
            .prefix("set [1]")
            .tempdir()
            .unwrap();
        for name in [
            "b/leaf 10.csv",
            "b/leaf 2.CSV",
            "b/leaf 2.png",
            "e\u{301}rable.txt",
            ".hidden.csv",
            "Thumbs.db",
            "README.txt",
            "__MACOSX/a.csv",
            "notes.docx",
        ] {
            std::fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(dir.path().join(name), "").unwrap();
        }
        let names = |pattern: &str| {
            find_sources(dir.path(), &[pattern.to_owned()]).map(|(sources, _)| {
                sources
                    .into_iter()
                    .map(|s| format!("{}|{}", s.class, s.name))
                    .collect::<Vec<_>>()
            })
        };
        assert_eq!(
            names(".").unwrap(),
            ["b|b/leaf 2.CSV", "b|b/leaf 2.png", "b|b/leaf 10", "|érable"]
        );
        assert_eq!(names("*/*.csv").unwrap(), ["b|b/leaf 2", "b|b/leaf 10"]);
        assert!(names("*.gif").unwrap_err().message.contains("set [1]"));
    }
}
