//! The keys that say how a dataset's files are read, and the options that they come to.

use crate::error::Result;
use crate::files::decode;
use crate::input::{Channel, Layout, Objects, Polarity, ReadOptions, YAxis};
use crate::method::{Domain, Parameter, Settings};

/// The keys that say how a dataset's files are read.
pub(crate) fn reading() -> Vec<Parameter> {
    let text = |name: &'static str, help: &'static str| Parameter::new(name, Domain::Text, help);
    vec![
        Parameter::positive(
            "scale_to",
            "Rescale each shape to this bounding-box diagonal",
        ),
        Parameter::flag("open", "Read the outlines as open curves"),
        Parameter::choice(
            "y_axis",
            &["up", "down"],
            "The way that y grows in pictures",
        ),
        Parameter::number(
            "threshold",
            -1e25..=1e25,
            "Image levels above this are light",
        ),
        Parameter::choice(
            "polarity",
            &["auto", "light", "dark"],
            "Whether the object is the light or the dark part",
        ),
        Parameter::choice(
            "channel",
            &["auto", "grey", "red", "green", "blue", "alpha", "colour"],
            "The image channel to threshold",
        ),
        Parameter::integer(
            "clean",
            0..=100,
            "Remove specks, threads and gaps up to twice this many pixels wide",
        ),
        Parameter::number(
            "min_area",
            0.0..=1e25,
            "The least area of an object or a hole, in pixels",
        ),
        Parameter::choice(
            "objects",
            &["largest", "all"],
            "Which objects of an image are shapes",
        ),
        Parameter::flag("holes", "Read each hole as a shape too"),
        Parameter::flag(
            "whole",
            "Read an object with all its parts and holes as one shape",
        ),
        Parameter::flag(
            "shared_borders",
            "Fit a border that shapes of one file share once, for both",
        ),
        Parameter::flag("subpixel", "Trace the level line between an image's pixels"),
        text(
            "page",
            "The page of a TIFF stack or a 3-D array to read: its number from 1, or all",
        ),
        Parameter::number(
            "pixel_aspect",
            0.001..=1000.0,
            "The height of an image's pixels over their width, by which y is multiplied",
        ),
        text(
            "image_size",
            "The image's width and height for YOLO labels, such as 640x480, or picture for those of \
             the picture that belongs to the file",
        ),
        Parameter::integer(
            "extra_columns",
            0..=2,
            "How many values follow the points on each line of a YOLO file, such as a confidence \
             and a track's id",
        ),
        Parameter::choice(
            "layout",
            &["rows", "columns", "blocks"],
            "What makes one shape of a table: a row, a pair of columns, or a block between blank \
             lines",
        ),
        text(
            "encoding",
            "The encoding of text files that are not Unicode, such as windows-1250",
        ),
        Parameter::choice("decimal", &[".", ","], "The decimal mark of tables"),
        text(
            "x_column",
            "The table column that holds x: its name, or its position from 1",
        ),
        text("y_column", "The table column that holds y"),
        text(
            "id_column",
            "The table column that tells shapes apart, several with commas between, or none",
        ),
    ]
}

/// The options of settings whose values [`reading`] has accepted one by one.
pub(crate) fn read_options(settings: &Settings) -> Result<ReadOptions> {
    decode(&[], settings.text("encoding"))?;
    let options = unchecked_options(settings)?;
    options.check_whole()?;
    options.with_implied_keys()
}

/// Each key's own value, whatever the others say.
pub(crate) fn unchecked_options(settings: &Settings) -> Result<ReadOptions> {
    let text = |key: &str| settings.text(key).map(str::to_owned);
    let small = |key: &str| settings.count(key).map(|count| count as u8);
    Ok(ReadOptions {
        scale_to: settings.number("scale_to"),
        open: settings.get("open").map(|_| settings.flag("open")),
        y_axis: settings.text("y_axis").map(|word| match word {
            "up" => YAxis::Up,
            _ => YAxis::Down,
        }),
        threshold: settings.number("threshold"),
        polarity: match settings.text("polarity") {
            Some("light") => Polarity::Light,
            Some("dark") => Polarity::Dark,
            _ => Polarity::Auto,
        },
        channel: match settings.text("channel") {
            Some("grey") => Channel::Grey,
            Some("red") => Channel::Red,
            Some("green") => Channel::Green,
            Some("blue") => Channel::Blue,
            Some("alpha") => Channel::Alpha,
            Some("colour") => Channel::Colour,
            _ => Channel::Auto,
        },
        clean: small("clean").unwrap_or(0),
        min_area: settings.number("min_area"),
        objects: match settings.text("objects") {
            Some("largest") => Objects::Largest,
            Some("all") => Objects::All,
            _ => Objects::Auto,
        },
        holes: settings.flag("holes"),
        whole: settings.flag("whole"),
        shared_borders: settings.flag("shared_borders"),
        subpixel: settings.flag("subpixel"),
        page: settings.text("page").map(str::parse).transpose()?,
        pixel_aspect: settings.number("pixel_aspect"),
        image_size: settings.text("image_size").map(str::parse).transpose()?,
        extra_columns: small("extra_columns"),
        layout: settings.text("layout").map(|word| match word {
            "rows" => Layout::Rows,
            "columns" => Layout::Columns,
            _ => Layout::Blocks,
        }),
        encoding: text("encoding"),
        decimal: settings
            .text("decimal")
            .and_then(|mark| mark.chars().next()),
        x_column: text("x_column"),
        y_column: text("y_column"),
        id_column: text("id_column"),
        ..ReadOptions::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::method::Value;

    #[test]
    fn every_key_and_every_word_has_an_effect_of_its_own() {
        let mut seen = vec![ReadOptions::default()];
        for key in reading() {
            let values: Vec<Value> = match key.domain {
                Domain::Flag => vec![true.into()],
                Domain::Choice(words) => words
                    .iter()
                    .filter(|&&word| word != "auto")
                    .map(|&word| word.into())
                    .collect(),
                Domain::Text if key.name == "image_size" => vec!["4x3".into(), "picture".into()],
                Domain::Text => vec!["2".into()],
                _ => vec![2.into()],
            };
            for value in values {
                let options = unchecked_options(&Settings::new().with(key.name, value)).unwrap();
                assert!(!seen.contains(&options), "{}", key.name);
                seen.push(options);
            }
        }
    }
}
