"""The paper's non-separability index of an edge, computed exactly inside a small window.

Take an interior X and its boundary B. If every state of B has a best state of X with s_u s_v = t,
merge with that sign. Under `strict`, every best state must have it.

Proof. Take a ground state, keep it outside X, and replace X by that best state for its boundary.
Only B connects X to the rest, so the energy does not rise.

Most windows prove nothing, so each size has a budget of work: a small grant, and a reward for each
vertex that windows have led to removing. Smaller sizes go first.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..core.core cimport Budget, Graph, GraphRule, Queue, grant, is_left, make_room, pop, push
# from enumeration: Enumeration
# from window: Window, WindowEdge

# Vertices in a window; share of the rule's budget; reward for each vertex removed.
SIZES = ((18, 1, 10_000), (22, 0, 10_000))
THOROUGH_SIZES = ((18, 0.2, 20_000), (22, 0.4, 50_000), (26, 0.4, 100_000))

cdef enum:
    SPARSE = 8  # how many times over a window with a small interior is charged
    OVERDRAFT = 20  # rewards, for finishing a window that has not been refuted


cdef struct Size:
    int vertices
    int64_t reward
    Budget budget
    int left_at_fill
    Queue seeds


cdef class Windows(GraphRule):
    cdef Window window
    cdef Enumeration enumeration
    cdef vector[Size] sizes
    cdef int left_before_success  # or 0

    def __init__(self, Graph graph):
        self.window = Window(graph)
        self.enumeration = Enumeration(self.window)

    def fund(self, double work, bint thorough):
        cdef size_t i = 0
        cdef double share
        GraphRule.fund(self, 0, thorough)
        self.sizes.resize(len(THOROUGH_SIZES if thorough else SIZES))
        for vertices, share, reward in THOROUGH_SIZES if thorough else SIZES:
            self.sizes[i].vertices, self.sizes[i].reward = vertices, reward
            grant(&self.sizes[i].budget, share * work)
            i += 1

    cdef void notice(self, int v) noexcept nogil:
        cdef size_t i
        for i in range(self.sizes.size()):
            if self.sizes[i].left_at_fill:
                push(&self.sizes[i].seeds, v)

    cdef int apply(self) except -1 nogil:
        cdef size_t i
        self.pay()
        self.out_of_budget = False
        for i in range(self.sizes.size()):
            if not self.sizes[i].left_at_fill:
                self.fill(&self.sizes[i])
            if self.try_seeds(&self.sizes[i]):
                return True
        # A change also alters the windows of seeds that it did not touch.
        for i in range(self.sizes.size()):
            if self.sizes[i].left_at_fill != self.graph.left:
                self.fill(&self.sizes[i])
                if self.try_seeds(&self.sizes[i]):
                    return True
        for i in range(self.sizes.size()):
            # A size without a grant has not been stopped unless rewards once started it.
            if self.sizes[i].left_at_fill and self.sizes[i].budget.left <= 0:
                self.out_of_budget = True
        return False

    cdef void pay(self) noexcept nogil:
        cdef size_t i
        cdef int removed = max(self.left_before_success - self.graph.left, 0)
        for i in range(self.sizes.size()):
            grant(&self.sizes[i].budget, self.sizes[i].reward * removed)
        self.left_before_success = 0

    cdef int fill(self, Size* size) except -1 nogil:
        """Queue every vertex, in strides so that the first few are a fair sample."""
        cdef int first, v = 0, stride = self.graph.size // 61 + 1
        if size.budget.left <= 0:
            return 0
        make_room(&size.seeds, self.graph.size)
        for first in range(stride):
            v = first
            while v < self.graph.size:
                if is_left(self.graph, v):
                    push(&size.seeds, v)
                v += stride
        size.budget.left -= self.graph.size // 4
        size.left_at_fill = self.graph.left
        return 0

    cdef int try_seeds(self, Size* size) except -1 nogil:
        """Try windows until one merges something, or the seeds or the budget run out."""
        cdef int64_t start, work
        cdef bint merged = False
        while size.seeds.length and size.budget.left > 0 and not merged:
            start = self.graph.clock.work
            if self.window.grow(pop(&size.seeds), size.vertices):
                if self.enumeration.prove(size.budget.left + OVERDRAFT * size.reward):
                    merged = self.merge_proven()
            work = self.graph.clock.work - start + 1
            # A window that is nearly all boundary marks a graph where few will ever succeed.
            size.budget.left -= work * (1 if 3 * self.window.interior >= size.vertices else SPARSE)
        return merged

    cdef int merge_proven(self) except -1 nogil:
        cdef int left = self.graph.left
        cdef uint64_t bit = 1
        cdef WindowEdge edge
        for edge in self.window.edges:
            if (self.enumeration.same | self.enumeration.opposite) & bit:
                self.graph.merge(
                    self.window.vertices[edge.inner],
                    self.window.vertices[edge.outer],
                    1 if self.enumeration.same & bit else -1,
                )
            bit <<= 1
        if self.graph.left < left:
            self.left_before_success = left
        return self.graph.left < left
