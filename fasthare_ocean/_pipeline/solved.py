"""A model that the reduction solves: answer for the child, or give it a token problem."""

import copy
import pkgutil
from itertools import combinations, islice
from numbers import Integral

import dimod
import numpy as np
from dimod.exceptions import SamplerUnknownArgWarning

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.caller import warn
from fasthare_ocean._pipeline.chains import saves_warnings, setting
from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.pipeline import EMBEDDING_KEYWORDS
from fasthare_ocean._pipeline.plan import Plan
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._samplesets import build_sampleset


def answer_for_child(plan: Plan, vartype: dimod.Vartype, keywords: Keywords) -> dimod.SampleSet:
    """Return samples of no variables, with the reads, vectors and info that the caller expects.

    Children cannot be asked: some return no rows, some raise, and some submit a paid job.
    """
    pipeline = plan.pipeline
    reports_chains = plan.embeds or pipeline.embedder_traits.reports_chains
    _warn_of_unknown(plan, keywords, reports_chains)

    reads = _count_reads(keywords)
    occurrences = [reads] if keywords.get("answer_mode") == "histogram" else np.ones(reads, int)
    rows = len(occurrences)
    vectors = {"energy": np.zeros(rows), "num_occurrences": np.asarray(occurrences)}
    if pipeline.reverses:
        vectors["initial_state"] = np.empty((rows, 0))

    info: Keywords = {}
    for traits in pipeline.traits:
        info |= copy.deepcopy(traits.idle_info)
    if info and given(keywords, "label"):
        info["problem_label"] = keywords["label"]
    reporters = [stage for stage in pipeline.stages if hasattr(stage, "warnings_default")]
    if reports_chains:
        embedder = None if plan.embeds else pipeline.embedder
        reporters.append(embedder)
        if keywords.get("chain_break_fraction", True):
            vectors["chain_break_fraction"] = np.zeros(rows)
        if setting(embedder, keywords, "return_embedding"):
            info["embedding_context"] = {
                "embedding": {},
                "chain_break_method": None,
                "chain_strength": None,
                "embedding_parameters": dict(keywords.get("embedding_parameters") or {}),
                "timing": {"embedding": 0.0, "unembedding": 0.0},
            }
    if any(saves_warnings(stage, keywords) for stage in reporters):
        info["warnings"] = []

    empty = build_sampleset(np.empty((rows, 0), np.int8), [], vartype, info, vectors)
    for traits in pipeline.logical:
        if traits.result_class:
            return pkgutil.resolve_name(traits.result_class)(empty.record, [], info, vartype)
    return empty


def token_problem(plan: Plan, model: ModelArrays) -> dimod.BinaryQuadraticModel:
    """The smallest problem that makes the child do all that it does. Its samples are ignored.

    It has the model's labels, so that it fits the child's graph and the keywords if the model does.
    The model itself serves a child that takes nothing smaller on its graph.
    """
    pipeline = plan.pipeline
    size = max(traits.fewest_variables for traits in pipeline.traits)
    if plan.field_free:
        size = max(size, 2)
    graph = pipeline.structured
    pool = model.variables or getattr(graph, "nodelist", None) or range(size)
    labels = list(islice(pool, size))
    if graph is not None and size > 1:
        labels = next(([u, v] for u, v in graph.edgelist if u in pool and v in pool), labels[:1])
    fields = dict.fromkeys(labels, 0.0 if plan.field_free else -1.0)
    problem = dimod.BinaryQuadraticModel(fields, {}, 0, dimod.SPIN)
    problem.add_quadratic_from((u, v, -1.0) for u, v in combinations(labels, 2))
    return problem.change_vartype(model.vartype) if pipeline.accepts(problem) else model.to_bqm()


def _warn_of_unknown(plan: Plan, keywords: Keywords, reports_chains: bool) -> None:
    """The child would have caught a misspelt keyword, and will once a model reaches it."""
    for name in keywords:
        if not (
            name in plan.pipeline.child.parameters
            or (reports_chains and name in EMBEDDING_KEYWORDS)
            or name.startswith("x_")  # a solver's experimental parameters
            or plan.pipeline.has_argument(name)
        ):
            warn(
                f"ignoring {name!r}, which the child does not declare: the reduction solved the "
                "model, so the child was not called",
                SamplerUnknownArgWarning,
            )


def _count_reads(keywords: Keywords) -> int:
    if not given(keywords, "num_reads"):
        if given(keywords, "initial_states"):
            return max(len(dimod.as_samples(keywords["initial_states"])[0]), 1)
        return 1
    reads = keywords["num_reads"]
    if not isinstance(reads, Integral):
        raise TypeError(f"'num_reads' must be a positive integer, not {reads!r}")
    if reads < 1:
        raise ValueError(f"'num_reads' must be a positive integer, not {reads!r}")
    return int(reads)
