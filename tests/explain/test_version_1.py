"""Models and reports from the first release. Never regenerate these files: scripts rely on what they hold."""

import json
import math
from pathlib import Path

import pytest

import symtool
from symtool.explain.generators import AffineMap
from tests.cli.running import output

FOLDER = Path(__file__).parent / "version-1"
ORDERS = {
    # People and their tools move apart; each may swap early with late, and tool 1 with tool 2.
    "rota.yaml": (6 * 2**3) * (6 * 2**3),
    "pigeons.fzn": 6 * 6 * 2,  # pigeons, holes, and exchanging the two
    "wide.fzn.json": 2,
    "parity.cnf": 6 * 4,  # variables, and negating two of them
}


def kept_report(name):
    return json.loads((FOLDER / f"{name.partition('.')[0]}.report.json").read_text(encoding="utf-8"))


def assert_same_shape(old, new):
    assert type(new) is type(old)
    if isinstance(old, dict):
        assert old.keys() <= new.keys()
        for key in old:
            assert_same_shape(old[key], new[key])


def unordered(orbits):
    return {frozenset(map(str, orbit)) for orbit in orbits}


@pytest.mark.parametrize("name", ORDERS)
def test_the_report_keeps_its_keys_and_their_meaning(name, tmp_path):
    output("break", FOLDER / name, "--report", tmp_path / "report.json")
    old, new = kept_report(name), json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))
    assert_same_shape(old, new)
    for key in ("structure", "methods"):
        assert_same_shape(old[key][0], new[key][0])
    assert new["format_version"] == 1
    assert new["order"] == old["order"] == str(ORDERS[name])
    assert math.prod(new["basic_orbit_sizes"]) == ORDERS[name]
    for key in ("orbits", "variable_orbits"):
        assert unordered(new[key]) == unordered(old[key])


@pytest.mark.parametrize("name", ORDERS)
def test_the_old_generators_still_mean_symmetries(name):
    group = symtool.detect(symtool.load(FOLDER / name))
    for fields in kept_report(name)["generators"]:
        maps = [AffineMap(**entry) for entry in fields.pop("maps", ())]
        assert symtool.Generator(**fields, maps=maps) in group
