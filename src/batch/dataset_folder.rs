//! The files to fit, less what lies beside them in a dataset: photographs, lists of names, and
//! earlier outputs.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::earlier_outputs::EarlierOutputs;
use super::formats::format_of_input;
use crate::contour::Source;
use crate::error::{Error, Result};
use crate::export::OutlineFormat;
use crate::files::{Guard, Replace, resolved};
use crate::input::{
    ReadOptions, find_sources, leave_out, may_be_photograph, read_bytes, read_records,
};
use crate::pipeline::guard_sources;

/// What YOLO's tools call their lists of classes and of images, and Label Studio its own.
const LISTS: [&str; 10] = [
    "classes.txt",
    "class_names.txt",
    "labels.txt",
    "labelmap.txt",
    "train.txt",
    "val.txt",
    "valid.txt",
    "test.txt",
    "trainval.txt",
    "notes.json",
];

pub(super) struct Inputs {
    pub sources: Vec<Source>,
    /// What was passed over.
    pub notes: Vec<String>,
    patterns: Vec<String>,
    /// The user's own files among those that were passed over.
    spared: Vec<PathBuf>,
}

impl Inputs {
    /// `paths` are files, folders and globs.
    pub fn find(paths: &[PathBuf]) -> Result<Self> {
        let pattern = |path: &PathBuf| {
            let text = path.to_str().map(str::to_owned);
            text.ok_or_else(|| Error::io(path, "this name is not Unicode; give its folder instead"))
        };
        let patterns = paths.iter().map(pattern).collect::<Result<Vec<_>>>()?;
        let (sources, notes) = find_sources(Path::new(""), &patterns).map_err(|mut error| {
            let aside = "; a dataset's path is relative to the experiment file";
            error.message = error.message.replace(aside, "");
            error
        })?;
        let mut inputs = Self {
            sources,
            notes,
            patterns,
            spared: Vec::new(),
        };
        let (mut earlier, named) = (
            EarlierOutputs::default(),
            paths.iter().collect::<HashSet<_>>(),
        );
        inputs.pass_over("written by an earlier `fit`", &mut |source| {
            earlier.includes(source, named.contains(&source.path))
        });
        let lists = inputs.pass_over("a list of names", &mut is_list);
        let photographs = Photographs::among(&inputs.sources);
        let photographs = inputs.pass_over(
            "the pictures that annotation files describe (to fit images, give them alone)",
            &mut |source| photographs.includes(source),
        );
        let spared = lists.into_iter().chain(photographs);
        inputs.spared = spared.map(|source| source.path).collect();
        inputs.name_anew(paths.iter().all(|path| path.is_file()));
        Ok(inputs)
    }

    /// A further file that is read, and that is neither to be fitted nor overwritten.
    pub fn spare(&mut self, file: &Path) {
        leave_out(&mut self.sources, file);
        self.spared.push(file.to_owned());
    }

    pub fn guard(&self, replace: Replace) -> Guard {
        let reaches: Vec<Reach> = self
            .patterns
            .iter()
            .filter_map(|pattern| Reach::of(pattern))
            .collect();
        let would_read = move |file: &Path| {
            let file = resolved(file);
            reaches.iter().any(|reach| reach.includes(&file))
        };
        let guard = Guard::new(replace)
            .reading(&self.spared)
            .noting_fits(would_read);
        guard_sources(guard, &self.sources)
    }

    /// Takes out the sources of one kind, unless there are no others.
    fn pass_over(&mut self, kind: &str, is_one: &mut dyn FnMut(&Source) -> bool) -> Vec<Source> {
        let (passed, kept): (Vec<Source>, Vec<Source>) =
            self.sources.drain(..).partition(|source| is_one(source));
        if kept.is_empty() {
            self.sources = passed;
            return Vec::new();
        }
        self.sources = kept;
        if let [first, others @ ..] = &passed[..] {
            let others = match others.len() {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            let first = first.path.display();
            self.notes
                .push(format!("passed over {first}{others}: {kind}"));
        }
        passed
    }

    /// Files that a shell has listed get the paths that their glob would give them, and so do those
    /// of several folders whose paths would clash.
    fn name_anew(&mut self, are_listed: bool) {
        let mut seen = HashSet::new();
        if !are_listed && self.sources.iter().all(|source| seen.insert(&source.file)) {
            return;
        }
        let folder = |source: &Source| {
            source
                .path
                .ancestors()
                .nth(source.file.split('/').count())
                .map(resolved)
        };
        let folders: Vec<PathBuf> = self.sources.iter().filter_map(folder).collect();
        let holds_all = |outer: &&Path| folders.iter().all(|folder| folder.starts_with(outer));
        let Some(common) = folders
            .first()
            .and_then(|first| first.ancestors().find(holds_all))
        else {
            return;
        };
        for (source, folder) in self.sources.iter_mut().zip(&folders) {
            let inside = folder.strip_prefix(common).unwrap_or(folder);
            for part in inside.iter().rev() {
                source.file = format!("{}/{}", part.to_string_lossy(), source.file);
            }
            if are_listed {
                source.class = source
                    .file
                    .rsplit_once('/')
                    .unwrap_or_default()
                    .0
                    .to_owned();
            }
        }
    }
}

/// The files that a folder or a glob takes in, also those that are yet to be written.
struct Reach {
    root: PathBuf,
    /// What follows the root in a glob.
    rest: Option<glob::Pattern>,
}

impl Reach {
    /// `None` for a single file.
    fn of(pattern: &str) -> Option<Self> {
        let path = Path::new(pattern);
        if path.exists() {
            return path.is_dir().then(|| Self {
                root: resolved(path),
                rest: None,
            });
        }
        let is_plain =
            |part: &Component<'_>| !part.as_os_str().to_string_lossy().contains(['*', '?', '[']);
        let root: PathBuf = path.components().take_while(is_plain).collect();
        let rest = glob::Pattern::new(path.strip_prefix(&root).ok()?.to_str()?).ok()?;
        Some(Self {
            root: resolved(&root),
            rest: Some(rest),
        })
    }

    fn includes(&self, file: &Path) -> bool {
        let options = glob::MatchOptions {
            require_literal_separator: true,
            ..glob::MatchOptions::new()
        };
        let is_matched = |place: &Path| {
            self.rest
                .as_ref()
                .is_none_or(|rest| rest.matches_path_with(place, options))
        };
        let inside = file
            .strip_prefix(&self.root)
            .into_iter()
            .flat_map(Path::ancestors);
        inside
            .filter(|place| !place.as_os_str().is_empty())
            .any(is_matched)
    }
}

fn is_list(source: &Source) -> bool {
    let name = source.file.rsplit('/').next().unwrap_or_default();
    let has_no_shape = |bytes: Vec<u8>| {
        let records = read_records(&bytes, &source.path, &ReadOptions::default());
        records.iter().all(|record| record.contour.is_err())
    };
    LISTS.contains(&name.to_lowercase().as_str())
        && read_bytes(&source.path).is_ok_and(has_no_shape)
}

/// The folders that hold annotated images. Their other images have just not been annotated.
#[derive(Default)]
struct Photographs(HashSet<PathBuf>);

impl Photographs {
    fn among(sources: &[Source]) -> Self {
        let (images, others): (Vec<&Source>, Vec<&Source>) = sources
            .iter()
            .partition(|source| may_be_photograph(&source.path));
        if images.is_empty() {
            return Self::default();
        }
        let described: Vec<Vec<String>> = others
            .par_iter()
            .map(|source| stems_described(&source.path))
            .collect::<Vec<_>>();
        let described: HashSet<String> = described.into_iter().flatten().collect();
        let annotated = images
            .iter()
            .filter(|image| described.contains(&stem(&image.path)));
        Self(
            annotated
                .filter_map(|image| Some(image.path.parent()?.to_owned()))
                .collect(),
        )
    }

    fn includes(&self, source: &Source) -> bool {
        let folder = source.path.parent();
        may_be_photograph(&source.path) && folder.is_some_and(|folder| self.0.contains(folder))
    }
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The names, without folder and extension, of the images that a file annotates.
fn stems_described(path: &Path) -> Vec<String> {
    let format = format_of_input(path).filter(|format| format.is_annotation());
    let mut stems: Vec<String> = format.map(|_| stem(path)).into_iter().collect();
    if let Some(OutlineFormat::Coco | OutlineFormat::Labelme) = format {
        let bytes = read_bytes(path).unwrap_or_default();
        let document: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let images = document["images"].as_array().into_iter().flatten();
        let names = images
            .map(|image| &image["file_name"])
            .chain([&document["imagePath"]]);
        let names = names.filter_map(Value::as_str);
        stems.extend(names.map(|name| stem(Path::new(&name.replace('\\', "/")))));
    }
    stems
}
