//! One small file of each annotation tool.

use crate::geometry::Point;
use crate::input::testing::*;
use crate::testing::cases;

/// Each shape as `id class area`. An open curve has the area 0, and a failure its status.
fn gives(name: &str, text: &str, keys: &str, expected: &[&str]) {
    let describe = |record: crate::input::Record| {
        let area = record.contour.map_or_else(
            |error| error.status().to_owned(),
            |contour| format!("{:.0}", contour.area().unwrap_or(0.0)),
        );
        format!("{} {} {area}", record.id, record.class)
    };
    assert_eq!(
        read(name, text.replace('\'', "\""), keys)
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>(),
        expected
    );
}

cases! { gives:
    coco("a.json", "{'images': [{'id': 1, 'file_name': 'x/p.jpg'}], 'categories': [{'id': 2, 'name': 'oak'}], 'annotations': [
        {'id': 5, 'image_id': 1, 'category_id': 2, 'segmentation': [[0,0,4,0,0,4], [9,9,11,9,9,11]]},
        {'id': 6, 'image_id': 1, 'category_id': 2, 'segmentation': {'size': [6, 7], 'counts': [7,3,3,3,3,3,3,3,14]}},
        {'id': 7, 'image_id': 1, 'category_id': 2, 'segmentation': {'size': [6, 7], 'counts': '73300000;'}},
        {'id': 8, 'image_id': 1, 'category_id': 2, 'segmentation': {'size': [6, 7], 'counts': [7]}}]}", "{}",
        &["p-5-1 oak 8", "p-5-2 oak 2", "p-6 oak 6", "p-7 oak 6", "p-8 oak unreadable"]),
    labelme("a.json", "{'shapes': [{'label': 'a', 'points': [[0,0],[4,0],[0,4]]}, {'label': 'b', 'shape_type': 'circle', 'points': [[5,5],[5,15]]},
        {'label': 'c', 'shape_type': 'rectangle', 'points': [[1,1],[3,4]]}, {'label': 'd', 'shape_type': 'point', 'points': [[1,1]]}]}", "{}",
        &["1 a 8", "2 b 314", "3 c 6", "4 d no-outline"]),
    via_2("a.json", "{'p.jpg9': {'filename': 'p.jpg', 'regions': [
        {'shape_attributes': {'name': 'polygon', 'all_points_x': [0,4,0], 'all_points_y': [0,0,4]}, 'region_attributes': {'note': 'x', 'class': 'oak'}},
        {'shape_attributes': {'name': 'ellipse', 'cx': 0, 'cy': 0, 'rx': 10, 'ry': 5, 'theta': 1}, 'region_attributes': {'kind': {'elm': true}}}]}}", "{}",
        &["p-1 oak 8", "p-2 elm 157"]),
    via_3("a.json", "{'file': {'1': {'fname': 'p.jpg'}}, 'view': {'1': {'fid_list': ['1']}}, 'attribute': {'1': {'aname': 'class', 'options': {'0': 'oak'}}},
        'metadata': {'a': {'vid': '1', 'xy': [7,0,0,4,0,0,4], 'av': {'1': '0'}}, 'b': {'vid': '1', 'xy': [2,1,1,2,3], 'av': {}}}}", "{}",
        &["p-a oak 8", "p-b  6"]),
    via_table("a.csv", "filename,region_id,region_shape_attributes,region_attributes\np.jpg,0,'{''name'':''rect'',''x'':1,''y'':1,''width'':2,''height'':3}','{''label'':''oak''}'", "{}", &[" oak 6"]),
    yolo("a.txt", "3 0 0 0.5 0 0 0.5\n0 0.5 0.5 0.1 0.1\n1 0 0 1 0 1 1 0.93", "{'image_size': '40x20'}", &["1 3 100", "2 0 no-outline", "3 1 400"]),
    cellpose("a.txt", "0,0,1,0,2,0,2,1,2,2,1,2,0,2,0,1\n\n5,5,6,5,7,5,8,5,8,6,8,7,7,7,6,7,5,7,5,6", "{}", &["1  4", "3  6"]),
    chain_codes("a.chc", "one 5 5 0.1 9 6 6 0 0 2 2 4 4 -1\ntwo 0 0 0.1 9 7 7 4 4 2 2 -1\ncut 0 0 0.1 9 7", "{}", &["one  4", "two  2", "cut  unreadable"]),
    wkt("a.wkt", "SRID=4326;polygon z ((0 0 1, 4 0 1,\n 0 4 1, 0 0 1))\nGEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), POINT (1 2))", "{}", &["1  8", "2  0", "3  no-outline"]),
    wkt_column("a.csv", "name,class,WKT\na,oak,'POLYGON ((0 0, 4 0, 0 4, 0 0))'\nb,elm,'POLYGON ((0 0, 4'", "{}", &["a oak 8", "b elm unreadable"]),
    unused_nan("a.geojson", "{'type': 'Feature', 'properties': {'a': NaN}, 'geometry': {'type': 'Polygon', 'coordinates': [[[0,0],[4,0],[0,4]]]}}", "{}", &["  8"]),
}

#[test]
fn napari_has_its_rows_before_its_columns() {
    let text =
        "index,shape-type,vertex-index,axis-0,axis-1,axis-2\n0,path,0,7,1,20\n0,path,1,7,2,30";
    let contour = only("a.csv", text, "{}");
    assert_eq!(
        (contour.points()[0], contour.is_closed()),
        (Point::new(20.0, 1.0), false)
    );
}

#[test]
fn a_missing_tps_point_is_left_out_aloud() {
    let record = read(
        "a.tps",
        "LM=0\nOUTLINES=1\nPOINTS=4\n0 0\n4 0\n-1 -1\n0 4",
        "{}",
    )
    .remove(0);
    assert_eq!(record.contour.unwrap().area(), Some(8.0));
    assert!(record.warnings[0].contains("missing point"));
}
