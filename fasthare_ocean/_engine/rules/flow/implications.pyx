"""Roof duality on the SK graph: the implication network, and the spins that its flow fixes.

There is a node for each value of each spin. An edge joins, with capacity |w|, the pairs of values
that satisfy it; the anchor's +1 is the source and its -1 the sink. The true values of a state are
one side of a cut whose capacity is the state's energy, up to a constant. After a maximum flow the
energy is a constant plus the residuals of the arcs from a true value to a false one.

So take any consistent set of values that no residual arc leaves. Imposing it on a state clears
every term that mentions those spins and changes no other, so some ground state has it. If the
source reaches a value, a state without it has such a term, so every ground state has it.

Weights are scaled to 64-bit integers. If that rounds any, only residuals above the sum of all the
rounding count and ties are not used, so a tiny bias beside a huge one is never overruled.
"""

from libc.limits cimport INT_MAX
from libc.math cimport ceil, fabs, frexp, ldexp

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.rules.flow.flow cimport (
    Link, end_arc, first_arc, head, residual, reverse
)
from fasthare_ocean._engine.core.graph cimport tolerance

cdef enum:
    BITS = 59  # for the absolute weight of a vertex; the rest is room for sums and for CERTAIN

cdef enum:
    UNSEEN = 0
    DONE = INT_MAX

cdef int64_t CERTAIN = <int64_t>1 << (BITS + 2)


cdef class Implications:
    def __init__(self, Graph graph not None):
        self.graph = graph
        self.flow = Flow()
        self.flow.clock = graph.clock

    cdef int build(self) except -1 nogil:
        """Make the network of the graph as it is now."""
        cdef vector[int] variable_of
        cdef double heaviest = 0, total = 0
        cdef int v, links = 0, power
        cdef Vertex* vertex
        variable_of.resize(self.graph.size)
        self.vertex_of.clear()
        self.flow.first_link.clear()
        for v in range(self.graph.anchor):
            vertex = &self.graph.vertices[v]
            if vertex.degree:
                variable_of[v] = self.vertex_of.size()
                self.vertex_of.push_back(v)
                self.flow.first_link.push_back(links)
                links += vertex.degree
                heaviest = max(heaviest, vertex.absolute_weight)
                total += vertex.absolute_weight
        self.flow.first_link.push_back(links)

        frexp(heaviest, &power)
        cdef double noise = 4 * add_links(self, variable_of, BITS - power)
        self.uses_ties = noise == 0 and not self.graph.strict
        if self.graph.strict:
            noise += ldexp(2 * tolerance(self.graph, total), BITS - power)
        self.noise = <int64_t>min(ceil(noise), <double>CERTAIN)
        return 0

    cdef void assume(self, int variable, int spin) noexcept nogil:
        """Give a variable a field that nothing can outweigh."""
        cdef int64_t* supply = &self.flow.supply[2 * variable]
        supply[0] += spin * CERTAIN
        supply[1] -= spin * CERTAIN

    cdef int solve(self) except -1 nogil:
        """Complete the flow and fill in `spins`. If the flow gives up, none is fixed."""
        self.spins.assign(self.vertex_of.size(), 0)
        if not self.flow.maximise():
            return 0
        follow_source(self)
        if self.uses_ties:
            settle_ties(self)
        return 0


cdef double add_links(Implications network, vector[int]& variable_of, int power) except -1 nogil:
    """Fill in the capacities, scaled by 2^power, and return how much rounding that took."""
    # In two factors, since 2^power alone may be out of range.
    cdef double half = ldexp(1, power // 2), rest = ldexp(1, power - power // 2)
    cdef double scaled, rounding = 0
    cdef int64_t capacity
    cdef int variable, other, opposed
    cdef Link* link
    cdef Vertex* vertex
    cdef Arc arc
    network.flow.links.resize(network.flow.first_link.back())
    network.flow.supply.assign(2 * network.vertex_of.size(), 0)
    link = network.flow.links.data()
    for variable in range(<int>network.vertex_of.size()):
        vertex = &network.graph.vertices[network.vertex_of[variable]]
        spend(network.graph.clock, vertex.degree)
        for arc in vertex.arcs[:vertex.degree]:
            scaled, opposed = fabs(arc.weight) * half * rest, arc.weight < 0
            capacity = <int64_t>scaled
            rounding += scaled - capacity if capacity else 1
            if arc.to == network.graph.anchor:
                network.flow.supply[2 * variable + opposed] = capacity
                network.flow.supply[2 * variable + 1 - opposed] = -capacity
                # An empty loop keeps the other links where `arc.back` expects them.
                link.head, link.reverse = 2 * variable, 2 * (link - network.flow.links.data())
                capacity = 0
            else:
                other = variable_of[arc.to]
                link.head = 2 * other + opposed
                link.reverse = 2 * (network.flow.first_link[other] + arc.back) + opposed
            link.residual[0] = link.residual[1] = capacity
            link += 1
    return rounding


cdef inline bint implies(Implications network, int arc) noexcept nogil:
    """x -> y and not y -> not x are the same term of the energy, so their residuals add up."""
    cdef int mirror = reverse(network.flow, arc) ^ 1
    return residual(network.flow, arc)[0] + residual(network.flow, mirror)[0] > network.noise


cdef inline void make_true(Implications network, int node) noexcept nogil:
    network.spins[node >> 1] = 1 - 2 * (node & 1)


cdef int follow_source(Implications network) except -1 nogil:
    cdef int node, arc, other
    network.stack.clear()
    for node in range(<int>network.flow.supply.size()):
        if network.flow.supply[node] - network.flow.supply[node ^ 1] > network.noise:
            make_true(network, node)
            network.stack.push_back(node)
    while not network.stack.empty():
        node = network.stack.back()
        network.stack.pop_back()
        spend(network.graph.clock, end_arc(network.flow, node) - first_arc(network.flow, node) + 2)
        for arc in range(first_arc(network.flow, node), end_arc(network.flow, node), 2):
            other = head(network.flow, arc)
            if network.spins[other >> 1] == 0 and implies(network, arc):
                make_true(network, other)
                network.stack.push_back(other)
    return 0


cdef int settle_ties(Implications network) except -1 nogil:
    """Tarjan's search meets a strong component after all that it implies, as a 2-SAT solver needs.

    A component that holds both values of a spin stays open. Any other is set true unless its mirror
    image came first. If x implies an open component, that implies not x, so x comes second.
    """
    cdef int start, count = 0, other
    cdef Visit* top
    cdef Visit last
    network.number.assign(network.flow.supply.size(), UNSEEN)
    for start in range(<int>network.number.size()):
        if network.spins[start >> 1]:
            network.number[start] = DONE
    for start in range(<int>network.number.size()):
        if network.number[start] == UNSEEN:
            count += 1
            enter(network, start, count)
        while not network.path.empty():
            top = &network.path.back()
            if top.arc < end_arc(network.flow, top.node):
                other = head(network.flow, top.arc)
                top.arc += 2
                if network.number[other] < top.lowest and implies(network, top.arc - 2):
                    if network.number[other] == UNSEEN:
                        count += 1
                        enter(network, other, count)
                    else:
                        top.lowest = network.number[other]
                continue
            last = top[0]
            network.path.pop_back()
            if last.lowest == network.number[last.node]:
                close_component(network, last.node)
            else:
                network.path.back().lowest = min(network.path.back().lowest, last.lowest)
    return 0


cdef inline int enter(Implications network, int node, int count) except -1 nogil:
    spend(network.graph.clock, end_arc(network.flow, node) - first_arc(network.flow, node) + 2)
    network.number[node] = count
    network.stack.push_back(node)
    network.path.push_back(Visit(node, first_arc(network.flow, node), count))
    return 0


cdef void close_component(Implications network, int root) noexcept nogil:
    # The mirror image is unseen or lower on the stack, unless it is finished or in this component.
    cdef bint is_first = network.number[root ^ 1] < network.number[root]
    cdef int node = -1
    while node != root:
        node = network.stack.back()
        network.stack.pop_back()
        network.number[node] = DONE
        if is_first:
            make_true(network, node)
