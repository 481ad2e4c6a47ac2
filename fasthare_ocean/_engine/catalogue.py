"""Every rule by name, the presets, and the one table of what they may spend."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from fasthare_ocean._engine.choices import choices
from fasthare_ocean._engine.conflicts import conflicts
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.core.core import Rule
from fasthare_ocean._engine.cycles import cycles
from fasthare_ocean._engine.elimination import elimination
from fasthare_ocean._engine.gates import gates
from fasthare_ocean._engine.roof import roof
from fasthare_ocean._engine.semidefinite import semidefinite
from fasthare_ocean._engine.squares import squares
from fasthare_ocean._engine.windows import windows

# Cheapest first, which is the order they run in.
_SPARSE_RULES: dict[str, type[Rule]] = {
    "fast": core.Fast,
    "star": core.Star,
    "similarity": core.Similarity,
    "triple": core.Triple,
    "triangle": core.Triangle,
    "twins": core.Twins,
    "cliques": core.Cliques,
    "pieces": elimination.Pieces,
    "pin": core.Pin,
    "roof": roof.Roof,
    "windows": windows.Windows,
    "probing": roof.Probing,
}
_DENSE_RULES: dict[str, type] = {
    "dominance": conflicts.Dominance,
    "symmetry": conflicts.Symmetry,
    "gates": gates.Gates,
    "linear": choices.Branching,  # a second name, which runs once if both are given
    "cover": conflicts.Cover,
    "branching": choices.Branching,
    "squares": squares.Squares,
    "elimination": elimination.Elimination,
    "cycles": cycles.Cycles,
    "convex": semidefinite.Convex,
    "ellipsoid": semidefinite.Ellipsoid,
}
RULES: dict[str, type] = _SPARSE_RULES | _DENSE_RULES
# These take turns of their own, after all the others, under the name of the rule that they go with.
SECOND_PARTS: dict[str, type] = {"convex": semidefinite.VectorSearch}
# And these before it, to leave a note that a rule needs.
HELPERS: dict[str, type] = {
    **dict.fromkeys(["symmetry", "linear", "cover", "branching"], conflicts.GroupFinder),
    "ellipsoid": semidefinite.CentralPath,
}


def in_running_order(names: Collection[str]) -> tuple[str, ...]:
    """Pinning is part of reading a model as an SK graph, so it joins whichever rules are chosen."""
    return tuple(name for name in RULES if name in names or name == "pin")


class Preset(NamedTuple):
    names: tuple[str, ...]
    effort: float = 1
    held_back: tuple[str, ...] = ()  # rules that wait until an effort of 1 is spent


PRESETS = {
    "paper": Preset(in_running_order({"fast", "similarity", "triple"})),
    "quick": Preset(in_running_order(_SPARSE_RULES.keys() - {"probing"})),
    "default": Preset(in_running_order(RULES.keys() - {"probing"})),
    "deep": Preset(in_running_order(RULES), effort=16, held_back=("probing",)),
}
RULE_SETS = {name: preset.names for name, preset in PRESETS.items()}

# What an effort of 1 may spend. A unit of work is about one bias read from memory, or a nanosecond.
# A read is the work of one default read of simulated annealing on the model.

# Rules on the whole graph, by its variables and biases: at first, and for each further effort of 1.
GRANTS: dict[str, Callable[[int, int], tuple[float, float]]] = {
    "pieces": lambda variables, _: (2**27 + 2**16 * variables, 2**24 + 2**13 * variables),
    # On an untouched +-1 torus the first success takes about 7,000, so this is many times that.
    "windows": lambda _, biases: (100 * min(biases, 1000 + biases // 8), 700 * biases),
    "probing": lambda _, biases: (2e7 + 2000 * biases, 1.4e6 + 140 * biases),
    "dominance": lambda variables, biases: (min(1e5 * variables + 3000 * biases, 1.5e8),) * 2,
}


class Limits(NamedTuple):
    """For the rules on whole components, all together."""

    reads: float = 250
    least_work: float = 1e9  # even a tiny model is worth a second, beside an embedding and a job
    longest_read: float = 2.4e7
    first_reads: float = 2  # for each rule, in the first round
    incumbent_reads: float = 8  # of each component; 0 turns the search for incumbents off
    incumbent_share: float = 0.15  # or this much of what the rules spend there, if that is more
    longest_incumbent_read: float = 1.5e8
    components: int = 128  # in one round
    crowded_reads: float = 8  # more take part if that leaves each rule this many reads of each
    variables: int = 2500  # in a component; this grows with the square root of the effort
    searched_variables: int = 20_000  # the same for a search and a bound without a proof
    biases_in_groups: int = 1_200_000  # up to which a graph of groups gets proofs at that size too


LIMITS = Limits()
WEIGHTS: dict[type, float] = {
    conflicts.Symmetry: 4
}  # a rule's share of each round, where it is not 1
