"""Objects pickled by release 0.1.0 (commit 3722535). Never regenerate these files."""

import pickle
from pathlib import Path

import dimod

from fasthare_ocean import FastHareComposite, Reduction
from tests.oracles import check_against_brute_force

DATA = Path(__file__).parent / "data"


def load(name):
    return pickle.loads((DATA / f"{name}-0.1.0.pickle").read_bytes())


def test_a_reduction_expands_and_saves(tmp_path):
    saved = load("reduction")
    bqm, reduction = saved["bqm"], saved["reduction"]
    assert type(reduction) is Reduction
    assert 0 < reduction.bqm.num_variables < bqm.num_variables
    check_against_brute_force(bqm, reduction)
    reduction.to_file(tmp_path / "again.fhr")
    check_against_brute_force(bqm, Reduction.from_file(tmp_path / "again.fhr"))


def test_a_composite_samples_with_its_options():
    bqm, sampler = load("reduction")["bqm"], load("composite")
    fresh = FastHareComposite(dimod.ExactSolver(), rules=["fast", "twins"], alpha=3, strict=True)
    samples = sampler.sample(bqm)
    assert samples.first.energy == dimod.ExactSolver().sample(bqm).first.energy
    assert len(samples) < 2**bqm.num_variables
    assert samples.record.sample.tolist() == fresh.sample(bqm).record.sample.tolist()
    assert sampler.properties == fresh.properties
