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
    ("--symtool-time-limit", "Seconds for finding symmetry and planning", "float", "10"),
)
_DEFAULTS = {flag: default for flag, _, _, default in EXTRA_FLAGS}
_SEVERAL_OPTIMA = {"-a-o", "-n-o"}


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

    def command(self, model: str | None, spent: float) -> list[str]:
        """With another `model`, if one is given, and `spent` seconds off the time limit."""
        original, place, seconds = self.model, self._time_place(), self.seconds
        words = [model if model and word == original else word for word in self.words]
        if place is not None and seconds is not None:
            words[place] = str(max(1, round((seconds - spent) * 1000)))
        return words

    def _time_place(self) -> int | None:
        places = [n + 1 for n, word in enumerate(self.words[:-1]) if word == "-t"]
        return places[-1] if places and self.words[places[-1]].isdecimal() else None
