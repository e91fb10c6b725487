"""The command line that MiniZinc gives a solver: which words are ours, and what the others ask for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# As a solver configuration declares them: flag, description, type, default.
EXTRA_FLAGS = (
    (
        "--symtool-strategy",
        "Symmetry-breaking method",
        "opt:auto:lex:double-lex:multiset:precedence:puget:mu",
        "auto",
    ),
    ("--symtool-order", "Whether small values lead (lex) or large ones", "opt:auto:lex:antilex", "auto"),
    (
        "--symtool-time-limit",
        "Seconds for finding symmetry and planning; 10 grows with the model",
        "float",
        "10",
    ),
    ("--symtool-tune", "Try the original model and several plans on the solver", "opt:on:off", "on"),
)
_DEFAULTS = {flag: default for flag, _, _, default in EXTRA_FLAGS}
_SEVERAL_OPTIMA = {"-a-o", "-n-o"}
# With these, Gecode has a limit or an output of its own, which would apply to each probe anew.
_ONE_RUN_ONLY = {"fail", "node", "time", "o", "mode"}


def _is_seconds(text: str) -> bool:
    try:
        return float(text) >= 0
    except ValueError:
        return False


@dataclass(frozen=True)
class Invocation:
    """A run of the wrapped solver, as it would be without us."""

    words: tuple[str, ...]  # the program, its flags and the model
    settings: Mapping[str, str]  # a value for each of EXTRA_FLAGS

    @staticmethod
    def parse(arguments: Sequence[str]) -> Invocation:
        words, settings, rest = [], dict(_DEFAULTS), iter(arguments)
        for word in rest:
            if word in settings:
                settings[word] = next(rest, "")
            else:
                words.append(word)
        return Invocation(tuple(words), settings)

    @property
    def model(self) -> str | None:
        """Only `--paths FILE` can follow it."""
        return next((word for word in self.words[:0:-1] if word.endswith((".fzn", ".fzn.json"))), None)

    @property
    def seconds(self) -> float | None:
        """The time limit; `-t 0` means none."""
        place = self._time_place()
        return None if place is None else int(self.words[place]) / 1000 or None

    @property
    def wants_statistics(self) -> bool:
        return "-s" in self.words

    @property
    def wants_several_optima(self) -> bool:
        return not _SEVERAL_OPTIMA.isdisjoint(self.words)

    @property
    def wants_several(self) -> bool:
        return "-a" in self.words or "-n" in self.words or self.wants_several_optima

    @property
    def wants_intermediates(self) -> bool:
        return "-a" in self.words or "-i" in self.words

    @property
    def leaves_plan_open(self) -> bool:
        """Whether tuning is on, with no method named and no number of solutions asked for."""
        flags = {word.lstrip("-") for word in self.words if word.startswith("-")}
        named = any(
            self.settings[flag] != default for flag, _, kind, default in EXTRA_FLAGS if kind != "float"
        )
        return not (self.fault or named or self.wants_several_optima or flags & {"n", "n-i", *_ONE_RUN_ONLY})

    @property
    def fault(self) -> str | None:
        """What is wrong with a flag of ours."""
        for flag, _, kind, _ in EXTRA_FLAGS:
            value, allowed = self.settings[flag], kind.split(":")[1:]
            if allowed and value not in allowed:
                return f"{flag} takes one of {', '.join(allowed)}, not {value!r}"
            if kind == "float" and not _is_seconds(value):
                return f"{flag} takes a number of seconds, not {value!r}"
        return None

    def command(self, model: str | None, spent: float, flags: Sequence[str] = ()) -> list[str]:
        """With another `model`, if one is given, `spent` seconds off the time limit, and more `flags`."""
        original, place, seconds = self.model, self._time_place(), self.seconds
        words = [model if model and word == original else word for word in self.words]
        if place is not None and seconds is not None:
            words[place] = str(max(1, round((seconds - spent) * 1000)))
        if flags and original:
            at = self.words.index(original)
            words[at:at] = flags
        return words

    def _time_place(self) -> int | None:
        places = [n + 1 for n, word in enumerate(self.words[:-1]) if word == "-t"]
        return places[-1] if places and self.words[places[-1]].isdecimal() else None
