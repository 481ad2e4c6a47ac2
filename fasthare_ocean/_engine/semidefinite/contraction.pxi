"""A component with some variables merged, as one branch of a search has it.

Its energy is `offset` plus the weight of the pairs that a state cuts. A *signed* position is twice
the position, plus 1 for its opposite. Position 0 is the anchor.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, CutEdge
from ..core.core cimport Clock


cdef struct Pair:
    int a, b
    int64_t weight


cdef extern from "fasthare_ocean/_engine/semidefinite/directions.h" nogil:
    enum:
        DIMENSIONS
    cppclass Direction:
        void set(const float* entries)
        void scale(float factor)
        void add(float factor, const Direction& other)
        float dot(const Direction& other)
        void point(const Direction& along)
    struct Spoke:
        int to, edge
    void turn_all(Direction*, int size, int* first, Spoke*, float* weights, float damping)
    void measure_all(Direction*, Pair* edges, size_t count, float* cosines)
    int best_corner(float*, float*, int*, int*, int size, float cosine, float least, int toll)

# No state cuts all three pairs of these signed positions.
cdef struct Triple:
    int corners[3]
    float multiplier

cdef cppclass Contraction:
    vector[int] places  # by variable, signed
    vector[Pair] pairs
    int64_t offset
    vector[Direction] directions  # by position
    vector[Triple] triples
    double value  # of the relaxation, when last seen
    int rounds  # spent on it
    double part  # of the tree, if each split were even


cdef int copy_component(Component component, Clock clock, Contraction* whole) except -1 nogil:
    cdef vector[CutEdge] edges
    cdef CutEdge edge
    cdef int u
    whole.directions.resize(component.size + 1)
    for u in range(component.size):
        whole.places.push_back(2 * (u + 1))
    component.cut_form(edges, clock)
    for edge in edges:
        whole.pairs.push_back(Pair((edge.v + 1) % (component.size + 1), edge.u + 1, edge.weight))
    return 0


cdef inline int follow(vector[int]& places, int place) noexcept nogil:
    return places[place >> 1] ^ place & 1


cdef int contract(Contraction* branch, vector[int] joins) except -1 nogil:
    """Each position joins an earlier one, signed, or itself to stay."""
    cdef int size = 0, kept = 0, a, b, c
    cdef Triple triple
    cdef Pair pair
    for a in range(<int>joins.size()):
        if joins[a] == 2 * a:
            branch.directions[size] = branch.directions[a]
            joins[a], size = 2 * size, size + 1
        else:
            joins[a] = follow(joins, joins[a])
    branch.directions.resize(size)
    branch.rounds = 0
    for a in range(<int>branch.places.size()):
        branch.places[a] = follow(joins, branch.places[a])
    for pair in branch.pairs:
        a, b = joins[pair.a], joins[pair.b]
        if (a ^ b) & 1:
            branch.offset += pair.weight
            pair.weight = -pair.weight
        if a >> 1 != b >> 1:
            branch.pairs[kept] = Pair(a >> 1, b >> 1, pair.weight)
            kept += 1
    branch.pairs.resize(kept)
    kept = 0
    for triple in branch.triples:
        for c in range(3):
            triple.corners[c] = follow(joins, triple.corners[c])
        a, b, c = triple.corners[0] >> 1, triple.corners[1] >> 1, triple.corners[2] >> 1
        if a != b and b != c and c != a:
            branch.triples[kept] = triple
            kept += 1
    branch.triples.resize(kept)
    return 0
