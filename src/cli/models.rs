//! `fit`, `render`, `export` and `animate`.

use std::path::Path;

use super::arguments::{
    AnimateArguments, Drawing, ExportArguments, FitArguments, RenderArguments, settings_of,
};
use super::{Ending, console};
use crate::error::{Error, Result};
use crate::experiment::{Format, keys, value_from_text};
use crate::fit::Shape;
use crate::geometry::{Bounds, Figure, Index};
use crate::input::{extension_of, read_model};
use crate::method::{Harness, Parameter, Registry, Settings};
use crate::model::Render;
use crate::model::file::listing::Listing;
use crate::model::file::{ModelFile, json, svg_path, table};
use crate::report::scene::Scene;
use crate::report::unit_warning;
use crate::run::measure_fit;

fn unknown_extension(path: Option<&Path>, known: &str) -> Error {
    Error::invalid(format!(
        "{}: the output's extension chooses its format, and must be {known}",
        path.unwrap_or(Path::new("")).display()
    ))
}

/// The model in the format of that extension, if there is one.
fn model_text(file: &ModelFile, extension: &str) -> Option<Result<String>> {
    Listing::of_extension(extension)
        .map(|listing| listing.write(&file.model))
        .or_else(|| (extension == "json").then(|| Ok(json::write(file))))
}

pub(super) fn fit(arguments: &FitArguments, registry: &Registry) -> Result<Ending> {
    let (method, output, input) = (
        registry.get(&arguments.method)?,
        arguments.output.as_deref(),
        &arguments.input.input,
    );
    let mut typed = arguments.settings.typed.clone();
    for pair in &arguments.set {
        let (key, value) = pair
            .split_once('=')
            .ok_or_else(|| Error::invalid(format!("--set takes KEY=VALUE, not `{pair}`")))?;
        typed.push((key.to_owned(), value.to_owned()));
    }
    let settings = settings_of(&typed, &Harness::of(method).parameters())
        .and_then(|given| registry.complete(&arguments.method, &given));
    let settings = settings.map_err(|error| error.at(&arguments.method))?;
    console::check_apart(input, output)?;
    let contour = arguments.input.contour()?;
    if let Some(warning) = settings
        .number("tolerance")
        .and_then(|tolerance| unit_warning(tolerance, contour.figure.bounds().diagonal()))
    {
        console::say(format_args!("warning: {}: {warning}", input.display()));
    }
    let (model, fit) = measure_fit(
        method,
        &settings,
        &Shape::parts(&contour),
        &Index::new(&contour.figure),
    )
    .map_err(|error| error.at(input.display()))?;
    let file = ModelFile {
        model,
        method: Some(arguments.method.clone()),
        y_up: contour.y_up,
    };
    let text = model_text(&file, &output.map_or("json".to_owned(), extension_of))
        .ok_or_else(|| unknown_extension(output, ".json, .bez or .ch"))??;
    console::write(output, text.as_bytes())?;
    console::say(format_args!(
        "{} segments, {} numbers, fit_hausdorff {}",
        fit.segments,
        fit.numbers,
        crate::geometry::Number(fit.error)
    ));
    if let Some(count @ 1..) = fit.crossings {
        console::say(format_args!(
            "warning: crossings {count}: the curve crosses itself where the contour does not; \
             --keep-simple looks for one that does not"
        ));
    }
    fit.missed
        .inspect(|error| console::say(format_args!("failed: {error}")))
        .map_or(Ok(Ending::AllDone), |_| Ok(Ending::SomeFailed))
}

fn load(path: &Path, u: Option<&str>) -> Result<ModelFile> {
    let mut file = read_model(path)?;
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
    fn render(&self) -> Result<Render> {
        let given = self.settings.settings()?;
        let render = keys::render_of(&keys::complete_render(&given)?)?;
        match keys::conflict(&render)
            .map(Error::invalid)
            .or_else(|| keys::stray_chaos_key(std::slice::from_ref(&given)))
        {
            Some(error) => Err(error),
            None => Ok(Render {
                seed: self.seed,
                repeat: self.repeat,
                ..render
            }),
        }
    }
}

fn write_figure(figure: &Figure, scene: Scene, output: Option<&Path>) -> Result<Ending> {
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
    console::write(output, &bytes)
}

pub(super) fn render(RenderArguments { drawing, output }: &RenderArguments) -> Result<Ending> {
    let file = load(&drawing.model, drawing.u.as_deref())?;
    let figure = file
        .model
        .render(&drawing.render()?)
        .map_err(|error| error.at(drawing.model.display()))?;
    write_figure(
        &figure,
        Scene {
            world: figure.bounds(),
            y_up: file.y_up,
        },
        output.as_deref(),
    )
}

pub(super) fn export(arguments: &ExportArguments) -> Result<Ending> {
    let (file, output) = (
        load(&arguments.model, arguments.u.as_deref())?,
        arguments.output.as_deref(),
    );
    console::check_apart(&arguments.model, output)?;
    let text = match output.map_or("csv".to_owned(), extension_of).as_str() {
        "csv" => table::write(&file.model, arguments.probabilities == "determinant"),
        "svg" => svg_path::write(&file),
        extension => model_text(&file, extension)
            .ok_or_else(|| unknown_extension(output, ".csv, .svg, .json, .bez or .ch"))??,
    };
    console::write(output, text.as_bytes())
}

pub(super) fn animate(arguments: &AnimateArguments) -> Result<Ending> {
    let (drawing, output) = (&arguments.drawing, &arguments.output);
    let first = load(&drawing.model, drawing.u.as_deref())?;
    let last = load(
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
    if extension_of(output) == "gif" {
        return console::write(
            Some(output),
            &scene.animation((0..arguments.frames).map(frame), arguments.fps)?,
        );
    }
    for number in 0..arguments.frames {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{:04}.{}", number + 1, extension_of(output)));
        write_figure(&frame(number)?, scene, Some(&output.with_file_name(name)))?;
    }
    Ok(Ending::AllDone)
}
