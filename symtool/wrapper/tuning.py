"""The tuned numbers of the wrapper."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)  # each generated method costs start-up time
class Tuning:
    """Each with its unit, and its reason."""

    # The solver has the original model to itself for this long. It is time, not failures, since only
    # time can promise that a model which is solved within a second never waits for detection.
    head_start_seconds: float = 1.25
    probing_effort: float = 1.5  # nominal seconds, which a hard model pays on top of its search
    clock_ratio: float = 4.0  # seconds allowed for each of effort, so that the clock seldom decides

    # Shares of the solver's time limit. All but the first are of what the head start leaves.
    head_start_share: float = 0.25
    planning_share: float = 0.25  # planning then settles for what it has
    rewriting_share: float = 0.5  # the child that plans is then given up
    probing_share: float = 0.25

    slack_seconds: float = 0.02  # how exactly a run is timed
    grace_seconds: float = 0.5  # for an interrupted solver to print its best solution
    seconds_to_end: float = 0.2  # between asking the child that plans to end and killing it


TUNING = Tuning()
