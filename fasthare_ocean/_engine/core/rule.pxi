"""The kinds of rule that the scheduler runs."""

# from budget: grant
# from candidates: Edge
# from graph: Graph


cdef class Rule:
    def __cinit__(self, Graph graph not None):
        self.graph = graph

    def account(self):
        """What it has removed, its seconds, and whether it had more to try."""
        return self.removed, self.seconds, self.out_of_budget


cdef class VertexRule(Rule):
    """Looks at one vertex, whenever its edges have changed."""

    cdef int examine(self, int v) except -1 nogil:
        """Return whether a step was taken."""
        raise NotImplementedError


cdef class FirstRule(VertexRule):
    """A vertex rule so cheap that it reaches its fixed point before any other kind runs."""

    cdef int examine_again(self, int v) except -1 nogil:
        """Take a step that `examine` put off, now that the first rules have nothing else to do."""
        return False


cdef class EdgeRule(Rule):
    """Looks at one candidate edge that lies in a triangle."""

    cdef int examine(self, Edge* edge) except -1 nogil:
        """Return whether a step was taken."""
        raise NotImplementedError


cdef class GraphRule(Rule):
    """Chooses for itself where to look, when the cheaper rules have nothing left to do."""

    def __cinit__(self, Graph graph not None):
        self.left_at_last_sweep = -1

    def fund(self, double work, bint thorough):
        """Add to the budget. A rule has no turn before its first call."""
        if self.out_of_budget or thorough != self.thorough:
            self.left_at_last_sweep = -1
        self.is_funded, self.thorough = True, thorough
        grant(&self.budget, work)

    cdef int shortcut(self) except -1 nogil:
        """Make a cheap attempt before any other rule has run."""
        return False

    cdef int apply(self) except -1 nogil:
        """Return whether to be called again as soon as the local rules have followed up."""
        return False

    cdef int last_resort(self) except -1 nogil:
        """Make a costly attempt, now that no rule has anything else to try."""
        return False

    cdef void notice(self, int v) noexcept nogil:
        """Hear that the edges of v have changed."""

    cdef bint sweep_is_due(self) noexcept nogil:
        """Whether enough has changed to read the whole graph again.

        Waiting for a fixed share to go keeps the cost of all sweeps a multiple of the first.
        """
        cdef int gone = self.left_at_last_sweep - self.graph.left
        cdef int fewest = self.graph.left // (512 if self.thorough else 8)
        if self.left_at_last_sweep >= 0 and gone <= fewest:
            return False
        self.left_at_last_sweep = self.graph.left
        return True
