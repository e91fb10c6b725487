"""The line `broken_for(n=8, weights='…')`, which ties added constraints to the data that they hold for.

It stands among the constraints, so that it is pasted along with them. The language has no such keyword
arguments, so no other model can mean something else by it.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from symtool.formats.yaml.nodes import YamlNode
from symtool.formats.yaml.scope import Scope
from symtool.formats.yaml.values import Array, Name, Set, Value
from symtool.model import Domain, Output

END = "End of symmetry breaking"
_ENTRY = re.compile(r"""([^\s=,()]+)\s*=\s*(-?[0-9]+|'[0-9a-f]+'|"[0-9a-f]+")""")
_START = re.compile(r"\s*broken_for\(\s*[^\s=,()]+\s*=(?!=)")
_HINT = (
    "run `symtool break` again on the original model, with the new data. To get the original back, "
    f"delete from this line to the comment '{END}', and rename any x-broken-symmetries to symmetries"
)


def is_guard(node: YamlNode) -> bool:
    return _START.match(node.text) is not None


def aliased(scope: Scope, sections: Iterable[YamlNode]) -> set[str]:
    """The parameters that these sections use only whole or in part, through YAML aliases."""
    shared = _nodes(sections)
    unread = (name for name in scope.parameters if name not in scope.used)
    return {name for name in unread if not shared.isdisjoint(_nodes([scope.parameters[name]]))}


def _nodes(roots: Iterable[YamlNode]) -> set[YamlNode]:
    seen, pending = set[YamlNode](), list(roots)
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            pending += (*node.items, *node.entries.values(), *node.keys.values())
    return seen


def text(scope: Scope, outputs: Sequence[Output], used: Collection[str], is_exact: bool) -> str | None:
    """The guard for a model that uses these parameters, if any. `is_exact` if it uses a name as a number."""
    if is_exact:  # any list of names may shift the numbers of the rest
        used = {*used, *(name for name in scope.parameters if any(_names(scope, scope[name])))}
    marks = _marks(scope, outputs, [name for name in scope.parameters if name in used], is_exact)
    return f"broken_for({', '.join(f'{name}={mark}' for name, mark in marks.items())})" if marks else None


def check(scope: Scope, outputs: Sequence[Output], node: YamlNode) -> None:
    """Raises InputError unless each parameter still has the value that the guard records."""
    if _ENTRY.sub("", node.text).replace(",", " ").replace("(", " ").split() != ["broken_for", ")"]:
        raise node.error("this line is not as `symtool break` wrote it", _HINT)
    recorded = {name: mark.replace('"', "'") for name, mark in _ENTRY.findall(node.text)}
    present = [name for name in recorded if name in scope.parameters]
    marks = _marks(scope, outputs, present, False)
    if marks == recorded or (exact := _marks(scope, outputs, present, True)) == recorded:
        return
    name = next(
        (name for name, mark in recorded.items() if mark not in (marks.get(name), exact.get(name))),
        next(iter(recorded)),
    )
    if name not in marks:
        change = f"the parameter {name} is gone"
    elif "'" in marks[name] + recorded[name]:
        change = f"the parameter {name} has changed"
    else:
        change = f"the parameter {name} was {recorded[name]}, and is now {marks[name]}"
    raise node.error(f"the symmetry breaking from here on was made for other data: {change}", _HINT)


def _marks(scope: Scope, outputs: Sequence[Output], used: Sequence[str], is_exact: bool) -> dict[str, str]:
    """For each parameter, a number as it is, and anything else as a digest of its value.

    An unused parameter can still shift the numbers of names. So the digest covers the number of each
    name that a variable can take, and only the order of the others, unless `is_exact`.
    """
    taken = {number for output in outputs for number in output.value_names}
    names = sorted({name for word in used for name in _names(scope, scope[word])}, key=lambda n: n.number)
    codes = {
        name: (name.text, name.number if is_exact or name.number in taken else -1 - rank)
        for rank, name in enumerate(names)
    }

    def plain(value: Value) -> object:
        if isinstance(value, Name):
            return codes[value]
        if isinstance(value, Set) and isinstance(value.content, Domain):
            members = (
                [codes[name] for name in _names(scope, value)] if value.named else value.content.intervals
            )
            return "set", members
        if isinstance(value, Array):
            keys = value.keys.start if isinstance(value.keys, range) else list(map(plain, value.keys))
            return keys, _items(
                value.items if isinstance(value.items, range) else list(map(plain, value.items))
            )
        return value

    def mark(value: Value) -> str:
        if type(value) is int and abs(value) < 10**16:
            return str(value)
        return f"'{hashlib.sha256(ascii(plain(value)).encode()).hexdigest()[:16]}'"

    return {word: mark(scope[word]) for word in used}


def _items(items: Sequence[object]) -> object:
    """The same for a range and for the list of its numbers; a range is never spelt out."""
    if not isinstance(items, range) and len(items) > 2 and all(type(item) is int for item in items):
        first, second = (item for item in items[:2] if isinstance(item, int))
        if first != second:
            evenly = range(first, first + len(items) * (second - first), second - first)
            items = evenly if list(evenly) == items else items
    if isinstance(items, range) and len(items) > 2:
        return "range", items[0], items[1], items[-1]
    return list(items)


def _names(scope: Scope, value: Value) -> Iterator[Name]:
    if isinstance(value, Name):
        yield value
    elif isinstance(value, Set) and value.named:
        yield from (name for name in scope.names.values() if name.number in value.possible)
    elif isinstance(value, Array):
        for part in (value.keys, value.items):
            for item in () if isinstance(part, range) else part:
                if type(item) is not int:
                    yield from _names(scope, item)
