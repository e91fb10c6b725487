"""The errors that symtool raises on purpose, each with the exit status of the command line."""

from __future__ import annotations

from collections.abc import Iterable

_EXCERPT_WIDTH = 100


def one_line(text: str) -> str:
    """With a space for each control character, so that it cannot end a comment or steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """What a mistyped word may have been."""
    import difflib

    return next(iter(difflib.get_close_matches(word[:100], known, 1, cutoff)), None)


class SymtoolError(Exception):
    """The base of every error below."""

    exit_status = 4


class InputError(SymtoolError):
    """A model or an option is wrong. Prints as `file:line:column: cause`, the line, and a hint."""

    exit_status = 2

    def __init__(
        self,
        message: str,
        *,
        path: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.line = line
        self.column = column
        self.excerpt = excerpt
        self.hint = hint

    @classmethod
    def at(cls, text: str, offset: int, message: str, *, path: str, hint: str | None = None) -> InputError:
        """The error for the character at `offset` of a file's `text`."""
        start = text.rfind("\n", 0, offset) + 1
        end = text.find("\n", offset)
        excerpt = text[start : end if end >= 0 else len(text)]
        line = text.count("\n", 0, offset) + 1
        return cls(message, path=path, line=line, column=offset - start + 1, excerpt=excerpt, hint=hint)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line, self.column) if part is not None)
        lines = [f"{place}: {self.message}" if place else self.message]
        if self.excerpt and self.excerpt.strip():
            start = max(0, (self.column or 1) - 1 - _EXCERPT_WIDTH * 2 // 3)
            shown = self.excerpt[start : start + _EXCERPT_WIDTH]
            lines.append("  " + one_line(shown).rstrip())
            if self.column:
                lines.append("  " + " " * (self.column - 1 - start) + "^")
        if self.hint:
            lines.append(f"hint: {self.hint}")
        return "\n".join(lines)


class NotApplicableError(SymtoolError):
    """The strategy asked for has nothing to work on in this model."""

    exit_status = 3


class LimitError(SymtoolError):
    """A limit on size or time was passed."""


class SolverError(SymtoolError):
    """A solver or MiniZinc is missing, failed, or cannot take the model."""
