"""Lower a polynomial's degree to two, by Rosenberg's substitution of the commonest pair.

For bits, z = xy exactly when x + y - 2z is 0 or 1, so a product is one more variable and one row.
That sum is also x xor y, so a product of spins costs no more: it is minus the spin of the sum.
"""

import heapq
from collections import Counter, defaultdict
from itertools import combinations

import dimod
import numpy as np

from fasthare_ocean._encoding import matrices as mx
from fasthare_ocean._encoding.program import substitution


def quadratised(
    terms: list[list[int]], biases: np.ndarray, count: int, vartype: dimod.Vartype
) -> tuple[mx.Matrix, mx.Matrix, mx.Matrix]:
    """The objective on factors, their basis in bits, and the row of each product."""
    is_spin = vartype is dimod.SPIN
    factors = [set(term) if bias else set() for term, bias in zip(terms, biases, strict=True)]
    sums, rows, signs = [{v: 1} for v in range(count)], [], [1] * count
    for u, v in _substitute_pairs(factors, count):
        row = Counter(sums[u])
        row.update({**sums[v], len(sums): -2})
        rows.append(row)
        sums.append(row if is_spin else {len(sums): 1})
        signs.append(-signs[u] * signs[v] if is_spin else 1)

    size, sign = len(sums), np.array(signs, float)
    ends = np.array([[*sorted(term), -1, -1][:2] for term in factors]).reshape(-1, 2) + 1
    objective = mx.matrix_of(biases, ends[:, 1], ends[:, 0], size + 1, size + 1)
    linear = _stacked(sums, size).multiply((sign * (1 + is_spin))[:, None])
    return objective, substitution(-sign * is_spin, linear), _stacked(rows, size)


def _substitute_pairs(terms: list[set[int]], count: int) -> list[tuple[int, int]]:
    """Shorten the terms in place. Pair k of the result is the new factor ``count + k``."""
    holders: dict[tuple[int, int], set[int]] = defaultdict(set)
    for index, term in enumerate(terms):
        for pair in combinations(sorted(term), 2) if len(term) > 2 else ():
            holders[pair].add(index)
    # On a tie the older factors go first, which keeps products of products shallow.
    queue = sorted((-len(held), v, u) for (u, v), held in holders.items())
    pairs: list[tuple[int, int]] = []
    while queue:
        uses, v, u = heapq.heappop(queue)
        held = [i for i in holders[u, v] if len(terms[i]) > 2 and {u, v} <= terms[i]]
        if 0 < len(held) < -uses:
            heapq.heappush(queue, (-len(held), v, u))
        elif held:
            product = count + len(pairs)
            pairs.append((u, v))
            for index in held:
                terms[index] -= {u, v}
                for other in terms[index]:
                    holders[other, product].add(index)
            for other in set().union(*(terms[index] for index in held)):
                heapq.heappush(queue, (-len(holders[other, product]), product, other))
            for index in held:
                terms[index].add(product)
    return pairs


def _stacked(sums: list, size: int) -> mx.Matrix:
    rows = np.repeat(np.arange(len(sums)), list(map(len, sums)))
    values = [value for each in sums for value in each.values()]
    return mx.matrix_of(values, rows, [bit for each in sums for bit in each], len(sums), size)
