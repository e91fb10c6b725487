"""Whether what `--general` wrote keeps every class, judged from MiniZinc's solutions alone.

The classes are found by trial. A candidate exchanges two numbers in any choice of the variables' axes and
values, or in one line of one variable; it counts if it maps each solution to one of the same cost.

A model declares each decision as `... var ...: name;` with no definition, calls its objective `cost`,
and ends the name of each enum member with its number.
"""

import itertools
import re
import subprocess
from collections import defaultdict

import symtool
from tests.soundness.source.classes import orbits
from tests.soundness.source.printed import SOLVE, Rejected

_DECISION = re.compile(
    r"(?:^|; )(?:array\[([^]]*)\] of )?var ([^:;=]*): (\w+)(?=;)(?![^{]*\} in)", re.MULTILINE
)
_GOAL = re.compile(r"(?:min|max)imize cost;")
_CELL = re.compile(r"\{[^}]*\}|[^][,\s]+")
_VALUES = -1  # in place of an axis


def written(text, folder, order="auto", dominance=False):
    """The added items, or None if nothing is proved."""
    (folder / "model.mzn").write_text(text)
    try:
        model = symtool.load(folder / "model.mzn", general=True)
        return symtool.break_symmetry(model, general=True, order=order, dominance=dominance).text(
            only_new=True
        )
    except symtool.NotApplicableError:
        return None


def _numbers(word):
    found = [int(one) for one in re.findall(r"-?\d+", word.replace("true", "1").replace("false", "0"))]
    return range(found[0], found[1] + 1) if ".." in word else found


def solutions(text, data, folder):
    """The cost of each. A solution is a set of (name, indices, value), with one for each element of a set."""
    decisions = [(name, axes.count(",") + bool(axes)) for axes, _, name in _DECISION.findall(text)]
    shown = ["cost" if _GOAL.search(text) else "0"]
    for name, rank in decisions:
        shown.append(f"array1d({name})" if rank else name)
        suffixes = [""] if rank == 1 else [f"_{axis + 1}of{rank}" for axis in range(rank)]
        shown += (f"[k_ + 0 | k_ in index_set{suffix}({name})]" for suffix in suffixes)
    probe = ", ".join(f'"@", show({one})' for one in shown)
    (folder / "solved.mzn").write_text(f'{_GOAL.sub("satisfy;", text)}\noutput ["\\n", {probe}, "\\n"];\n')
    (folder / "data.dzn").write_text(data)
    command = [*SOLVE, "-a", folder / "solved.mzn", folder / "data.dzn"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    if done.returncode or not re.search(r"^=====(UNSATISFIABLE)?=====$", done.stdout, re.MULTILINE):
        raise Rejected(done.stderr[-1500:] or done.stdout[-1500:])
    costs = {}
    for line in re.findall(r"^@(.*)", done.stdout, re.MULTILINE):
        parts, literals = iter(line.split("@")), []
        cost = int(next(parts))
        for name, rank in decisions:
            cells = _CELL.findall(next(parts))
            indices = itertools.product(*(_numbers(next(parts)) for _ in range(rank)))
            for index, cell in zip(indices, cells, strict=True):
                literals += ((name, index, value) for value in _numbers(cell))
        solution = frozenset(literals)
        costs[solution] = costs.get(solution, frozenset()) | {cost}  # a local variable may give it several
    return costs


def _exchange(literals, slots, swap, line=None):
    """The image of each literal. `line` is an axis and the one index on it at which anything moves."""

    def image(name, index, value):
        if line and (len(index) <= line[0] or index[line[0]] != line[1]):
            return name, index, value
        moved = tuple(swap.get(i, i) if (name, axis) in slots else i for axis, i in enumerate(index))
        return name, moved, swap.get(value, value) if (name, _VALUES) in slots else value

    return {literal: image(*literal) for literal in literals}


def _candidates(literals):
    members = defaultdict(set)
    for name, index, value in literals:
        for axis, member in (*enumerate(index), (_VALUES, value)):
            members[name, axis].add(member)
    for a, b in itertools.combinations(sorted(set().union(*members.values())), 2):
        slots, swap = [slot for slot in members if members[slot] & {a, b}], {a: b, b: a}
        for count in range(len(slots)):
            for chosen in itertools.combinations(slots, count + 1):
                yield _exchange(literals, chosen, swap)
        for slot, (name, axis) in itertools.product(slots, members):
            if name == slot[0] and axis not in (slot[1], _VALUES):
                yield from (_exchange(literals, [slot], swap, (axis, i)) for i in members[name, axis])


def classes(costs):
    tables = []
    for images in _candidates(frozenset().union(*costs)):
        table = {}
        for solution, cost in costs.items():
            table[solution] = frozenset(map(images.get, solution))
            if costs.get(table[solution]) != cost:
                break
        else:
            tables.append(table)
    return orbits(costs, tables)


def lost_classes(costs, kept):
    assert kept.items() <= costs.items(), "solutions were added"
    return [orbit for orbit in classes(costs) if orbit.isdisjoint(kept)] if len(kept) < len(costs) else []


def check(text, added, data, folder):
    """The numbers of solutions before and after. Raises `Rejected` only if the model itself is at fault."""
    costs = solutions(text, data, folder)
    try:
        kept = solutions(f"{text}\n{added}", data, folder)
    except Rejected as error:
        raise AssertionError(f"what was written does not compile: {error}") from None
    lost = lost_classes(costs, kept)
    assert not lost, f"classes are lost: {len(lost)}, such as that of {sorted(min(lost[0], key=sorted))}"
    return len(costs), len(kept)
