"""Every rule by name, and the named sets of them."""

from collections.abc import Collection

from fasthare_ocean._engine.core.rule import Rule
from fasthare_ocean._engine.rules.flow.probing import Probing
from fasthare_ocean._engine.rules.flow.roof import Roof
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
RULES: dict[str, type[Rule]] = {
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


def in_running_order(names: Collection[str]) -> tuple[str, ...]:
    """Pinning is part of reading a model as an SK graph, so it joins whichever rules are chosen."""
    return tuple(name for name in RULES if name in names or name == "pin")


RULE_SETS = {
    "paper": in_running_order({"fast", "similarity", "triple"}),
    "quick": in_running_order(RULES.keys() - {"probing"}),
    "default": in_running_order(RULES.keys() - {"probing"}),
    "deep": in_running_order(RULES),
}
