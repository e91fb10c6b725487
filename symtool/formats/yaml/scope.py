"""What the words of a model stand for, and the value of a YAML node in their terms."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from symtool.formats.yaml.evaluator import Evaluator
from symtool.formats.yaml.flattener import Flattener
from symtool.formats.yaml.nodes import YamlNode
from symtool.formats.yaml.syntax import RESERVED, parse_expression
from symtool.formats.yaml.values import Array, ExpressionError, Name, Value, keys_of

_TRUTHS = {"true": True, "True": True, "false": False, "False": False}
_NUMBER = re.compile("[-+]?[0-9]{1,30}")


class Scope(Mapping[str, Value]):
    """Parameters, variables and names. A parameter is computed on first use, so their order is free."""

    def __init__(
        self, builder: Flattener, parameters: Mapping[str, YamlNode], warn: Callable[[str], None]
    ) -> None:
        self.builder, self.parameters = builder, parameters
        self.names: dict[str, Name] = {}  # in the order of their numbers
        self.computed: dict[str, Value] = dict(_TRUTHS)
        self.used: set[str] = set()  # the parameters looked up since this was last cleared
        self._started: set[str] = set()
        self._lists: dict[YamlNode, Array] = {}
        self._searched: set[YamlNode] = set()
        self._warn = warn
        self._warnings: set[str] = set()

    def __contains__(self, word: object) -> bool:
        return word in self.computed or word in self.parameters or word in self.names

    def __getitem__(self, word: str) -> Value:
        if word in self.parameters:
            self.used.add(word)
        if word in self.computed:
            return self.computed[word]
        if word not in self.parameters:
            return self.names[word]
        node = self.parameters[word]
        if node.empty:
            raise node.error(f"parameter {word} has no value", f"give it one here, or with -D {word}=VALUE")
        if word in self._started:
            hint = "in a list, a word that is also a parameter is a name only in quotes"
            raise node.error(f"parameter {word} is defined in terms of itself", hint)
        self._started.add(word)
        self.computed[word] = self.value(node)
        return self.computed[word]

    def __iter__(self) -> Iterator[str]:
        return iter({**self.computed, **self.parameters, **self.names})

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def collect_names(self, node: YamlNode) -> None:
        """Number the names among the items and keys of a collection."""
        if node in self._searched:
            return
        self._searched.add(node)
        for key, value in node.entries.items():
            if node.keys[key].style or not _NUMBER.fullmatch(key):
                self._collect_name(node.keys[key], always=True)
            self.collect_names(value)
        for item in node.items:
            if item.kind == "scalar":
                self._collect_name(item)
            else:
                self.collect_names(item)

    def _collect_name(self, node: YamlNode, always: bool = False) -> None:
        text = node.text
        if node.style or always:
            is_name = not _NUMBER.fullmatch(text) and not re.search(r"[(\[{]|\.\.", text)
        else:
            is_name = text.isidentifier() and text not in self.parameters and text not in _TRUTHS
        if is_name:
            if not text.isprintable() or not text.strip():
                raise node.error("a name must be printable text on one line")
            self.names.setdefault(text, Name(text, len(self.names)))

    def check_identifier(self, key: YamlNode, what: str) -> None:
        if not key.text.isidentifier() or key.text in RESERVED:
            hint = "use letters, digits and _, and none of " + ", ".join(sorted(RESERVED))
            raise key.error(f"'{key.text}' cannot be the name of a {what}", hint)

    @contextmanager
    def reading(self, node: YamlNode) -> Iterator[None]:
        """Within this, an error that has no position is reported at the node."""
        outer, self.builder.budget.place = self.builder.budget.place, node
        try:
            yield
        except ExpressionError as error:
            raise node.error(error.message, error.hint) from None
        self.builder.budget.place = outer

    def value(self, node: YamlNode) -> Value:
        if node.kind == "scalar":
            if _NUMBER.fullmatch(node.text):
                return int(node.text)
            if node.text in self.names and (node.style or node.text not in self.parameters):
                return self.names[node.text]
            with self.reading(node):
                evaluator = self._evaluator(node)
                return evaluator.value(evaluator.expression.tree)
        if node not in self._lists:
            with self.reading(node):
                self._lists[node] = self._collection(node)
        return self._lists[node]

    def _collection(self, node: YamlNode) -> Array:
        if node.kind == "list":
            return Array.of(map(self.value, node.items))
        keys = [self.names.get(key) or self.value(node.keys[key]) for key in node.entries]
        return Array(tuple(map(self.value, node.entries.values())), keys_of(keys))

    def require(self, node: YamlNode) -> None:
        with self.reading(node):
            evaluator = self._evaluator(node)
            evaluator.require(evaluator.expression.tree)

    def _evaluator(self, node: YamlNode) -> Evaluator:
        expression = parse_expression(node, self.builder.budget.limits)
        return Evaluator(self.builder, expression, self, self.names, self._warn_once)

    def _warn_once(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.add(message)
            self._warn(message)
