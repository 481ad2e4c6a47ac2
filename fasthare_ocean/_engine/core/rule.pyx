"""The kinds of rule that the scheduler runs."""


cdef class Rule:
    """Args:
        graph: The graph to reduce.
        deep: Whether to try harder, for rules that can.
    """

    def __cinit__(self, Graph graph not None, bint deep):
        self.graph = graph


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


cdef class SearchRule(Rule):
    """Chooses for itself where to look, when the cheaper rules have nothing left to do."""

    def __cinit__(self, Graph graph not None, bint deep):
        self.deep = deep
        self.left_at_last_sweep = -1

    cdef int shortcut(self) except -1 nogil:
        """Make a cheap attempt before any other rule has run."""
        return False

    cdef int search(self) except -1 nogil:
        """Return whether to be called again as soon as the local rules have followed up."""
        return False

    cdef int last_resort(self) except -1 nogil:
        """Make a costly attempt, now that no rule has anything else to try."""
        return False

    cdef int long_shot(self) except -1 nogil:
        """Spend what is left of the budget, now that every last resort has failed."""
        return False

    cdef void notice(self, int v) noexcept nogil:
        """Hear that the edges of v have changed."""

    cdef bint sweep_is_due(self) noexcept nogil:
        """Whether enough has changed to read the whole graph again.

        Waiting for a fixed share to go keeps the cost of all sweeps a multiple of the first.
        """
        cdef int gone = self.left_at_last_sweep - self.graph.left
        if self.left_at_last_sweep >= 0 and gone <= self.graph.left // (512 if self.deep else 8):
            return False
        self.left_at_last_sweep = self.graph.left
        return True
