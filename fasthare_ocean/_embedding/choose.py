"""Choose how to embed a graph, and do it."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import networkx as nx


class Chains(NamedTuple):
    """The qubits of each variable, or nothing if no embedding was found, and the method used."""

    chains: dict[Hashable, list[Hashable]]
    method: str


class DoesNotFitError(ValueError):
    """The target provably has no embedding of the source."""


def find_chains(source: "nx.Graph", target: "nx.Graph", **embedding_parameters: Any) -> Chains:
    """Embed ``source`` in ``target``.

    Raises:
        DoesNotFitError: If counting shows that there is no embedding.
    """
    import minorminer

    if len(source) > len(target) or source.number_of_edges() > target.number_of_edges():
        raise DoesNotFitError(
            f"no embedding exists: {len(source)} variables and {source.number_of_edges()} couplers "
            f"cannot fit {len(target)} qubits and {target.number_of_edges()} couplers"
        )
    return Chains(minorminer.find_embedding(source, target, **embedding_parameters), "minorminer")
