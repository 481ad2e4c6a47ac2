"""Give back the spins that were pinned, so that a model without fields stays without.

Without fields, a state of a connected piece and its mirror image have the same energy. The engine
keeps one of the two by tying a spin p to the anchor, and p's couplers become fields. An annealer
that freezes into the wrong image then cannot get out.

So let p stand for the anchor throughout its piece. Where p has the value that it was tied to,
nothing changes. Every step is odd in its parents, so the other half of the states expand to mirror
images, and a field h s becomes a coupler of s and p with the same energy in both. That holds
whichever rules fixed spins.
"""

import copy
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.graphs import connected_components, own_couplers
from fasthare_ocean._ocean import build_bqm
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.values import Task
from fasthare_ocean.reduce import reduce_arrays
from fasthare_ocean.reduction import Reduction


def unpin(task: Task, reduction: Reduction) -> Reduction:
    """Return the strongest reduction that the child takes once its fields have become couplers."""
    if not task.plan.field_free or task.plan.obstacles:
        return reduction
    for weaker in _ever_weaker(task, reduction):
        unpinned = without_fields(task.model, weaker)
        bqm = unpinned.bqm
        # The engine allows any field, and those are couplers now.
        if not bqm.variables or (task.plan.allows(task.model, bqm) and task.pipeline.accepts(bqm)):
            break
    return unpinned


def _ever_weaker(task: Task, reduction: Reduction) -> Iterator[Reduction]:
    """The first serves unless the child needs a given graph, or a planar one."""
    yield reduction
    model, options, allowed = task.model, task.settings.options, task.plan.allowed_couplers
    allowed = own_couplers(model) if allowed is None else allowed
    start = time.perf_counter() - reduction.stats["seconds"]
    reduce = partial(reduce_arrays, model, allowed_couplers=allowed, start=start, bqm=task.bqm)
    yield reduce(options, names=[name for name in options.rule_names if name != "pin"])
    # Other rules fix spins too, but none may if every mirror image has to stay.
    yield reduce(replace(options, strict=True))
    yield reduce(Options(), names=())


def without_fields(model: ModelArrays, reduction: Reduction) -> Reduction:
    """Return a reduction that has one more variable for each piece that had fields."""
    reduced = ModelArrays.from_bqm(reduction.bqm)
    fields, rows, columns, couplings = reduced.ising()
    has_field = abs(fields) > np.spacing(abs(reduced.linear)) / 4  # Less is a QUBO's rounding.
    if not has_field.any():
        return reduction
    anchor, kept, record = len(model.linear), reduction._kept, reduction._record
    piece = _pieces(model, record)
    with_field = kept[has_field]

    ties = np.flatnonzero((record[:, 1:4] == anchor).all(axis=1))
    ties = ties[np.isin(piece[record[ties, 0]], piece[with_field])]
    ties = ties[np.unique(piece[record[ties, 0]], return_index=True)[1]]  # the first of each piece
    freed = record[ties, 0]
    stand_in, opposite = np.full(anchor, anchor, np.intc), np.zeros(anchor, bool)
    stand_in[piece[freed]], opposite[piece[freed]] = freed, record[ties, 4] & 1
    stand_in, opposite = stand_in[piece], opposite[piece]  # now by variable

    record = np.delete(record, ties, axis=0)
    record = _without_anchor(record, anchor, stand_in[record[:, 0]], opposite[record[:, 0]])

    now_kept = np.union1d(kept, freed)
    ends = [kept[rows], with_field], [kept[columns], stand_in[with_field]]
    u, v = (np.searchsorted(now_kept, np.concatenate(end)).astype(np.intc) for end in ends)
    signs = np.where(opposite[with_field], -1, 1)
    couplings = np.concatenate([couplings, signs * fields[has_field]])
    rows, columns = np.maximum(u, v), np.minimum(u, v)
    order = np.argsort(rows.astype(np.int64) * anchor + columns, kind="stable")  # dimod's quickest
    biases = np.zeros(len(now_kept)), rows[order], columns[order], couplings[order]
    bqm = build_bqm(*biases, reduction.bqm.spin.offset, dimod.SPIN, model.labels_at(now_kept))

    unpinned = copy.copy(reduction)
    unpinned.bqm = bqm.change_vartype(model.vartype)
    unpinned._kept, unpinned._record = now_kept, record
    unpinned.stats = reduction.stats | {"unpinned": len(freed)}
    return unpinned


def _pieces(model: ModelArrays, record: np.ndarray) -> np.ndarray:
    """Name each variable's connected piece by its lowest member. Steps join pieces too."""
    size, coupled = len(model.linear), model.quadratic != 0
    removed, parents = np.repeat(record[:, 0], 3), record[:, 1:4].ravel()
    u = np.concatenate([model.rows[coupled], removed[parents != size]])
    v = np.concatenate([model.columns[coupled], parents[parents != size]])
    return connected_components(size, u, v)


def _without_anchor(
    record: np.ndarray, anchor: int, stand_in: np.ndarray, opposite: np.ndarray
) -> np.ndarray:
    """Give each step its stand-in for a parent. One that is opposite permutes the step's table."""
    is_anchor = record[:, 1:4] == anchor
    a, b, c = (is_anchor & opposite[:, None]).T.astype(np.intc)
    swap = (a ^ b) + 2 * (a ^ c)
    table = sum(((record[:, 4] >> (entry ^ swap) & 1) ^ a) << entry for entry in range(4))
    parents = np.where(is_anchor, stand_in[:, None], record[:, 1:4])
    return np.ascontiguousarray(np.column_stack([record[:, 0], parents, table]), np.intc)
