"""Checks that the rules on whole pieces share."""

import pytest

from fasthare_ocean import reduce_bqm
from tests.oracles import all_states, check_against_brute_force, rounding
from tests.penalties import small_penalty_model


def check_penalty_models(rule, *, strict, count=150, models=small_penalty_model):
    """Brute force, on the reduction and on its bound. Return how much the rule removed."""
    removed = 0
    for seed in range(count):
        bqm, exact = models(seed)
        reduction = reduce_bqm(bqm, [rule], strict=strict)
        try:
            check_against_brute_force(bqm, reduction, exact=exact, strict=strict)
            bound, minimum = reduction.stats["lower_bound"], bqm.energies(all_states(bqm)).min()
            assert bound is None or bound <= minimum + (0 if exact else rounding(bqm) / 4)
        except AssertionError as error:
            error.add_note(f"{models.__name__}({seed})")
            raise
        removed += reduction.stats["removed"][rule]
    return removed


def check_solves(rules, bqm, minimum):
    reduction = reduce_bqm(bqm, rules)
    assert reduction.bqm.num_variables == 0
    assert bqm.energies(reduction.expand([{}]))[0] == pytest.approx(minimum, abs=rounding(bqm))
    assert reduction.stats["lower_bound"] == pytest.approx(minimum, abs=rounding(bqm))
