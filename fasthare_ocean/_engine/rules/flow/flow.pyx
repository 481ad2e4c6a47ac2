"""Maximum flow in integers, by Boykov and Kolmogorov's method of two search trees.

It starts from whatever flow the residuals hold, so probing pays only for what it adds.
"""

from libc.limits cimport INT_MAX

from fasthare_ocean._engine.core.clock cimport count_work, spend
from fasthare_ocean._engine.core.queue cimport make_room, pop, push

cdef int64_t FREE_WORK = 50_000_000
cdef int64_t WORK_PER_LINK = 500

cdef enum:
    FREE = 0
    SOURCE = 1
    SINK = -1

cdef enum:
    ROOT = -1
    NO_PARENT = -2


cdef class Flow:
    cdef int maximise(self) except -1 nogil:
        """Return whether it finished. On a long thin graph the method can take quadratic time."""
        cdef int64_t give_up_at = self.clock.work + FREE_WORK + WORK_PER_LINK * self.links.size()
        cdef int node, bridge
        use_short_paths(self)
        self.branches.assign(self.supply.size(), Branch(NO_PARENT, FREE, 0, 0))
        self.active.first = self.augmentations = 0
        make_room(&self.active, self.supply.size())
        for node in range(<int>self.supply.size()):
            if self.supply[node]:
                self.branches[node] = Branch(ROOT, SOURCE if self.supply[node] > 0 else SINK, 0, 1)
                push(&self.active, node)
        while self.active.length:
            node = pop(&self.active)
            while self.branches[node].tree != FREE:
                bridge = grow(self, node)
                if bridge < 0:
                    break
                if self.clock.work > give_up_at:
                    while self.active.length:
                        pop(&self.active)
                    return False
                augment(self, bridge)
                while not self.orphans.empty():
                    adopt_last(self)
        return True


cdef int use_short_paths(Flow flow) except -1 nogil:
    """Send what can go straight from a supply to a neighbouring demand, which needs no trees."""
    cdef int64_t* supply = flow.supply.data()
    cdef int64_t amount
    cdef int node, arc, end, other
    for node in range(<int>flow.supply.size()):
        if supply[node] > 0:
            arc, end = first_arc(flow, node), end_arc(flow, node)
            spend(flow.clock, (end - arc) // 2)
            while arc < end and supply[node]:
                other = head(flow, arc)
                amount = max(min(supply[node], -supply[other], residual(flow, arc)[0]), 0)
                send(flow, arc, amount)
                supply[node] -= amount
                supply[other] += amount
                arc += 2
    return 0


cdef inline int outward(Flow flow, int arc, int tree) noexcept nogil:
    """Of an arc from parent to child and its reverse, the one that carries this tree's flow."""
    return arc if tree == SOURCE else reverse(flow, arc)


cdef int grow(Flow flow, int node) except -2 nogil:
    """Take in free neighbours. Return an arc from the source's tree to the sink's, or -1."""
    cdef Branch own = flow.branches[node]
    cdef Branch* other
    cdef int arc, first = first_arc(flow, node), end = end_arc(flow, node)
    spend(flow.clock, end - first + 2)
    for arc in range(first, end, 2):
        other = &flow.branches[head(flow, arc)]
        if other.tree != own.tree and residual(flow, outward(flow, arc, own.tree))[0]:
            if other.tree != FREE:
                return outward(flow, arc, own.tree)
            other[0] = Branch(reverse(flow, arc), own.tree, own.checked, own.depth + 1)
            push(&flow.active, head(flow, arc))
    return -1


cdef int augment(Flow flow, int bridge) except -1 nogil:
    cdef int start = head(flow, reverse(flow, bridge)), end = head(flow, bridge)
    cdef int64_t amount = min(residual(flow, bridge)[0], room(flow, start), room(flow, end))
    flow.augmentations += 1
    send(flow, bridge, amount)
    send_along_branch(flow, start, amount)
    return send_along_branch(flow, end, amount)


cdef inline void send(Flow flow, int arc, int64_t amount) noexcept nogil:
    residual(flow, arc)[0] -= amount
    residual(flow, reverse(flow, arc))[0] += amount


cdef int64_t room(Flow flow, int node) noexcept nogil:
    """The most that can flow between a node and its tree's terminal."""
    cdef int tree = flow.branches[node].tree, up = flow.branches[node].parent
    cdef int64_t amount = 0x7FFFFFFFFFFFFFFFLL
    while up != ROOT:
        amount = min(amount, residual(flow, outward(flow, up, -tree))[0])
        node = head(flow, up)
        up = flow.branches[node].parent
    return min(amount, tree * flow.supply[node])


cdef int send_along_branch(Flow flow, int node, int64_t amount) except -1 nogil:
    cdef int tree = flow.branches[node].tree, up = flow.branches[node].parent, arc
    while up != ROOT:
        spend(flow.clock, 4)
        arc = outward(flow, up, -tree)
        send(flow, arc, amount)
        if residual(flow, arc)[0] == 0:
            orphan(flow, node)
        node = head(flow, up)
        up = flow.branches[node].parent
    flow.supply[node] -= tree * amount
    if flow.supply[node] == 0:
        orphan(flow, node)
    return 0


cdef inline int orphan(Flow flow, int node) except -1 nogil:
    flow.branches[node].parent = NO_PARENT
    flow.orphans.push_back(node)
    return 0


cdef int adopt_last(Flow flow) except -1 nogil:
    """Give an orphan the shallowest parent that still reaches the terminal, or set it free."""
    cdef int node = flow.orphans.back(), tree = flow.branches[node].tree
    cdef int first = first_arc(flow, node), end = end_arc(flow, node)
    cdef int best = NO_PARENT, best_depth = INT_MAX, arc, other, depth
    flow.orphans.pop_back()
    spend(flow.clock, end - first + 2)
    for arc in range(first, end, 2):
        other = head(flow, arc)
        if flow.branches[other].tree == tree and residual(flow, outward(flow, arc, -tree))[0]:
            depth = depth_of(flow, other)
            if depth < best_depth:
                best, best_depth = arc, depth
    if best != NO_PARENT:
        flow.branches[node] = Branch(best, tree, flow.augmentations, best_depth + 1)
        return 0

    flow.branches[node].tree = FREE
    for arc in range(first, end, 2):
        other = head(flow, arc)
        if flow.branches[other].tree == tree:
            if residual(flow, outward(flow, arc, -tree))[0]:
                push(&flow.active, other)
            if flow.branches[other].parent == reverse(flow, arc):
                orphan(flow, other)
    return 0


cdef int depth_of(Flow flow, int start) noexcept nogil:
    """The distance to the terminal, noted along the way, or INT_MAX below an orphan."""
    cdef int node = start, steps = 0, depth
    cdef Branch* branch = &flow.branches[node]
    while branch.checked != flow.augmentations or branch.parent == NO_PARENT:
        if branch.parent == NO_PARENT:
            count_work(flow.clock, steps)
            return INT_MAX
        if branch.parent == ROOT:
            branch.checked, branch.depth = flow.augmentations, 1
        else:
            steps += 1
            branch = &flow.branches[head(flow, branch.parent)]
    count_work(flow.clock, steps)
    depth = branch.depth + steps
    branch = &flow.branches[start]
    for node in range(steps):
        branch.checked, branch.depth = flow.augmentations, depth - node
        branch = &flow.branches[head(flow, branch.parent)]
    return depth
