import os
import pickle
import signal
import threading
from xml.etree import ElementTree

import fractour
import numpy
import pandas
import pytest
from conftest import GUITAR, ROOT, command, rows

SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9)]


def test_results_equal_the_programs():
    command("fit", GUITAR, "--method", "bezier", "--tolerance", 1, "-o", "theirs.ftr")
    command("render", "theirs.ftr", "--iterations", 3, "-o", "theirs.csv")
    contour = fractour.read(GUITAR)[0]
    model = fractour.fit(contour, "bezier", tolerance=1, coded=True)
    assert model.to_bytes() == fractour.load("theirs.ftr").to_bytes()
    assert numpy.array_equal(model.render(iterations=3), numpy.loadtxt("theirs.csv", delimiter=",", skiprows=1))
    assert fractour.hausdorff(contour, model.render(iterations=9)) == pytest.approx(model.fit_hausdorff, abs=0.01)


@pytest.mark.parametrize(
    "points", [SQUARE, numpy.array(SQUARE, "int32")[:, None], numpy.array(SQUARE, "float32")[::-1]]
)
def test_lists_arrays_and_opencv_contours_are_points(points):
    assert fractour.fit(points, "polygon", tolerance=numpy.float32(0.5)).numbers == 8
    assert fractour.hausdorff(points, numpy.array(SQUARE) + [0, 2]) == 2


def test_open_curves_have_no_closing_edge():
    assert fractour.fit(SQUARE, "polygon", tolerance=0.5, closed=False).segments == 3
    assert fractour.measure(SQUARE, SQUARE, closed=False)["area_overlap"] is None
    roughness = fractour.measure(SQUARE, SQUARE, ["box_dimension", "length_ratio"])
    assert roughness == pytest.approx({"box_dimension": 1, "length_ratio": 1}, abs=0.05)


def test_mistakes_are_ordinary_exceptions():
    with pytest.raises(FileNotFoundError):
        fractour.read("missing.png")
    with pytest.raises(ValueError, match="did you mean `tolerance`"):
        fractour.fit(SQUARE, "bezier", tolerence=1)
    with pytest.raises(ValueError, match=r"not \(2, 3\)"):
        fractour.hausdorff([[1, 2, 3], [4, 5, 6]], SQUARE)
    with pytest.raises(fractour.Failure) as caught:
        fractour.fit(SQUARE, "fourier", tolerance=1, closed=False)
    assert caught.value.status == "needs-closed"


def test_a_cut_stream_is_a_coarser_shape():
    contour = fractour.read(GUITAR)[0]
    file = fractour.fit(contour, "polygon", tolerance=1, progressive=True).to_bytes()
    assert 2 < fractour.decode(file[:30], partial=True).segments < fractour.decode(file).segments


def test_a_model_draws_itself_and_can_be_pickled():
    model = fractour.fit(fractour.read(GUITAR)[0], "chaikin", tolerance=2)
    assert ElementTree.fromstring(model._repr_svg_()).find("{*}path") is not None
    assert numpy.array_equal(pickle.loads(pickle.dumps(model)).render(), model.render())


def test_a_dict_is_an_experiment():
    experiment = {
        "dataset": [{"name": "007", "path": GUITAR}],
        "method": [{"kind": "polygon", "label": "=x", "tolerance": numpy.array([1, 2.5])}],
        "render": [{"iterations": range(2)}],
    }
    results = fractour.run(experiment, out="out")
    table = pandas.DataFrame(results)
    assert table[["dataset", "label", "tolerance"]].values.tolist()[::2] == [["007", "=x", 1], ["007", "=x", 2.5]]
    assert table["hausdorff"].tolist() == [float(row["hausdorff"]) for row in rows("out/results.csv")]
    assert len(results.table("summary")) == 4


@pytest.mark.parametrize(
    "work",
    [
        lambda: fractour.fit(
            fractour.read(GUITAR, scale_to=1e5)[0], "bezier", segmentation="optimal", degree=7, max_numbers=900
        ),
        lambda: fractour.run(ROOT / "experiments" / "peers.toml", out="out"),
    ],
)
def test_other_threads_go_on_and_ctrl_c_is_answered(work):
    # A shell's background job starts with SIGINT ignored, and Python then sets no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    assert not os.path.exists("out/results.csv")
    again = {"dataset": {"path": GUITAR}, "method": {"kind": "polygon", "tolerance": 1}}
    assert len(fractour.run(again, out="out")) == 1


def test_many_fits_are_written_from_files_and_from_a_report():
    written = fractour.fit_files(GUITAR, "polygon", "a.geojson", best=True, min_iou=0.95, min_area=20)
    assert (written.shapes, written.failures) == (1, []) and written.numbers < 80
    experiment = {"dataset": {"path": GUITAR}, "method": {"kind": "bezier", "tolerance": [1, 2]}}
    results = fractour.run(experiment, out="report")
    assert fractour.export(results.folder, "a.svg", tolerance=2).numbers == results[1]["numbers"]
    with pytest.raises(fractour.Failure, match="--tolerance 1"):
        fractour.export(results.folder, "b.svg")


def test_a_whole_object_has_its_rings():
    rows, columns = numpy.mgrid[:40, :40]
    numpy.save("ring.npy", abs(numpy.hypot(rows - 20, columns - 20) - 12) < 5)
    (contour,) = fractour.read("ring.npy", whole=True)
    assert contour.closed and len(contour.rings) == 2
    assert len(fractour.fit(contour, "fourier", tolerance=1).render().rings) == 2


def test_a_model_gives_its_control_points_as_arrays(tmp_path):
    square = [(0, 0), (9, 0), (9, 9), (0, 9)]
    fractour.fit(square, "polygon", tolerance=1).save(tmp_path / "square.json")
    model = fractour.load(tmp_path / "square.json")
    assert [segment.kind for segment in model.rings[0]] == ["line"] * 4
    assert {points.shape for points in model.control_points} == {(2, 2)}
    assert sorted(tuple(points[0]) for points in model.control_points) == sorted(square)


def test_descriptors_come_as_an_array():
    experiment = {"dataset": {"path": GUITAR}, "method": {"kind": "fourier", "budget": 3}, "output": {"descriptors": 5}}
    from_run = fractour.run(experiment, out="report").descriptors()
    assert from_run.shape == (1, 20) and (from_run == fractour.descriptors(fractour.read(GUITAR), 5)).all()
    assert fractour.fit(SQUARE, "fourier", budget=3).coefficients[0].tolist() == [4.5, 0, 4.5, 0]


def test_mask_iou_counts_a_masks_pixels_as_a_run_does():
    method = {"kind": "polygon", "min_iou": 0.95}
    (row, *_) = fractour.run({"dataset": [{"path": str(GUITAR)}], "method": [method]}, out="overlap")
    (contour,) = fractour.read(GUITAR)
    drawn = fractour.fit(contour, "polygon", min_iou=0.95).render()
    assert fractour.measure(contour, drawn, ["mask_iou"])["mask_iou"] == row["mask_iou"] >= 0.95
