"""Time beside the authors' packages and roof duality, on the paper's synthetic models."""

import argparse
from collections.abc import Iterator
from functools import partial

import dimod
import numpy as np
from common import ALPHA, KINDS, authors_call, paper_model, print_table, race
from dwave.preprocessing import roof_duality
from FastHareComposite import FastHareComposite as AuthorsComposite

from fasthare_ocean import FastHareComposite, reduce_bqm

RULE_SETS = ("paper", "quick", "default")


class InstantSampler(dimod.Sampler):
    """Returns random states and does not evaluate them, so that only the composite is timed."""

    @property
    def parameters(self) -> dict:
        return {"num_reads": []}

    @property
    def properties(self) -> dict:
        return {}

    def sample(self, bqm: dimod.BQM, num_reads: int = 1, **_: object) -> dimod.SampleSet:
        states = np.random.default_rng(0).integers(2, size=(num_reads, len(bqm)), dtype=np.int8)
        if bqm.vartype is dimod.SPIN:
            states = 2 * states - 1
        return dimod.SampleSet.from_samples(
            (states, bqm.variables), bqm.vartype, np.zeros(num_reads), sort_labels=False
        )


def row(case: str, peer: str, times: list[float]) -> list[str]:
    theirs, *ours = times
    return [case, f"{peer}, {theirs:.3g} s", *(f"{t:.3g} s, {theirs / t:.1f}x" for t in ours)]


def rows() -> Iterator[list[str]]:
    def reductions(bqm: dimod.BQM) -> list:
        return [partial(reduce_bqm, bqm, rules, ALPHA) for rules in RULE_SETS]

    for size, fields in (100_000, False), (10_000, True):
        for kind in KINDS:
            bqm = paper_model(kind, size, fields=fields)
            case = f"`reduce_bqm`, {kind}, {size:,}, {'fields' if fields else 'no fields'}"
            yield row(case, "`fasthare_reduction`", race(authors_call(bqm), *reductions(bqm)))

    for fields in False, True:
        bqm = paper_model("scale-free", 10_000, fields=fields)
        samplers = [AuthorsComposite(InstantSampler())]
        samplers += [FastHareComposite(InstantSampler(), rules=rules) for rules in RULE_SETS]
        calls = [
            lambda s=s, m=bqm: s.sample(m, alpha=ALPHA, num_reads=100).record for s in samplers
        ]
        case = f"composite, 100 reads, scale-free, 10,000, {'fields' if fields else 'no fields'}"
        yield row(case, "authors' composite", race(*calls))

    bqm = paper_model("dense", 2_000, fields=True)
    times = race(partial(roof_duality, bqm), *reductions(bqm))
    yield row("`reduce_bqm`, dense, 2,000", "`roof_duality`", times)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(["case", "peer", *(f'"{rules}"' for rules in RULE_SETS)], rows())
