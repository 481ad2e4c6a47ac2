"""A piece of the graph behind at most three vertices is solved exactly and replaced, as a star is.

Proof. Only the boundary connects the piece to the rest, so for each boundary state the piece may
take its best state. The least energy is an even function of three spins: a constant and three pair
terms. Every ground state survives if each best state is unique, which `strict` checks.

Pieces are the subtrees of a minimum-degree elimination whose separator is that small. A whole
component of low treewidth is the case of no separator.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Arc, Boundary, Graph, GraphRule, Vertex, is_left, work_left
# from elimination_tree: EliminationTree, Node
# from tables: Tables

cdef enum:
    WIDTH = 14
    THOROUGH_WIDTH = 24

cdef enum:
    LARGE_GRAPH = 150_000  # edges: below this, a sweep is made without asking whether it can pay
    BALLS = 64
    BALL_SIZE = 48

cdef int64_t MOST_STORED = 1 << 26  # table entries of one piece, at a byte each


cdef class Pieces(GraphRule):
    cdef EliminationTree tree
    cdef Tables tables
    cdef int left_at_last_resort
    cdef vector[char] tied

    def __init__(self, Graph graph):
        self.tree = EliminationTree(graph)
        self.tables = Tables(self.tree)

    cdef int apply(self) except -1 nogil:
        if self.sweep_is_due() and (self.thorough or not is_expander(self.graph)):
            self.sweep(WIDTH)
        return False

    cdef int last_resort(self) except -1 nogil:
        if self.thorough and self.graph.left != self.left_at_last_resort:
            self.left_at_last_resort = self.graph.left
            self.sweep(THOROUGH_WIDTH)
        return False

    cdef int sweep(self, int widest) except -1 nogil:
        cdef vector[int] waiting
        cdef Node* node
        cdef int number
        self.tree.build(widest)
        self.tied.assign(self.tree.nodes.size(), False)
        for number in range(<int>self.tree.nodes.size()):
            if self.tree.nodes[number].parent < 0:
                waiting.push_back(number)
        while not waiting.empty():
            number = take_last(waiting)
            node = &self.tree.nodes[number]
            if node.width <= 3 and 2 * node.entries <= work_left(self) and (
                node.stored <= MOST_STORED
            ):
                self.tables.solve(number)
                self.replace_largest(number)
            else:
                self.out_of_budget |= node.width <= 3
                self.add_children(number, waiting)
        return 0

    cdef int replace_largest(self, int root) except -1 nogil:
        """Replace a solved piece or, if that is refused, the largest pieces inside it."""
        cdef vector[int] waiting
        cdef int number
        waiting.push_back(root)
        while not waiting.empty():
            number = take_last(waiting)
            if self.tree.nodes[number].width > 3 or not self.replace(number):
                self.add_children(number, waiting)
        return 0

    cdef int replace(self, int root) except -1 nogil:
        cdef Boundary* boundary = &self.tables.boundaries[self.tables.solved[root].boundary]
        cdef int number, v
        if self.tied[root] or not self.graph.accepts(boundary):
            return False
        number = self.tables.trace(root)
        if number >= 0:
            # Every piece between here and the tie would meet it too.
            while number != root:
                self.tied[number] = True
                number = self.tree.nodes[number].parent
            return False
        for number in self.tables.order:
            v = self.tree.nodes[number].vertex
            self.graph.eliminate(v, self.tables.signs[v], boundary)
        self.graph.replace(boundary)
        return True

    cdef int add_children(self, int number, vector[int]& waiting) except -1 nogil:
        cdef int child = self.tree.nodes[number].first_child
        while child >= 0:
            waiting.push_back(child)
            child = self.tree.nodes[child].next_sibling
        return 0


cdef int is_expander(Graph graph) except -1 nogil:
    """Whether a large graph branches like a tree wherever it is sampled, yet has many cycles.

    Separators only grow in such a graph, as in a random one. A piece needs short cycles or hubs.
    """
    cdef long long couplers = graph.edges - graph.vertices[graph.anchor].degree
    cdef vector[int] ball
    cdef vector[char] seen
    cdef int sample, v, closing, done
    cdef Vertex* vertex
    cdef Arc arc
    if couplers < max(<long long>LARGE_GRAPH, 2LL * graph.left):
        return False
    seen.resize(graph.size)
    for sample in range(BALLS):
        v = <long long>sample * graph.anchor // BALLS
        while not is_left(graph, v):
            v += 1
        if v == graph.anchor:
            break
        ball.assign(1, v)
        seen[v], closing = True, 0
        for done in range(BALL_SIZE):
            if <size_t>done == ball.size() or graph.vertices[ball[done]].degree > BALL_SIZE:
                return False
            vertex = &graph.vertices[ball[done]]
            for arc in vertex.arcs[:vertex.degree]:
                if seen[arc.to]:
                    closing += 1
                elif arc.to != graph.anchor:
                    seen[arc.to] = True
                    ball.push_back(arc.to)
        if closing > 2 * BALL_SIZE:  # one arc of each vertex leads back the way it came
            return False
        for v in ball:
            seen[v] = False
    return True


cdef inline int take_last(vector[int]& waiting) noexcept nogil:
    cdef int last = waiting.back()
    waiting.pop_back()
    return last
