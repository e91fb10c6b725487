"""The tuned numbers of the source analysis. Soundness rests on none of them."""

from dataclasses import dataclass


@dataclass(frozen=True, repr=False, eq=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Expressions visited in one proof. Functions are analysed at each call, which can take exponential time.
    most_steps: int = 300_000
    # Generators that may be exchanged along with `i` and `j`. Four have ten ways to pair off.
    most_companions: int = 4
    # Loops that are joined in the search for `i < j`.
    most_joined_loops: int = 3
    # Entries compared to see whether the data in the model's own text leaves any two members alike.
    most_comparisons: int = 200_000
    # Members of a range that is spelt out for that.
    most_members: int = 10_000
    # Values of a domain beyond which they are not compared in pairs. The time to compile is quadratic.
    most_values: int = 1000
    # Characters of source up to which plain `break` tries a proof, to say whether --general would work.
    longest_for_hint: int = 30_000


TUNING = Tuning()
