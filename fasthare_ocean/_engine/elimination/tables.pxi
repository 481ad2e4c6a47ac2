"""Dynamic programming on a subtree of an elimination tree.

A node's table holds, for each state of its separator, the least cost of the edges at its subtree
and the spin of its own vertex that gives it. Bit i of a state is set if separator vertex i is -1.

A cost is the absolute weight of the violated edges, less a constant that keeps the least entry of
a table near 0. So the entries that matter are small, and round no more at the end of a long piece
than at its start.

A node is open, with sums for its vertex up and down, from the end of its first child to its own.
The largest child comes first, so only a logarithmic number of nodes are open at once.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from ..core.core cimport Arc, Boundary, Graph, Sum, Vertex, add, proves, spend, tolerance, value_of
# from elimination_tree: EliminationTree, Node, table_size

cdef enum:
    TIED = 2
    MOST_NEIGHBOURS = 32


cdef struct Solved:
    size_t choices  # where its table starts in `choices`
    double least  # of its sums so far
    double magnitude  # the absolute weight of the edges at its subtree
    int boundary  # its place in `boundaries`, if its separator has at most three vertices


cdef class Tables:
    cdef Graph graph
    cdef EliminationTree tree
    cdef vector[int] order
    cdef vector[Solved] solved
    cdef vector[Boundary] boundaries
    cdef vector[uint8_t] choices
    cdef vector[uint8_t] signs

    cdef vector[double] stack  # the sums of the open nodes, up to `height`
    cdef size_t height
    cdef vector[double] costs  # the table of the node closed last
    cdef vector[int] index
    cdef vector[signed char] bit_of

    def __init__(self, EliminationTree tree not None):
        self.tree = tree
        self.graph = tree.graph

    cdef int solve(self, int root) except -1 nogil:
        """Fill the tables of a subtree, in place of those of the last one."""
        cdef Node* nodes = self.tree.nodes.data()
        cdef int number = root, parent
        self.bit_of.resize(self.graph.size, -1)
        self.signs.resize(self.graph.size)
        self.solved.resize(self.tree.nodes.size())
        self.height = 0
        self.boundaries.clear()
        self.choices.clear()
        self.choices.reserve(nodes[root].stored)
        while True:
            while nodes[number].first_child >= 0:
                number = nodes[number].first_child
            open_node(self, number)
            while True:
                close_node(self, number)
                if number == root:
                    return 0
                parent = nodes[number].parent
                if nodes[parent].first_child == number:
                    open_node(self, parent)
                add_child(self, parent, number)
                if nodes[number].next_sibling >= 0:
                    break
                number = parent
            number = nodes[number].next_sibling

    cdef int trace(self, int root) except -2 nogil:
        """Set `signs` to the record's table for each vertex of a solved piece, listed in `order`.

        Return -1, or under `strict` a node whose best spin is not unique.
        """
        cdef Boundary* boundary = &self.boundaries[self.solved[root].boundary]
        cdef Node* node
        cdef int* separator
        cdef int number = root, states, flipped, choice, i, table
        cdef size_t state
        cdef double[MOST_NEIGHBOURS] weights
        self.signs[boundary.c] = 0b1100
        self.signs[boundary.b] = 0b1010
        self.signs[boundary.a] = 0
        self.order.clear()
        while number >= 0:
            spend(self.graph.clock, 8)
            self.order.push_back(number)
            node = &self.tree.nodes[number]
            separator = self.tree.separators.data() + node.separator
            table = 0
            if node.first_child < 0:
                read_weights(self, node, weights)
            for states in range(4):
                flipped = self.signs[separator[node.width - 1]] >> states & 1 if node.width else 0
                state = 0
                for i in range(node.width - 1):
                    state |= (self.signs[separator[i]] >> states & 1 ^ flipped) << i
                if node.first_child < 0:
                    choice = choice_of_leaf(self, number, weights, state)
                else:
                    choice = self.choices[self.solved[number].choices + state]
                if choice & TIED:
                    return number
                table |= (choice ^ flipped) << states
            self.signs[node.vertex] = table
            number = next_in_subtree(self, number, root)
        return -1


cdef int next_in_subtree(Tables tables, int number, int root) noexcept nogil:
    """Depth first, or -1 at the end."""
    cdef Node* nodes = tables.tree.nodes.data()
    if nodes[number].first_child >= 0:
        return nodes[number].first_child
    while number != root and nodes[number].next_sibling < 0:
        number = nodes[number].parent
    return -1 if number == root else nodes[number].next_sibling


cdef inline void number_separator(Tables tables, Node* node, bint on) noexcept nogil:
    cdef int i
    for i in range(node.width):
        tables.bit_of[tables.tree.separators[node.separator + i]] = i if on else -1


cdef double read_weights(Tables tables, Node* node, double* weights) except -1 nogil:
    """List the vertex's edges to its separator, and return their absolute sum."""
    cdef Vertex* vertex = &tables.graph.vertices[node.vertex]
    cdef double magnitude = 0
    cdef int i
    cdef Arc arc
    for i in range(node.width):
        weights[i] = 0
    number_separator(tables, node, True)
    for arc in vertex.arcs[:vertex.degree]:
        if tables.bit_of[arc.to] >= 0:
            weights[tables.bit_of[arc.to]] = arc.weight
            magnitude += fabs(arc.weight)
    number_separator(tables, node, False)
    return magnitude


cdef int open_node(Tables tables, int number) except -1 nogil:
    """Start its sums with the cost of the vertex's edges to its separator."""
    cdef Node* node = &tables.tree.nodes[number]
    cdef double[MOST_NEIGHBOURS] weights
    cdef size_t size = table_size(node.width)
    spend(tables.graph.clock, tables.graph.vertices[node.vertex].degree + size)
    tables.solved[number].magnitude = read_weights(tables, node, weights)
    tables.solved[number].least = 0
    if tables.stack.size() < tables.height + 2 * size:
        tables.stack.resize(tables.height + 2 * size)
    fill_costs(&tables.stack[tables.height], weights, node.width, 1)
    fill_costs(&tables.stack[tables.height + size], weights, node.width, -1)
    tables.height += 2 * size
    return 0


cdef void fill_costs(double* costs, const double* weights, int width, int spin) noexcept nogil:
    cdef size_t state, half
    cdef double weight
    cdef int i
    costs[0] = max(-spin * weights[width - 1], 0.0) if width else 0
    for i in range(width - 1):
        half, weight = <size_t>1 << i, spin * weights[i]
        if weight >= 0:
            for state in range(half):
                costs[half + state] = costs[state] + weight
        else:
            for state in range(half):
                costs[half + state] = costs[state]
                costs[state] -= weight


cdef int choice_of_leaf(
    Tables tables, int number, const double* weights, size_t state
) noexcept nogil:
    """A leaf follows its pull, so its choices need no memory."""
    cdef Sum pull = Sum(0, 0)
    cdef int i
    for i in range(tables.tree.nodes[number].width):
        add(&pull, -weights[i] if state >> i & 1 else weights[i])
    if not proves(tables.graph, fabs(value_of(pull)), tables.solved[number].magnitude):
        return TIED
    return value_of(pull) < 0


cdef int close_node(Tables tables, int number) except -1 nogil:
    """Take the node's sums off the stack, and keep the better of each two in `costs`."""
    cdef Node* node = &tables.tree.nodes[number]
    cdef Solved* solved = &tables.solved[number]
    cdef size_t size = table_size(node.width), state
    if tables.costs.size() < size:
        tables.costs.resize(size)
    tables.height -= 2 * size
    cdef double* costs = tables.costs.data()
    cdef double* up = &tables.stack[tables.height]
    cdef double* down = up + size
    cdef double least = solved.least
    for state in range(size):
        costs[state] = min(up[state], down[state]) - least
    if node.width <= 3:
        keep_boundary(tables, node, solved)
    if node.first_child < 0:
        return 0

    solved.choices = tables.choices.size()
    tables.choices.resize(solved.choices + size)
    cdef uint8_t* choices = &tables.choices[solved.choices]
    cdef double tie = tolerance(tables.graph, solved.magnitude)
    for state in range(size):
        choices[state] = down[state] < up[state]
    if tables.graph.strict:
        for state in range(size):
            if fabs(up[state] - down[state]) <= tie:
                choices[state] = TIED
    return 0


cdef int add_child(Tables tables, int parent, int number) except -1 nogil:
    """Add `costs` to the open node's sums. Its index is a XOR of a mask for each spin at -1."""
    cdef Node* node = &tables.tree.nodes[parent]
    cdef Node* child = &tables.tree.nodes[number]
    cdef int* separator = tables.tree.separators.data() + child.separator
    cdef size_t size = table_size(node.width), state, half
    cdef int[MOST_NEIGHBOURS] masks
    cdef int own_mask = 0, mask, i
    spend(tables.graph.clock, size)
    for i in range(node.width):
        masks[i] = 0
    number_separator(tables, node, True)
    for i in range(child.width):
        # The child holds its last spin at +1, so flipping that one flips all the others instead.
        mask = 1 << i if i < child.width - 1 else table_size(child.width) - 1
        if separator[i] == node.vertex:
            own_mask = mask
        else:
            masks[tables.bit_of[separator[i]]] = mask
    number_separator(tables, node, False)

    if tables.index.size() < size:
        tables.index.resize(size)
    cdef int* index = tables.index.data()
    index[0] = 0
    for i in range(node.width - 1):
        half, mask = <size_t>1 << i, masks[i]
        for state in range(half):
            index[half + state] = index[state] ^ mask

    cdef double* costs = tables.costs.data()
    cdef double* up = &tables.stack[tables.height - 2 * size]
    cdef double* down = up + size
    cdef double before = tables.solved[parent].least, least = INFINITY, if_up, if_down
    for state in range(size):
        if_up = (up[state] - before) + costs[index[state]]
        if_down = (down[state] - before) + costs[index[state] ^ own_mask]
        up[state], down[state] = if_up, if_down
        least = min(least, min(if_up, if_down))
    tables.solved[parent].least = least
    tables.solved[parent].magnitude += tables.solved[number].magnitude
    return 0


cdef int keep_boundary(Tables tables, Node* node, Solved* solved) except -1 nogil:
    cdef int* separator = tables.tree.separators.data() + node.separator
    cdef Boundary boundary
    cdef int states
    boundary.a = separator[node.width - 1] if node.width else tables.graph.anchor
    boundary.b = separator[0] if node.width > 1 else boundary.a
    boundary.c = separator[1] if node.width > 2 else boundary.a
    boundary.magnitude = solved.magnitude
    boundary.additions = 4 * node.size + 2 * MOST_NEIGHBOURS
    for states in range(4):
        boundary.energies[states] = 2 * tables.costs[states % table_size(node.width)]
    solved.boundary = tables.boundaries.size()
    tables.boundaries.push_back(boundary)
    return 0
