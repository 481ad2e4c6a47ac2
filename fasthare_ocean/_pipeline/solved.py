"""Answer for the child when the reduction has solved the model.

Children cannot be asked: some return no rows, some raise, and some submit a paid job. So new
instances of Ocean's composites, which decide what a result holds, run over a stand-in for the last
sampler. They get a token of one variable, whose column is then dropped.
"""

import math
import pkgutil
from numbers import Integral
from typing import Any

import dimod
import numpy as np
from dimod.exceptions import SamplerUnknownArgWarning

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._embedding.choose import Choice
from fasthare_ocean._messages import warn
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given, saves_warnings
from fasthare_ocean._pipeline.pipeline import EMBEDDING_KEYWORDS, Pipeline, arguments_of
from fasthare_ocean._pipeline.samplers import Keywords, listed_class, traits_of
from fasthare_ocean._pipeline.settings import OPTION_NAMES
from fasthare_ocean._pipeline.values import Task
from fasthare_ocean._samplesets import build_sampleset


def answer(task: Task) -> dimod.SampleSet:
    """Return samples of no variables, with the reads, vectors and info that the caller expects."""
    _warn_of_unknown(task)
    token = dimod.BQM({0: -1}, {}, 0, dimod.SPIN)
    samples = _over_stand_in(task).sample(token, **_for_token(task.keywords))

    vectors = samples.data_vectors
    nothing = np.empty((len(samples), 0), np.int8)
    if "initial_state" in vectors:
        vectors["initial_state"] = nothing
    elif task.keywords.get("answer_mode") == "histogram":
        nothing, vectors = nothing[:1], {name: each[:1] for name, each in vectors.items()}
        vectors["num_occurrences"] = samples.record.num_occurrences.sum(keepdims=True)
    result = build_sampleset(nothing, [], task.model.vartype, _info(task, samples), vectors)
    for name in filter(None, (traits.result_class for traits in task.pipeline.logical)):
        result = pkgutil.resolve_name(name)(result.record, [], result.info, result.vartype)
    return result


class _StandIn:
    """Gives as many reads as the last sampler would, on all the tiles that it is given."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline, self.parameters, self.properties = pipeline, Keywords(), Keywords()

    def sample(self, bqm: dimod.BQM, num_reads: Any = None, **keywords: Any) -> dimod.SampleSet:
        samplers, last = self.pipeline.samplers, self.pipeline.traits[-1]
        if num_reads is None and (num_reads := last.usual_reads(keywords)) is None:
            usual = getattr(arguments_of(samplers[-1], "sample").get("num_reads"), "default", None)
            num_reads = usual if isinstance(usual, int) and usual > 0 else 1
        if not isinstance(num_reads, Integral) or int(num_reads) < 1:
            error = ValueError if isinstance(num_reads, Integral) else TypeError
            raise error(f"'num_reads' must be a positive integer, not {num_reads!r}")
        tiles = math.prod(len(each.embeddings) for each in samplers if traits_of(each).tiles)
        counts = np.ones(int(num_reads) * tiles, int)
        counts = counts.sum(keepdims=True) if keywords.get("answer_mode") == "histogram" else counts
        vectors = {"energy": 0.0 * counts, "num_occurrences": counts}
        vectors |= {name: vectors.get(name, 0 * counts).astype(t) for name, t in last.counters}
        values = np.ones((len(counts), len(bqm)), np.int8)
        return build_sampleset(values, bqm.variables, bqm.vartype, {}, vectors)


def _over_stand_in(task: Task) -> Any:
    """Ocean's composites are built anew and others left out, so none of the user's is called."""
    pipeline, embeds = task.pipeline, task.plan.embeds
    embedder = next((s for s in pipeline.samplers if traits_of(s).reports_chains), None)
    child: Any = _StandIn(pipeline)
    for sampler, traits in zip(pipeline.samplers[::-1], pipeline.traits[::-1], strict=True):
        if sampler is embedder and not embeds:
            child = _embedding(child, like=sampler)
        elif isinstance(sampler, dimod.TruncateComposite):
            child = ocean.truncating_like(sampler, child)
        elif traits.reruns and (cls := listed_class(sampler.__class__)):
            child = cls(child)
    return _embedding(child, like=None) if embeds else child


def _embedding(child: Any, like: dimod.Sampler | None) -> dimod.Sampler:
    from dwave.system import EmbeddingComposite

    # Without a chain of two qubits, it would ignore `chain_break_method`.
    chains, pair = {0: (0, 1)}, ([0, 1], [(0, 1)], {0: {1}, 1: {0}})
    twin = EmbeddingComposite(child, lambda *_, **__: chains, child_structure_search=lambda _: pair)
    return ocean.with_defaults(twin, like)


def _for_token(keywords: Keywords) -> Keywords:
    """Of the keywords that were made for the model, all that matters is how many rows they have."""
    ignored = *NAMING_KEYWORDS, "initial_state", "initial_states_generator", "chain_strength"
    kept = {name: value for name, value in keywords.items() if name not in ignored}
    if given(keywords, "initial_states") and not given(keywords, "num_reads"):
        kept["num_reads"] = max(len(dimod.as_samples(keywords["initial_states"])[0]), 1)
    if given(keywords, "srts"):
        kept["num_spin_reversal_transforms"] = len(keywords["srts"])
    return kept | {"initial_state": {0: 1}} if given(keywords, "initial_state") else kept


def _info(task: Task, samples: dimod.SampleSet) -> Keywords:
    pipeline, keywords = task.pipeline, task.keywords

    def as_given(info: Keywords) -> Keywords:
        info = {name: as_given(x) if isinstance(x, dict) else x for name, x in info.items()}
        return info | {name: keywords[name] for name in info if given(keywords, name)}

    info: Keywords = {}
    for traits in pipeline.traits[::-1]:
        info |= as_given(traits.idle_info(len(samples), keywords))
        if given(keywords, "label") and (traits.is_qpu or traits.uploads_labels):
            info["problem_label"] = keywords["label"]
    info = samples.info | info
    if "embedding_context" in info:
        info["embedding_context"].update(embedding={}, chain_strength=_chain_strength(task))
    if "warnings" in info or any(saves_warnings(each, keywords) for each in pipeline.samplers):
        info["warnings"] = []
    return info


def _chain_strength(task: Task) -> Any:
    """What the model's chains would have had. A function is told that they are single qubits."""
    from dwave.embedding.chain_strength import uniform_torque_compensation

    strength, model = task.keywords.get("chain_strength"), task.model
    if strength is not None and not callable(strength):
        return strength
    chains, choose = Choice.in_place(model).chains, strength or uniform_torque_compensation
    return choose(model.to_bqm(), chains) if len(model.rows) else None


def _warn_of_unknown(task: Task) -> None:
    """The child would have caught a misspelt keyword, and will once a model reaches it."""
    pipeline = task.pipeline
    reports_chains = task.plan.embeds or pipeline.embedder_traits.reports_chains
    for name in task.keywords:
        if not (
            pipeline.declares(name)
            or name in OPTION_NAMES  # There has been a warning.
            or (reports_chains and name in EMBEDDING_KEYWORDS)
            or name.startswith("x_")  # a solver's experimental parameters
        ):
            warn(
                f"ignoring {name!r}, which the child does not declare: the reduction left no "
                "variable, so the child was not called",
                SamplerUnknownArgWarning,
            )
