import dataclasses
import json

import pytest

from symtool import formats
from symtool.errors import InputError, LimitError
from symtool.model import Domain
from tests.formats.flat_models import EVERY_ITEM, gecode_solutions, ordering_block

PAIR = """\
{
  "variables": {
    "x" : { "type" : "int", "domain" : [[1, 3]] },
    "y" : { "type" : "int", "domain" : [[1, 2], [4, 4]] },
    "less" : { "type" : "bool", "introduced": true, "defined" : true }
  },
  "arrays": {
    "both" : { "a": ["x", "y"] }
  },
  "constraints": [
    { "id" : "set_in_reif", "args" : ["x", { "set" : [[1, 2]] }, "less"], "defines" : "less"},
    { "id" : "int_lin_ne", "args" : [[1, -1], "both", 0], "ann" : ["domain"]}
  ],
  "output": ["both"],
  "solve": { "method" : "satisfy", "ann" : [{ "id" : "int_search",
    "args" : ["both", "first_fail", "indomain_max", "complete"]}] },
  "version": "1.0"
}
"""


def test_reading():
    model = formats.parse(PAIR)
    x, y, less = model.variables
    assert (model.format, y.domain, less.introduced) == ("fzn-json", Domain.of([1, 2, 4]), True)
    assert tuple(constraint[:4] for constraint in model.constraints) == (
        ("set_in_reif", (x, Domain.range(1, 2), less), less, 11),
        ("int_lin_ne", ((1, -1), (x, y), 0), None, 12),
    )
    assert model.output_names() == {x: "both[1]", y: "both[2]"}
    assert model.search == (((x, y), "first_fail", "indomain_max"),)


def test_the_original_is_kept_and_added_to():
    model = formats.parse(PAIR)
    assert formats.write_flat(model, "fzn-json") == PAIR
    blocks = [ordering_block(*model.variables[:2])]
    new = json.loads(formats.write_flat(model, "fzn-json", blocks, only_new=True))
    assert new["variables"] == {"less_2": {"type": "bool", "introduced": True, "defined": True}}
    assert new["constraints"][0] == {"id": "int_lt_reif", "args": ["x", "y", "less_2"], "defines": "less_2"}
    expected = json.loads(PAIR)
    expected["variables"] |= new["variables"]
    expected["constraints"] += new["constraints"]
    assert json.loads(formats.write_flat(model, "fzn-json", blocks)) == expected


def test_members_in_any_order_with_aliases_first():
    variables = {
        "z": {"type": "int", "rhs": "y", "domain": [[2, 9]]},
        "y": {"type": "int", "rhs": "x"},
        "x": {"type": "int", "domain": [[1, 3]]},
    }
    model = formats.parse(
        json.dumps({"constraints": [], "solve": {"method": "satisfy"}, "variables": variables})
    )
    (x,) = model.variables
    assert x.domain == Domain.range(2, 3)
    assert len(formats.parse(formats.write_flat(model, "fzn-json", [ordering_block(x, 3)])).constraints) == 2


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("name", ["y", "solve", "a b;"])
def test_gecode_solves_the_conversion(name):
    model = formats.parse(PAIR.replace('"y"', json.dumps(name)))
    text = formats.write_flat(model, "fzn", [ordering_block(*model.variables[:2])])
    pairs = {f"both = array1d(1..2, [{x}, {y}]);" for x in (1, 2, 3) for y in (1, 2, 4) if x < y}
    assert set.union(*gecode_solutions(text)) == pairs


def test_json_to_text_and_back_keeps_everything():
    text = formats.write_flat(formats.parse(PAIR), "fzn")
    assert json.loads(formats.write_flat(formats.parse(text, "fzn"), "fzn-json")) == json.loads(PAIR)


def test_text_to_json_and_back_keeps_annotations_and_shapes():
    model = formats.parse(EVERY_ITEM, "fzn")
    converted = formats.parse(formats.write_flat(model, "fzn-json"))
    assert repr(converted.outputs) == repr(model.outputs)
    assert repr([c[:3] for c in converted.constraints[-6:]]) == repr([c[:3] for c in model.constraints])
    assert repr([c[:2] for c in converted.constraints[:1]]) == repr(
        [("set_in", (model.variables[0], Domain.range(0, 7)))]
    )
    text = formats.write_flat(converted, "fzn")
    for annotation in r'note("a;b \"c\" % d",[inner(1..2,1..0),1.5])', "warm_start([x],[3])", ":: ctx_neg":
        assert annotation in text


def test_an_array_that_lists_no_elements_is_given_some():
    model = formats.parse("array [1..2] of var 1..3: q; var bool: q_1; solve minimize q[1];", "fzn")
    document = json.loads(formats.write_flat(model, "fzn-json", [ordering_block(*model.variables[:2])]))
    assert document["arrays"] == {"q": {"a": ["q_1_2", "q_2"]}}
    assert document["solve"]["objective"] == document["constraints"][0]["args"][0] == "q_1_2"


def test_a_model_from_elsewhere():
    model = formats.parse(PAIR)
    document = json.loads(formats.write_flat(dataclasses.replace(model, source=None), "fzn-json"))
    expected = json.loads(PAIR)
    assert all(document[key] == expected[key] for key in ("variables", "arrays", "output", "version"))
    assert document["constraints"][0] == expected["constraints"][0]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("[[1, 3]]", "[[1, 3]", 3, "not JSON"),
        ("[[1, 3]]", "[1, 3]", 3, "list of ranges"),
        ("[[1, 3]]", "[[1, NaN]]", 3, "finite"),
        ("[[1, 3]]", "[[1, 2.5]]", 3, "must hold integers"),
        ("[[1, 3]]", '[], "domain": []', 3, "twice"),
        ("[[1, 3]]", '[], "rhs": "x"', 3, "as itself"),
        ('"y" :', '"x" :', 4, "declared twice"),
        ('"bool"', '"boolean"', 5, '"type" must be'),
        ('["x", "y"]', '["x", "z"]', 8, "`z` is not declared"),
        ('"both", 0', '"both", null', 12, "a value must be"),
        ("[1, -1]", "[1]", 12, "sizes"),
        ('["both"]', '["neither"]', 14, "an output"),
        ('"satisfy"', '"minimize"', 15, "objective"),
        ('"constraints"', '"constraint"', 1, 'no "constraints"'),
    ],
)
def test_errors_have_a_place_and_a_cause(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        formats.parse(PAIR.replace(old, new), "fzn-json")
    assert caught.value.line == line


@pytest.mark.parametrize("depth", [150, 100_000])
def test_nesting_is_limited(depth):
    with pytest.raises(LimitError):
        formats.parse(PAIR.replace("[1, -1]", "[" * depth + "]" * depth))
