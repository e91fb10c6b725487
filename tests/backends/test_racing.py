"""The race, on entrants whose work is known."""

import math

import pytest

from symtool.backends import UNBROKEN, Outcome, Race


def raced(needs, exact=False, effort=math.inf, seconds=math.inf):
    """Each entrant finishes after the failures that it needs, and a failure is a unit of effort."""

    def probe(name, budget, _seconds):
        failures = min(budget, needs[name])
        return Outcome(needs[name] <= budget, failures, failures)

    race = Race(probe, seconds, exact)
    race.run(iter(needs), effort)
    return race


def work(race):
    return sum(probe.outcome.failures for probe in race.probes)


@pytest.mark.parametrize("least", [0, 1, 499, 501, 70_000])
@pytest.mark.parametrize("place", range(4))
def test_an_exact_race_finds_the_least_work_for_a_bounded_multiple_of_it(least, place):
    needs = {name: least + 1 + n for n, name in enumerate("abcd")} | {"abcd"[place]: least}
    race = raced(needs, exact=True)
    assert race.winner == "abcd"[place]
    assert work(race) <= 4 * len(needs) * max(least, 500)


def test_a_finish_saves_making_the_later_entrants():
    def entrants():
        yield UNBROKEN
        yield "quick"
        pytest.fail("a third entrant was made")

    race = Race(lambda name, budget, _: Outcome(name == "quick", 7, 0.1), math.inf)
    race.run(entrants(), math.inf)
    assert race.winner == "quick"


def test_the_effort_ends_a_race_that_nobody_can_finish():
    race = raced(dict.fromkeys((UNBROKEN, "default", "other"), 10**9), effort=100_000)
    assert 50_000 < work(race) <= 100_000
    assert (race.finisher, race.winner, race.was_cut) == (None, "default", False)


@pytest.mark.parametrize(
    ("costs", "winner"),
    [((1, 5, 5), "default"), ((1, 5, 4), "other"), ((None, None, 0), "other"), ((1, None, None), "default")],
)
def test_among_the_unfinished_the_best_objective_picks_a_plan(costs, winner):
    found = dict(zip((UNBROKEN, "default", "other"), costs))
    race = Race(lambda name, budget, _: Outcome(False, budget, 1, found[name]), math.inf)
    race.run(found, 10)
    assert race.winner == winner


def test_a_race_that_the_clock_cuts_still_breaks_symmetry():
    race = raced(dict.fromkeys((UNBROKEN, "default", "other"), 10**9), seconds=0)
    assert (len(race.probes), race.winner, race.was_cut) == (1, "default", True)


def test_a_head_start_is_not_played_again():
    race = Race(lambda name, budget, _: Outcome(False, budget, budget), math.inf)
    race.run([UNBROKEN], 8000)
    race.run([UNBROKEN, "default"], 30_000)
    played = [(probe.entrant, probe.budget) for probe in race.probes]
    assert len(set(played)) == len(played)
    assert (UNBROKEN, 4000) in played
