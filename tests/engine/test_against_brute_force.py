import pytest
from hypothesis import given

from portal.engine.findings import Contradiction
from portal.engine.ilp.proof import Proof
from portal.engine.index import Index
from portal.engine.pins import pin_faults
from portal.engine.rulebook import Rulebook
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import solve
from tests.engine.brute_force import best_score, tiny_problem
from tests.engine.generated import randoms, seeded


@seeded(35)
@given(randoms)
def test_the_engine_proves_the_optimum_that_brute_force_finds(rng):
    problem = tiny_problem(rng)
    best = best_score(problem)
    if best is None:
        with pytest.raises(PinsCannotHoldError):
            solve(problem)
        return
    schedule = solve(problem)
    assert Rulebook(Index(problem)).score(schedule.verdict) == best
    assert (schedule.status, schedule.bound) == ("optimal", schedule.cost)
    assert tuple(each.id for each in schedule.unplaced) == schedule.verdict.missing
    assert not any("still a place" in str(each.reason) for each in schedule.unplaced)


@seeded(180)
@given(randoms)
def test_the_ilp_alone_finds_and_proves_that_optimum(rng):
    """With no start from the local search, which would hide an ILP that forbids too much."""
    problem = tiny_problem(rng)
    best, findings = best_score(problem), []
    proof = Proof(Rulebook(Index(problem)), findings.append)
    proof.run()
    if best is None:
        assert isinstance(findings[-1], Contradiction)
    else:
        assert (proof.best.score, tuple(proof.floor)) == (best, best)
        assert pin_faults(problem) == ()
