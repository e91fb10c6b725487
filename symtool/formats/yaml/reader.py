"""A YAML file to a flat model, section by section."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Literal

from symtool.errors import LimitError
from symtool.formats.format import ReadOptions
from symtool.formats.yaml import YAML, aliases, guard, linear, logic, symmetries, variables
from symtool.formats.yaml.budget import Budget
from symtool.formats.yaml.flattener import Flattener
from symtool.formats.yaml.nodes import File, YamlNode, compose, suggestion
from symtool.formats.yaml.overrides import read_overrides
from symtool.formats.yaml.scope import Scope
from symtool.formats.yaml.values import Array
from symtool.limits import Limits
from symtool.model import Model, Objective, Output, SearchPhase, Variable

SECTIONS = (
    "parameters",
    "variables",
    "constraints",
    "minimize",
    "maximize",
    "search",
    "symmetries",
    "description",
)
SEARCH_CHOICES = {
    "variable_choice": (
        *("input_order", "first_fail", "anti_first_fail", "smallest", "largest"),
        *("occurrence", "most_constrained", "max_regret", "dom_w_deg"),
    ),
    "value_choice": (
        *("indomain_min", "indomain_max", "indomain_median", "indomain_middle", "indomain_random"),
        *("indomain_split", "indomain_reverse_split", "indomain"),
    ),
}
# What release 1.0 wrote in place of a guard.
_OLD_CAVEAT = "# Symmetry breaking, added by symtool. It holds for the parameter values in this file."
_SENSES: tuple[Literal["minimize", "maximize"], ...] = ("minimize", "maximize")


@dataclass(frozen=True)
class YamlSource:
    """What the writer needs to give the file back."""

    file: File
    overrides: Mapping[str, YamlNode]
    limits: Limits
    words: frozenset[str]  # the parameters and variables
    guard: Callable[[], str | None]  # gives the line that ties added constraints to the parameters
    index_names: Mapping[tuple[str, int], str]  # the parameter that lists the indices of an array's axis


def parse(text: str, name: str, options: ReadOptions) -> Model:
    try:
        return _read(File(name, text.removeprefix("\ufeff")), options)
    except RecursionError:
        raise LimitError(f"{name}: expressions or parameters are nested too deeply to be read") from None


def _read(file: File, options: ReadOptions) -> Model:
    overrides, places = read_overrides(options)
    root = compose(file, options.limits, overrides)
    sections = _sections(root)
    builder = Flattener(Budget(options.limits, root))
    scope = Scope(builder, _parameters(sections["parameters"], overrides, places), options.warn)
    outputs = _declare(scope, sections["parameters"], sections["variables"])
    source_lines = {}
    for node in _constraints(sections["constraints"]):
        if guard.is_guard(node):
            used = set(scope.used)
            guard.check(scope, outputs, node)
            scope.used = used
            continue
        builder.line = node.line
        source_lines[node.line] = (
            " ".join(node.text.split()) if node.line not in source_lines else file.line(node.line).strip()
        )
        scope.require(node)
    objective = _objective(scope, root)
    if objective:
        source_lines.setdefault(builder.line, file.line(builder.line).strip())
    used = set(scope.used)
    search = tuple(_search(scope, sections["search"]))
    scope.used = used  # the search guides the choice of constraints, but they hold under any other
    declarations = tuple(symmetries.declarations(scope, sections["symmetries"]))
    flat_variables, constraints = builder.finish({v for v in objective or () if isinstance(v, Variable)})
    words = frozenset({*scope.parameters, *sections["variables"].entries})
    meaning = (sections[key] for key in ("variables", "constraints", *_SENSES, "symmetries"))
    used = scope.used | guard.aliased(scope, meaning)
    guarding = partial(guard.text, scope, outputs, frozenset(used), builder.numbers_names)
    index_names = dict(_index_names(scope, sections["variables"]))
    if overrides and _OLD_CAVEAT in file.text:
        options.warn(
            f"{file.name}: its symmetry breaking holds only for the parameter values in the file; "
            "for others, run `symtool break` again on the original model"
        )
    model = Model(
        file.name,
        flat_variables,
        constraints,
        outputs,
        objective,
        search,
        declarations=declarations,
        traits=YAML,
        source=YamlSource(file, overrides, options.limits, words, guarding, index_names),
        source_lines=source_lines,
    )
    return aliases.merged(model)


def _index_names(scope: Scope, section: YamlNode) -> Iterator[tuple[tuple[str, int], str]]:
    for name, node in section.entries.items():
        for axis, index in enumerate(node.entries["index"].items if "index" in node.entries else ()):
            if index.text in scope.parameters and scope.parameters[index.text].kind == "list":
                yield (name, axis), index.text


def declared(
    file: File, overrides: Mapping[str, YamlNode], limits: Limits
) -> tuple[Scope, tuple[Output, ...]]:
    """A file's parameters and variables, without its constraints."""
    root = compose(file, limits, overrides)
    sections = _sections(root)
    scope = Scope(
        Flattener(Budget(limits, root)), _parameters(sections["parameters"], overrides, {}), lambda _: None
    )
    return scope, _declare(scope, sections["parameters"], sections["variables"])


def read_back(
    file: File, overrides: Mapping[str, YamlNode], limits: Limits, added: str
) -> tuple[Output, ...]:
    """The variables that a file declares. Raises InputError unless the section `added` reads among them."""
    scope, outputs = declared(file, overrides, limits)
    for node in _constraints(_sections(compose(File(file.name, added), limits))["constraints"]):
        if guard.is_guard(node):
            guard.check(scope, outputs, node)
        else:
            scope.require(node)
    return outputs


def _sections(root: YamlNode) -> dict[str, YamlNode]:
    """Every section; one that is left out is empty. Keys that start with `x-` are there to hold anchors."""
    if root.empty:
        raise root.error("the model is empty", "a model has `variables:` and `constraints:`")
    own = replace(root, keys={key: node for key, node in root.keys.items() if not key.startswith("x-")})
    entries = own.mapping("a model", SECTIONS)
    absent = YamlNode("scalar", root.file, 0, 0)
    given = {key: node for key, node in entries.items() if not node.absent}
    return {key: given.get(key, absent) for key in SECTIONS}


def _parameters(
    section: YamlNode, overrides: Mapping[str, YamlNode], places: Mapping[str, YamlNode]
) -> dict[str, YamlNode]:
    parameters = section.mapping("parameters")
    for name, place in places.items():
        if name not in parameters:
            known = f"its parameters are {', '.join(parameters)}" if parameters else "it has no parameters"
            raise place.error(f"the model has no parameter '{name}'", suggestion(name, parameters) or known)
    return {**parameters, **overrides}


def _declare(scope: Scope, parameters: YamlNode, section: YamlNode) -> tuple[Output, ...]:
    variables.collect_names(scope, section.mapping("variables"))
    for name, key in parameters.keys.items():
        scope.check_identifier(key, "parameter")
        scope[name]
    scope.used.clear()  # a parameter that only defines another is covered by that one's value
    # Variables come into scope only now, so that no domain or shape can depend on one.
    declared = [variables.declare(scope, section.keys[name], node) for name, node in section.entries.items()]
    scope.computed.update((output.name, value) for output, value in declared)
    return tuple(output for output, _ in declared)


def _constraints(section: YamlNode) -> Iterator[YamlNode]:
    """Each once; a nested list is a group, such as one that an alias brings in."""
    seen: set[YamlNode] = set()
    pending = section.listed()[::-1]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if node.kind == "list":
                pending += node.items[::-1]
            else:
                yield node


def _objective(scope: Scope, root: YamlNode) -> Objective | None:
    senses = [sense for sense in _SENSES if sense in root.entries]
    if len(senses) > 1:
        raise root.keys["maximize"].error("a model has one objective", "keep `minimize` or `maximize`")
    if not senses:
        return None
    node, builder = root.entries[senses[0]], scope.builder
    builder.line = root.keys[senses[0]].line
    with scope.reading(node):
        value = linear.integer(builder, scope.value(node))
        logic.post(builder, logic.all_of(builder.assumptions))
    return Objective(senses[0], value)


def _search(scope: Scope, section: YamlNode) -> Iterator[SearchPhase]:
    for node in section.listed():
        choices = {}
        if node.kind == "mapping":
            entries = node.mapping("search", ("variables", *SEARCH_CHOICES))
            if "variables" not in entries:
                raise node.error("a search needs `variables`")
            for key, allowed in SEARCH_CHOICES.items():
                if key in entries:
                    choices[key] = word = entries[key].text
                    if word not in allowed:
                        hint = suggestion(word, allowed) or f"the choices are {', '.join(allowed)}"
                        raise entries[key].error(f"unknown {key} '{word}'", hint)
            node = entries["variables"]
        with scope.reading(node):
            leaves = scope.builder.budget.leaves(Array.of((scope.value(node),)))
            chosen = dict.fromkeys(map(variables.variable_of, leaves))
        # FlatZinc searches variables of one kind at a time.
        for _, run in groupby(chosen, key=lambda variable: variable.kind):
            yield SearchPhase(tuple(run), **choices)
