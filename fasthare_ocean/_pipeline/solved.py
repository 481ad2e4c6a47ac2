"""Answer for the child when the reduction leaves it nothing to sample."""

from numbers import Integral

import dimod
import numpy as np

from fasthare_ocean._pipeline.keywords import Keywords, given
from fasthare_ocean._pipeline.pipeline import Pipeline, is_a
from fasthare_ocean.formats._sampleset import build_sampleset


def sample_empty_model(
    pipeline: Pipeline, model: dimod.BinaryQuadraticModel, keywords: Keywords, embeds: bool
) -> dimod.SampleSet:
    """Return samples of no variables, with the reads and vectors that the caller expects.

    Children cannot be asked: some return no rows, some raise, and some submit a paid job.
    """
    reads = _count_reads(keywords)
    occurrences = [reads] if keywords.get("answer_mode") == "histogram" else np.ones(reads, int)
    rows = len(occurrences)
    vectors = {"energy": np.full(rows, model.offset), "num_occurrences": np.asarray(occurrences)}
    info = {}
    if embeds or is_a(pipeline.embedder, "EmbeddingComposite", "DWaveCliqueSampler"):
        if keywords.get("chain_break_fraction", True):
            vectors["chain_break_fraction"] = np.zeros(rows)
        if keywords.get("return_embedding"):
            info["embedding_context"] = {
                "embedding": {},
                "chain_break_method": None,
                "chain_strength": None,
                "embedding_parameters": dict(keywords.get("embedding_parameters") or {}),
            }
    if pipeline.reverses:
        vectors["initial_state"] = np.empty((rows, 0))
    return build_sampleset(np.empty((rows, 0), np.int8), [], model.vartype, info, vectors)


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
