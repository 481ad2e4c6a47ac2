"""Maximum flow in integers, by pushing and relabelling (Goldberg and Tarjan) in both directions.

It moves supply along pipes until none can reach a demand. Supply may be left at any node, which
changes every cut by the same constant. It starts from whatever the residuals hold.

A round labels the nodes by their distance to a demand, and pushes supply down those labels. The
next round pulls demand towards supply instead. So scattered amounts of either sign are gathered in
one sweep, where a single direction would serve a long row of small demands one by one.

A node that a round cannot label has found its side of the cut, and is never visited again.
"""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, Queue, make_room, peek, pop, prefetch, push, spend


cdef struct Pipe:
    int head
    int reverse
    int64_t residual


cdef enum:
    SOURCE_SIDE = INT_MAX
    SINK_SIDE = INT_MAX - 1
    FAR = INT_MAX - 2

cdef enum:
    PUSH = 1
    PULL = -1


cdef class Flow:
    cdef Clock clock
    cdef vector[int] first_pipe  # by node, and one more
    cdef vector[Pipe] pipes
    cdef vector[int64_t] supply  # from the source if positive, to the sink if negative

    cdef vector[int] labels
    cdef vector[int] undecided, reached
    cdef Queue active

    cdef int maximise(self) except -1 nogil:
        cdef int64_t start = self.clock.work, allowance
        cdef int node, direction = PUSH
        self.labels.resize(self.supply.size())
        self.undecided.resize(self.supply.size())
        self.active.first = 0
        make_room(&self.active, self.supply.size())
        for node in range(<int>self.supply.size()):
            self.undecided[node] = node
        while not self.undecided.empty():
            # Labels go stale, so a round is short. Growing, the allowance lets one run to its end.
            allowance = (self.clock.work - start) // 64
            move(self, direction, allowance + 2 * label(self, direction))
            direction = -direction
        return 0


cdef inline void send(Flow flow, Pipe* pipe, int tail, int64_t amount) noexcept nogil:
    pipe.residual -= amount
    flow.pipes[pipe.reverse].residual += amount
    flow.supply[tail] -= amount
    flow.supply[pipe.head] += amount


cdef inline int64_t room(Flow flow, Pipe* pipe, int direction) noexcept nogil:
    """How much supply, or demand, can leave by a pipe."""
    return pipe.residual if direction == PUSH else flow.pipes[pipe.reverse].residual


cdef inline void fetch_nodes(Flow flow, int soon, int later) noexcept nogil:
    """Nodes come in no order, so ask for their memory early, in two steps."""
    prefetch(&flow.first_pipe[later])
    prefetch(&flow.labels[later])
    prefetch(&flow.supply[later])
    prefetch(&flow.pipes[flow.first_pipe[soon]])
    prefetch(&flow.pipes[flow.first_pipe[soon + 1] - 1])


cdef int64_t label(Flow flow, int direction) except -1 nogil:
    """Search breadth first from the targets. Return the number of pipes at the nodes found."""
    cdef int* labels = flow.labels.data()
    cdef size_t count = flow.undecided.size(), done = 0, found = 0
    cdef int64_t pipes = 0
    cdef bint any_to_move = False
    cdef Pipe* pipe
    cdef int node, i
    spend(flow.clock, count)
    flow.reached.resize(count)
    for node in flow.undecided:
        labels[node] = FAR
        any_to_move |= direction * flow.supply[node] > 0
        if direction * flow.supply[node] < 0:
            labels[node] = 0
            flow.reached[found] = node
            found += 1
    if not any_to_move:
        for node in flow.undecided:
            labels[node] = SINK_SIDE if direction == PUSH else SOURCE_SIDE
        flow.undecided.clear()
        return 0

    while done < found < count:
        node = flow.reached[done]
        done += 1
        if done + 16 < found:
            fetch_nodes(flow, flow.reached[done + 8], flow.reached[done + 16])
        spend(flow.clock, flow.first_pipe[node + 1] - flow.first_pipe[node])
        for i in range(flow.first_pipe[node], flow.first_pipe[node + 1]):
            pipe = &flow.pipes[i]
            if labels[pipe.head] == FAR and room(flow, pipe, -direction):
                labels[pipe.head] = labels[node] + 1
                flow.reached[found] = pipe.head
                found += 1
    for node in flow.undecided:
        if labels[node] == FAR:
            labels[node] = SOURCE_SIDE if direction == PUSH else SINK_SIDE
        else:
            pipes += flow.first_pipe[node + 1] - flow.first_pipe[node]
    flow.reached.resize(found)
    flow.undecided.swap(flow.reached)
    return pipes


cdef int move(Flow flow, int direction, int64_t allowance) except -1 nogil:
    """Sweep from the farthest node inwards, then follow up what is left for so much work."""
    cdef Py_ssize_t i
    cdef int node
    for i in range(<Py_ssize_t>flow.undecided.size() - 1, -1, -1):
        if i >= 16:
            fetch_nodes(flow, flow.undecided[i - 8], flow.undecided[i - 16])
        if direction * flow.supply[flow.undecided[i]] > 0:
            discharge(flow, flow.undecided[i], direction)
    cdef int64_t stop_at = flow.clock.work + allowance
    while flow.active.length:
        if flow.active.length > 16:
            fetch_nodes(flow, peek(&flow.active, 8), peek(&flow.active, 16))
        node = pop(&flow.active)
        if flow.clock.work < stop_at and direction * flow.supply[node] > 0:
            discharge(flow, node, direction)
    return 0


cdef inline int discharge(Flow flow, int node, int direction) except -1 nogil:
    """Pass on all that a node holds, raising its label as far as that takes."""
    cdef int* labels = flow.labels.data()
    cdef int first = flow.first_pipe[node], end = flow.first_pipe[node + 1], lowest, i
    cdef int64_t amount
    cdef Pipe* pipe
    while labels[node] < <int>flow.undecided.size():
        lowest = FAR - 1
        for i in range(first, end):
            pipe = &flow.pipes[i]
            if labels[pipe.head] >= lowest:
                continue
            amount = min(room(flow, pipe, direction), direction * flow.supply[node])
            if amount == 0:
                continue
            if labels[pipe.head] >= labels[node]:
                lowest = labels[pipe.head]
                continue
            send(flow, pipe, node, direction * amount)
            push(&flow.active, pipe.head)
            if flow.supply[node] == 0:
                return spend(flow.clock, i - first + 4)
        spend(flow.clock, end - first + 4)
        labels[node] = lowest + 1
    return 0


cdef inline bint on_source_side(Flow flow, int node) noexcept nogil:
    """Of the minimum cut that `maximise` found."""
    return flow.labels[node] == INT_MAX
