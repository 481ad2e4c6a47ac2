"""Every search for chains that a call makes, whether for itself or for a composite below."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import dimod

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip, Choice
from fasthare_ocean._embedding.graphs import EdgeList, carries, model_on, own_couplers
from fasthare_ocean._embedding.search import run_minorminer
from fasthare_ocean._embedding.watch import Watch
from fasthare_ocean._messages import logger
from fasthare_ocean._pipeline.pipeline import chip_below
from fasthare_ocean._pipeline.settings import Settings

_WAY_OUT = (
    "Ctrl-C stops it and keeps the incumbent, and embedding_parameters={'timeout': 60} limits it."
)
_FITTING = " With max_variables='auto', FastHareComposite fits the model to the chip."
# Chains are reused for a model with this share of the couplers that they were made for. For a much
# smaller one they would be needlessly long.
_LEAST_SHARE_TO_REUSE = 0.5
_HOPEFUL_SECONDS, _HOPELESS_SECONDS = 16.0, 2.0


class Finder:
    """Finds chains in sight of the caller, and keeps what the result or an error says of them.

    Args:
        memory: The composite's own, where the last chains stay for the next call.
    """

    def __init__(self, settings: Settings, memory: dict[str, Any]) -> None:
        self._memory, self._may_fit = memory, settings.max_variables == "auto"
        way_out = _WAY_OUT if self._may_fit else _WAY_OUT + _FITTING
        self.watch = Watch(settings.options.progress, way_out)
        self.refusal = ""  # Why the last model provably could not fit.
        self.found_below: list[ocean.Chains] = []  # By the child's embedding composite.

    def reuse(self, sampler: dimod.Sampler, model: ModelArrays, search: Mapping) -> Choice | None:
        """The last chains, if they serve and no parameter asks for a search of its own."""
        last, couplers = self._memory.get("chains", (None, 0))
        if last is None or search.keys() - {"timeout"}:
            return None
        chains = {v: last.chains.get(v) for v in model.variables}
        is_alike = len(own_couplers(model)) >= _LEAST_SHARE_TO_REUSE * couplers
        if not (is_alike and all(chains.values()) and carries(chains, model, sampler)):
            return None
        logger.info("embedding: reusing the last chains")
        return Choice(chains, last.method)

    def remember(self, found: Choice, model: ModelArrays) -> None:
        last, _ = self._memory.get("chains", (None, 0))
        if found.chains and not (last and found.chains.items() <= last.chains.items()):
            self._memory["chains"] = found, len(own_couplers(model))

    def search(self, chip: Chip, model: ModelArrays, search: Mapping) -> Choice:
        """Our own chains. Where a failure only leads to a smaller model, there is a time limit."""
        if self._may_fit and search.get("timeout") is None:
            clique = chip.lattice.ideal_clique if chip.lattice else 0
            has_hope = len(model.linear) <= clique or chip.load(model) <= 1
            search = {**search, "timeout": _HOPEFUL_SECONDS if has_hope else _HOPELESS_SECONDS}
        found = chip.embed(model, search, self.watch)
        self.refusal = "" if found.method else chip.explain_refusal(EdgeList.from_model(model))
        return found

    def ours(self, embedder: dimod.Sampler, source: list, _: list, /, **search: Any) -> Any:
        """Our own chains, in place of an embedding composite's ``find_embedding``."""
        return self.search(chip_below(embedder), model_on(source), search).chains

    def theirs(self, embedder: dimod.Sampler, source: list, target: list, /, **search: Any) -> Any:
        """The chains that its ``find_embedding`` gives."""
        with self.watch.searching() as watch:
            if ocean.has_own_finder(embedder):
                watch.show("the child's find_embedding")
                chains = embedder.find_embedding(source, target, **search)
            else:
                chip, graph = chip_below(embedder), EdgeList.from_model(model_on(source))
                self.refusal = chip.explain_refusal(graph) if chip.refuses(graph) else ""
                tick = partial(watch.show, f"the child's minorminer on {len(graph):,} variables")
                chains = {} if self.refusal else run_minorminer(source, target, search, tick)
        self.found_below.append(chains)
        return chains
