"""What stands in for a reduction when a model has to be sampled as it is."""

import dimod

from fasthare_ocean._pipeline.structure import own_couplers
from fasthare_ocean.formats._sampleset import with_samples


class Unreduced:
    """The ``bqm``, ``stats`` and ``expand`` of a reduction that removes nothing."""

    def __init__(self, bqm: dimod.BinaryQuadraticModel) -> None:
        couplers = len(own_couplers(bqm))
        self.bqm = bqm.copy()
        self._snapshot = bqm.copy()  # The child may change the model that it is given.
        self.stats = {
            "variables": bqm.num_variables,
            "couplers": couplers,
            "reduced_variables": bqm.num_variables,
            "reduced_couplers": couplers,
            "removed": {},
            "rule_seconds": {},
            "out_of_budget": {},
            "lower_bound": None,
            "bias_growth": 1.0,
            "timed_out": False,
            "seconds": 0.0,
        }

    def expand(self, samples: dimod.SampleSet) -> dimod.SampleSet:
        """Return the samples with the model's own energies."""
        values, energies = samples.record.sample, self._snapshot.energies(samples)
        return with_samples(samples, values, samples.variables, samples.vartype, energies)
