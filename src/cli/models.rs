//! `fit`, `render`, `export` and `animate`, for one model.

use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{
    AnimateArguments, Drawing, ExportArguments, FitArguments, InputArguments, RenderArguments,
};
use super::{Ending, console};
use crate::batch::settings_for;
use crate::error::{Error, Result};
use crate::experiment::{Format, keys, value_from_text};
use crate::export::OutlineFormat;
use crate::files::{Staging, extension_of, folder_of};
use crate::fit::{Origin, Prepared};
use crate::geometry::{Bounds, Figure};
use crate::input::read_model;
use crate::library::{Fit, Probabilities};
use crate::method::{Objective, Parameter, Registry, Settings};
use crate::model::Render;
use crate::model::file::ModelFile;
use crate::plural::counted;
use crate::report::scene::Scene;
use crate::report::unit_warning;

fn unknown_extension(path: Option<&Path>, known: &str) -> Error {
    Error::invalid(format!(
        "{}: the output's extension chooses its format, and must be {known}",
        path.unwrap_or(Path::new("")).display()
    ))
}

pub(super) fn fit(
    arguments: &FitArguments,
    source: &InputArguments,
    given: &Settings,
    registry: &Registry,
) -> Result<Ending> {
    let (output, input) = (arguments.output.as_deref(), &source.input);
    let format = output.and_then(OutlineFormat::of_path);
    let settings = settings_for(format, &arguments.method, given, registry)?;
    let classes = arguments.classes.settings()?;
    let guard = source
        .guard(&arguments.work.force)
        .reading(classes.text("class_table"));
    if let Some(output) = output.filter(|output| output.is_file()) {
        guard.check(output)?;
    }
    let objects = source.objects()?;
    let contour = objects.single("pick one with --shape")?;
    if let Some(warning) = settings
        .number("tolerance")
        .and_then(|tolerance| unit_warning(tolerance, contour.figure.bounds().diagonal()))
    {
        console::say(format_args!("warning: {}: {warning}", input.display()));
    }
    let origin = Origin {
        name: input
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        ..Origin::default()
    };
    let spinner = ProgressBar::new_spinner().with_style(
        ProgressStyle::with_template("{spinner} Fitting for {elapsed}; --timeout sets a limit")
            .unwrap_or_else(|_| ProgressStyle::default_spinner()),
    );
    // It draws nothing unless standard error is a terminal.
    if !arguments.work.quiet {
        spinner.enable_steady_tick(Duration::from_millis(250));
    }
    let request = registry.request(&arguments.method, &settings)?;
    let prepared = Prepared::of(contour, &origin);
    let fitted = Fit::of(&arguments.method, &request, &prepared)
        .inspect_err(|_| spinner.finish_and_clear())
        .map_err(|error| error.at(input.display()))?;
    spinner.finish_and_clear();
    let (file, fit) = (fitted.file(), &fitted.verdict);
    let ise = match request.proves_least_ise(contour.points().len(), prepared.parts.len()) {
        _ if request.objective == Objective::Hausdorff => String::new(),
        Some(true) => format!(
            ", ise {}, proven least",
            prepared.whole().ise_of(&file.model)
        ),
        _ => format!(
            ", ise {}, not proven least",
            prepared.whole().ise_of(&file.model)
        ),
    };
    let bytes = file
        .stored(&output.map_or("json".to_owned(), extension_of))
        .ok_or_else(|| unknown_extension(output, ".json, .bez, .ch or .ftr"))??;
    console::write(&guard, output, &bytes)?;
    let bits = fit
        .bits
        .map_or(String::new(), |bits| format!("{bits} bits, "));
    arguments.work.say(format!(
        "{}, {} numbers, {bits}fit_hausdorff {}{ise}",
        counted(
            fit.segments,
            if file.model.fourier_series().is_some() {
                "harmonic"
            } else {
                "segment"
            }
        ),
        fit.numbers,
        crate::geometry::Number(fit.error)
    ));
    if let Some(count @ 1..) = fit.crossings {
        console::say(format_args!(
            "warning: crossings {count}: the curve crosses itself where the contour does not; \
             --keep-simple looks for one that does not"
        ));
    }
    fitted
        .missed()
        .inspect(|error| console::say(format_args!("failed: {error}")))
        .map_or(Ok(Ending::AllDone), |_| Ok(Ending::SomeFailed))
}

fn load(path: &Path, partial: bool, u: Option<&str>) -> Result<ModelFile> {
    let file = read_model(path, partial)?;
    if partial && file.model.bits().is_none() {
        console::say(format_args!(
            "warning: {}: the checksum fails, so this is taken to be the start of a stream; \
             damage would go unnoticed",
            path.display()
        ));
    }
    with_u(file, u)
}

fn with_u(mut file: ModelFile, u: Option<&str>) -> Result<ModelFile> {
    if let Some(u) = u {
        file.model = file.model.with_splits(
            &Settings::new()
                .with("u", value_from_text(&Parameter::splits(), u)?)
                .splits(),
        )?;
    }
    Ok(file)
}

impl Drawing {
    fn load(&self, path: &Path, u: Option<&str>) -> Result<ModelFile> {
        let mut file = load(path, self.partial, None)?;
        if let Some(share) = self
            .settings
            .settings()?
            .number("received")
            .filter(|&share| share < 1.0)
        {
            file.model = file
                .model
                .received(share)
                .map_err(|error| error.at(path.display()))?;
        }
        with_u(file, u)
    }

    fn render(&self) -> Result<Render> {
        Ok(Render {
            seed: self.seed,
            repeat: self.repeat,
            ..keys::single_render(&self.settings.settings()?)?
        })
    }
}

/// The figure in the format that the output's extension names.
fn figure_file(figure: &Figure, scene: Scene, output: Option<&Path>) -> Result<Vec<u8>> {
    let extension = output.map_or("csv".to_owned(), extension_of);
    let mut bytes = Vec::new();
    match Format::ALL
        .into_iter()
        .find(|format| format.extension() == extension)
    {
        Some(format) => bytes = scene.picture(figure, format)?,
        None if extension == "csv" => _ = figure.write_csv(&mut bytes),
        None => return Err(unknown_extension(output, ".csv, .svg, .pdf or .png")),
    }
    Ok(bytes)
}

pub(super) fn render(
    RenderArguments {
        drawing,
        output,
        force,
    }: &RenderArguments,
) -> Result<Ending> {
    let file = drawing.load(&drawing.model, drawing.u.as_deref())?;
    let figure = file
        .model
        .render(&drawing.render()?)
        .map_err(|error| error.at(drawing.model.display()))?;
    let scene = Scene {
        world: figure.bounds(),
        y_up: file.y_up,
    };
    let bytes = figure_file(&figure, scene, output.as_deref())?;
    console::write(&force.guard([&drawing.model]), output.as_deref(), &bytes)
}

pub(super) fn export(arguments: &ExportArguments, u: Option<&str>) -> Result<Ending> {
    let (file, output) = (
        load(&arguments.input, arguments.partial, u)?,
        arguments.output.as_deref(),
    );
    let probabilities = match arguments.probabilities.as_deref() {
        Some("determinant") => Probabilities::ByDeterminant,
        _ => Probabilities::Equal,
    };
    let bytes = file.exported(
        &output.map_or("csv".to_owned(), extension_of),
        probabilities,
    );
    let bytes = bytes.map_err(|error| error.at(output.unwrap_or(&arguments.input).display()))?;
    console::write(
        &arguments.work.force.guard([&arguments.input]),
        output,
        &bytes,
    )
}

pub(super) fn animate(arguments: &AnimateArguments) -> Result<Ending> {
    let (drawing, output) = (&arguments.drawing, &arguments.output);
    let first = drawing.load(&drawing.model, drawing.u.as_deref())?;
    let last = drawing.load(
        arguments.to.as_ref().unwrap_or(&drawing.model),
        arguments.to_u.as_deref().or(drawing.u.as_deref()),
    )?;
    let render = drawing.render()?;
    let frame = |number: u32| {
        let model = first.model.blend(
            &last.model,
            f64::from(number) / f64::from(arguments.frames - 1),
        )?;
        model
            .render(&render)
            .map_err(|error| error.at(format!("frame {}", number + 1)))
    };
    // All frames share one view. Drawing them twice is cheaper than holding them.
    let world = (0..arguments.frames).try_fold(Bounds::EMPTY, |world, number| {
        frame(number).map(|figure| world.union(figure.bulk_bounds()))
    })?;
    let scene = Scene {
        world,
        y_up: first.y_up,
    };
    let guard = arguments
        .force
        .guard(arguments.to.iter().chain([&drawing.model]));
    if extension_of(output) == "gif" {
        return console::write(
            &guard,
            Some(output),
            &scene.animation((0..arguments.frames).map(frame), arguments.fps)?,
        );
    }
    let mut staging =
        Staging::open(&guard, folder_of(output)).map_err(|error| Error::io(output, error))?;
    for number in 0..arguments.frames {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{:04}.{}", number + 1, extension_of(output)));
        let path = output.with_file_name(name);
        staging.write(&path, &[figure_file(&frame(number)?, scene, Some(&path))?])?;
    }
    staging.commit().map(|()| Ending::AllDone)
}
