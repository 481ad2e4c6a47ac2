"""Symbolic minimum-degree elimination, up to a width and never on the anchor.

Fill edges are not stored. An eliminated vertex stands for the clique on its separator, until a
vertex of that separator is eliminated and absorbs it. Degrees are kept as lower bounds and counted
only when they look smallest, so a hub is not read again each time a neighbour goes.
"""

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.memory cimport prefetch, resize_on_huge_pages


cdef class EliminationTree:
    def __init__(self, Graph graph not None):
        self.graph = graph

    cdef int build(self, int widest) except -1 nogil:
        cdef int lowest = 1, v, degree
        copy_graph(self, widest)
        while lowest <= widest:
            if self.by_degree[lowest].empty():
                lowest += 1
                continue
            v = self.by_degree[lowest].back()
            self.by_degree[lowest].pop_back()
            if self.pending[v].node >= 0 or self.pending[v].degree != lowest:
                continue
            degree = reach(self, v)
            if degree > lowest:
                set_degree(self, v, degree)
            else:
                eliminate(self, v)
                lowest = max(degree - 1, 0)
        return 0


cdef int copy_graph(EliminationTree tree, int widest) except -1 nogil:
    cdef Vertex* vertex
    cdef Arc arc
    cdef int v
    cdef size_t end = 0
    tree.nodes.clear()
    tree.separators.clear()
    tree.absorbed_by.clear()
    tree.by_degree.clear()
    tree.by_degree.resize(widest + 1)
    resize_on_huge_pages[Pending](tree.pending, tree.graph.size)
    resize_on_huge_pages[int](tree.neighbours, 2 * tree.graph.edges)
    tree.nodes.reserve(tree.graph.left)
    tree.visit = 0
    for v in range(tree.graph.size - 1, -1, -1):
        vertex = &tree.graph.vertices[v]
        tree.pending[v] = Pending(end, vertex.degree, 0, -1, 0)
        if vertex.degree:
            spend(tree.graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                tree.neighbours[end] = arc.to
                end += 1
            set_degree(tree, v, vertex.degree)
    return 0


cdef inline int set_degree(EliminationTree tree, int v, int degree) except -1 nogil:
    tree.pending[v].degree = degree
    if <size_t>degree < tree.by_degree.size() and v != tree.graph.anchor:
        tree.by_degree[degree].push_back(v)
    return 0


cdef inline int outermost(EliminationTree tree, int node) noexcept nogil:
    while tree.absorbed_by[node] != node:
        tree.absorbed_by[node] = tree.absorbed_by[tree.absorbed_by[node]]
        node = tree.absorbed_by[node]
    return node


cdef int reach(EliminationTree tree, int v) except -1 nogil:
    """Put the neighbours of v, fill included, in `reached`, and shorten its list on the way."""
    cdef Pending* own = &tree.pending[v]
    cdef int* listed = tree.neighbours.data() + own.start
    cdef int kept = 0, i, u, z
    cdef Node* node
    tree.visit += 1
    own.seen = tree.visit
    tree.reached.clear()
    for i in range(own.length):
        prefetch(&tree.pending[listed[i]])
    for i in range(own.length):
        u = listed[i]
        if tree.pending[u].node < 0:
            if tree.pending[u].seen == tree.visit:
                continue  # a clique in this list reaches it
            tree.reached.push_back(u)
        else:
            node = &tree.nodes[outermost(tree, tree.pending[u].node)]
            u = node.vertex
            if tree.pending[u].seen == tree.visit:
                continue
            for z in (tree.separators.data() + node.separator)[:node.width]:
                if tree.pending[z].seen != tree.visit:
                    tree.pending[z].seen = tree.visit
                    tree.reached.push_back(z)
        tree.pending[u].seen = tree.visit
        listed[kept] = u
        kept += 1
    spend(tree.graph.clock, own.length + tree.reached.size())
    own.length = kept
    return tree.reached.size()


cdef inline void adopt(EliminationTree tree, Node* node, int number) noexcept nogil:
    cdef Node* child = &tree.nodes[number]
    cdef int* place = &node.first_child
    if node.first_child < 0:
        node.stored = table_size(node.width)
    elif child.size < tree.nodes[node.first_child].size:
        place = &tree.nodes[node.first_child].next_sibling
    child.next_sibling = place[0]
    place[0] = number
    node.entries += child.entries
    node.stored += child.stored
    node.size += child.size


cdef int eliminate(EliminationTree tree, int v) except -1 nogil:
    """Eliminate the vertex that `reach` has just read."""
    cdef Pending* own = &tree.pending[v]
    cdef int width = tree.reached.size(), number = tree.nodes.size(), u, child
    cdef Node node = Node(v, -1, -1, -1, width, tree.separators.size(), table_size(width), 0, 1)
    for u in (tree.neighbours.data() + own.start)[:own.length]:
        child = tree.pending[u].node
        if child >= 0:
            tree.absorbed_by[child] = tree.nodes[child].parent = number
            adopt(tree, &node, child)
    own.node = number
    tree.nodes.push_back(node)
    tree.absorbed_by.push_back(number)
    for u in tree.reached:
        tree.separators.push_back(u)
        set_degree(tree, u, max(tree.pending[u].degree, width) - 1)
    return 0
