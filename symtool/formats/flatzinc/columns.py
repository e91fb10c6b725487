"""Reads plain constraint lines into columns, thousands at a time. Any other line is left to the parser.

A line is its words, and its *skeleton*: the punctuation, with a `w` for each word. A file has few skeletons,
and each says what every word must be. So a word costs one look-up, and the rest is done in numpy.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Mapping
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from symtool.formats.flatzinc.annotations import HARMLESS
from symtool.formats.flatzinc.numbering import Numbering
from symtool.formats.flatzinc.packing import Calls, alike, packed
from symtool.model import Constraint, Pairs, Variable

# What a word can be, as bits.
_KEYWORD, _PREDICATE, _VALUE, _SCALAR, _VARIABLE, _ANNOTATION, _DEFINES = (1 << bit for bit in range(7))
_CONSTANT = _VALUE | _SCALAR
_OF_VALUES = {tuple: _VALUE, Variable: _CONSTANT | _VARIABLE}
_OF_WORDS = dict.fromkeys(HARMLESS, _ANNOTATION) | {"constraint": _KEYWORD, "defines_var": _DEFINES}

_ARGUMENT = r"w|\[(?:w(?:, *w)*)?\]"
_CALL = re.compile(
    rf"w w\(((?:{_ARGUMENT})(?:, *(?:{_ARGUMENT}))*)\)((?: *:: *w)*?)(?:( *:: *w\(w\))((?: *:: *w)*))? *;"
)
_IS_IN_WORD = bytes(bool(re.fullmatch(rb"[-\w.{}]", bytes([code]))) for code in range(256))


class _Skeleton(NamedTuple):
    needs: bytes  # what each word must be
    widths: tuple[int | None, ...] = ()  # of each argument, if it lists an array; none if this is no call
    defined: int | None = None  # the place of the word in `defines_var`


def _skeleton(text: str) -> _Skeleton:
    if not (match := _CALL.fullmatch(text)):
        return _Skeleton(bytes(text.count("w")))
    arguments, before, defines, after = match.groups("")
    widths = tuple(None if arg == "w" else arg.count("w") for arg in re.findall(_ARGUMENT, arguments))
    needs = [_KEYWORD, _PREDICATE]
    for width in widths:
        needs += [_VALUE] if width is None else [_SCALAR] * width
    needs += [_ANNOTATION] * before.count("w") + [_DEFINES, _VARIABLE] * bool(defines)
    defined = len(needs) - 1 if defines else None
    return _Skeleton(bytes(needs + [_ANNOTATION] * after.count("w")), widths, defined)


class _Skeletons(dict[str, int]):
    def __init__(self) -> None:
        self.listed: list[_Skeleton] = []
        self.needs: list[bytes] = []
        self.sizes = array("q")  # in words

    def __missing__(self, text: str) -> int:
        self.listed.append(skeleton := _skeleton(text))
        self.needs.append(skeleton.needs)
        self.sizes.append(len(skeleton.needs))
        return self.setdefault(text, len(self))


class _Words(dict[str, int]):
    """Numbers the words, the names first. A name is only ever a value, even if a predicate has it too."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(zip(values, count()))
        self._values = values
        self.meanings = list(values.values())
        self.abilities = bytearray(map(_OF_VALUES.get, map(type, self.meanings), repeat(_CONSTANT)))

    def __missing__(self, word: str) -> int:
        try:
            meaning = self._values[word.replace(",", "\n")]  # a literal, or a name that was declared late
            ability = _OF_VALUES.get(type(meaning), _CONSTANT)
        except KeyError:
            meaning, ability = word, _OF_WORDS.get(word, 0) | _PREDICATE * word.isidentifier()
        self.meanings.append(meaning)
        self.abilities.append(ability)
        return self.setdefault(word, len(self))


def _split(piece: str) -> tuple[NDArray[np.intp], list[str], NDArray[np.intp]]:
    """Of some whole lines: the start and end of each word in turn, each line's skeleton, and its end."""
    data = piece.encode("ascii", "replace")
    codes, in_word = np.frombuffer(data, np.uint8), np.frombuffer(data.translate(_IS_IN_WORD), bool)
    ends = np.flatnonzero(codes == ord("\n"))
    if "{" in piece:  # a set is one word
        depths = np.cumsum((codes == ord("{")).view(np.int8) - (codes == ord("}")), dtype=np.int8)
        if depths[ends].any():  # a brace that is not closed concerns its own line only
            depths[ends[0] + 1 :] -= np.repeat(depths[ends[:-1]], np.diff(ends))
        in_word = in_word | ((depths > 0) & (codes == ord(",")))
    follows = np.concatenate(([False], in_word[:-1]))
    marks = (codes + (ord("w") - codes) * in_word).compress(~(in_word & follows))
    skeletons = marks.tobytes().decode().split("\n")[:-1]
    return np.flatnonzero(in_word != follows), skeletons, ends


class Columns:
    """`values` says what each name and simple literal stands for."""

    def __init__(self, values: Mapping[str, Any], longest_line: int) -> None:
        self._words, self._skeletons = _Words(values), _Skeletons()
        self._numbering = Numbering(self._words, list(self._words))
        self._longest_line = longest_line
        # For each piece: its words, each line's skeleton, whether the line is taken, and its number.
        self._pieces: list[tuple[Any, Any, Any, Any]] = []
        self._withdrawn: list[range] = []

    def take(self, piece: str, first_line: int) -> Iterator[tuple[int, int, int]]:
        """The piece must end with a newline. Gives the number, start and end of each line not taken."""
        bounds, texts, ends = _split(piece)
        numbers = self._numbering.of(piece, bounds[::2], bounds[1::2])
        skeletons = list(map(self._skeletons.__getitem__, texts))
        needed = np.frombuffer(b"".join(map(self._skeletons.needs.__getitem__, skeletons)), np.uint8)
        unfit = np.flatnonzero(np.frombuffer(self._words.abilities, np.uint8).take(numbers) & needed == 0)
        own = np.array(skeletons, np.int32)
        sizes, starts = self._sizes()[own], np.concatenate(([0], ends[:-1] + 1))
        is_taken = (sizes > 0) & (ends - starts < self._longest_line)
        is_taken[np.cumsum(sizes).searchsorted(unfit, "right")] = False
        self._pieces.append((numbers, own, is_taken, first_line + np.arange(len(own), dtype=np.int32)))
        left = np.flatnonzero(~is_taken)
        return zip((left + first_line).tolist(), starts[left].tolist(), ends[left].tolist())

    def withdraw(self, lines: range) -> None:
        """Lines that only looked like items: they lie within a comment or a longer item."""
        self._withdrawn.append(lines)

    def _sizes(self) -> NDArray[np.int64]:
        return np.frombuffer(self._skeletons.sizes, np.int64)

    def calls(self) -> tuple[list[Constraint], Pairs | None]:
        """All that was taken: as objects, in the order of their lines, and packed."""
        if not self._pieces:
            return [], None
        words, skeletons, is_taken, lines = map(np.concatenate, zip(*self._pieces))
        self._pieces.clear()
        self._words.clear()
        del self._numbering
        for gone in self._withdrawn:
            is_taken[gone.start - lines[0] : gone.stop - lines[0]] = False
        sizes = self._sizes()
        starts = np.cumsum(sizes[skeletons]) - sizes[skeletons]
        rows = np.flatnonzero(is_taken)
        tables = []
        for own in (rows[group] for group in alike(skeletons[rows, None])):
            needs, widths, defined = self._skeletons.listed[skeletons[own[0]]]
            tables.append(
                Calls(sliding_window_view(words, len(needs))[starts[own]], lines[own], widths, defined)
            )
        meanings = np.fromiter(self._words.meanings, object, len(self._words.meanings))
        tables, pairs = packed(tables, meanings)
        calls = [call for table in tables for call in table.listed(meanings)]
        order = np.concatenate([lines[:0], *(table.lines for table in tables)]).argsort(kind="stable")
        return list(map(calls.__getitem__, order.tolist())), pairs
