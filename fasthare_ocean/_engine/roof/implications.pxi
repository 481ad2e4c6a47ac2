"""Roof duality on the SK graph: the spins that a maximum flow in its network fixes.

The true values of a state are one side of a cut whose capacity is the state's energy, up to a
constant. After a maximum flow the energy is a constant plus the residuals of the arcs from a true
value to a false one.

So take any consistent set of values that no residual arc leaves. Imposing it on a state clears
every term that mentions those spins and changes no other, so some ground state has it. If the
source reaches a value, a state without it has such a term, so every ground state has it.

While the network leaves out some bits of the weights, only residuals above the sum of all that
rounding count and ties are not used, so a tiny bias beside a huge one is never overruled.
"""

from libc.limits cimport INT_MAX
from libc.math cimport ceil, ldexp
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Graph, spend, tolerance
# from cut_network: BITS, CutNetwork


cdef struct Visit:
    int node
    int pipe
    int lowest


cdef enum:
    UNSEEN = 0
    DONE = INT_MAX

cdef int64_t CERTAIN = <int64_t>1 << (BITS + 2)


cdef class Implications:
    cdef Graph graph
    cdef CutNetwork network
    cdef vector[signed char] spins  # by variable: what `read_spins` fixed, or 0

    cdef int64_t noise
    cdef vector[int] number, stack
    cdef vector[Visit] path

    def __init__(self, Graph graph not None):
        self.graph = graph
        self.network = CutNetwork(graph)

    cdef int build(self) except -1 nogil:
        """Make the network of the graph as it is now."""
        cdef int v
        self.network.vertex_of.clear()
        for v in range(self.graph.anchor):
            if self.graph.vertices[v].degree:
                self.network.vertex_of.push_back(v)
        return self.network.build(NULL)

    cdef void assume(self, int variable, int spin) noexcept nogil:
        """Give a variable a field that nothing can outweigh."""
        cdef int64_t* supply = &self.network.supply[2 * variable]
        supply[0] += spin * CERTAIN
        supply[1] -= spin * CERTAIN

    cdef int read_spins(self) except -1 nogil:
        """Fill in `spins`, once the flow is at its maximum."""
        cdef double noise = 4.0 * self.network.rounded, total = 0
        cdef int v
        if self.graph.strict:
            for v in self.network.vertex_of:
                total += self.graph.vertices[v].absolute_weight
            noise += ldexp(2 * tolerance(self.graph, total), self.network.power)
        self.noise = <int64_t>min(ceil(noise), <double>CERTAIN)
        self.spins.assign(self.network.vertex_of.size(), 0)
        follow_source(self)
        if not (self.noise or self.graph.strict):
            break_ties(self)
        return 0


cdef inline int first_pipe(Implications self, int node) noexcept nogil:
    return self.network.first_pipe[node]


cdef inline bint implies(Implications self, int node, int pipe) noexcept nogil:
    """x -> y and not y -> not x are the same term of the energy, so their residuals add up."""
    cdef int64_t residual = self.network.pipes[pipe].residual
    if residual > self.noise:
        return True
    cdef int opposite = pipe - first_pipe(self, node) + first_pipe(self, node ^ 1)
    return residual + self.network.pipes[self.network.pipes[opposite].reverse].residual > self.noise


cdef inline void make_true(Implications self, int node) noexcept nogil:
    self.spins[node >> 1] = 1 - 2 * (node & 1)


cdef int follow_source(Implications self) except -1 nogil:
    cdef int node, pipe, other
    self.stack.clear()
    for node in range(<int>self.network.supply.size()):
        if self.network.supply[node] - self.network.supply[node ^ 1] > self.noise:
            make_true(self, node)
            self.stack.push_back(node)
    while not self.stack.empty():
        node = self.stack.back()
        self.stack.pop_back()
        spend(self.graph.clock, first_pipe(self, node + 1) - first_pipe(self, node) + 2)
        for pipe in range(first_pipe(self, node), first_pipe(self, node + 1)):
            other = self.network.pipes[pipe].head
            if self.spins[other >> 1] == 0 and implies(self, node, pipe):
                make_true(self, other)
                self.stack.push_back(other)
    return 0


cdef int break_ties(Implications self) except -1 nogil:
    """Tarjan's search meets a strong component after all that it implies, as a 2-SAT solver needs.

    A component that holds both values of a spin stays open. Any other is set true unless its mirror
    image came first. If x implies an open component, that implies not x, so x comes second.
    """
    cdef int start, count = 0, other
    cdef Visit* top
    cdef Visit last
    self.number.assign(self.network.supply.size(), UNSEEN)
    for start in range(<int>self.number.size()):
        if self.spins[start >> 1]:
            self.number[start] = DONE
    for start in range(<int>self.number.size()):
        if self.number[start] == UNSEEN:
            count += 1
            enter(self, start, count)
        while not self.path.empty():
            top = &self.path.back()
            if top.pipe < first_pipe(self, top.node + 1):
                other = self.network.pipes[top.pipe].head
                top.pipe += 1
                if self.number[other] < top.lowest and implies(self, top.node, top.pipe - 1):
                    if self.number[other] == UNSEEN:
                        count += 1
                        enter(self, other, count)
                    else:
                        top.lowest = self.number[other]
                continue
            last = top[0]
            self.path.pop_back()
            if last.lowest == self.number[last.node]:
                close_component(self, last.node)
            else:
                self.path.back().lowest = min(self.path.back().lowest, last.lowest)
    return 0


cdef inline int enter(Implications self, int node, int count) except -1 nogil:
    spend(self.graph.clock, first_pipe(self, node + 1) - first_pipe(self, node) + 2)
    self.number[node] = count
    self.stack.push_back(node)
    self.path.push_back(Visit(node, first_pipe(self, node), count))
    return 0


cdef void close_component(Implications self, int root) noexcept nogil:
    # The mirror image is unseen or lower on the stack, unless it is finished or in this component.
    cdef bint is_first = self.number[root ^ 1] < self.number[root]
    cdef int node = -1
    while node != root:
        node = self.stack.back()
        self.stack.pop_back()
        self.number[node] = DONE
        if is_first:
            make_true(self, node)
