"""The tuned numbers of choosing among plans. An effort is counted work, in nominal seconds."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)  # each generated method costs start-up time
class Tuning:
    """Each with its unit, and its reason."""

    # In `compare`, times this close to the best are a tie, which failures decide, since they repeat.
    tie_ratio: float = 1.25
    tie_seconds: float = 0.05

    head_start_effort: float = 0.2  # for the unbroken model before detection: about what that would cost
    solving_effort: float = 1.5  # for the probes of `solve`, which a hard model pays on top of its search
    clock_ratio: float = 4.0  # seconds allowed for each of effort, so that the clock seldom decides
    limit_share: float = 0.5  # of the solver's time limit, at most, for probes


TUNING = Tuning()
