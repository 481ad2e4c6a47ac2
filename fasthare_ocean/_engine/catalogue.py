"""Every rule by name, and the named sets of them."""

from fasthare_ocean._engine.rule import Rule
from fasthare_ocean._engine.rules.fast import Fast
from fasthare_ocean._engine.rules.pin import Pin
from fasthare_ocean._engine.rules.similarity import Similarity
from fasthare_ocean._engine.rules.triple import Triple

# Cheapest first, which is the order they run in.
RULES: dict[str, type[Rule]] = {
    "fast": Fast,
    "similarity": Similarity,
    "triple": Triple,
    "pin": Pin,
}

# These cost one look at a vertex's edges, and reach their fixed point before any other runs.
FIRST = frozenset({"fast"})

# Pinning is part of reading a model as an SK graph, so it runs whichever rules are chosen.
ALWAYS = frozenset({"pin"})

RULE_SETS = {
    "paper": frozenset({"fast", "similarity", "triple"}),
    "default": frozenset(RULES),
    "deep": frozenset(RULES),
}
