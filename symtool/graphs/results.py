"""What a search for automorphisms gives."""

from typing import NamedTuple, TypeAlias

from symtool.groups import Permutation

# Each engine that has failed on a model, and how. It is not tried again.
Failures: TypeAlias = dict[str, str]


class Cut(NamedTuple):
    """Why a search stopped short."""

    cause: str  # "limit" or "engine"
    text: str


class Automorphisms(NamedTuple):
    generators: list[Permutation]  # restricted to the tiers
    orders: list[int] | None  # of the action on the first tier, the first two, ...; None if not known
    engine: str
    cut: Cut | None = None  # why these may not be all
