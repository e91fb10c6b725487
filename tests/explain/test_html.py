"""The page as a browser shows it. Expected orbits and moves come from the geometry of each model."""

import itertools
import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.explain.html import render
from symtool.explain.html.constraint_lines import spell
from symtool.explain.html.marks import Nodes
from symtool.model import BOOLEAN, Domain, Model, Output, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Same, Takes, Total

EXAMPLES = Path(__file__).parents[2] / "examples"
pytestmark = pytest.mark.needs("chromium", "chromedriver")

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1280,900"),
)
MATRIX = """
variables:
  m: {shape: [31, 155], domain: bool}
constraints:
  - all(sum(m[i, :]) == 15 for i in range(31))
  - all(sum(m[:, j]) == 3 for j in range(155))
"""
CUBE = """
variables:
  x: {shape: [2, 3, 4], domain: bool}
constraints:
  - all(sum(x[i, j, :]) == 1 for i in range(2) for j in range(3))
  - all(sum(x[:, j, k]) <= 1 for j in range(3) for k in range(4))
  - all(sum(x[i, :, k]) <= 2 for i in range(2) for k in range(4))
"""


def example(name):
    return formats.read(str(EXAMPLES / f"{name}.yaml"))


class Page:
    def __init__(self, browser, folder):
        self.browser, self._folder, self._count = browser, folder, itertools.count()

    def open(self, model):
        model = formats.parse(model) if isinstance(model, str) else model
        path = self._folder / f"{next(self._count)}.html"
        formats.save(str(path), render(*pipeline.plan(model, pipeline.Detection(time_limit=None), Choices())))
        self.browser.get(path.as_uri())

    def one(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def each(self, selector, expression="e.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
        return self.browser.execute_script(script, selector)

    def grids(self, expression="c.textContent"):
        return self.each(
            ".grid tbody", f"[...e.rows].map(r => [...r.querySelectorAll('td')].map(c => {expression}))"
        )

    def moved(self):
        """The (grid, row, column) of each cell that is shown to move."""
        grids = self.grids("c.matches('.leading, .following')")
        return {
            (g, r, c)
            for g, grid in enumerate(grids)
            for r, row in enumerate(grid)
            for c, moves in enumerate(row)
            if moves
        }

    def select(self, label):
        Select(self.one("#generator")).select_by_visible_text(label)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()
        return self.one("#status").text


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*FLAGS, *(["--no-sandbox"] if is_root else [])):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as browser:
        yield browser


@pytest.fixture
def page(browser, tmp_path):
    yield Page(browser, tmp_path)
    assert browser.get_log("browser") == []  # a script's error, or a request that the page's policy refused


def board_symmetries():
    for turn, flip_rows, flip_columns in itertools.product((False, True), repeat=3):
        squares = itertools.product(range(8), repeat=2)
        yield {
            (r, c): (7 - r if flip_rows else r, 7 - c if flip_columns else c)[:: -1 if turn else 1]
            for r, c in squares
        }


def test_queens_are_a_board_whose_orbits_differ_by_more_than_colour(page):
    page.open(example("queens"))
    [letters] = page.grids()
    [looks] = page.grids("[getComputedStyle(c).backgroundColor, getComputedStyle(c).backgroundImage].join()")
    symmetries = list(board_symmetries())
    for a, b in itertools.combinations(symmetries[0], 2):
        together = any(symmetry[a] == b for symmetry in symmetries)
        assert (letters[a[0]][a[1]] == letters[b[0]][b[1]]) == together
        assert (looks[a[0]][a[1]] == looks[b[0]][b[1]]) == together


def test_each_generator_of_queens_is_drawn_as_a_symmetry_of_the_board(page):
    page.open(example("queens"))
    before = page.grids()
    cycles = []
    for symmetry in board_symmetries():
        walks = (itertools.accumulate(range(3), lambda at, _, s=symmetry: s[at], initial=a) for a in symmetry)
        cycles.append({cycle for cycle in map(frozenset, walks) if len(cycle) > 1})
    count = len(page.each("optgroup option"))
    assert count >= 2
    for _ in range(count):
        page.one("#next").click()
        [numbers], squares = page.grids(), [(r, c) for _, r, c in page.moved()]
        drawn = {frozenset(b for b in squares if numbers[b[0]][b[1]] == numbers[r][c]) for r, c in squares}
        assert drawn in cycles[1:]
        assert page.each("svg .arrow")
    page.one("#next").click()
    assert (page.grids(), page.moved(), page.each("svg .arrow")) == (before, set(), [])


def test_rows_columns_and_values_are_marked_with_their_findings(page):
    page.open(example("golfers"))
    tags = dict(zip(page.each("#findings b"), page.each("#findings .tag")))
    variables, literals = "figure:nth-of-type(1)", "figure:nth-of-type(2)"
    assert page.each(f"{variables} tbody .band", "[e.textContent, e.rowSpan]") == [[tags["rows of group"], 3]]
    assert page.each(f"{variables} thead .band", "[e.textContent, e.colSpan]") == [
        [tags["columns of group"], 6]
    ]
    assert page.each(f"{literals} tbody .band") == [tags["values of group"]] * 3
    page.select("group[1,·] = 1 ↔ group[1,·] = 2")
    assert page.moved() == {(0, 1, c) for c in range(6)} | {(2, r, c) for r in (0, 1) for c in range(6)}


def test_the_chain_multiplies_to_the_order_and_constraints_have_reasons(page):
    page.open(example("bibd"))
    sizes = [int(text) for text in page.each("#chain td:nth-child(3)")]
    left = [int(text.replace(",", "")) for text in page.each("#chain td:nth-child(4)")]
    assert math.prod(sizes) == math.factorial(7) ** 2
    assert left == [math.prod(sizes[level + 1 :]) for level in range(len(sizes))]
    rows = page.each("#constraints tbody tr")
    assert any("double-lex" in row and "rows of m" in row and "lex (m[" in row for row in rows)


def test_the_keyboard_alone_selects_a_generator_and_follows_it(page):
    page.open(example("bibd"))
    assert page.press(Keys.TAB, "m[0") == "m[0,·] ↔ m[1,·]: moves 14 of the cells"
    assert page.press(Keys.TAB * 4) == "m[0,0] goes to m[1,0]"
    assert page.press(Keys.END, Keys.LEFT, Keys.ENTER) == "m[1,5] goes to m[0,5]"
    assert page.press(Keys.PAGE_DOWN) == "m[6,5] stays"
    assert page.browser.switch_to.active_element.value_of_css_property("outline-style") == "solid"
    page.press(Keys.TAB)
    assert page.browser.switch_to.active_element.tag_name != "td"


def test_a_wide_matrix_fits_the_window_with_labels_that_do_not_overlap(page):
    page.open(MATRIX)
    assert page.each("#digits") == [str(math.factorial(31) * math.factorial(155))]
    assert page.each("html, .panel", "e.scrollWidth <= e.clientWidth") == [True, True]
    assert page.one("tbody td").size["width"] >= 5
    text_box = "(r => (r.selectNodeContents(e), r.getBoundingClientRect()))(document.createRange())"
    columns = page.each("th[scope=col]:not(.minor) span", text_box)
    rows = page.each("th[scope=row]", text_box)
    assert (len(rows), len(columns)) == (31, 31)
    assert all(a["right"] < b["left"] for a, b in itertools.pairwise(columns))
    assert all(a["bottom"] <= b["top"] for a, b in itertools.pairwise(rows))
    page.select("m[·,153] ↔ m[·,154]")
    assert page.moved() == {(0, r, c) for r in range(31) for c in (153, 154)}
    page.one("#large").click()
    assert page.one("tbody td").size["width"] >= 24


def test_three_dimensions_are_panels(page):
    page.open(CUBE)
    assert [(len(grid), len(grid[0])) for grid in page.grids()] == [(3, 4), (3, 4)]
    page.select("x[·,·,2] ↔ x[·,·,3]")
    assert page.moved() == set(itertools.product(range(2), range(3), (2, 3)))


def test_sets_are_drawn_by_element(page):
    page.open(example("golfers-sets"))
    page.select("team[·,·] ∋ 1 ↔ team[·,·] ∋ 2")
    assert {place for place in page.moved() if place[0]} == set(
        itertools.product((1, 2, 3), (0, 1), range(3))
    )


def test_a_label_claims_no_more_than_the_generator_moves(page):
    page.open(example("graphs"))
    assert not any("edge[·,·]" in label for label in page.each("option"))


def test_a_long_formula_is_folded_and_what_is_cut_is_said(page):
    size = 13_000
    chain = "".join(f"-{k} {k + 1} 0\n" for k in range(3, size))
    page.open(f"p cnf {size} {size - 1}\n1 2 0\n{size} 0\n{chain}")
    [grid] = page.grids()
    assert max(len(grid), len(grid[0])) < 250
    assert f"Only the first {sum(map(len, grid)):,} are drawn." in page.each("figure .note")
    assert grid[0][:2] == ["A", "A"]


@pytest.mark.parametrize(
    ("model", "heading", "cells"),
    [
        (
            "variables: {a: 1..3, b: 1..3}\nconstraints: [a <= b]\nminimize: a",
            "o symmetry",
            2,
        ),
        ("variables: {a: 1..3}\nconstraints: [a > 3]", "no solution", 1),
        ("solve satisfy;", "o symmetry", 0),
    ],
)
def test_a_model_without_symmetry_has_a_page_too(page, model, heading, cells):
    page.open(model)
    assert heading in page.one("h1").text
    assert page.each(".grid tbody td") == ["·"] * cells
    assert page.each("#generator, #chain") == []


def test_names_stay_text_in_the_markup_and_in_the_script(page):
    name = "</script><!--<script><img src=x onerror=alert(1)>\"'&amp;\u2028"
    xs = tuple(Variable(f"{name}{n}", "int", Domain.range(0, 2)) for n in range(2))
    labels = tuple(f"{name}{n}" for n in range(3))
    page.open(Model(name, xs, (), (Output(name, (labels[:2],), xs, dict(enumerate(labels))),)))
    visible = name.replace("\u2028", "\\u2028")
    assert page.each("img") == []
    assert len(page.each("script")) == 2
    assert page.browser.title == f"Symmetry of {visible}"
    assert page.each("figcaption b") == [visible]
    assert page.each("th[scope=row]") == [f"{visible}{n}" for n in range(3)]
    assert f"{name}[{name}0] = {name}0" in json.loads(page.each("#data")[0])["names"]
    page.press(Keys.TAB * 5)
    assert page.each("#status") == [f"{name}[{name}0] = {name}0 is in orbit A"]


def test_the_command_writes_the_same_bytes_each_time_and_links_to_nothing(page, tmp_path):
    paths = [tmp_path / "first.html", tmp_path / "second.html"]
    for seed, path in enumerate(paths):
        command = [sys.executable, "-m", "symtool", "detect", EXAMPLES / "roster.yaml", "--html", path]
        subprocess.run(
            command, check=True, capture_output=True, env={**os.environ, "PYTHONHASHSEED": str(seed)}
        )
    assert paths[0].read_bytes() == paths[1].read_bytes()
    page.browser.get(paths[0].as_uri())
    assert page.each("figure:nth-of-type(1) th[scope=row]") == ["ann", "bo", "cy", "di"]
    assert page.each("[src], [href]") == []


def test_each_kind_of_ordering_reads_as_it_means():
    x, y = (Variable(name, "int", Domain.range(1, 3)) for name in "xy")
    b, s = Variable("b", "bool", BOOLEAN), Variable("s", "set", Domain.range(1, 2))
    model = Model("m", (x, y, b, s), (), tuple(Output(v.name, (), (v,)) for v in (x, y, b, s)))
    nodes = Nodes(pipeline.detect(model, pipeline.Detection()))
    expected = {
        Lex(((x, Takes(s, 1)), (y, Same(x, y))), strict=True): "(x, ⟦s ∋ 1⟧) <lex (y, ⟦x = y⟧)",
        Lex(((Total(((2, x), (-1, b)), -3),), (Mapped(y, ((1, 2), (3, 3))),))): "(2·x - b - 3) ≤ y{1→2}",
        Multiset(((x, b), (y, 1))): "(x, b) ≤multiset (y, 1)",
        Multiset(((x, b), (y, 1)), largest_first=False): "sorted(x, b) ≤lex sorted(y, 1)",
        Precedence((x, y), ((3, 1),)): "3 before 1, by first occurrence in (x, y)",
        Clause((Takes(x, 1),), (Takes(y, 2),)): "⟦x = 1⟧ or not ⟦y = 2⟧",
    }
    assert {ordering: spell(ordering, nodes) for ordering in expected} == expected
