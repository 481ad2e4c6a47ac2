"""Symbolic minimum-degree elimination, up to a width and never on the anchor.

Fill edges are not stored. An eliminated vertex stands for the clique on its separator, until a
vertex of that separator is eliminated and absorbs it. Degrees are kept as lower bounds and counted
only when they look smallest, so a hub is not read again each time a neighbour goes.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, prefetch, resize_on_huge_pages, spend


# An eliminated vertex. Its separator holds the neighbours that its whole subtree has outside.
cdef struct Node:
    int vertex
    int parent  # this and the next two are positions in `nodes`, or -1
    int first_child  # the one with the largest subtree
    int next_sibling
    int width
    size_t separator  # where it starts in `separators`
    int64_t entries  # in the tables of the whole subtree
    int64_t stored  # those of them that are not in leaves
    int size  # of the subtree


cdef struct Span:
    size_t start
    int length


cdef class EliminationTree:
    cdef Graph graph
    cdef vector[Node] nodes
    cdef vector[int] separators

    # By vertex, and apart, since those read most then fit in the caches.
    cdef vector[Span] lists  # in `neighbours`
    cdef vector[int] degrees  # never above the true ones
    cdef vector[int] node_of  # -1 until it is eliminated
    cdef vector[int] seen

    cdef vector[int] neighbours
    cdef vector[int] absorbed_by
    cdef vector[vector[int]] by_degree
    cdef vector[int] reached  # as long as the graph; `list_neighbours` tells how much is used
    cdef int visit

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
            fetch_ahead(self, self.by_degree[lowest])
            if self.node_of[v] >= 0 or self.degrees[v] != lowest:
                continue
            degree = list_neighbours(self, v)
            if degree > lowest:
                set_degree(self, v, degree)
            else:
                eliminate(self, v, degree)
                lowest = max(degree - 1, 0)
        return 0


cdef inline void fetch_ahead(EliminationTree tree, vector[int]& waiting) noexcept nogil:
    """Ask for the memory of the next few vertices, each one step further than the one after."""
    cdef size_t count = waiting.size()
    cdef Span* soonest
    cdef int u
    if count < 4:
        return
    prefetch(&tree.lists[waiting[count - 4]])
    prefetch(tree.neighbours.data() + tree.lists[waiting[count - 3]].start)
    soonest = &tree.lists[waiting[count - 1]]
    for u in (tree.neighbours.data() + soonest.start)[:min(soonest.length, 16)]:
        if tree.node_of[u] >= 0:
            prefetch(&tree.nodes[tree.absorbed_by[tree.node_of[u]]])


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
    resize_on_huge_pages[Span](tree.lists, tree.graph.size)
    tree.degrees.resize(tree.graph.size)
    tree.reached.resize(tree.graph.size + 1)
    tree.node_of.assign(tree.graph.size, -1)
    tree.seen.assign(tree.graph.size, 0)
    resize_on_huge_pages[int](tree.neighbours, 2 * tree.graph.edges)
    tree.nodes.reserve(tree.graph.left)
    tree.visit = 0
    for v in range(tree.graph.size - 1, -1, -1):
        vertex = &tree.graph.vertices[v]
        tree.lists[v] = Span(end, vertex.degree)
        if vertex.degree:
            spend(tree.graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                tree.neighbours[end] = arc.to
                end += 1
            set_degree(tree, v, vertex.degree)
    return 0


cdef inline int set_degree(EliminationTree tree, int v, int degree) except -1 nogil:
    tree.degrees[v] = degree
    if <size_t>degree < tree.by_degree.size() and v != tree.graph.anchor:
        tree.by_degree[degree].push_back(v)
    return 0


cdef inline int outermost(EliminationTree tree, int node) noexcept nogil:
    while tree.absorbed_by[node] != node:
        tree.absorbed_by[node] = tree.absorbed_by[tree.absorbed_by[node]]
        node = tree.absorbed_by[node]
    return node


cdef int list_neighbours(EliminationTree tree, int v) except -1 nogil:
    """Put the neighbours of v, fill included, in `reached`, and shorten its list on the way."""
    cdef Span* own = &tree.lists[v]
    cdef int* listed = tree.neighbours.data() + own.start
    cdef int* seen = tree.seen.data()
    cdef int* reached = tree.reached.data()
    cdef int kept = 0, count = 0, visit = tree.visit + 1, i, u, z
    cdef Node* node
    seen[v] = tree.visit = visit
    for i in range(own.length):
        u = tree.node_of[listed[i]]
        if u >= 0:
            node = &tree.nodes[outermost(tree, u)]
            listed[i] = node.vertex
            prefetch(tree.separators.data() + node.separator)
    for i in range(own.length):
        u = listed[i]
        if seen[u] == visit:
            continue  # a clique in this list reaches it, or is this one
        if tree.node_of[u] < 0:
            reached[count] = u
            count += 1
        else:
            node = &tree.nodes[tree.node_of[u]]
            for z in (tree.separators.data() + node.separator)[:node.width]:
                reached[count] = z
                count += seen[z] != visit
                seen[z] = visit
        seen[u] = visit
        listed[kept] = u
        kept += 1
    spend(tree.graph.clock, own.length + count)
    own.length = kept
    return count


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


cdef int eliminate(EliminationTree tree, int v, int width) except -1 nogil:
    """Eliminate the vertex that `list_neighbours` has just read."""
    cdef Span* own = &tree.lists[v]
    cdef int number = tree.nodes.size(), u, child
    cdef Node node = Node(v, -1, -1, -1, width, tree.separators.size(), table_size(width), 0, 1)
    for u in (tree.neighbours.data() + own.start)[:own.length]:
        child = tree.node_of[u]
        if child >= 0:
            tree.absorbed_by[child] = tree.nodes[child].parent = number
            adopt(tree, &node, child)
    tree.node_of[v] = number
    tree.nodes.push_back(node)
    tree.absorbed_by.push_back(number)
    for u in tree.reached.data()[:width]:
        tree.separators.push_back(u)
        set_degree(tree, u, max(tree.degrees[u], width) - 1)
    return 0


cdef inline size_t table_size(int width) noexcept nogil:
    """Flipping every spin changes nothing, so the last one of a separator is held at +1."""
    return <size_t>1 << (width - 1) if width else 1
