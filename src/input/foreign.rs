//! Names the kinds of file that are not read, and says what to do with each.

use serde_json::Value;

use crate::error::{Cause, Error};

struct Foreign {
    /// The file starts with one of these, whatever its name.
    starts: &'static [&'static [u8]],
    /// These name the kind only after reading has failed, since any name may hold a table.
    extensions: &'static [&'static str],
    what: &'static str,
    remedy: &'static str,
}

const TO_GEOJSON: &str = "convert it to GeoJSON, as with `ogr2ogr out.geojson FILE`";
const TO_SVG: &str = "convert it to SVG, as with Inkscape";
const TO_ARRAYS: &str = "save each mask as PNG or .npy, and each outline as CSV";
const TO_PNG: &str = "convert it to PNG or TIFF";
const TO_SLICES: &str = "save its slices as PNG, TIFF or .npy";
const TO_COCO: &str = "export the annotations as COCO";

const SPREADSHEET: Foreign = Foreign {
    starts: &[],
    extensions: &["xlsx", "xlsm", "xlsb", "ods", "numbers"],
    what: "a spreadsheet",
    remedy: "save the sheet as CSV",
};

#[rustfmt::skip]
const KINDS: [Foreign; 22] = [
    SPREADSHEET,
    Foreign { starts: &[b"\xd0\xcf\x11\xe0"], extensions: &[], what: "an old Excel spreadsheet or Office document", remedy: "save its table as CSV" },
    Foreign { starts: &[b"{\\rtf"], extensions: &["docx", "odt", "pptx"], what: "a formatted document", remedy: "save its table as CSV, or its picture as PNG or SVG" },
    Foreign { starts: &[b"%PDF"], extensions: &["pdf", "ai"], what: "a PDF", remedy: "convert a drawing to SVG and a scan to PNG, as with `pdftocairo`" },
    Foreign { starts: &[b"%!PS", b"\xc5\xd0\xd3\xc6"], extensions: &["eps", "ps"], what: "a PostScript drawing", remedy: TO_SVG },
    Foreign { starts: &[b"AutoCAD Binary DXF"], extensions: &["dxf"], what: DXF, remedy: TO_SVG },
    Foreign { starts: &[], extensions: &["dwg"], what: "a DWG drawing", remedy: "export it as SVG" },
    Foreign { starts: &[b"\0\0\x27\x0a"], extensions: &["shp", "shx"], what: "an ESRI shapefile", remedy: TO_GEOJSON },
    Foreign { starts: &[], extensions: &["dbf", "prj"], what: "a companion of a shapefile", remedy: "convert the .shp file to GeoJSON, as with `ogr2ogr`" },
    Foreign { starts: &[b"SQLite format 3\0"], extensions: &["gpkg"], what: "a GeoPackage or another SQLite database", remedy: TO_GEOJSON },
    Foreign { starts: &[b"fgb\x03"], extensions: &["fgb", "kmz"], what: "a FlatGeobuf or KMZ map", remedy: TO_GEOJSON },
    Foreign { starts: &[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"], extensions: &["pkl", "pickle", "joblib", "pt", "pth"], what: "a Python pickle", remedy: TO_ARRAYS },
    Foreign { starts: &[], extensions: &["npz"], what: "a NumPy archive", remedy: "unzip it, and read its .npy files" },
    Foreign { starts: &[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"], extensions: &[], what: "a MATLAB file", remedy: TO_ARRAYS },
    Foreign { starts: &[b"\x89HDF", b"CDF\x01", b"CDF\x02"], extensions: &["h5", "hdf5", "nc"], what: "an HDF5 or NetCDF file", remedy: TO_ARRAYS },
    Foreign { starts: &[b"PAR1\x15", b"ARROW1\0"], extensions: &["parquet", "feather"], what: "a Parquet or Arrow table", remedy: "save it as CSV" },
    Foreign { starts: &[], extensions: &["rds", "rda", "rdata"], what: "a data file of R", remedy: "save its coordinates with `write.csv`" },
    Foreign { starts: &[b"NRRD000"], extensions: &["dcm", "dicom", "nii", "nrrd", "mha", "mrc"], what: "a medical image or a volume", remedy: TO_SLICES },
    Foreign { starts: &[], extensions: &["czi", "nd2", "lif", "oib"], what: "a microscope's own file", remedy: "export it as TIFF, as with Fiji" },
    Foreign { starts: &[b"8BPS\0", b"gimp xcf", b"\0\0\0\x0cjP  ", b"\x76\x2f\x31\x01"], extensions: &["heic", "heif", "avif", "jxl", "jp2", "psd", "xcf", "exr", "tga"], what: "an image in a format such as HEIC, AVIF, JPEG 2000 or Photoshop's", remedy: TO_PNG },
    Foreign { starts: &[b"ply\nformat", b"ply\r\nformat", b"glTF\x02"], extensions: &["stl", "obj", "ply", "glb"], what: "a 3D mesh", remedy: "save a section or a silhouette as SVG, CSV or PNG" },
    Foreign { starts: &[], extensions: &["gz", "tgz", "svgz", "bz2", "xz", "zst", "7z", "rar", "tar"], what: "a compressed file or an archive", remedy: "unpack it first" },
];

/// The kinds that can be text.
const TEXT_EXTENSIONS: [&str; 6] = ["dxf", "prj", "pkl", "pickle", "obj", "stl"];
const DXF: &str = "a DXF drawing";

fn refusal(what: &str, remedy: &str) -> Error {
    Error::unreadable(format!("this is {what}, which is not read; {remedy}"))
}

/// The refusal of a file whose first bytes tell its kind.
pub(super) fn of_start(bytes: &[u8]) -> Option<Error> {
    if is_dxf(bytes) {
        return Some(refusal(DXF, TO_SVG));
    } else if bytes.get(126..132) == Some(b"\0\0DICM") && !bytes.starts_with(b"II") {
        return Some(refusal("a DICOM image", TO_SLICES));
    }
    let starts = |kind: &&Foreign| kind.starts.iter().any(|start| bytes.starts_with(start));
    let kind = KINDS.iter().find(starts)?;
    Some(refusal(kind.what, kind.remedy))
}

/// Lines of group codes and values take turns. Comments have the code 999, and then a section opens.
fn is_dxf(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    let mut lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut pairs = std::iter::from_fn(|| lines.next().zip(lines.next()));
    pairs.find(|&(code, _)| code != b"999") == Some((b"0", b"SECTION"))
}

/// Replaces a reader's complaint about a file of another kind by the name of that kind.
pub(super) fn explain(error: Error, bytes: &[u8], extension: &str) -> Error {
    let is_misfit = matches!(
        error.cause,
        Cause::Unreadable | Cause::NoOutline | Cause::Ambiguous
    );
    if !is_misfit || of_start(bytes).is_some() {
        return error;
    }
    let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
    let is_zip = bytes.starts_with(b"PK");
    let extension = match extension {
        _ if is_zip && (holds(b"xl/workbook") || holds(b"opendocument.spreadsheet")) => "xlsx",
        // A table with a slip in it may have any extension.
        _ if !is_zip && !bytes.contains(&0) && !TEXT_EXTENSIONS.contains(&extension) => {
            return error;
        }
        // R compresses its own files so.
        "rds" | "rda" | "rdata" => extension,
        _ if bytes.starts_with(b"\x1f\x8b") => "gz",
        _ => extension,
    };
    let kind = KINDS
        .iter()
        .find(|kind| kind.extensions.contains(&extension));
    kind.map_or(error, |kind| refusal(kind.what, kind.remedy))
}

/// The refusal of XML that is neither SVG nor CVAT's.
pub(super) fn of_xml(root: &str, text: &str) -> Error {
    match root {
        "annotation" if text.contains("<polygon") => {
            refusal("XML with polygons in the style of MIT's LabelMe", TO_COCO)
        }
        "annotation" => refusal(
            "a Pascal VOC annotation of boxes",
            "for outlines, read the PNG masks in SegmentationObject, with `objects = \"all\"`",
        ),
        "Annotations" | "ASAP_Annotations" => refusal(
            "a slide's annotation from ImageScope or ASAP",
            "convert it to GeoJSON",
        ),
        "kml" => refusal("a KML map", TO_GEOJSON),
        "gpx" => refusal("a GPX track", TO_GEOJSON),
        "osm" => refusal("OpenStreetMap's XML", TO_GEOJSON),
        "FeatureCollection" => refusal("a GML map", TO_GEOJSON),
        "Workbook" => refusal(SPREADSHEET.what, SPREADSHEET.remedy),
        "html" | "HTML" => refusal(
            "a web page",
            "if it came from a download, fetch the raw file instead",
        ),
        _ => Error::unreadable(format!(
            "this is XML of no known kind, with the root element <{}>; SVG and CVAT for images \
             are read, so convert it to one of those, or save its points as CSV",
            shortened(root)
        )),
    }
}

/// The refusal of JSON that no reader knows.
pub(super) fn of_json(document: &Value) -> Error {
    let first = document.get(0).unwrap_or(document);
    let has = |key: &str| first.get(key).is_some();
    let (what, remedy) = if first["type"] == "Topology" {
        ("TopoJSON", TO_GEOJSON)
    } else if has("geometryType") || has("rings") {
        ("Esri's JSON", TO_GEOJSON)
    } else if has("people") || has("keypoints") {
        return Cause::NoOutline.because(
            "this JSON holds poses, and key points are no outline; use a segmentation's polygons \
             or masks",
        );
    } else if has("imgHeight") && has("objects") {
        (
            "a Cityscapes annotation",
            "read its instanceIds image, with `objects = \"all\"`",
        )
    } else if has("size") && has("objects") {
        ("a Supervisely annotation", TO_COCO)
    } else if has("item") && has("annotations") {
        ("a Darwin annotation", TO_COCO)
    } else if has("items") && has("categories") {
        ("a Datumaro dataset", TO_COCO)
    } else if has("data_row") {
        ("a Labelbox export", "convert it to COCO")
    } else {
        return Cause::NoOutline.because(format!(
            "this is JSON of no known kind, {}; GeoJSON, COCO, SAM, labelme, Label Studio, VIA and \
             fractour's models are read, so convert it to one of those, or save its points as CSV",
            described(document)
        ));
    };
    refusal(what, remedy)
}

fn described(document: &Value) -> String {
    const KEYS_SHOWN: usize = 5;
    let keys = |object: &Value| {
        let keys = object.as_object().into_iter().flatten().take(KEYS_SHOWN);
        let keys: Vec<String> = keys
            .map(|(key, _)| format!("{:?}", shortened(key)))
            .collect();
        match keys.len() {
            0 => "no keys".to_owned(),
            _ => format!("keys such as {}", keys.join(", ")),
        }
    };
    match document {
        Value::Object(_) => format!("with {}", keys(document)),
        Value::Array(_) if document[0].is_object() => {
            format!("a list of objects with {}", keys(&document[0]))
        }
        Value::Array(_) => "a bare list".to_owned(),
        _ => "a single value".to_owned(),
    }
}

fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(40)]
}
