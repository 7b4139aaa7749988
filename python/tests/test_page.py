"""Drives a report's page in Chromium, from disk."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import fractour
import numpy
import pytest
from conftest import GUITAR, command, rows
from playwright.sync_api import sync_playwright

HOSTILE = "<img src=x onerror=alert(1)>"
EXPERIMENT = f"""
[[dataset]]
path = "shapes"
[[method]]
kind = "bezier"
max_numbers = [40, 80]
[[method]]
kind = "polygon"
label = "</script>{HOSTILE}"
max_numbers = [40, 80]
[[method]]
comparison = "arriving"
kind = "bezier"
label = "sent"
tolerance = 2
progressive = true
[[render]]
iterations = [0, 1, 3]
received = [0.5, 1]
"""


@pytest.fixture
def page():
    Path("shapes").mkdir()
    shutil.copy(GUITAR, "shapes")
    shutil.copy(GUITAR.with_name("fish.png"), f"shapes/{HOSTILE}.png")
    Path("e.toml").write_text(EXPERIMENT)
    command("run", "e.toml", "--out", "out")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, trouble = browser.new_page(), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on("requestfailed", trouble.append)
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or trouble.append(request)
        )
        page.goto(Path("out/index.html").resolve().as_uri())
        yield page
        assert trouble == []


def choose(page, shape):
    (value,) = page.select_option("#shape", label=shape)
    page.wait_for_selector(f"#panels[data-shape='{value}'] figure > svg")


def drawn(page, kind):
    """The first panel's path of this kind, in steps of the explorer's grid."""
    numbers = re.findall(r"-?\d+", page.locator(f"#panels .{kind}").first.get_attribute("d"))
    return numpy.array(numbers, float).reshape(-1, 2).cumsum(axis=0)


@pytest.mark.parametrize(
    "track, stops",
    [
        ("Iterations", [{"label": "bezier", "max_numbers": "40", "iterations": count} for count in "013"]),
        (
            "Bits received: arriving",
            [{"label": "sent", "iterations": "3", "received": share} for share in ("0.5", "1")],
        ),
    ],
)
def test_what_the_slider_draws_is_the_row_of_the_csv(page, track, stops):
    choose(page, "guitar")
    page.select_option("#track", label=track)
    step = numpy.ptp(fractour.read(GUITAR)[0].points[:, 0]) / numpy.ptp(drawn(page, "contour")[:, 0])
    page.focus("#stop")
    page.keyboard.press("Home")
    for asked in stops:
        row = next(row for row in rows("out/results.csv") if (asked | {"shape": "guitar"}).items() <= row.items())
        error = step * fractour.hausdorff(drawn(page, "contour"), drawn(page, "curve"))
        assert error == pytest.approx(float(row["hausdorff"]), abs=3 * step)
        assert f"{row['numbers']} numbers" in page.locator("#panels figcaption").first.inner_text()
        page.keyboard.press("ArrowRight")


def test_names_stay_text(page):
    choose(page, HOSTILE)
    assert HOSTILE in page.inner_text("#panels") and page.locator("img[src=x]").count() == 0


def test_the_panels_zoom_and_pan_together_by_keyboard(page):
    choose(page, "guitar")

    def boxes():
        return [
            [float(part) for part in svg.get_attribute("viewBox").split()]
            for svg in page.locator("#panels figure > svg").all()
        ]

    before = boxes()
    page.focus("#panels")
    for key in ("+", "ArrowRight"):
        page.keyboard.press(key)
    first, second = boxes()
    assert first == second and first[2] == pytest.approx(before[0][2] / 1.5) and first[0] > before[0][0]


def test_the_view_can_be_overlaid_and_saved(page):
    choose(page, "guitar")
    page.check("#overlay")
    page.check("#image")
    page.uncheck("#knots")
    with page.expect_download() as download:
        page.click("#save")
    saved = ElementTree.parse(download.value.path())
    assert [path.get("class") for path in saved.findall(".//{*}path")] == ["contour", "curve", "curve", "key", "key"]
    assert saved.find("{*}title").text == "shapes: guitar. Costs and tolerances, at most 40 numbers"
    assert len(saved.findall(".//{*}image")) == 1


def test_the_answer_its_figures_and_the_command_fit_the_first_screen(page):
    page.set_viewport_size({"width": 1280, "height": 720})
    for part in ("h1", ".answer", ".opening .plot", ".opening .plate", ".export"):
        for box in (element.bounding_box() for element in page.locator(part).all()):
            assert 0 <= box["y"] and box["y"] + box["height"] <= 720, part
    assert page.locator("details[open]").count() == 0


def test_a_method_can_be_hidden(page):
    choose(page, "guitar")
    page.select_option("#track", label="Iterations")

    def shown():
        figures = (".opening .plot", ".opening .plate", "#panels")
        return [page.locator(figure).get_by_text("Bézier").first.is_visible() for figure in figures]

    assert shown() == [True] * 3
    page.get_by_role("group", name="Methods to show").first.get_by_label("Bézier").uncheck()
    assert shown() == [False] * 3 and page.locator("#panels figure").count() == 1


def test_the_explorer_opens_on_the_answer_and_is_whole_after_back(page):
    def state():
        page.wait_for_selector("#panels figure")
        track = page.locator("#track option:checked").inner_text()
        return track, page.get_attribute("#stop", "max"), page.inner_text("#stop-name")

    assert "with at most 40 numbers" in page.inner_text(".answer")
    assert state() == ("Costs and tolerances", "1", "at most 40 numbers")
    page.select_option("#track", label="Iterations")
    page.locator(".opening a", has_text="SVG").first.click()
    page.go_back()
    assert state() in [("Costs and tolerances", "1", "at most 40 numbers"), ("Iterations", "2", "iteration 3")]


def test_the_commands_work_where_the_run_was_started(page):
    for kind in ("export", "reproduce"):
        subprocess.run(page.locator(f"pre.{kind}").text_content(), shell=True, check=True, capture_output=True)
    assert Path("fits/guitar.svg").is_file()
    assert Path("out-again/results.csv").read_bytes() == Path("out/results.csv").read_bytes()


def test_each_dataset_has_its_own_boxes_and_the_own_method_is_never_left_out(page):
    datasets = "".join(f"[[dataset]]\nname = '{name}'\npath = 'shapes/guitar.png'\n" for name in "ab")
    many = "[[method]]\nkind = 'bezier'\nalpha_max = { from = 138, to = 150 }\ntolerance = 4\n"
    own = "[[method]]\nkind = 'files'\nlabel = 'Mine'\npath = 'own/{shape}.csv'\ntolerance = 4\n"
    command("trace", GUITAR, "-o", "own/guitar.csv")
    Path("many.toml").write_text(datasets + many + own)
    command("run", "many.toml", "--out", "many")
    page.goto(Path("many/index.html").resolve().as_uri())
    page.wait_for_selector("#panels figure")
    assert "Mine" in page.inner_text("#panels") and "no room" in page.inner_text("#left-out")

    page.locator(".opening[data-dataset='1']").get_by_label("Mine").uncheck()
    assert "Mine" in page.inner_text("#panels")
    page.check("#overlay")
    assert len({curve.get_attribute("stroke-dasharray") for curve in page.locator("#panels .curve").all()}) > 1


def test_the_page_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 640})
    choose(page, "guitar")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
