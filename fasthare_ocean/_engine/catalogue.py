"""Every rule by name, and the named sets of them."""

from fasthare_ocean._engine.rule import Rule
from fasthare_ocean._engine.rules.cliques import Cliques
from fasthare_ocean._engine.rules.fast import Fast
from fasthare_ocean._engine.rules.pieces import Pieces
from fasthare_ocean._engine.rules.pin import Pin
from fasthare_ocean._engine.rules.probing import Probing
from fasthare_ocean._engine.rules.roof import Roof
from fasthare_ocean._engine.rules.similarity import Similarity
from fasthare_ocean._engine.rules.star import Star
from fasthare_ocean._engine.rules.triangle import Triangle
from fasthare_ocean._engine.rules.triple import Triple
from fasthare_ocean._engine.rules.twins import Twins
from fasthare_ocean._engine.rules.windows import Windows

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

# These cost one look at a vertex's edges, and reach their fixed point before any other runs.
FIRST = frozenset({"fast", "star"})

# Pinning is part of reading a model as an SK graph, so it runs whichever rules are chosen.
ALWAYS = frozenset({"pin"})

RULE_SETS = {
    "paper": frozenset({"fast", "similarity", "triple"}),
    "default": frozenset(RULES) - {"probing"},
    "deep": frozenset(RULES),
}
