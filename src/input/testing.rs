//! What the readers' tests share.

use std::path::Path;

use super::read_records;
use crate::contour::{Contour, Record};
use crate::experiment::reading_keys::unchecked_options;

pub fn read(name: &str, bytes: impl AsRef<[u8]>, keys: &str) -> Vec<Record> {
    let settings = serde_json::from_str(&keys.replace('\'', "\"")).unwrap();
    let options = super::ReadOptions {
        previews: true,
        ..unchecked_options(&settings).unwrap()
    };
    read_records(bytes.as_ref(), Path::new(name), &options)
}

pub fn only(name: &str, bytes: impl AsRef<[u8]>, keys: &str) -> Contour {
    let mut records = read(name, &bytes, keys);
    assert_eq!(records.len(), 1);
    records.remove(0).contour.unwrap_or_else(|error| {
        panic!(
            "{name}: {error}: {}",
            String::from_utf8_lossy(&bytes.as_ref()[..bytes.as_ref().len().min(90)])
        )
    })
}

pub fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let error = read(name, bytes, "{}").remove(0).contour.unwrap_err();
    format!("{}: {error}", error.status())
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/fixtures")
            .join(name),
    )
    .unwrap()
}

pub const TPS: &str = "LM=1\n-1 -1\nOUTLINES=1\nPOINTS=3\n-2 0\n4,5 0\n0 6\nID=a=b \
                       ü\nSCALE=0.5\nlm=0\nCURVES=1\nPOINTS=2\n0 0\n1 \
                       1\nIMAGE=b.jpg\nSCALE=\nLM=1\n3 3\nLM=0\nOUTLINES=1\nPOINTS=4\n0 0\n";

pub const SVG: &str = r##"<svg xmlns="http://www.w3.org/2000/svg"><defs><path id="t" d="m0 0 h4 v3z"/></defs><image href="other.png"/>
<g transform="translate(10000000.25 0) scale(2)"><use href="#t" x="1"/></g><circle id="disc" r="5"/><style>/* a, b */.off{display:none}</style><rect class="off" width="9" height="9"/>
<path id="half" d="M-5 0A5 5 0 0 1 5 0Z M-1 -1 l2 0 -1 -1z"/><path id="wave" fill="none" stroke="red" d="M0 0Q1 2 2 0T4 0"/></svg>"##;

pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "lake"}, "geometry":
{"type": "MultiPolygon", "coordinates": [[[[0,0,5],[9,0,5],[0,9,5],[0,0,5]], [[1,1],[2,1],[1,2],[1,1]]], [[[20,0],[29,0],[20,9],[20,0]]]]}},
{"type": "Feature", "id": 7, "geometry": {"type": "Point", "coordinates": [1, 2]}}]}"#;
