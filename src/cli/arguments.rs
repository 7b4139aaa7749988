//! The commands and their flags. Flags that are experiment keys are made from the lists of keys.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, FromArgMatches, Parser, Subcommand};

use crate::batch::method_flags;
use crate::error::{Error, Result};
use crate::experiment::{keys, value_from_text};
use crate::export::OutlineFormat;
use crate::files::{Guard, Replace};
use crate::method::{Domain, Parameter, Registry, Settings};
use crate::run::Shard;

/// Batch experiments on 2D contours: fit, render, measure, and write the tables and figures.
#[derive(Parser)]
#[command(
    name = "fractour",
    version,
    after_help = "\
Examples:
  fractour init demo --shapes my-images   start an experiment on your own shapes
  fractour run demo/experiment.toml       run it; the report is demo/report/index.html
  fractour fit leaf.png --method bezier --tolerance 1 -o leaf.json
  fractour fit masks/ --method polygon --best --min-iou 0.98 --to coco -o train.json

Exit codes: 0 all done; 1 finished, but some shapes or rows failed; 2 could not do the job."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run an experiment, or carry on with one, and write its report
    #[command(
        after_help = "Examples:\n  fractour run experiments/leaves.toml\n  fractour run big.toml \
                      --out results --shard 2/8"
    )]
    Run(RunArguments),
    /// Join the shards in a folder into one report
    #[command(after_help = "Example:\n  fractour merge big.toml --out results")]
    Merge {
        #[command(flatten)]
        place: ExperimentArguments,
        #[command(flatten)]
        work: Work,
        /// Afterwards, delete the saved results that this experiment does not need
        #[arg(long)]
        prune: bool,
    },
    /// Redraw a finished run, with no fitting
    #[command(after_help = "Example:\n  fractour report reports/leaves")]
    Report {
        /// The report folder
        dir: PathBuf,
        #[command(flatten)]
        work: Work,
    },
    /// Set two reports on the same shapes side by side, with paired tests: did a change help?
    #[command(after_help = "Example:\n  fractour compare reports/before reports/after")]
    Compare {
        /// The report folder from before the change
        a: PathBuf,
        /// The one from after it
        b: PathBuf,
        /// Also write a file: .csv with every measure, or the table as .tex or .md
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        force: Force,
    },
    /// Write DIR/experiment.toml, ready to run
    #[command(after_help = "Example:\n  fractour init demo && fractour run demo/experiment.toml")]
    Init {
        /// The folder to make
        dir: PathBuf,
        /// Your own shapes: a folder, a file or a glob [default: a few built-in ones]
        #[arg(long, value_name = "PATH")]
        shapes: Option<PathBuf>,
    },
    /// Write the contour of an image or an outline file as x,y
    #[command(
        after_help = "Examples:\n  fractour trace leaf.png -o leaf.csv\n  fractour trace \
                      seeds.tif --objects all"
    )]
    Trace {
        #[command(flatten)]
        input: InputArguments,
        /// The file to write [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        force: Force,
    },
    /// Fit one shape and write its model, or fit whole files and folders and write their outlines
    #[command(
        after_help = "Examples:\n  fractour fit leaf.png --method bezier --best --tolerance 1 -o \
                      leaf.json\n  fractour fit masks/ --method polygon --best --min-iou 0.98 \
                      --to coco -o train.json"
    )]
    Fit(FitArguments),
    /// Draw a model as x,y or as a picture
    #[command(
        after_help = "Examples:\n  fractour render leaf.json --iterations 4 -o leaf.csv\n  \
                      fractour render heart.bez --algorithm chaos --iterations 300 --seed 1 -o \
                      heart.png"
    )]
    Render(RenderArguments),
    /// Write one setting's fits from a report; or a model as a table of maps, an SVG path or
    /// another model file
    #[command(
        after_help = "Examples:\n  fractour export reports/leaves --label bezier --best --tolerance 1 \
                      --to svg -o fits/\n  fractour export leaf.json -o maps.csv\n  fractour \
                      export leaf.json -o leaf.svg"
    )]
    Export(ExportArguments),
    /// Draw a model as its control points or its u move
    #[command(
        after_help = "Example:\n  fractour animate p1.json --to p5.json --combined --algorithm \
                      chaos --iterations 20000 -o moving.gif"
    )]
    Animate(AnimateArguments),
    /// Measure two outlines against each other
    #[command(after_help = "Example:\n  fractour distance leaf.png rendering.csv")]
    Distance(DistanceArguments),
    /// Write the JSON Schema of experiment files
    #[command(after_help = "Example:\n  fractour schema > experiment.schema.json")]
    Schema,
    /// Write the bit stream's weights, trained afresh
    #[cfg(feature = "training")]
    Train { output: PathBuf },
    /// Write a completion script for a shell
    #[command(after_help = "Example:\n  fractour completions bash > \
                            ~/.local/share/bash-completion/completions/fractour")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct ExperimentArguments {
    /// The experiment's TOML file
    pub experiment: PathBuf,
    /// The report folder [default: the experiment's output.dir]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Work {
    /// Threads to use [default: one a core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub force: Force,
}

#[derive(Args)]
pub(super) struct Force {
    /// Replace a file that may be your own, unless it is an input
    #[arg(long)]
    force: bool,
}

impl Force {
    pub fn replace(&self) -> Replace {
        Replace::forced_if(self.force)
    }

    pub fn guard(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Guard {
        Guard::new(self.replace()).reading(inputs)
    }
}

#[derive(Args)]
pub(super) struct RunArguments {
    #[command(flatten)]
    pub place: ExperimentArguments,
    #[command(flatten)]
    pub work: Work,
    /// Check the experiment and count its rows, but write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Allow the experiment's `python` and `command` methods to run
    #[arg(long)]
    pub run_code: bool,
    /// Reuse no saved result
    #[arg(long)]
    pub fresh: bool,
    /// Afterwards, delete the saved results that this experiment does not need
    #[arg(long, conflicts_with = "shard")]
    pub prune: bool,
    /// Compute share I of N, counted from 1; `merge` then writes the report
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub(super) struct InputArguments {
    /// An image or an outline file
    pub input: PathBuf,
    /// Which shape to take, of a file that holds several
    #[arg(long, value_name = "ID")]
    pub shape: Option<String>,
    #[command(flatten)]
    pub reading: Flags<ReadingKeys>,
}

#[derive(Args)]
pub(super) struct FitArguments {
    /// Images and outline files, folders of them, or globs
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Which shape to take, of a file that holds several
    #[arg(long, value_name = "ID")]
    pub shape: Option<String>,
    /// bezier, chaikin, fractal-interpolation, reverse-chaikin, polygon, fourier or chain-code
    #[arg(long, value_name = "KIND")]
    pub method: String,
    /// The file or the folder to write. One shape's model is .json, .bez, .ch, or .ftr for its bit
    /// stream [default: that JSON on standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The format to write [default: what the output's extension says, or what the input is]
    #[arg(long, value_name = "FORMAT", value_parser = outline_format())]
    pub to: Option<OutlineFormat>,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub reading: Flags<ReadingKeys>,
    #[command(flatten)]
    pub classes: Flags<ClassKeys>,
    #[command(flatten)]
    pub keys: MethodKeys,
}

#[derive(Args)]
pub(super) struct MethodKeys {
    #[command(flatten)]
    flags: Flags<FittingKeys>,
    /// Any other key of the method
    #[arg(long, value_name = "KEY=VALUE", help_heading = FittingKeys::HEADING)]
    set: Vec<String>,
}

impl MethodKeys {
    pub fn typed(&self) -> Result<Vec<(String, String)>> {
        let mut typed = self.flags.typed.clone();
        for pair in &self.set {
            let (key, value) = pair
                .split_once('=')
                .ok_or_else(|| Error::invalid(format!("--set takes KEY=VALUE, not `{pair}`")))?;
            typed.push((key.to_owned(), value.to_owned()));
        }
        Ok(typed)
    }

    /// The same, all of which must be keys of one kind.
    pub fn typed_for(&self, kind: &str, registry: &Registry) -> Result<Vec<(String, String)>> {
        let typed = self.typed()?;
        typed
            .iter()
            .try_for_each(|(key, _)| registry.check_owner(kind, key))?;
        Ok(typed)
    }
}

fn outline_format() -> impl TypedValueParser<Value = OutlineFormat> {
    PossibleValuesParser::new(OutlineFormat::ALL.map(OutlineFormat::name))
        .try_map(|name| OutlineFormat::named(&name).ok_or("no such format"))
}

#[derive(Args)]
pub(super) struct Drawing {
    /// A .json, .bez, .ch or .ftr file
    pub model: PathBuf,
    /// Read a progressive .ftr file that is cut short
    #[arg(long)]
    pub partial: bool,
    /// The seed of the chaos game
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Which of a run's repeats of the chaos game to play
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    pub repeat: u64,
    /// Where the maps cut Bézier segments, in place of the model's own u
    #[arg(long)]
    pub u: Option<String>,
    #[command(flatten)]
    pub settings: Flags<RenderingKeys>,
}

#[derive(Args)]
pub(super) struct RenderArguments {
    #[command(flatten)]
    pub drawing: Drawing,
    /// The file to write: .csv, .svg, .pdf or .png [default: x,y on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub force: Force,
}

#[derive(Args)]
pub(super) struct ExportArguments {
    /// A report's folder, or a .json, .bez, .ch or .ftr file
    #[arg(value_name = "REPORT|MODEL")]
    pub input: PathBuf,
    /// The file or the folder to write. For a model: .csv for the maps, .svg, .json, .bez, .ch or
    /// .ftr [default: the maps on standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The format of a report's fits [default: what the output's extension says, or what the input
    /// was]
    #[arg(long, value_name = "FORMAT", value_parser = outline_format())]
    pub to: Option<OutlineFormat>,
    /// The label of the setting to write. The flags for fitting narrow the choice further
    #[arg(long, allow_hyphen_values = true)]
    pub label: Option<String>,
    /// The kind of its method
    #[arg(long, value_name = "KIND")]
    pub method: Option<String>,
    /// The dataset, of a report that has several
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub dataset: Option<String>,
    /// Read a progressive .ftr file that is cut short
    #[arg(long)]
    pub partial: bool,
    /// The probabilities in a model's table of maps [default: equal]
    #[arg(long, value_parser = ["equal", "determinant"])]
    pub probabilities: Option<String>,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub keys: MethodKeys,
}

#[derive(Args)]
pub(super) struct AnimateArguments {
    #[command(flatten)]
    pub drawing: Drawing,
    /// The model at the last frame
    #[arg(long, value_name = "MODEL", required_unless_present = "to_u")]
    pub to: Option<PathBuf>,
    /// u at the last frame
    #[arg(long, value_name = "U")]
    pub to_u: Option<String>,
    /// The number of frames
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(2..=2000))]
    pub frames: u32,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=50))]
    pub fps: u32,
    /// A .gif; or a .png, .svg, .pdf or .csv name, which is numbered for each frame
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub force: Force,
}

#[derive(Args)]
pub(super) struct DistanceArguments {
    /// An image or an outline file
    pub a: PathBuf,
    /// Another
    pub b: PathBuf,
    #[command(flatten)]
    pub reading: Flags<ReadingKeys>,
}

/// A list of experiment keys that a command takes as flags.
pub(super) trait Keys {
    const HEADING: &'static str;
    fn parameters() -> Vec<Parameter>;
}

#[derive(Clone)]
pub(super) struct ReadingKeys;
pub(super) struct ClassKeys;
pub(super) struct FittingKeys;
pub(super) struct RenderingKeys;

impl Keys for ReadingKeys {
    const HEADING: &'static str = "Reading";
    fn parameters() -> Vec<Parameter> {
        keys::reading()
    }
}

impl Keys for ClassKeys {
    const HEADING: &'static str = "Classes";
    fn parameters() -> Vec<Parameter> {
        keys::classes()
    }
}

impl Keys for FittingKeys {
    const HEADING: &'static str = "Fitting";
    fn parameters() -> Vec<Parameter> {
        method_flags()
    }
}

impl Keys for RenderingKeys {
    const HEADING: &'static str = "Rendering";
    fn parameters() -> Vec<Parameter> {
        keys::rendering()
            .into_iter()
            .filter(|parameter| parameter.name != "repeats")
            .collect()
    }
}

/// The keys that were given, as they were typed.
#[derive(Clone)]
pub(super) struct Flags<K> {
    pub typed: Vec<(String, String)>,
    keys: PhantomData<K>,
}

impl<K: Keys> Flags<K> {
    pub fn settings(&self) -> Result<Settings> {
        settings_of(&self.typed, &K::parameters())
    }
}

pub(super) fn settings_of(
    typed: &[(String, String)],
    parameters: &[Parameter],
) -> Result<Settings> {
    typed
        .iter()
        .try_fold(Settings::new(), |settings, (key, text)| {
            let value = Parameter::for_key(parameters, key)
                .and_then(|parameter| value_from_text(&parameter, text));
            Ok(settings.with(
                key,
                value.map_err(|error: Error| error.at(format!("--{}", key.replace('_', "-"))))?,
            ))
        })
}

impl<K: Keys> FromArgMatches for Flags<K> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let typed = |parameter: Parameter| {
            Some((
                parameter.name.to_owned(),
                matches.get_one::<String>(parameter.name)?.clone(),
            ))
        };
        Ok(Self {
            typed: K::parameters().into_iter().filter_map(typed).collect(),
            keys: PhantomData,
        })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<K: Keys> Args for Flags<K> {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(K::parameters().into_iter().map(|parameter| {
            let flag = Arg::new(parameter.name)
                .long(parameter.name.replace('_', "-"))
                .help(parameter.help)
                .help_heading(K::HEADING);
            let flag = if parameter.name.contains('_') {
                flag.alias(parameter.name)
            } else {
                flag
            };
            match parameter.domain {
                Domain::Flag => flag
                    .value_name("BOOL")
                    .num_args(0..=1)
                    .require_equals(true)
                    .default_missing_value("true"),
                Domain::Choice(words) => flag
                    .value_name("WORD")
                    .value_parser(PossibleValuesParser::new(words)),
                _ => flag.value_name("VALUE").allow_hyphen_values(true),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}
