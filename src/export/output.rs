//! One output, from its first check to its last file.

use std::path::{Path, PathBuf};

use super::content::{NewFile, OutputContent, classes};
use super::destination::{Destination, without_extension};
use super::fitted::{FittedSource, Notes, Promise};
use super::format::OutlineFormat;
use super::original::Original;
use super::sheets::{Drawn, Sheet, by_entry, draw, sheets};
use super::{coco, geojson, labelme, mask, models, svg, table, yolo};
use crate::contour::Source;
use crate::error::Result;
use crate::files::Guard;

pub(crate) struct Output {
    format: OutlineFormat,
    promise: Promise,
    method: String,
    destination: Destination,
    /// Several sources go into one file.
    is_joined: bool,
    files: Vec<(PathBuf, OutputContent)>,
    /// They are numbered too, so that the splits of one dataset agree.
    declared_classes: Vec<String>,
}

/// One source, ready to be added.
pub(crate) struct Contribution {
    source: PathBuf,
    files: Vec<NewFile>,
    declared_classes: Vec<String>,
    notes: Notes,
}

impl Output {
    /// `path` is a file if it has the format's extension, and otherwise a folder.
    pub fn create(
        path: &Path,
        format: OutlineFormat,
        promise: Promise,
        method: &str,
        sources: &[Source],
        guard: Guard,
    ) -> Result<Self> {
        let destination = Destination::new(path, format, sources, guard)?;
        // A folder that cannot be written shows before any work.
        drop(destination.staging()?);
        Ok(Self {
            format,
            promise,
            method: method.to_owned(),
            is_joined: !destination.is_folder && sources.len() > 1,
            destination,
            files: Vec::new(),
            declared_classes: Vec::new(),
        })
    }

    pub fn prepare(&self, source: FittedSource) -> Contribution {
        let mut notes = Notes::default();
        Contribution {
            files: self.files_of(&source, &mut notes),
            declared_classes: source.declared_classes,
            source: source.path,
            notes,
        }
    }

    fn files_of(&self, source: &FittedSource, notes: &mut Notes) -> Vec<NewFile> {
        if matches!(self.format, OutlineFormat::Json | OutlineFormat::Ftr) {
            return models::files(source, self.format, &self.method, notes);
        }
        let mut original = source.original_in(self.format);
        if original.take_if(|_| self.is_joined).is_some() {
            let warning = "joined with other files, it keeps only its names and classes; write to a folder to keep all";
            notes.warn(source, "", warning);
        }
        let shapes = draw(source, self.format, self.promise, original.is_some(), notes);
        let one_file = |content| {
            vec![NewFile {
                name: without_extension(&source.file).to_owned(),
                content,
            }]
        };
        if let Some(original) = original {
            return one_file(OutputContent::Bytes(edit(original, source, &shapes, notes)));
        }
        let sheets = sheets(source, &shapes);
        match self.format {
            _ if shapes.is_empty() => Vec::new(),
            OutlineFormat::GeoJson => {
                one_file(OutputContent::Entries(geojson::features(source, &shapes)))
            }
            OutlineFormat::Csv => one_file(OutputContent::Entries(table::rows(source, &shapes))),
            OutlineFormat::Coco => {
                let picture = |sheet| coco::picture(source, sheet, notes);
                one_file(OutputContent::Pictures(
                    sheets.iter().map(picture).collect(),
                ))
            }
            _ => sheets
                .iter()
                .filter_map(|sheet| self.file_of(source, sheet, notes))
                .collect(),
        }
    }

    /// For the formats that have a file for each image.
    fn file_of(
        &self,
        source: &FittedSource,
        sheet: &Sheet<'_>,
        notes: &mut Notes,
    ) -> Option<NewFile> {
        let content = match self.format {
            OutlineFormat::Yolo => OutputContent::Pictures(vec![yolo::picture(source, sheet)]),
            OutlineFormat::Labelme => {
                OutputContent::Bytes(labelme::document(source, sheet, notes).into())
            }
            OutlineFormat::Svg => {
                OutputContent::Bytes(svg::document(source, sheet, self.promise).into())
            }
            _ => match mask::png(sheet, sheet.size_or_guess(source, notes)) {
                Ok(bytes) => OutputContent::Bytes(bytes),
                Err(error) => {
                    notes.written -= sheet
                        .shapes
                        .iter()
                        .filter(|shape| shape.model.is_some())
                        .count();
                    notes.fail(source, "", &error);
                    return None;
                }
            },
        };
        Some(NewFile {
            name: sheet.name.clone(),
            content,
        })
    }

    pub fn add(&mut self, contribution: Contribution) -> Result<Notes> {
        for NewFile { name, content } in contribution.files {
            match (self.files.first_mut().filter(|_| self.is_joined), content) {
                (Some((_, OutputContent::Pictures(all))), OutputContent::Pictures(more)) => {
                    all.extend(more)
                }
                (Some((_, OutputContent::Entries(all))), OutputContent::Entries(more)) => {
                    all.extend((self.format == OutlineFormat::GeoJson).then_some(geojson::BETWEEN));
                    all.push_str(&more);
                }
                (_, content) => {
                    let path = self.destination.claim(&name, &contribution.source)?;
                    self.files.push((path, content));
                }
            }
        }
        for class in contribution.declared_classes {
            if !self.declared_classes.contains(&class) {
                self.declared_classes.push(class);
            }
        }
        Ok(contribution.notes)
    }

    pub fn finish(mut self) -> Result<()> {
        let classes = classes(
            self.files.iter().map(|file| &file.1),
            &self.declared_classes,
        );
        if self.format == OutlineFormat::Yolo
            && self.destination.is_folder
            && let Some(list) = yolo::class_list(&classes)
        {
            let path = self
                .destination
                .claim("classes", Path::new("the list of classes"))?;
            self.files.push((path, OutputContent::Bytes(list.into())));
        }
        let mut staging = self.destination.staging()?;
        for (path, content) in self.files {
            let pieces = match (content, self.format) {
                (OutputContent::Bytes(bytes), _) => vec![bytes],
                (OutputContent::Entries(rows), OutlineFormat::Csv) => {
                    vec![table::HEADER.into(), rows.into()]
                }
                (OutputContent::Entries(features), _) => {
                    vec![geojson::START.into(), features.into(), geojson::END.into()]
                }
                (OutputContent::Pictures(pictures), OutlineFormat::Yolo) => {
                    yolo::document(pictures, &classes)
                }
                (OutputContent::Pictures(pictures), _) => coco::document(pictures, &classes),
            };
            staging.write(&path, &pieces)?;
        }
        staging.commit()
    }
}

/// The source itself, with the fits in place of its geometry.
fn edit(
    original: &Original,
    source: &FittedSource,
    shapes: &[Drawn<'_>],
    notes: &mut Notes,
) -> Vec<u8> {
    let (text, entries) = (&original.text, by_entry(source, shapes));
    if original.format != OutlineFormat::GeoJson {
        notes.written = entries.iter().map(|shapes| shapes.len()).sum();
    }
    original.bytes_of(match original.format {
        OutlineFormat::Coco => coco::edit(text, &entries),
        OutlineFormat::Labelme => labelme::edit(text, &entries, source, notes),
        OutlineFormat::Yolo => yolo::edit(text, &entries),
        _ => geojson::edit(text, shapes),
    })
}
