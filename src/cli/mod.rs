//! Arguments, progress and exit codes.

mod arguments;
mod compare;
mod console;
mod ctrl_c;
mod ending;
mod fits_out;
mod init;
mod models;
mod outlines;
mod run;
mod time_left;
mod work;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::ctrl_c::Farewell;
use self::ending::Ending;
use crate::error::{Result, contain};
use crate::home;
use crate::method::Registry;

/// Runs the `fractour` command line with these methods. The first argument is the program's name.
///
/// The exit code is 0 if all is done, 1 if some shapes or rows failed, and 2 if the job could not
/// be done.
///
/// ```
/// use std::process::ExitCode;
///
/// let registry = fractour::Registry::new();
/// assert_eq!(fractour::main(&registry, ["fractour", "run", "missing.toml"]), ExitCode::from(2));
/// ```
pub fn main(
    registry: &Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> ExitCode {
    ExitCode::from(exit_code(
        registry,
        arguments.into_iter().map(Into::into).collect(),
    ))
}

pub(crate) fn exit_code(registry: &Registry, arguments: Vec<OsString>) -> u8 {
    let program = PathBuf::from(arguments.first().cloned().unwrap_or_default());
    let arguments = match Arguments::try_parse_from(arguments.into_iter().map(with_home)) {
        Ok(arguments) => arguments,
        Err(error) => {
            _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let ending = contain(|| dispatch(arguments.command, registry, &program));
    registry.dismiss_workers();
    match ending {
        Ok(Ending::AllDone) => 0,
        Ok(Ending::SomeFailed) => 1,
        Err(error) => {
            console::error(&error);
            2
        }
    }
}

/// An argument with the home folder for a `~` that the shell has left, as in `--out=~/a` and `"~/*.png"`.
fn with_home(argument: OsString) -> OsString {
    let Some(text) = argument.to_str() else {
        return argument;
    };
    match text
        .split_once('=')
        .filter(|(flag, _)| flag.starts_with("--"))
    {
        Some((flag, value)) => format!("{flag}={}", home::expanded(value)).into(),
        None => home::expanded(text).into(),
    }
}

/// `program` is how the user started this one. Commands that it suggests start the same way.
fn dispatch(command: Command, registry: &Registry, program: &Path) -> Result<Ending> {
    // A run has more to say.
    let _farewell = (!matches!(command, Command::Run(_))).then(|| Farewell::on_ctrl_c(|| {}));
    match command {
        Command::Run(arguments) => run::run(&arguments, registry, program),
        Command::Merge { place, work, prune } => {
            run::merge(&place, &work, prune, registry, program)
        }
        Command::Report { dir, work } => run::report(&dir, &work, program),
        Command::Compare {
            a,
            b,
            output,
            force,
        } => compare::compare([&a, &b], output.as_deref(), &force),
        Command::Init { dir, shapes } => init::init(&dir, shapes.as_deref(), program),
        Command::Trace {
            input,
            output,
            force,
        } => outlines::trace(&input, output.as_deref(), &force),
        Command::Distance(arguments) => outlines::distance(&arguments),
        Command::Fit(arguments) => fits_out::fit(arguments, registry),
        Command::Render(arguments) => models::render(&arguments),
        Command::Export(arguments) => fits_out::export(&arguments),
        Command::Animate(arguments) => models::animate(&arguments),
        Command::Schema => {
            console::print(format!("{:#}\n", crate::experiment::schema(registry)).as_bytes())
        }
        #[cfg(feature = "training")]
        Command::Train { output } => console::write(
            &Default::default(),
            Some(&output),
            &crate::training::train()?,
        ),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "fractour", &mut script);
            console::print(&script)
        }
    }
}
