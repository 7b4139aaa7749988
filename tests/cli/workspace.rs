//! A scratch folder in which the program runs.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Row = BTreeMap<String, String>;

pub const TABLES: [&str; 4] = [
    "results.csv",
    "summary.csv",
    "comparisons.csv",
    "shapes.csv",
];

pub const SWEEP: &str = r#"seed = 1
[[dataset]]
name = "d"
path = "shapes"

[[method]]
kind = ["bezier", "chaikin", "fractal-interpolation", "reverse-chaikin"]
tolerance = [2, 4]

[[render]]
iterations = { from = 0, to = 2 }

[[render]]
algorithm = "chaos"
iterations = 20
repeats = 2

[output]
dir = "out"
plates = false
"#;

pub struct Workspace(tempfile::TempDir);

pub struct Said {
    pub stdout: String,
    pub stderr: String,
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column]
        .parse()
        .unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

pub fn parse(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn files_under(dir: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(dir)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = entries
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    files.sort();
    files
}

impl Workspace {
    /// With three silhouettes in `shapes`, and the experiment as `e.toml`.
    pub fn new(experiment: &str) -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        ["airplane", "flower", "guitar"]
            .iter()
            .for_each(|name| workspace.add_shape(name, &format!("{name}.png")));
        workspace.write("e.toml", experiment);
        workspace
    }

    pub fn add_shape(&self, silhouette: &str, name: &str) {
        self.write(
            &format!("shapes/{name}"),
            fs::read(project(&format!("datasets/silhouettes/{silhouette}.png"))).unwrap(),
        );
    }

    pub fn copy_in(&self, from: &Path) {
        files_under(from).iter().for_each(|file| {
            self.write(
                file.strip_prefix(from).unwrap().to_str().unwrap(),
                fs::read(file).unwrap(),
            )
        });
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        parse(&self.read(name))
    }

    pub fn tables(&self, dir: &str) -> [String; 4] {
        TABLES.map(|table| self.read(&format!("{dir}/{table}")))
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fractour"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Said {
        finish(self.command(arguments), code)
    }
}

#[track_caller]
pub fn finish(mut command: Command, code: i32) -> Said {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(output.status.code(), Some(code), "{command:?}: {stderr}");
    assert!(
        !stderr.contains("internal fault") && !stderr.contains('\u{1b}'),
        "{stderr}"
    );
    Said { stdout, stderr }
}
