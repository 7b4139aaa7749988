//! Every reader on damaged files, and files that no reader takes.

use proptest::prelude::*;

use super::testing::*;
use crate::testing::{cases, seeded};

/// Each parser's sample, to be damaged.
fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [
        (
            "a.csv",
            "title\nid;X;Y\na;1,5;2\na;3;4e1\na;9;1\n\"b\";0;0\nb;1;1\nb;2;0\n",
        ),
        ("a.tps", TPS),
        ("a.svg", SVG),
        ("a.json", GEOJSON),
        (
            "a.json",
            include_str!("../../experiments/papers/models/fractal-curve.json"),
        ),
        (
            "a.ch",
            include_str!("../../experiments/papers/models/listing-2.ch"),
        ),
    ];
    let binary = [
        ("a.roi", "roi/sub-pixel.roi"),
        ("a.tif", "images/palette.tif"),
    ]
    .map(|(name, file)| (name, fixture(file)));
    let seeds = [
        ("a.json", "json/label-studio"),
        ("a.json", "json/coco-parts"),
        ("a.json", "json/sequence"),
        ("a.csv", "csv/via-3"),
        ("a.txt", "txt/yolo-tracked"),
        ("a.xml", "xml/cvat"),
    ]
    .map(|(name, seed)| (name, fixture(&format!("../../fuzz/seeds/{seed}"))));
    texts
        .into_iter()
        .map(|(name, text)| (name, text.into()))
        .chain(binary)
        .chain(seeds)
        .collect()
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn damage_never_faults_a_reader(sample in 0..14usize, edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4, prop_oneof![any::<u8>(), 32..64u8]), 1..5)) {
        let (name, mut bytes) = samples().swap_remove(sample);
        for (at, edit, byte) in edits {
            match (edit, at.index(bytes.len())) {
                (0, at) => bytes.truncate(at + 1),
                (1, at) => bytes.insert(at, byte),
                (_, at) => bytes[at] = byte,
            }
        }
        for record in read(name, &bytes, "{'holes': true}") {
            match record.contour {
                Ok(contour) => prop_assert!(contour.perimeter().is_finite() && contour.perimeter() > 0.0),
                Err(error) => prop_assert_ne!(error.status(), "fault", "{}", error),
            }
        }
    }
}

fn is_named(name: &str, content: &[u8], kind: &str) {
    let said = refusal(name, content);
    assert!(said.contains(kind) && !said.contains("x_column"), "{said}");
}

cases! { is_named:
    dxf("a.txt", b"999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "DXF"),
    pdf("a.png", b"%PDF-1.7\n1 0 obj\n2 0 obj\n", "a PDF"),
    shapefile("a.shp", b"\0\0\x27\x0a\0\0\0\0", "shapefile"),
    spreadsheet("a.csv", b"PK\x03\x04 xl/workbook.xml", "save the sheet as CSV"),
    pickle("a.dat", b"\x80\x04\x95", "pickle"),
    mesh("a.obj", b"v 0 0 1\nv 0 1 0\nv 1 0 0\nf 1 2 3\n", "3D mesh"),
    packed("a.csv", b"\x1f\x8b\x08\0\0\0", "unpack"),
    voc("a.xml", b"<annotation><object><bndbox/></object></annotation>", "Pascal VOC"),
    cvat_for_video("a.xml", b"<annotations><version>1.1</version><track/></annotations>", "CVAT for video"),
    web_page("a.svg", b"<!DOCTYPE html><html><body><svg/></body></html>", "web page"),
    other_xml("a.xml", b"<!DOCTYPE a [<!ENTITY b '<svg/>'>]><!-- <svg> --><x:odd/>", "no known kind, with the root element <odd>"),
    other_json("a.json", br#"[{"colour": 1, "type": "cell"}]"#, "no known kind, a list of objects with keys such as \"colour\""),
    topojson("a.json", br#"{"type": "Topology", "arcs": []}"#, "TopoJSON"),
    panoptic("a.json", br#"{"annotations": [{"image_id": 1, "segments_info": []}]}"#, "panoptic"),
    coco_key_points("a.json", br#"[{"image_id": 1, "keypoints": [1, 2, 2]}]"#, "key points"),
    empty_mask("a.json", br#"[{"segmentation": {"size": [2, 2], "counts": [4]}}]"#, "blank: the mask is empty"),
    broken_line("a.geojsonl", b"{}\n{}\n{]\n", "line 3"),
    visible_pose("a.txt", b"0 0.5 0.5 0.4 0.6 0.45 0.3 2 0.55 0.3 2 0 0 0", "no-outline: these are YOLO pose"),
    hidden_pose("a.txt", b"0 0.5 0.5 0.4 0.6 0.45 0.3 1 0.55 0.3 1 0.5 0.5 1 0 0 0", "no-outline: these are YOLO pose"),
    predicted_pose("a.txt", b"0 0.5 0.5 0.4 0.6 0.45 0.3 0.98 0.55 0.3 0.9 0.5 0.5 0.7 0.4 0.7 0.95", "ambiguous: these look like YOLO pose"),
}

#[test]
fn a_table_is_read_whatever_its_extension() {
    assert_eq!(only("a.xlsx", "0,0\n4,0\n0,4\n", "{}").area(), Some(8.0));
}
