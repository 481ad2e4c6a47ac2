"""Dynamic programming on a subtree of an elimination tree.

A node's table holds, for each state of its separator, the least energy of the edges at its subtree
and the spin of its own vertex that gives it. Bit i of a state is set if separator vertex i is -1.
"""

from libc.math cimport fabs

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.rules.pieces.elimination cimport Node, table_size
from fasthare_ocean._engine.core.graph cimport tolerance

cdef enum:
    TIED = 2
    WIDEST = 32


cdef class Tables:
    def __init__(self, EliminationTree tree not None):
        self.tree = tree
        self.graph = tree.graph

    cdef int solve(self, int root) except -1 nogil:
        """Fill the tables of a subtree, in place of those of the last one."""
        cdef Py_ssize_t i
        cdef int number = root
        self.bit_of.resize(self.graph.size, -1)
        self.signs.resize(self.graph.size)
        self.solved.resize(self.tree.nodes.size())
        self.boundaries.clear()
        self.stack.clear()
        self.choices.clear()
        self.choices.reserve(self.tree.nodes[root].entries)
        self.order.clear()
        while number >= 0:
            self.order.push_back(number)
            number = next_in_subtree(self, number, root)
        for i in range(<Py_ssize_t>self.order.size() - 1, -1, -1):
            fill_table(self, self.order[i])
        return 0

    cdef int trace(self, int root) except -2 nogil:
        """Set `signs` to the record's table for each vertex of a solved piece, listed in `order`.

        Return -1, or under `strict` a node whose best spin is not unique.
        """
        cdef Boundary* boundary = &self.boundaries[self.solved[root].boundary]
        cdef Node* node
        cdef int* separator
        cdef int number = root, states, flipped, choice, i, table
        cdef size_t state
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
            for states in range(4):
                flipped = self.signs[separator[node.width - 1]] >> states & 1 if node.width else 0
                state = 0
                for i in range(node.width - 1):
                    state |= (self.signs[separator[i]] >> states & 1 ^ flipped) << i
                choice = self.choices[self.solved[number].choices + state]
                if choice & TIED:
                    return number
                table |= (choice ^ flipped) << states
            self.signs[node.vertex] = table
            number = next_in_subtree(self, number, root)
        return -1


cdef int next_in_subtree(Tables tables, int number, int root) noexcept nogil:
    """Depth first, or -1 at the end. In the reverse of this order, children's tables stack up."""
    cdef Node* nodes = tables.tree.nodes.data()
    if nodes[number].first_child >= 0:
        return nodes[number].first_child
    while number != root and nodes[number].next_sibling < 0:
        number = nodes[number].parent
    return -1 if number == root else nodes[number].next_sibling


cdef int fill_table(Tables tables, int number) except -1 nogil:
    cdef Node* node = &tables.tree.nodes[number]
    cdef Solved* solved = &tables.solved[number]
    cdef int* separator = tables.tree.separators.data() + node.separator
    cdef size_t size = table_size(node.width), state
    cdef int i, child = node.first_child
    if tables.up.size() < size:
        tables.up.resize(size)
        tables.down.resize(size)
        tables.index.resize(size)
    for i in range(node.width):
        tables.bit_of[separator[i]] = i

    solved.magnitude = start_with_edges(tables, node)
    solved.energies = tables.stack.size()
    while child >= 0:
        add_child(tables, node, child)
        solved.magnitude += tables.solved[child].magnitude
        solved.energies = min(solved.energies, tables.solved[child].energies)
        child = tables.tree.nodes[child].next_sibling
    for i in range(node.width):
        tables.bit_of[separator[i]] = -1

    solved.choices = tables.choices.size()
    tables.choices.resize(solved.choices + size)
    tables.stack.resize(solved.energies + size)
    cdef uint8_t* choices = &tables.choices[solved.choices]
    cdef double* energies = &tables.stack[solved.energies]
    cdef double* up = tables.up.data()
    cdef double* down = tables.down.data()
    cdef double tie = tolerance(tables.graph, solved.magnitude)
    for state in range(size):
        energies[state] = min(up[state], down[state])
    for state in range(size):
        choices[state] = down[state] < up[state]
    if tables.graph.strict:
        for state in range(size):
            if fabs(up[state] - down[state]) <= tie:
                choices[state] = TIED
    if node.width <= 3:
        keep_boundary(tables, node, solved)
    return 0


cdef double start_with_edges(Tables tables, Node* node) except -1 nogil:
    """Set `up` and `down` from the vertex's edges to its separator; return their absolute sum."""
    cdef Vertex* vertex = &tables.graph.vertices[node.vertex]
    cdef double[WIDEST] weights
    cdef double magnitude = 0
    cdef double* up = tables.up.data()
    cdef double* down = tables.down.data()
    cdef size_t state, half
    cdef int i
    cdef Arc arc
    spend(tables.graph.clock, vertex.degree + table_size(node.width))
    for i in range(node.width):
        weights[i] = 0
    up[0] = 0
    for arc in vertex.arcs[:vertex.degree]:
        if tables.bit_of[arc.to] >= 0:
            weights[tables.bit_of[arc.to]] = arc.weight
            magnitude += fabs(arc.weight)
            up[0] -= arc.weight
    for i in range(node.width - 1):
        half = <size_t>1 << i
        for state in range(half):
            up[half + state] = up[state] + 2 * weights[i]
    for state in range(table_size(node.width)):
        down[state] = -up[state]
    return magnitude


cdef int add_child(Tables tables, Node* node, int number) except -1 nogil:
    """Add a child's table. Its index is a XOR of one mask for each spin that is -1."""
    cdef Node* child = &tables.tree.nodes[number]
    cdef int* separator = tables.tree.separators.data() + child.separator
    cdef double* energies = &tables.stack[tables.solved[number].energies]
    cdef double* up = tables.up.data()
    cdef double* down = tables.down.data()
    cdef int* index = tables.index.data()
    cdef int[WIDEST] masks
    cdef int own_mask = 0, mask, i
    cdef size_t state, half
    spend(tables.graph.clock, table_size(node.width))
    for i in range(node.width):
        masks[i] = 0
    for i in range(child.width):
        # The child holds its last spin at +1, so flipping that one flips all the others instead.
        mask = 1 << i if i < child.width - 1 else table_size(child.width) - 1
        if separator[i] == node.vertex:
            own_mask = mask
        else:
            masks[tables.bit_of[separator[i]]] = mask
    index[0] = 0
    for i in range(node.width - 1):
        half, mask = <size_t>1 << i, masks[i]
        for state in range(half):
            index[half + state] = index[state] ^ mask
    for state in range(table_size(node.width)):
        up[state] += energies[index[state]]
        down[state] += energies[index[state] ^ own_mask]
    return 0


cdef int keep_boundary(Tables tables, Node* node, Solved* solved) except -1 nogil:
    cdef int* separator = tables.tree.separators.data() + node.separator
    cdef Boundary boundary
    cdef int states
    boundary.a = separator[node.width - 1] if node.width else tables.graph.anchor
    boundary.b = separator[0] if node.width > 1 else boundary.a
    boundary.c = separator[1] if node.width > 2 else boundary.a
    boundary.magnitude = solved.magnitude
    boundary.additions = node.size + 2 * WIDEST
    for states in range(4):
        boundary.energies[states] = tables.stack[solved.energies + states % table_size(node.width)]
    solved.boundary = tables.boundaries.size()
    tables.boundaries.push_back(boundary)
    return 0
