"""The oracle: every solution that MiniZinc prints for a model, with no help from symtool.

A solution is a frozenset of literals (item, value). An item is a name and its indices, all as numbers.
A set has a literal for each element, and an absent variable has the value None.
"""

import re
import subprocess
from functools import cache

# The chain compression of MiniZinc 2.6.4 can drop a comparison of Booleans that is also reified elsewhere.
SOLVE = ["minizinc", "--solver", "gecode", "-G", "std", "--no-chain-compression"]
_ITEM = re.compile(r"\{[^}]*\}|[^][,\s]+")
_CONSTANTS = {"true": 1, "false": 0, "<>": None}


class Rejected(Exception):
    """MiniZinc did not compile and solve a model."""


@cache
def _value(word):
    if word.startswith("{"):
        return tuple(map(int, re.findall(r"-?\d+", word)))
    if ".." in word:
        low, high = map(int, word.split(".."))
        return tuple(range(low, high + 1))
    return (_CONSTANTS[word] if word in _CONSTANTS else int(word),)


class Instance:
    """A model with one of its data sets, as files in a folder."""

    def __init__(self, source, data, folder):
        self.source, self.data, self.folder = source, data, folder
        self.definitions = source.data[data].definitions
        self.model = self._write("model.mzn", source.text)
        text = source.data[data].file
        self.data_files = [self._write(f"data{data}.dzn", text)] if text else []
        for name, text in source.included.items():
            self._write(name, text)
        self.items = [[(x.name.strip("'"), index) for index in x.indices(data)] for x in source.decisions]
        self._numbers = {
            spelling: str(number)
            for x in source.decisions
            for axis in filter(None, (*x.axes, x.domain))
            for number, name in enumerate(axis.names, 1)
            for spelling in (name, name.replace("'", ""))
        }
        spellings = "|".join(map(re.escape, sorted(self._numbers, key=len, reverse=True)))
        self._members = re.compile(rf"(?<!\w)(?:{spellings or '(?!)'})(?!\w)")

    def _write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def _numbered(self, text):
        """With the members of enums as numbers."""
        return self._members.sub(lambda match: self._numbers[match[0]], text)

    def item(self, name):
        """The item that has this name in a report, such as `x[red,2]`."""
        array, _, indices = name.partition("[")
        return array, tuple(map(int, re.findall(r"-?\d+", self._numbered(indices))))

    def solutions(self, *texts):
        """The cost of each solution, optimal or not. The texts are files to be compiled together."""
        return self._solved([text.replace(self.source.goal, "satisfy;") for text in texts], "-a")

    def optimum(self, *texts):
        """What the solver proves under the model's own solve item; None if there is no solution."""
        return min(self._solved(texts).values(), default=None)

    def _solved(self, texts, *flags):
        shown = "".join(f', "@", show({x.name})' for x in self.source.decisions)
        probe = (
            f'var int: probed_cost = {self.source.cost};\noutput ["\\n@", show(probed_cost){shown}, "\\n"];'
        )
        files = [self._write(f"solved{k}.mzn", text) for k, text in enumerate((*texts, probe))]
        definitions = [word for pair in self.definitions.items() for word in ("-D", "=".join(pair))]
        done = subprocess.run(
            [*SOLVE, *flags, *files, *self.data_files, *definitions],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=120,
        )
        if done.returncode or not re.search(r"^=====(UNSATISFIABLE)?=====$", done.stdout, re.MULTILINE):
            raise Rejected(done.stderr[-1500:] or done.stdout[-1500:])
        costs = {}
        for line in re.findall(r"^@(.*)", self._numbered(done.stdout), re.MULTILINE):
            cost, *arrays = line.split("@")
            solution = frozenset(
                (item, value)
                for items, array in zip(self.items, arrays, strict=True)
                for item, word in zip(items, _ITEM.findall(array), strict=True)
                for value in _value(word)
            )
            costs[solution] = int(cost)
        return costs
