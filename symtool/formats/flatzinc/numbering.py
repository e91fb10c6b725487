"""Looks up the words of a text in a dictionary, through a cache that numpy can read.

In a large dictionary each look-up waits for memory several times. numpy waits for many words at once.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_WIDTH = 24  # bytes of a word that the cache holds; a word this long always goes to the dictionary
_MASKS = (np.tri(_WIDTH + 1, _WIDTH, -1, np.uint8) * np.uint8(255)).view(np.uint64)  # by length
_FACTORS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)
_ROOM = 16  # slots for each word, so that few share one


class Numbering:
    """A hit is compared with the word in full, so the hash bears only on time."""

    def __init__(self, numbers: Mapping[str, int], known: Sequence[str]) -> None:
        """`known` are the words that have the numbers from 0."""
        self._numbers = numbers
        bits = (_ROOM * (len(known) + 100)).bit_length()
        self._shift = np.uint64(64 - bits)
        self._slots = np.zeros(1 << bits, np.int32)  # the number of a word with this hash
        self._spellings = np.zeros((len(known) + 1, _WIDTH // 8), np.uint64)  # by number; 0 if not cached
        lengths = np.fromiter(map(len, known), np.intp, len(known))
        spellings = _spelt("".join(known), np.cumsum(lengths) - lengths, lengths)
        self._remember(spellings, lengths, np.arange(len(known)))

    def _hashed(self, spellings: NDArray[np.uint64]) -> NDArray[np.intp]:
        mixed = spellings @ _FACTORS
        mixed ^= mixed >> np.uint64(32)
        hashes: NDArray[np.intp] = (mixed * _FACTORS[0] >> self._shift).astype(np.intp)
        return hashes

    def _remember(
        self, spellings: NDArray[np.uint64], lengths: NDArray[np.intp], numbers: NDArray[np.intp]
    ) -> None:
        if (needed := numbers.max(initial=0)) >= len(self._spellings):
            self._spellings = np.pad(self._spellings, ((0, needed), (0, 0)))
        spellings, numbers = spellings[lengths < _WIDTH], numbers[lengths < _WIDTH]
        self._spellings[numbers] = spellings
        self._slots[self._hashed(spellings)] = numbers

    def of(self, text: str, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> NDArray[np.int32]:
        """The words must be printable ASCII, without `?`."""
        spellings = _spelt(text, starts, ends - starts)
        numbers = self._slots.take(self._hashed(spellings))
        first, second, third = (self._spellings.take(numbers, axis=0) ^ spellings).T
        missed = np.flatnonzero(first | second | third)
        words = map(text.__getitem__, map(slice, starts[missed].tolist(), ends[missed].tolist()))
        numbers[missed] = found = np.fromiter(map(self._numbers.__getitem__, words), np.intp, len(missed))
        self._remember(spellings[missed], (ends - starts)[missed], found)
        return numbers


def _spelt(text: str, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> NDArray[np.uint64]:
    """Each word's first bytes, filled up with zeros."""
    data = text.encode("ascii", "replace") + bytes(_WIDTH)
    windows: NDArray[np.void] = np.ndarray(len(text) + 1, f"V{_WIDTH}", data, strides=(1,))
    spellings = windows[starts].view(np.uint64).reshape(-1, _WIDTH // 8)
    spellings &= _MASKS.take(np.minimum(lengths, _WIDTH), axis=0)
    return spellings
