"""A file's goal, found and edited without reading the model: that costs more than an easy solve."""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

_SHOWN = "symtool_objective"
_SOLVE = re.compile(r"solve\b(.*?)\b(?:satisfy|(minimize|maximize)\s+([A-Za-z_]\w*))\s*;\s*", re.DOTALL)
_INTEGERS = r"(?:int|-?\d+\s*\.\.\s*-?\d+|\{[-\d,\s]*\})"
# Any other annotation may make a solution less than final, or need a first one to start from.
_PLAIN_SEARCH = re.compile(r"\w+_search|restart_\w+|warm_start\w*")


class Goal(NamedTuple):
    """To satisfy, or to optimise an integer variable."""

    is_json: bool
    objective: str | None = None
    sign: int = 1  # the objective times this is a cost: less is better
    is_output: bool = False  # the solver prints the objective anyway

    def edited(self, text: str, cost: int | None) -> str:
        """The model such that the solver prints its objective, and must beat `cost`."""
        if self.objective is None:
            return text
        bound = [] if cost is None else [self.objective, self.sign * cost][:: self.sign]
        if self.is_json:
            model = json.loads(text)
            model["output"] = model.get("output", []) + [self.objective] * (not self.is_output)
            model.setdefault("constraints", []).extend([{"id": "int_lt", "args": bound}] * bool(bound))
            return json.dumps(model)
        # An array, since a second name would be one more variable for the default search.
        shown = f"array [1..1] of var int: {_SHOWN} :: output_array([1..1]) = [{self.objective}];\n"
        call = f"constraint int_lt({bound[0]},{bound[1]});\n" if bound else ""
        last = _solve_place(text)
        first = found.start() if (found := re.search(r"(?m)^constraint\b", text)) else last
        return "".join((text[:first], shown, text[first:last], call, text[last:]))

    def split(self, solution: str) -> tuple[str, int | None]:
        """A solution as the solver would have printed it for the unedited model, and its cost."""
        if self.objective is None:
            return solution, None
        name = re.escape(self.objective) if self.is_json else _SHOWN
        found = re.search(rf"(?m)^{name}\s*=[^;]*?(-?\d+)[\s\])]*;[ \t]*\n?", solution)
        if found is None:
            return solution, None
        rest = solution if self.is_output else solution[: found.start()] + solution[found.end() :]
        return rest, self.sign * int(found[1])


def find_goal(text: str, is_json: bool) -> Goal | None:
    """None if the goal is of another kind, or the file is not laid out as MiniZinc writes it."""
    if is_json:
        try:
            return _json_goal(json.loads(text))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None
    found = _SOLVE.fullmatch(text, _solve_place(text))
    if not found or not all(map(_PLAIN_SEARCH.fullmatch, re.findall(r"\b(\w+)\s*\(", found[1]))):
        return None
    if found[2] is None:
        return Goal(False)
    if _SHOWN in text or not re.search(rf"(?m)^var\s+{_INTEGERS}\s*:\s*{found[3]}\b", text):
        return None
    if (first := re.search(r"\bconstraint\s", text)) and text[first.start() - 1] != "\n":
        return None
    return Goal(False, found[3], 1 if found[2] == "minimize" else -1)


def optimises(text: str) -> bool:
    """Of any goal, in either format."""
    return bool(re.search(r'\b(?:min|max)imize\s+[^\s;]+\s*;\s*\Z|"method"\s*:\s*"(?:min|max)imize"', text))


def _solve_place(text: str) -> int:
    return max(text.rfind("\nsolve "), text.rfind("\nsolve:")) + 1


def _json_goal(model: Any) -> Goal | None:
    solve = model["solve"]
    if not all(map(_PLAIN_SEARCH.fullmatch, re.findall(r'"id": "(\w+)"', json.dumps(solve)))):
        return None
    if solve["method"] == "satisfy":
        return Goal(True)
    if model["variables"][name := solve["objective"]]["type"] != "int":
        return None
    return Goal(True, name, {"minimize": 1, "maximize": -1}[solve["method"]], name in model.get("output", ()))
