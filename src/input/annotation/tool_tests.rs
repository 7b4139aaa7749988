//! One small file of each annotation tool.

use crate::geometry::Point;
use crate::input::testing::*;
use crate::testing::cases;

/// Each shape as `id class area`. An open curve has the area 0, and a failure its status.
fn gives(name: &str, text: &str, keys: &str, expected: &[&str]) {
    let describe = |record: crate::contour::Record| {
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
    coco_polygons_are_united("a.json", "[{'image_id': 1, 'segmentation': [[0,0,4,0,4,4,0,4], [2,2,6,2,6,6,2,6]]},
        {'image_id': 1, 'segmentation': [[1,1,2,1,2,2], [0,0,8,0,8,8,0,8]]},
        {'image_id': 1, 'segmentation': [[0,0,2,0,2,2,0,2], [2,2,4,2,4,4,2,4], [0,0,2,0,2,-3,0,-3]]}]", "{}",
        &["1-1  28", "1-2  64", "1-3-1  10", "1-3-2  4"]),
    coco_polygons_enclose_a_hole("a.json", "[{'segmentation': [[0,0,6,0,6,2,2,2,2,6,0,6], [6,6,0,6,0,4,4,4,4,0,6,0]]}]", "{'holes': true}", &["1-1  36", "1-1-hole-1  4"]),
    coco_flat("a.json", "[{'image_id': 1, 'segmentation': [0,0,4,0,0,4]}]", "{}", &["  8"]),
    coco_masks_are_united("a.json", "[{'segmentation': [{'size': [3, 4], 'counts': [0,6,6]}, {'size': [3, 4], 'counts': [6,6]}]}]", "{}", &["  6"]),
    sam("a.json", "[{'segmentation': {'size': [6, 7], 'counts': '73300000;'}}, {'segmentation': [[true,true],[true,true],[true,true]]}]", "{}", &["1  6", "2  2"]),
    sa_1b("a.json", "{'image': {'image_id': 7, 'file_name': 'sa_7.jpg'}, 'annotations': [{'id': 5, 'segmentation': {'size': [6, 7], 'counts': '73300000;'}},
        {'id': 6, 'segmentation': {'size': [6, 7], 'counts': [42]}}]}", "{}", &["sa_7-5  6", "sa_7-6  blank"]),
    label_studio("a.json", "[{'data': {'img': '/data/local-files/?d=x/p.jpg'}, 'annotations': [{'was_cancelled': true, 'result': []}, {'result': [
        {'id': 'a', 'original_width': 400, 'original_height': 200, 'value': {'points': [[10,10],[60,10],[60,60],[10,60]]}},
        {'id': 'a', 'original_width': 400, 'original_height': 200, 'value': {'points': [[10,10],[60,10],[60,60],[10,60]], 'labels': ['oak']}},
        {'id': 'b', 'value': {'choices': ['blurred']}},
        {'id': 'c', 'original_width': 400, 'original_height': 200, 'value': {'x': 50, 'y': 50, 'radiusX': 2.5, 'radiusY': 5, 'ellipselabels': ['elm']}},
        {'id': 'd', 'original_width': 6, 'original_height': 5, 'value': {'rle': [0,0,0,120,57,27,254,27,0,191,255,56,5,255,249,192,47,255,225,176,0], 'brushlabels': ['ash']}},
        {'id': 'e', 'original_width': 400, 'original_height': 200, 'value': {'x': 5, 'y': 5, 'width': 0.3}}]}]}]", "{}",
        &["p-1 oak 20000", "p-2 elm 314", "p-3 ash 6", "p-4  no-outline"]),
    label_studio_min("a.json", "[{'image': 'p.png', 'label': [{'points': [[0,0],[50,0],[0,50]], 'polygonlabels': ['oak'], 'original_width': 8, 'original_height': 8}]}]", "{}", &[" oak 8"]),
    cvat("a.xml", "<annotations><image name='x/p.jpg'><tag label='day'/><polygon label='oak' points='0,0;4,0;0,4'/><polyline label='vein' points='0,0;4,0;0,4'/>
        <ellipse label='elm' cx='0' cy='0' rx='10' ry='5' rotation='30'/><points label='tip' points='1,1'/></image></annotations>", "{}",
        &["p-1 oak 8", "p-2 vein 0", "p-3 elm 157", "p-4 tip no-outline"]),
    via_3_kinds("a.json", "{'file': {'1': {'fname': 'p.jpg'}}, 'view': {'1': {'fid_list': ['1']}}, 'metadata': {'a': {'vid': '1', 'xy': [6,0,0,4,0,0,4,0,0]},
        'b': {'vid': '1', 'xy': [8,2,5,5,2,8,5,5,9]}, 'c': {'vid': '1', 'xy': [6,0,0,4,0,0,4]}}}", "{}", &["p-a  8", "p-b  42", "p-c  0"]),
    via_3_table("a.csv", "# ATTRIBUTE = {'1':{'aname':'class','options':{'0':'oak','1':'elm'}}}\n\
        # CSV_HEADER = metadata_id,file_list,flags,temporal_coordinates,spatial_coordinates,metadata\n\
        'a','[''p.jpg'']',0,'[]','[7,0,0,4,0,0,4]','{''1'':''0,1''}'\n'b','[''p.jpg'']',0,'[]','[]','{}'\n'c','[''p.jpg'']',0,'[]','[2,1,1,2,3]','{}'", "{}",
        &["p-a oak,elm 8", "p-c  6"]),
    yolo_tracked("a.txt", "0 0 0 0.5 0 0 0.5 0.9 1\n1 0 0 1 0 1 1 0.8 17\n1 0.5 0.5 0.1 0.1 0.8 3", "{'image_size': '40x20'}", &["1 0 100", "2 1 400", "3 1 no-outline"]),
    yolo_with_ids_alone("a.txt", "0 0 0 0.5 0 0 0.5 4", "{'image_size': '40x20'}", &[" 0 100"]),
    yolo_on_the_lower_edge("a.txt", "0 0 0 0.5 0 0.5 1\n0 0 0 0.5 0 0 0.5", "{'image_size': '40x20'}", &["1 0 200", "2 0 100"]),
    geojson_sequence("a.txt", "\u{1e}{'type': 'Polygon', 'coordinates': [[[0,0],[4,0],[0,4]]]}\n\u{1e}{'type': 'Polygon',\n'coordinates': [[[0,0],[2,0],[0,2]]]}\n", "{}", &["1  8", "2  2"]),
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

/// The file's only shape has this bounding box.
fn spans(name: &str, text: &str, expected: [f64; 4]) {
    let bounds = only(name, text.replace('\'', "\""), "{}").figure.bounds();
    let found = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y];
    let is_close = |(found, expected): (&f64, f64)| (found - expected).abs() < 1e-3;
    assert!(found.iter().zip(expected).all(is_close), "{found:?}");
}

cases! { spans:
    label_studio_turns_a_rectangle_about_its_corner("a.json", "{'annotations': [{'result': [{'original_width': 400, 'original_height': 200,
        'value': {'x': 50, 'y': 10, 'width': 10, 'height': 10, 'rotation': 90}}]}]}", [180.0, 20.0, 200.0, 60.0]),
    cvat_turns_a_box_about_its_centre("a.xml", "<annotations><image><box xtl='0' ytl='0' xbr='8' ybr='2' rotation='90'/></image></annotations>", [3.0, -3.0, 5.0, 5.0]),
    a_cvat_mask_runs_along_rows("a.xml", "<annotations><image><mask rle='4, 8' left='10' top='20' width='4' height='3'/></image></annotations>", [10.0, 21.0, 13.0, 22.0]),
    via_3_draws_a_circle_through_three_points("a.json", "{'view': {}, 'metadata': {'a': {'xy': [9,13,24,5,20,10,15]}}}", [5.0, 15.0, 15.0, 25.0]),
}

/// The file has one shape, with this warning.
fn warns(name: &str, text: &str, expected: &str) {
    let records = read(name, text.replace('\'', "\""), "{'image_size': '9x9'}");
    assert!(records.len() == 1 && records[0].contour.is_ok());
    let warnings = &records[0].warnings;
    assert!(
        warnings.len() == 1 && warnings[0].contains(expected),
        "{warnings:?}"
    );
}

cases! { warns:
    a_crowd_is_left_out_aloud("a.json", "[{'image_id': 3, 'iscrowd': 1, 'segmentation': [[0,0,4,0,0,4]]}, {'image_id': 3, 'iscrowd': 0, 'segmentation': [[0,0,4,0,0,4]]}]", "get no fit: 3-1;"),
    an_empty_yolo_row_is_left_out_aloud("a.txt", "2\n0 0 0 0.5 0 0 0.5", "left out: line 1"),
    predictions_stand_in_aloud("a.json", "[{'id': 4, 'predictions': [{'result': [{'value': {'points': [[0,0],[50,0],[0,50]]}}]}]}]", "no annotation: 4"),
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
