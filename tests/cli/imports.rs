//! The layers keep their order, no files import each other in a circle, and the design card's crates are used.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::workspace::project;

/// A module may use those of earlier layers alone. docs/architecture.md has the same order.
const LAYERS: [&[&str]; 17] = [
    &["interrupt", "escape", "plural", "home"],
    &["error"],
    &["memory", "threads", "geometry"],
    &["limits", "metric"],
    &["files", "model"],
    &["codec", "contour"],
    &["input", "fit", "export"],
    &["method"],
    &["training", "experiment"],
    &["pipeline"],
    &["run"],
    &["batch"],
    &["analysis"],
    &["report"],
    &["library"],
    &["cli"],
    &["python"],
];

/// Each crate of the design card, with the files in which it does its job.
const CARD: [(&str, &[&str]); 8] = [
    ("rayon", &["src/run/runner.rs", "src/threads.rs"]),
    ("criterion", &["benches/stages.rs", "benches/sweep.rs"]),
    ("csv", &["src/report/csv/lines.rs"]),
    ("image", &["src/input/image/decode.rs"]),
    (
        "imageproc",
        &["src/input/image/borders.rs", "src/input/image/paper.rs"],
    ),
    (
        "nalgebra",
        &[
            "src/fit/curves/least_squares.rs",
            "src/fit/recurring/adjust.rs",
            "src/model/ifs/maps.rs",
            "src/analysis/components.rs",
        ],
    ),
    ("rand", &["src/model/ifs/chaos.rs"]),
    ("indicatif", &["src/cli/work.rs"]),
];

type Module = Vec<String>;

/// The paths that each file names, from the crate's root.
type Imports = BTreeMap<Module, Vec<Module>>;

/// The paths of a `use` tree such as `a::{b, c::{d, e}}`.
fn paths_of(tree: &str) -> Vec<Module> {
    let (mut paths, mut path, mut outer) = (Vec::new(), Module::new(), vec![Module::new()]);
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (words, mark) = piece.split_at(piece.len() - 1);
        let words = words
            .split(" as ")
            .next()
            .unwrap()
            .split("::")
            .map(str::trim);
        let words: Module = words
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect();
        path.extend(words.clone());
        match mark {
            "{" => outer.push(path.clone()),
            _ if !words.is_empty() => paths.push(path.clone()),
            _ => {}
        }
        if mark == "}" {
            outer.pop();
        }
        path = outer.last().unwrap().clone();
    }
    paths
}

/// A source file on one line, without its tests and its comments.
fn code_of(source: &str) -> String {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    lines.collect::<Vec<_>>().join(" ")
}

fn imports_of(module: &Module, source: &str) -> Vec<Module> {
    let code = code_of(source).replace("pub(in crate", "pub(");
    let trees = code
        .split("use ")
        .skip(1)
        .filter_map(|rest| rest.split_once(';'));
    let is_tree = |tree: &&str| {
        tree.chars()
            .all(|c| c.is_alphanumeric() || "_:{}, *".contains(c))
    };
    let inline = code.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
    let inline = inline.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
    let inline = inline.filter(|word| !word.ends_with(':'));
    let paths = trees
        .map(|(tree, _)| tree)
        .filter(is_tree)
        .chain(inline)
        .flat_map(paths_of);
    let from_root = |path: Module| {
        path.into_iter().fold(module.clone(), |mut place, word| {
            match word.as_str() {
                "crate" => place.clear(),
                "super" => _ = place.pop(),
                "self" => {}
                _ => place.push(word),
            }
            place
        })
    };
    paths.map(from_root).collect()
}

fn read_folder(folder: &Path, module: &Module, imports: &mut Imports) {
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut own = module.clone();
        own.extend((name != "mod" && name != "lib").then(|| name.clone()));
        if path.is_dir() {
            read_folder(&path, &own, imports);
        } else if path.extension().unwrap() == "rs" && !name.contains("test") && name != "main" {
            let source = std::fs::read_to_string(&path).unwrap().replace('\r', "");
            imports.insert(own.clone(), imports_of(&own, &source));
        }
    }
}

/// The file that defines what a path names, behind any `pub use`.
fn file_of(path: &Module, imports: &Imports) -> Module {
    let depth = (0..=path.len())
        .rfind(|&depth| imports.contains_key(&path[..depth]))
        .unwrap();
    let file = path[..depth].to_vec();
    let is_passed_on = |other: &&Module| {
        other.len() > depth + 1 && other.starts_with(&file) && other.last() == path.get(depth)
    };
    match imports[&file]
        .iter()
        .find(is_passed_on)
        .filter(|other| imports.contains_key(&other[..=depth]))
    {
        Some(other) => file_of(other, imports),
        None => file,
    }
}

/// Each import that lies on a circle.
fn on_circles(imports: &Imports) -> Vec<String> {
    let files_of = |(file, paths): (&Module, &Vec<Module>)| {
        let others = paths.iter().map(|path| file_of(path, imports));
        (file.clone(), others.filter(|other| other != file).collect())
    };
    let uses: BTreeMap<Module, BTreeSet<Module>> = imports.iter().map(files_of).collect();
    let leads_to = |from: &Module, to: &Module| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(&uses[next]);
            }
        }
        seen.contains(to)
    };
    let mut found = Vec::new();
    for (file, others) in &uses {
        for other in others.iter().filter(|other| leads_to(other, file)) {
            found.push(format!("{} uses {}", file.join("/"), other.join("/")));
        }
    }
    found
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut imports = Imports::new();
    read_folder(&project("src"), &Module::new(), &mut imports);
    assert!(imports.len() > 100);
    assert_eq!(on_circles(&imports), [""; 0]);
}

#[test]
fn a_circle_through_a_reexport_is_found() {
    let files = [
        ("", "mod m;"),
        ("m", "pub use a::A; pub(crate) use b::{B, other};"),
        ("m/a", "use super::{B, c::C};"),
        ("m/b", "fn f() { crate::m::A::new(); }"),
        ("m/c", "use std::fmt;"),
    ];
    let imports = files.map(|(name, source)| {
        let module: Module = name.split_terminator('/').map(String::from).collect();
        (module.clone(), imports_of(&module, source))
    });
    assert_eq!(
        on_circles(&imports.into()),
        ["m/a uses m/b", "m/b uses m/a"]
    );
}

/// Each import of a module that is not in an earlier layer.
fn against_the_layers(imports: &Imports) -> BTreeSet<String> {
    let layer = |module: &String| {
        let found = LAYERS
            .iter()
            .position(|layer| layer.contains(&module.as_str()));
        found.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    let mut found = BTreeSet::new();
    for (file, paths) in imports.iter().filter(|(file, _)| !file.is_empty()) {
        for other in paths.iter().map(|path| file_of(path, imports)) {
            if other
                .first()
                .is_some_and(|top| *top != file[0] && layer(top) >= layer(&file[0]))
            {
                found.insert(format!("{} uses {}", file.join("/"), other.join("/")));
            }
        }
    }
    found
}

#[test]
fn each_module_uses_only_earlier_layers() {
    let mut imports = Imports::new();
    read_folder(&project("src"), &Module::new(), &mut imports);
    assert_eq!(against_the_layers(&imports), BTreeSet::new());

    let writer = vec!["export".to_owned(), "svg".to_owned()];
    imports.insert(
        writer.clone(),
        imports_of(&writer, "use crate::fit::Shape;"),
    );
    assert_eq!(
        against_the_layers(&imports),
        ["export/svg uses fit/shape".to_owned()].into()
    );
}

#[test]
fn the_design_cards_crates_do_their_jobs() {
    let read = |path: &str| {
        std::fs::read_to_string(project(path))
            .unwrap()
            .replace('\r', "")
    };
    let manifest: toml::Table = read("Cargo.toml").parse().unwrap();
    for (name, files) in CARD {
        let table = if name == "criterion" {
            "dev-dependencies"
        } else {
            "dependencies"
        };
        assert!(
            manifest[table].get(name).is_some(),
            "{name} is not in [{table}]"
        );
        for file in files {
            let is_used = code_of(&read(file)).contains(&format!(" {name}::"));
            assert!(is_used, "{file} no longer uses {name}");
        }
    }
}
