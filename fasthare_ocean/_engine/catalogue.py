"""Every rule by name, and the named sets of them."""

from collections.abc import Collection

from fasthare_ocean._engine.core.rule import Rule
from fasthare_ocean._engine.rules.bounds.convex import Convex
from fasthare_ocean._engine.rules.bounds.ellipsoid import Ellipsoid
from fasthare_ocean._engine.rules.flow.probing import Probing
from fasthare_ocean._engine.rules.flow.roof import Roof
from fasthare_ocean._engine.rules.gates.gates import Gates
from fasthare_ocean._engine.rules.groups.branching import Branching
from fasthare_ocean._engine.rules.groups.cover import Cover
from fasthare_ocean._engine.rules.groups.dominance import Dominance
from fasthare_ocean._engine.rules.groups.linear import Linear
from fasthare_ocean._engine.rules.groups.symmetry import Symmetry
from fasthare_ocean._engine.rules.local.cliques import Cliques
from fasthare_ocean._engine.rules.local.fast import Fast
from fasthare_ocean._engine.rules.local.pin import Pin
from fasthare_ocean._engine.rules.local.similarity import Similarity
from fasthare_ocean._engine.rules.local.star import Star
from fasthare_ocean._engine.rules.local.triangle import Triangle
from fasthare_ocean._engine.rules.local.triple import Triple
from fasthare_ocean._engine.rules.local.twins import Twins
from fasthare_ocean._engine.rules.pieces.pieces import Pieces
from fasthare_ocean._engine.rules.windows.windows import Windows

# Cheapest first, which is the order they run in.
_SPARSE_RULES: dict[str, type[Rule]] = {
    "fast": Fast,
    "star": Star,
    "similarity": Similarity,
    "triple": Triple,
    "triangle": Triangle,
    "twins": Twins,
    "cliques": Cliques,
    "pieces": Pieces,
    "pin": Pin,
    "roof": Roof,
    "windows": Windows,
    "probing": Probing,
}
_DENSE_RULES: dict[str, type[Rule]] = {
    "dominance": Dominance,
    "symmetry": Symmetry,
    "gates": Gates,
    "linear": Linear,
    "cover": Cover,
    "branching": Branching,
    "convex": Convex,
    "ellipsoid": Ellipsoid,
}
RULES = _SPARSE_RULES | _DENSE_RULES


def in_running_order(names: Collection[str]) -> tuple[str, ...]:
    """Pinning is part of reading a model as an SK graph, so it joins whichever rules are chosen."""
    return tuple(name for name in RULES if name in names or name == "pin")


RULE_SETS = {
    "paper": in_running_order({"fast", "similarity", "triple"}),
    "quick": in_running_order(_SPARSE_RULES.keys() - {"probing"}),
    "default": in_running_order(RULES.keys() - {"probing"}),
    "deep": in_running_order(RULES),
}
