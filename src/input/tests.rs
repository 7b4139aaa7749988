//! Every reader, on damaged files.

use proptest::prelude::*;

use super::testing::*;
use crate::testing::seeded;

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
    texts
        .into_iter()
        .map(|(name, text)| (name, text.into()))
        .chain(binary)
        .collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn damage_never_faults_a_reader(sample in 0..8usize, edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4, prop_oneof![any::<u8>(), 32..64u8]), 1..5)) {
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
