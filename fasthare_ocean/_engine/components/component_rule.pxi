"""The kind of rule that the ladder runs."""

from ..core.core cimport Rule
# from component: Component
# from incumbent: IncumbentSearch


cdef class ComponentRule(Rule):
    """One instance works on one component, over as many turns as it books."""

    cdef int examine(self, Component component) except -1 nogil:
        """Take a turn. The component has its integers and an incumbent."""
        raise NotImplementedError

    cdef int start_from(self, Component component, const char* state) except -1 nogil:
        """Look for the incumbent near a state that a bound suggests."""
        if component.search is not None:
            (<IncumbentSearch>component.search).start_from(component, state)
        return 0
