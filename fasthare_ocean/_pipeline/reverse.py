"""What dwave-system's reverse-annealing composites need when they sit below a reduction."""

import copy

import dimod

from fasthare_ocean._pipeline.pipeline import Pipeline, is_a
from fasthare_ocean.formats._sampleset import build_sampleset


def in_label_order(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    """Return the model with sorted variables, if they sort.

    These composites pair unlabelled states now with the model's order and now with sorted
    labels. Only when the two agree is each value applied to, and recorded for, its own variable.
    """
    try:
        labels = sorted(bqm.variables)
    except TypeError:
        return bqm
    ordered = dimod.BinaryQuadraticModel(bqm.vartype)
    ordered.add_linear_from(dict.fromkeys(labels, 0.0))
    ordered.update(bqm)
    return ordered


def reverses_over_fixed_chains(pipeline: Pipeline) -> bool:
    """Whether states made for the reduced model would reach an embedding of the whole model."""
    return pipeline.reverses and isinstance(pipeline.embedder, dimod.Structured)


def can_narrow(pipeline: Pipeline) -> bool:
    """Whether the pipeline is a reverse composite directly over a fixed embedding."""
    return len(pipeline.logical_stages) == 1 and is_a(
        pipeline.embedder, "LazyFixedEmbeddingComposite"
    )


def narrowed(pipeline: Pipeline, model: dimod.BinaryQuadraticModel) -> Pipeline:
    """Return a copy of such a pipeline whose embedding has only the model's variables."""
    from dwave.system import FixedEmbeddingComposite

    fixed = pipeline.embedder
    assert fixed is not None
    chains = {v: chain for v, chain in fixed.embedding.items() if v in model.variables}
    narrow = FixedEmbeddingComposite(fixed.child, chains, scale_aware=fixed.scale_aware)
    return Pipeline(with_child(pipeline.child, narrow))


def with_child(composite: dimod.Sampler, child: dimod.Sampler) -> dimod.Sampler:
    """Return a copy of a reverse composite that has another child."""
    composite = copy.copy(composite)
    composite._children = [child]
    return composite


def recorded_starts(
    sampleset: dimod.SampleSet, model: dimod.BinaryQuadraticModel
) -> dimod.SampleSet | None:
    """Return the ``initial_state`` vector as samples of the model, unless it is by qubit."""
    states = sampleset.data_vectors.get("initial_state")
    if states is None or states.shape[1:] != (model.num_variables,):
        return None
    return dimod.SampleSet.from_samples(
        (states, model.variables), model.vartype, energy=0, sort_labels=False
    )


def with_starts(sampleset: dimod.SampleSet, states: dimod.SampleSet) -> dimod.SampleSet:
    """Return the sample set with the rows of ``states`` as its ``initial_state`` vector."""
    vectors = {**sampleset.data_vectors, "initial_state": states.record.sample}
    return build_sampleset(
        sampleset.record.sample, sampleset.variables, sampleset.vartype, sampleset.info, vectors
    )
