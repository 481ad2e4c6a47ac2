cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

# from adjacency: Adjacency
# from clock: Clock
# from record: Step


# The vertices around a piece, and the least energy of the piece in each of their four classes of
# states, numbered like the bits of a step's table. Unused places repeat `a`.
cdef struct Boundary:
    int a
    int b
    int c
    double energies[4]
    double magnitude  # the absolute weight that went into an energy
    int additions  # how many times that much can have been rounded


# What rounding has left out of one edge of a vertex.
cdef struct Carry:
    int to
    double residue


@cython.final
cdef class Graph(Adjacency):
    cdef Clock clock
    cdef int anchor
    cdef readonly int left
    cdef bint strict
    cdef readonly double epsilon  # 0 if no sum can round
    cdef double tie_width
    cdef double widest_tie
    cdef double spare  # what ties may still give away, over all steps together
    cdef double drift
    cdef vector[Carry] carries  # by vertex, once there is one
    cdef bint constrained
    cdef vector[int64_t] allowed
    cdef vector[Step] record
    cdef vector[int] step_of
    cdef vector[int] touched
    cdef vector[int] dominated  # those of them where one edge has come to outweigh the rest

    cdef int merge(self, int u, int v, int sign) except -1 nogil
    cdef int fix_components(self, vector[int]& members, const signed char* spins) except -1 nogil
    cdef bint accepts(self, Boundary* boundary) noexcept nogil
    cdef int eliminate(self, int v, int table, Boundary* boundary) except -1 nogil
    cdef int replace(self, Boundary* boundary) except -1 nogil


cdef inline bint is_left(Graph graph, int v) noexcept nogil:
    return graph.step_of[v] < 0


cdef inline int sign_of(double weight) noexcept nogil:
    return -1 if weight < 0 else 1


cdef inline double tolerance(Graph graph, double magnitude) noexcept nogil:
    """How far apart rounding can put two equal sums over this much absolute weight."""
    return graph.tie_width * magnitude + graph.drift


cdef inline double tie(Graph graph, double magnitude) noexcept nogil:
    """How far apart two such sums can be and still count as equal."""
    return min(tolerance(graph, magnitude), graph.widest_tie)


cdef inline bint concede(Graph graph, double loss) noexcept nogil:
    """Book what taking a near tie for a tie can lose. False if too much has been lost already."""
    if loss > graph.spare:
        return False
    graph.spare -= loss
    return True


cdef inline bint proves(Graph graph, double margin, double magnitude) noexcept nogil:
    """Whether a score allows a step: a clear win always does, and a tie unless `strict`."""
    if graph.strict:
        return margin > tolerance(graph, magnitude)
    return margin >= -tie(graph, magnitude) and (margin >= 0 or concede(graph, -margin))
