"""The numbers that choose among spellings. None bears on soundness. Sizes are those of `tree.size`."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    short_step: int = 110  # about a line of text: no other form of such a step is looked for
    restating_gain: float = 0.85  # the plan's form propagates better, so another must be this much shorter
    short_order: int = 36  # positions; a longer comparison is cut where the plan's ends, or filtered
    longest_leader: int = 5000  # positions of one comparison that is restated
    restating_work: int = 400_000  # positions visited for one step; about a second
    most_segments: int = 4  # runs of one array in the order, beyond which it has no structure worth stating
    longest_table: int = 64  # values; a wider map that moves few of them is written as a sum
    shortest_stride: int = 6  # evenly spaced numbers that read better as `2 * i` than as a list

    # Reading back.
    fewest_samples: int = 12
    most_samples: int = 64
    sample_work: int = 200_000  # constraints evaluated over all samples, unless the fewest need more


TUNING = Tuning()
