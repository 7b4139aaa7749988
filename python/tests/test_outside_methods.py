import shutil
from pathlib import Path

import fractour
import pytest
from conftest import GUITAR, ROOT, command, rows


def run(source, **keys):
    Path("mine.py").write_text(source)
    method = {"kind": "python", "function": "mine.py:fit", **keys}
    return fractour.run({"dataset": {"path": GUITAR}, "method": method}, out="out", run_code=True)


def test_a_three_line_method_gets_rows_bits_and_plates():
    source = "def fit(points, closed, n):\n    print('thinking')\n    return points[::n]\n"
    plain, coded = run(source, tune="n", tolerance=3, coded=[False, True])
    assert plain["bits"] is None and 0 < coded["bits"] < 16 * coded["numbers"]
    assert 2 < plain["fit_hausdorff"] <= 3 and coded["fit_hausdorff"] <= 3
    assert Path("out/plates/guitar/guitar.svg").exists()


@pytest.mark.parametrize("key, column, most", [("max_numbers", "numbers", 60), ("max_bits", "bits", 400)])
def test_tuning_meets_a_cost(key, column, most):
    (row,) = run("def fit(points, closed, n):\n    return points[::n]\n", tune="n", **{key: most})
    assert 0.8 * most <= row[column] <= most


def test_options_are_swept_and_get_columns():
    results = run("def fit(points, closed, **settings):\n    return points[::settings['n']]\n", options={"n": [8, 16]})
    count = len(fractour.read(GUITAR)[0])
    assert [(row["n"], row["segments"]) for row in results] == [(n, -(-count // n)) for n in (8, 16)]


def test_segments_are_counted_by_their_kind():
    source = "def fit(p, closed):\n    return [dict(kind='bezier', points=p[[0, 9, 20]]), dict(kind='line', points=p[[20, 0]])]"
    assert run(source)[0]["numbers"] == 6


@pytest.mark.parametrize(
    "body, status, words",
    [
        ("return 1 / 0", "method-error", "line 3, in fit | return 1 / 0 | ZeroDivisionError"),
        ("os.abort()", "crashed", "line 3 in fit"),
        ("time.sleep(60)", "timeout", "line 3 in fit"),
        ("return points * float('nan')", "not-finite", "NaN"),
        ("return None", "bad-answer", "[x, y] pairs"),
        ("return object()", "bad-answer", "no array of numbers"),
        ("return points.repeat(5000, axis=0)", "too-large", "more than 1000000 points"),
    ],
)
def test_a_failure_has_its_status_and_its_place(body, status, words):
    with pytest.warns(UserWarning, match=status):
        (row,) = run(f"import os, time\ndef fit(points, closed):\n    {body}\n", timeout=2)
    assert row["status"] == status and words in row["message"]


def test_what_is_missing_stops_the_run_with_its_remedy():
    with pytest.raises(ValueError, match="`no_such_module` with `python3 -m pip install`"):
        run("import no_such_module")
    with pytest.raises(ValueError, match="takes no option `epsilom`"):
        run("def fit(points, closed, epsilon): pass", tune="epsilom", tolerance=1)
    with pytest.raises(ValueError, match="no-python cannot be started.*`interpreter`"):
        run("", interpreter="no-python")
    assert not Path("out").exists()


def test_the_examples_in_python_and_in_r_agree():
    command("run", ROOT / "examples" / "outside" / "every_nth.toml", "--run-code", "--out", "out")
    found = {kind: [] for kind in ("python", "command", "polygon")}
    for row in rows("out/results.csv"):
        found[row["method"]].append((row["numbers"], row["hausdorff"]))
    assert found["python"] == found["command"] and len(found["python"]) == 12


def test_every_rival_meets_a_tolerance():
    shutil.copytree(ROOT / "experiments" / "rivals", "rivals")
    experiment = Path("rivals/rivals.toml")
    text = experiment.read_text().replace("../../datasets/leaves", GUITAR.as_posix())
    experiment.write_text(text.replace("tolerance = [1, 2]", "tolerance = 3"))
    command("run", experiment, "--run-code", "--out", "out")
    errors = [float(row["fit_hausdorff"]) for row in rows("out/results.csv") if row["method"] == "python"]
    assert len(errors) == 7 and all(0.5 < error <= 3 for error in errors)


def test_the_tuned_value_gives_the_same_fit_again():
    source = "def fit(points, closed, n):\n    return points[::n]\n"
    (tuned,) = run(source, tune="n", tolerance=3)
    (again,) = run(source, options={"n": tuned["tuned"]})
    assert (again["numbers"], again["hausdorff"], tuned["failed_tries"]) == (tuned["numbers"], tuned["hausdorff"], 0)


def test_an_overspent_budget_fails():
    with pytest.warns(UserWarning, match="`budget` is 5"):
        assert run("def fit(points, closed):\n    return points[::9]\n", budget=5)[0]["status"] == "cost-not-met"


def test_editing_a_module_beside_the_experiment_recomputes():
    rows = [run(f"def fit(points, closed):\n    return points[:{n}]\n", function="mine:fit")[0] for n in (8, 9)]
    assert [row["segments"] for row in rows] == [8, 9]


@pytest.mark.parametrize(
    "source",
    [
        "from helper import STEP\ndef fit(p, closed):\n    return p[::STEP]\n",
        "def fit(p, closed):\n    from helper import STEP\n    return p[::STEP]\n",
        "import runpy\ndef fit(p, closed):\n    return p[:: runpy.run_path('helper.py')['STEP']]\n",
    ],
)
def test_editing_an_own_module_recomputes(source):
    count = len(fractour.read(GUITAR)[0])
    for step in (8, 16):
        Path("helper.py").write_text(f"STEP = {step}\n")
        assert run(source)[0]["segments"] == -(-count // step)


def test_editing_an_installed_package_recomputes_nothing():
    source = (
        "import sys\nsys.path.append('site-packages')\nfrom theirs import STEP\nfit = lambda p, closed: p[::STEP]\n"
    )
    Path("site-packages").mkdir()
    segments = set()
    for step in (8, 16):
        Path("site-packages/theirs.py").write_text(f"STEP = {step}\n")
        segments.add(run(source)[0]["segments"])
    assert len(segments) == 1
