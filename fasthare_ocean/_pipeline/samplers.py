"""All that the composite knows about particular samplers, in one table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import dimod
import numpy as np

Keywords = dict[str, Any]


@dataclass(frozen=True)
class Traits:
    """How a sampler differs from one that takes any model and treats its variables alike."""

    is_qpu: bool = False
    makes_chains: bool = False
    """The stages below it see qubits, not the caller's variables."""
    reports_chains: bool = False
    """It takes the keywords of ``EmbeddingComposite``, and returns what they ask for."""
    keeps_chains: bool = False
    """Its ``embedding`` serves every call. It is None until the first, if it is lazy."""
    embeds_misfits: bool = False
    """It makes chains only for a model that the graph below refuses."""
    embeds_cliques: bool = False
    """It gives any model the chains of its ``clique``, which lie on its ``target_graph``."""
    reverses: bool = False
    """It anneals from states, and records them in the vector ``initial_state``."""
    records_every_key: bool = False
    """That vector has a column for each key of the keyword ``initial_state``."""
    cuts_couplers: bool = False
    """The graph below it gets only some of the model's couplers."""
    forwards_ising: bool = False
    """Its ``sample_ising`` calls the child's."""
    fields_by_qubit: bool = False
    """In a list of fields, it takes a zero for a qubit that is not used."""
    needs_no_fields: bool = False
    fewest_variables: int = 1
    accepts: Callable[[dimod.BinaryQuadraticModel], bool] = lambda model: True
    """Whether it is sure to take a reduced model."""
    obstacle: Callable[[Keywords], str | None] = lambda keywords: None
    """Why a call with these keywords must not be reduced, if there is a reason."""
    idle_info: Mapping[str, Any] = field(default_factory=dict)
    """The ``info`` of a call that used none of its time."""
    result_class: str | None = None


def _is_one_planar_block(model: dimod.BinaryQuadraticModel) -> bool:
    """The planar solver's triangulation fails on some graphs that have a cut vertex."""
    import networkx as nx

    graph = nx.Graph(list(model.quadratic))
    return (
        len(graph) == model.num_variables >= 3
        and not any(model.spin.linear.values())
        and nx.is_biconnected(graph)
        and nx.is_planar(graph)
    )


def _clips(keywords: Keywords) -> str | None:
    for name in ("lower_bound", "upper_bound"):
        if keywords.get(name) is not None:
            return f"{name!r} would clip the biases that reduction adds up"
    return None


def _places_rotors(keywords: Keywords) -> str | None:
    if isinstance(keywords.get("initial_states"), np.ndarray):
        return "'initial_states' addresses rotors by position"
    return None


def _needs_ancillas(_: Keywords) -> str:
    return "LinearAncillaComposite needs a spare qubit for each field, and reduction adds fields"


_QPU_TIMES = (
    "qpu_access_time",
    "qpu_access_overhead_time",
    "qpu_programming_time",
    "qpu_sampling_time",
    "qpu_anneal_time_per_sample",
    "qpu_readout_time_per_sample",
    "qpu_delay_time_per_sample",
    "total_post_processing_time",
    "post_processing_overhead_time",
)
_QPU = Traits(is_qpu=True, idle_info={"timing": dict.fromkeys(_QPU_TIMES, 0.0)})
_EMBEDDING = Traits(makes_chains=True, reports_chains=True)

# By package and class name, since importing dwave.system loads the cloud client. A subclass has
# the entry of its nearest base.
SAMPLERS = {
    "dwave.DWaveSampler": replace(_QPU, fields_by_qubit=True),
    "dwave.DWaveCliqueSampler": replace(
        _QPU, makes_chains=True, reports_chains=True, embeds_cliques=True
    ),
    "dwave.LeapHybridSampler": Traits(
        idle_info={"qpu_access_time": 0, "charge_time": 0, "run_time": 0}
    ),
    "dwave.EmbeddingComposite": _EMBEDDING,
    "dwave.AutoEmbeddingComposite": replace(_EMBEDDING, embeds_misfits=True),
    "dwave.LazyFixedEmbeddingComposite": replace(_EMBEDDING, keeps_chains=True),
    "dwave.ParallelEmbeddingComposite": Traits(makes_chains=True),
    "dwave.TilingComposite": Traits(makes_chains=True),
    "dwave.ReverseAdvanceComposite": Traits(reverses=True, records_every_key=True),
    "dwave.ReverseBatchStatesComposite": Traits(reverses=True),
    "dwave.CutOffComposite": Traits(cuts_couplers=True),
    "dwave.ClipComposite": Traits(obstacle=_clips),
    "dwave.LinearAncillaComposite": Traits(obstacle=_needs_ancillas),
    "dwave.RotorModelAnnealingSampler": Traits(obstacle=_places_rotors),
    "dwave.PlanarGraphSolver": Traits(
        needs_no_fields=True, fewest_variables=3, accepts=_is_one_planar_block
    ),
    "dimod.TrackingComposite": Traits(forwards_ising=True),
    "fasthare_ocean.FastHareComposite": Traits(forwards_ising=True),
    "openjij.BaseSampler": Traits(result_class="openjij.Response"),
}
_ORDINARY = Traits()


def stages(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield a sampler, its child, and so on."""
    yield sampler
    children = getattr(sampler, "children", None)
    if isinstance(children, Sequence) and children:
        yield from stages(children[0])


def traits_of(sampler: dimod.Sampler) -> Traits:
    """Look a sampler up. One that is not listed can still say that it is a QPU, as a mock does."""
    for name in class_names(sampler.__class__):
        if name in SAMPLERS:
            return SAMPLERS[name]
    properties = sampler.properties if isinstance(sampler, dimod.Structured) else None
    return _QPU if properties and properties.get("category") == "qpu" else _ORDINARY


@lru_cache
def class_names(cls: type) -> tuple[str, ...]:
    """The names of a class and its bases, nearest first, as the table spells them."""
    return tuple(f"{base.__module__.partition('.')[0]}.{base.__name__}" for base in cls.__mro__)
