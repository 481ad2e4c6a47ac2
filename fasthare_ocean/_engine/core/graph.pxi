"""The SK graph under reduction: the only code that applies a step, refuses one or records one.

Its energy is a constant minus the sum of w s s over the edges. The constant is not tracked, since
evaluating one expanded state on the original model gives it with less rounding.
"""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport binary_search, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

# from adjacency: Adjacency, Arc, Vertex
# from bits: lowest_bit
# from clock: Clock, listen
# from memory: prefetch
# from record: OPPOSITE, SAME, Step
# from sums: Sum, add, rounding_of, value_of


@cython.final
cdef class Graph(Adjacency):
    """The SK graph of an Ising model. Vertex ``len(fields)`` is the anchor.

    Args:
        fields, rows, columns, couplings: The model, with dimod's signs and no pair twice.
        strict: Whether steps must keep every ground state.
        summed: Whether the fields come out of sums, and so may have been rounded already.
        rounded: Whether some certainly were.
        clock: Counts the work done on this graph.
    """

    def __init__(
        self,
        const double[::1] fields,
        const int[::1] rows,
        const int[::1] columns,
        const double[::1] couplings,
        bint strict,
        bint summed,
        bint rounded,
        Clock clock not None,
    ):
        self.clock = clock
        self.strict = strict
        self.anchor = self.left = clock.progress = fields.shape[0]
        with nogil:
            load(self, fields, rows, columns, couplings)
            self.step_of.resize(self.size, -1)
            self.record.reserve(self.size)
            choose_rounding(self, summed, rounded)

    def allow_only(self, const int64_t[:, ::1] pairs):
        """From now on, refuse any step that makes an edge other than these or to the anchor."""
        cdef Py_ssize_t i
        with nogil:
            self.constrained = True
            for i in range(pairs.shape[0]):
                self.allowed.push_back(pair_key(pairs[i, 0], pairs[i, 1]))
            sort(self.allowed.begin(), self.allowed.end())

    def impose(self, const int[::1] us, const int[::1] vs, const signed char[::1] signs, int left):
        """Merge these pairs in order, on the caller's word, until only so many are left."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(us.shape[0]):
                if self.left > left:
                    self.merge(us[i], vs[i], signs[i])
                    self.touched.clear()

    cdef int merge(self, int u, int v, int sign) except -1 nogil:
        """Impose s_u = sign s_v. Either may have been merged already. False if nothing changed."""
        u = follow_merges(self, u, &sign)
        v = follow_merges(self, v, &sign)
        if u == v:
            return False
        if v == self.anchor or (
            u != self.anchor and self.vertices[u].degree < self.vertices[v].degree
        ):
            u, v = v, u
        if not can_absorb(self, u, v):
            if not can_absorb(self, v, u):
                return False
            u, v = v, u

        cdef Arc* arc
        cdef int i, position
        for i in range(self.vertices[v].degree):
            arc = &self.vertices[v].arcs[i]  # not a copy: an edge that cancels moves `back`
            self.touched.push_back(arc.to)
            if arc.to != u:
                position = self.find(arc.to, u)
                if position < 0:
                    self.reattach(arc[0], u, sign * arc.weight)
                    continue
                if comes_to_dominate(&self.vertices[arc.to], position, sign * arc.weight):
                    self.dominated.push_back(arc.to)
                add_to_edge(self, arc.to, position, sign * arc.weight)
            self.detach(arc[0])
        self.touched.push_back(u)
        write_step(self, Step(v, u, u, u, SAME if sign > 0 else OPPOSITE))
        return True

    cdef int fix_components(self, vector[int]& members, const signed char* spins) except -1 nogil:
        """Fix vertices whose neighbours are all among them or the anchor. `spins` is by vertex.

        It does what merging each with the anchor would, without moving edges that are about to go.
        """
        cdef Vertex* vertex
        cdef int64_t inner_arcs = 0
        cdef int v, i, anchor = self.anchor
        for v in members:
            vertex = &self.vertices[v]
            inner_arcs += vertex.degree
            for i in range(vertex.degree - 1, -1, -1):  # a field is usually last
                if vertex.arcs[i].to == anchor:
                    self.detach(vertex.arcs[i])
                    inner_arcs -= 1
                    break
            write_step(self, Step(v, anchor, anchor, anchor, SAME if spins[v] > 0 else OPPOSITE))
        self.edges -= inner_arcs // 2
        self.touched.push_back(anchor)
        return 0

    cdef bint accepts(self, Boundary* boundary) noexcept nogil:
        """Whether a piece may be replaced: ask before `eliminate` and `replace`."""
        cdef double[3] weights
        cdef double spare = self.spare
        if not self.constrained:
            return True
        read_pair_terms(self, boundary, weights)
        self.spare = spare  # `replace` must drop the same terms
        return (
            (weights[0] == 0 or is_allowed(self, boundary.a, boundary.b))
            and (weights[1] == 0 or is_allowed(self, boundary.a, boundary.c))
            and (weights[2] == 0 or is_allowed(self, boundary.b, boundary.c))
        )

    cdef int eliminate(self, int v, int table, Boundary* boundary) except -1 nogil:
        """Remove one vertex of a piece. `replace` must follow the last."""
        cdef Arc arc
        for arc in self.vertices[v].arcs[:self.vertices[v].degree]:
            self.touched.push_back(arc.to)
            self.detach(arc)
        return write_step(self, Step(v, boundary.a, boundary.b, boundary.c, table))

    cdef int replace(self, Boundary* boundary) except -1 nogil:
        """Add the edges that stand for an eliminated piece."""
        cdef double[3] weights
        read_pair_terms(self, boundary, weights)
        add_weight(self, boundary.a, boundary.b, weights[0])
        add_weight(self, boundary.a, boundary.c, weights[1])
        add_weight(self, boundary.b, boundary.c, weights[2])
        if self.strict:
            self.drift += 4.0 * boundary.additions * self.epsilon * boundary.magnitude
        return 0

    def steps(self):
        """The record, one row (v, a, b, c, T) a step."""
        cdef int[:, ::1] view
        steps = np.empty((self.record.size(), 5), np.intc)
        if self.record.size():
            view = steps
            memcpy(&view[0, 0], self.record.data(), self.record.size() * sizeof(Step))
        return steps

    def remainder(self):
        """The vertices left, and their Ising model as (kept, fields, rows, columns, couplings).

        Pairs come sorted with row > column, the order that dimod loads fastest.
        """
        count = self.edges - self.vertices[self.anchor].degree
        arrays = (
            np.empty(self.left, np.intc),
            np.zeros(self.left),
            np.empty(count, np.intc),
            np.empty(count, np.intc),
            np.empty(count),
        )
        cdef int[::1] kept = arrays[0], rows = arrays[2], columns = arrays[3]
        cdef double[::1] fields = arrays[1], couplings = arrays[4]
        cdef vector[int] position
        cdef vector[pair[int, double]] earlier
        cdef pair[int, double] entry
        cdef Arc arc
        cdef int v, row = 0
        cdef Py_ssize_t written = 0
        with nogil:
            position.resize(self.size)
            for v in range(self.anchor):
                if not is_left(self, v):
                    continue
                kept[row], position[v] = v, row
                earlier.clear()
                for arc in self.vertices[v].arcs[:self.vertices[v].degree]:
                    if arc.to == self.anchor:
                        fields[row] = -arc.weight
                    elif arc.to < v:
                        earlier.push_back(pair[int, double](position[arc.to], -arc.weight))
                sort(earlier.begin(), earlier.end())
                for entry in earlier:
                    rows[written], columns[written] = row, entry.first
                    couplings[written] = entry.second
                    listen(written)
                    written += 1
                row += 1
        return arrays


cdef int load(
    Graph graph,
    const double[::1] fields,
    const int[::1] rows,
    const int[::1] columns,
    const double[::1] couplings,
) except -1 nogil:
    cdef vector[int] degrees
    cdef Vertex* soon
    cdef Py_ssize_t i
    degrees.resize(graph.anchor + 1)
    for i in range(couplings.shape[0]):
        if couplings[i] != 0:
            degrees[rows[i]] += 1
            degrees[columns[i]] += 1
    for i in range(graph.anchor):
        if fields[i] != 0:
            degrees[i] += 1
            degrees[graph.anchor] += 1
    graph.allocate(degrees)
    for i in range(couplings.shape[0]):
        listen(i)
        if i + 32 < couplings.shape[0]:
            prefetch(&graph.vertices[columns[i + 32]])
            soon = &graph.vertices[columns[i + 16]]
            prefetch(soon.arcs + soon.degree)
        if couplings[i] != 0:
            place_edge(graph, rows[i], columns[i], -couplings[i])
    for i in range(graph.anchor):
        if fields[i] != 0:
            place_edge(graph, i, graph.anchor, -fields[i])
    return 0


cdef inline void place_edge(Graph graph, int u, int v, double weight) noexcept nogil:
    """`link`, where the lists are known to have room and no index."""
    cdef Vertex* at_u = &graph.vertices[u]
    cdef Vertex* at_v = &graph.vertices[v]
    at_u.arcs[at_u.degree] = Arc(v, at_v.degree, weight)
    at_v.arcs[at_v.degree] = Arc(u, at_u.degree, weight)
    at_u.degree += 1
    at_v.degree += 1
    at_u.absolute_weight += fabs(weight)
    at_v.absolute_weight += fabs(weight)
    graph.edges += 1


cdef int choose_rounding(Graph graph, bint summed, bint rounded) except -1 nogil:
    """Decide what counts as a tie. Nothing does but equality if all arithmetic will be exact.

    If every weight, and half of every vertex's sum of weights, is a multiple of `unit`, then every
    cut is a multiple of 2 unit. No step changes that, and a weight is half a sum of three cuts, so
    every later weight is a multiple of `unit` too. Below 2^52 units such sums never round.
    """
    cdef double unit = INFINITY, total = 0, signed_sum
    cdef Vertex vertex
    cdef Arc arc
    for vertex in graph.vertices:
        total += vertex.absolute_weight / 2
    for vertex in graph.vertices:
        signed_sum = 0
        for arc in vertex.arcs[:vertex.degree]:
            signed_sum += arc.weight
            unit = min(unit, lowest_bit(arc.weight))
        if signed_sum != 0:
            unit = min(unit, lowest_bit(signed_sum) / 2)
        if rounded or total >= unit * 2.0 ** 52:
            break
    else:
        return 0

    graph.compensate_sums()
    graph.epsilon = DBL_EPSILON
    if graph.strict:
        # Here a wide tie is the safe side: take the worst case of the longest sum, and let
        # `drift` bound all that rounding has done to the energy function so far.
        graph.tie_width = 4 * DBL_EPSILON * (graph.size + 16)
        graph.drift = 4 * DBL_EPSILON * total if summed else 0
        graph.widest_tie = graph.spare = INFINITY
    else:
        graph.tie_width = 2 * DBL_EPSILON
        graph.widest_tie = finest_detail(graph, summed, rounded) / 256
        graph.spare = spare_of(graph)
    return 0


cdef double spare_of(Graph graph) noexcept nogil:
    """The last places of one weight of each variable, or one tie of the heaviest.

    That covers what decimals round, while a chain of near ties through a dense model ends early.
    """
    cdef double means = 0, heaviest = 0
    cdef Vertex vertex
    for vertex in graph.vertices.data()[:graph.anchor]:
        means += vertex.absolute_weight / max(vertex.degree, 1)
        heaviest = max(heaviest, vertex.absolute_weight)
    return 4 * DBL_EPSILON * max(means, heaviest)


cdef double finest_detail(Graph graph, bint summed, bint rounded) noexcept nogil:
    """A difference that the model means, however large the penalties beside it.

    That is the smallest weight, or the weights' common unit if they all have a bit to spare, as
    integers do and decimals do not. A field that came out of a sum may be mere rounding, so
    there the linear bias counts, as far as the sum has kept it.
    """
    cdef double unit = INFINITY, smallest = INFINITY, largest = 0
    cdef Vertex vertex
    cdef Arc arc
    cdef Sum linear
    for vertex in graph.vertices.data()[:graph.anchor]:
        linear = Sum(0, 0)
        for arc in vertex.arcs[:vertex.degree]:
            add(&linear, -arc.weight if arc.to == graph.anchor else arc.weight)
            unit = min(unit, lowest_bit(arc.weight))
            if rounded or not summed or arc.to != graph.anchor:
                largest = max(largest, fabs(arc.weight))
            if not summed or arc.to != graph.anchor:
                smallest = min(smallest, fabs(arc.weight))
        if summed and not rounded:
            largest = max(largest, fabs(value_of(linear)))
        if summed and fabs(value_of(linear)) > DBL_EPSILON * vertex.absolute_weight:
            smallest = min(smallest, fabs(value_of(linear)))
    return unit if largest < unit * 2.0 ** 52 else smallest


cdef inline int follow_merges(Graph graph, int v, int* sign) noexcept nogil:
    cdef Step* step
    while not is_left(graph, v):
        step = &graph.record[graph.step_of[v]]
        v = step.a
        if step.table == OPPOSITE:
            sign[0] = -sign[0]
    return v


cdef inline int64_t pair_key(int64_t u, int64_t v) noexcept nogil:
    return min(u, v) << 32 | max(u, v)


cdef bint is_allowed(Graph graph, int u, int v) noexcept nogil:
    return u == graph.anchor or v == graph.anchor or binary_search(
        graph.allowed.begin(), graph.allowed.end(), pair_key(u, v)
    )


cdef inline bint can_absorb(Graph graph, int survivor, int v) noexcept nogil:
    cdef Arc arc
    if v == graph.anchor:
        return False
    if graph.constrained:
        for arc in graph.vertices[v].arcs[:graph.vertices[v].degree]:
            if arc.to != survivor and not is_allowed(graph, survivor, arc.to):
                return False
    return True


cdef void read_pair_terms(Graph graph, Boundary* boundary, double* weights) noexcept nogil:
    """An even function of three spins is a constant minus w_ab ab + w_ac ac + w_bc bc."""
    cdef double* energy = boundary.energies
    cdef int i
    weights[0] = ((energy[1] - energy[0]) + (energy[3] - energy[2])) / 4
    weights[1] = ((energy[2] - energy[0]) + (energy[3] - energy[1])) / 4
    weights[2] = ((energy[1] - energy[0]) + (energy[2] - energy[3])) / 4
    for i in range(3):
        if is_negligible(graph, weights[i], graph.epsilon * boundary.magnitude):
            weights[i] = 0


cdef inline bint is_negligible(Graph graph, double weight, double rounding) noexcept nogil:
    """What 0.1 + 0.2 - 0.3 leaves is no coupler to spend qubits on."""
    return fabs(weight) <= min(rounding, graph.widest_tie) and concede(graph, fabs(weight))


cdef int add_weight(Graph graph, int u, int v, double weight) except -1 nogil:
    if weight == 0:
        return 0
    cdef int position = graph.find(u, v)
    if position < 0:
        return graph.link(u, v, weight)
    add_to_edge(graph, u, position, weight)
    return 0


cdef inline bint comes_to_dominate(Vertex* vertex, int position, double joined) noexcept nogil:
    """Whether an edge will outweigh the rest only once another of the vertex has joined it."""
    cdef double before = vertex.arcs[position].weight
    cdef double rest = vertex.absolute_weight - fabs(before) - fabs(joined)
    return (fabs(before + joined) >= rest) & (fabs(before) < rest + fabs(joined))


cdef inline int add_to_edge(Graph graph, int u, int position, double weight) except -1 nogil:
    cdef Arc arc = graph.vertices[u].arcs[position]
    cdef double total = arc.weight + weight
    cdef double rounding = graph.epsilon * (fabs(arc.weight) + fabs(weight))
    if graph.strict:
        graph.drift += 4 * rounding
    elif rounding:
        total = sum_with_carry(graph, u, arc, weight)
    if is_negligible(graph, total, rounding):
        graph.unlink(u, position)
    else:
        graph.reweigh(u, position, total)
    return 0


cdef double sum_with_carry(Graph graph, int u, Arc arc, double weight) except? -1 nogil:
    """A huge edge would swallow small additions one by one, so carry what it misses to the next.

    Each vertex has room for one carry, on an edge to a higher vertex such as the anchor.
    """
    cdef int lower = min(u, arc.to), higher = max(u, arc.to)
    cdef double total = arc.weight + weight, residue = rounding_of(arc.weight, weight), plain
    if not graph.carries.empty() and graph.carries[lower].to == higher:
        plain, residue = total, residue + graph.carries[lower].residue
        total = plain + residue
        graph.carries[lower].residue = rounding_of(plain, residue)
    elif fabs(residue) * 2.0 ** 20 > min(fabs(arc.weight), fabs(weight)):
        graph.carries.resize(graph.size)
        graph.carries[lower] = Carry(higher, residue)
    return total


cdef inline int write_step(Graph graph, Step step) except -1 nogil:
    assert is_left(graph, step.removed) and step.removed != graph.anchor
    assert is_left(graph, step.a) and is_left(graph, step.b) and is_left(graph, step.c)
    graph.vertices[step.removed].degree = 0
    graph.step_of[step.removed] = graph.record.size()
    graph.record.push_back(step)
    graph.left -= 1
    graph.clock.progress = graph.left
    return 0
