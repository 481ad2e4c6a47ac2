"""All that the composite knows about particular samplers, in one table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import dimod
import networkx as nx
import numpy as np

Keywords = dict[str, Any]


@dataclass(frozen=True)
class Traits:
    """How a sampler differs from one that takes any model and treats its variables alike."""

    is_qpu: bool = False
    makes_chains: bool = False  # The samplers below it see qubits, not the caller's variables.
    reports_chains: bool = False  # It takes and answers the keywords of `EmbeddingComposite`.
    keeps_chains: bool = False  # Its `embedding` serves every call, or is None until the first.
    embeds_misfits: bool = False  # It makes chains only for a model that the graph below refuses.
    embeds_cliques: bool = False  # Any model gets the chains of its `clique`, on `target_graph`.
    tiles: bool = False  # It samples a copy of the model on each of its `embeddings`.
    reverses: bool = False  # It anneals from states, and records them as `initial_state`.
    records_every_key: bool = False  # That vector has a column for each key of the keyword.
    cuts_couplers: bool = False  # The graph below it gets only some of the model's couplers.
    forwards_ising: bool = False  # Its `sample_ising` calls the child's.
    fields_by_qubit: bool = False  # In a list of fields, a zero is a qubit that is not used.
    uploads_labels: bool = False  # It may write the labels as JSON.
    needs_no_fields: bool = False
    fewest_variables: int = 1
    # Whether it is sure to take a reduced model.
    accepts: Callable[[dimod.BinaryQuadraticModel], bool] = lambda model: True
    # Why a call with these keywords must not be reduced, if there is a reason.
    obstacle: Callable[[Keywords], str | None] = lambda keywords: None

    # The rest is for a solved model.
    reruns: bool = False  # It shapes its child's result, so a new one is run over a stand-in.
    # The `info` of so many reads that took no time. Keywords replace the entries of their name.
    idle_info: Callable[[int, Keywords], Keywords] = lambda reads, keywords: {}
    # Its vectors and their types, which `dimod.concatenate` compares. Those of its own are zero.
    counters: tuple[tuple[str, type], ...] = ()
    usual_reads: Callable[[Keywords], int | None] = lambda keywords: None  # Without `num_reads`.
    result_class: str | None = None


def _is_one_planar_block(model: dimod.BinaryQuadraticModel) -> bool:
    """The planar solver's triangulation fails on some graphs that have a cut vertex."""
    graph = nx.from_edgelist(model.quadratic)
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
_LOCAL_TIMES = "preprocessing_ns", "sampling_ns", "postprocessing_ns"


def _timing(names: Sequence[str], zero: float = 0, **info: Any) -> Callable[..., Keywords]:
    return lambda *_: {"timing": dict.fromkeys(names, zero), **info}


def _reads_in_time(keywords: Keywords) -> int | None:
    return None if keywords.get("time_limit") is None else keywords.get("max_num_samples", 1000)


def _monte_carlo(unprojected: Callable[[np.ndarray], Keywords]) -> Traits:
    """An annealer that can report states on the way, and at the end. They have no variables."""

    def idle_info(reads: int, keywords: Keywords) -> Keywords:
        info, states = {}, np.empty((reads, 0), np.int8)
        if interval := keywords.get("schedule_sample_interval"):
            sweeps, fields = keywords.get("num_sweeps") or 100, keywords.get("Hp_field")
            per_step = keywords.get("num_sweeps_per_beta", 1)
            steps = sweeps // per_step if fields is None else len(fields)
            info["statistics"] = states[:, None].repeat(-(-steps // interval), axis=1)
        if not keywords.get("project_states", (True, True))[1]:
            info |= unprojected(states)
        if keywords.get("make_info_json_serializable"):
            info = {name: np.asarray(value).tolist() for name, value in info.items()}
        return _ANNEALER.idle_info(reads, keywords) | info

    return Traits(idle_info=idle_info)


def _breaks(states: np.ndarray) -> Keywords:
    return {
        "num_breaks": states,
        "break_positions": states.ravel(),
        "complete_break_specification": True,
    }


def _openjij(**schedule: float) -> Traits:
    def idle_info(reads: int, _: Keywords) -> Keywords:
        times = {"sampling_time": 0.0, "execution_time": 0.0, "list_exec_times": np.zeros(reads)}
        return {**times, "system": [], "schedule": {**schedule, "num_sweeps": 1000}}

    return Traits(idle_info=idle_info, result_class="openjij.Response")


# The range is what Ocean's annealers choose for a model without variables.
_ANNEALER = Traits(
    idle_info=_timing(_LOCAL_TIMES, beta_range=(0.1, 1.0), beta_schedule_type="geometric")
)
_QPU = Traits(is_qpu=True, idle_info=_timing(_QPU_TIMES, 0.0))
_EMBEDDING = Traits(makes_chains=True, reports_chains=True)

# By package and class name, since importing dwave.system loads the cloud client. A subclass has
# the entry of its nearest base.
SAMPLERS = {
    "dwave.DWaveSampler": replace(_QPU, fields_by_qubit=True),
    "dwave.DWaveCliqueSampler": replace(
        _EMBEDDING, is_qpu=True, embeds_cliques=True, idle_info=_timing(_QPU_TIMES, 0.0, scalar=1.0)
    ),
    "dwave.LeapHybridSampler": Traits(
        uploads_labels=True,
        idle_info=lambda *_: {"qpu_access_time": 0, "charge_time": 0, "run_time": 0},
    ),
    "dwave.EmbeddingComposite": _EMBEDDING,
    "dwave.AutoEmbeddingComposite": replace(_EMBEDDING, embeds_misfits=True),
    "dwave.LazyFixedEmbeddingComposite": replace(_EMBEDDING, keeps_chains=True),
    "dwave.ParallelEmbeddingComposite": Traits(makes_chains=True, tiles=True),
    "dwave.TilingComposite": Traits(makes_chains=True, tiles=True),
    "dwave.ReverseAdvanceComposite": Traits(reverses=True, records_every_key=True, reruns=True),
    "dwave.ReverseBatchStatesComposite": Traits(reverses=True, reruns=True),
    "dwave.SpinReversalTransformComposite": Traits(reruns=True),
    "dwave.ConnectedComponentsComposite": Traits(reruns=True),
    "dwave.ScaleComposite": Traits(reruns=True),
    "dwave.CutOffComposite": Traits(cuts_couplers=True),
    "dwave.ClipComposite": Traits(obstacle=_clips),
    "dwave.LinearAncillaComposite": Traits(obstacle=_needs_ancillas),
    "dwave.SimulatedAnnealingSampler": _ANNEALER,
    "dwave.PathIntegralAnnealingSampler": _monte_carlo(_breaks),
    "dwave.RotorModelAnnealingSampler": replace(
        _monte_carlo(lambda states: {"rotor_states": states}), obstacle=_places_rotors
    ),
    "dwave.SteepestDescentSolver": Traits(
        idle_info=_timing(_LOCAL_TIMES), counters=(("num_steps", np.uint32),)
    ),
    "dwave.SteepestDescentComposite": Traits(idle_info=_timing(_LOCAL_TIMES), reruns=True),
    "dwave.TabuSampler": Traits(counters=(("num_restarts", int),)),
    "dwave.TreeDecompositionSolver": Traits(counters=(("num_occurrences", np.intc),)),
    "dwave.RandomSampler": Traits(
        idle_info=lambda reads, _: {"num_reads": reads}, usual_reads=_reads_in_time
    ),
    "dwave.PlanarGraphSolver": Traits(
        needs_no_fields=True, fewest_variables=3, accepts=_is_one_planar_block
    ),
    "dimod.TrackingComposite": Traits(forwards_ising=True),
    "fasthare_ocean.FastHareComposite": Traits(forwards_ising=True),
    "openjij.BaseSampler": _openjij(beta_max=1.0, beta_min=0.1),
    "openjij.SQASampler": _openjij(beta=5.0, gamma=1.0),
}
_ORDINARY = Traits()


def descend(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield a sampler, its child, and so on."""
    yield sampler
    children = getattr(sampler, "children", None)
    if isinstance(children, Sequence) and children:
        yield from descend(children[0])


def traits_of(sampler: dimod.Sampler) -> Traits:
    """Look a sampler up. One that is not listed can still say that it is a QPU, as a mock does."""
    if listed := listed_class(sampler.__class__):
        return SAMPLERS[name_of(listed)]
    properties = sampler.properties if isinstance(sampler, dimod.Structured) else None
    return _QPU if properties and properties.get("category") == "qpu" else _ORDINARY


@lru_cache
def listed_class(cls: type) -> type | None:
    """The nearest of a class and its bases that the table has."""
    return next((base for base in cls.__mro__ if name_of(base) in SAMPLERS), None)


def name_of(cls: type) -> str:
    """The name of a class, as the table spells it."""
    return f"{cls.__module__.partition('.')[0]}.{cls.__name__}"
