"""What the rules on whole pieces share: the pieces, their incumbents and bounds, and one budget.

Budgets are counted in *reads*: the work that a read of simulated annealing would take on the model.
"""

import numpy as np

from libcpp.algorithm cimport sort

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport is_left
from fasthare_ocean._engine.rules.bounds.hints cimport MOSTLY_GROUPS, hint_of

cdef enum:
    LARGEST_PIECE = 2000
    DEEP_LARGEST_PIECE = 5000
    DEEP_FACTOR = 16
    LARGEST_GRAPH_OF_GROUPS = 20_000
    MOST_EDGES_OF_GROUPS = 1_200_000

cdef enum:
    UNSEEN = 0
    SEEN = 1
    TOO_LARGE = 2

cdef double ALL_READS = 140  # for all these rules together
cdef double INCUMBENT_READS = 24
cdef double LONGEST_READ = 15e6


cdef inline double read_of(double variables, double couplers) noexcept nogil:
    return 15_000 * variables + 200 * couplers


cdef inline double read_of_piece(Piece piece) noexcept nogil:
    return read_of(piece.size, piece.neighbours.size() / 2.0)


cdef class Survey:
    """Args:
        graph: The graph, before any step.
        deep: Whether to try harder.

    Attributes:
        incumbent_reads: The budget of the search for incumbents.
    """

    def __init__(self, Graph graph not None, bint deep):
        self.graph = graph
        self.deep = deep
        self.search = LocalSearch()
        self.whole_read = min(read_of(graph.left, graph.edges), LONGEST_READ)
        self.incumbent_reads = INCUMBENT_READS * (DEEP_FACTOR if deep else 1)
        self.left = -1
        self.pieces = []
        self.floors = []

    def lower_bounds(self):
        """The fields of a `Floor`, for each time that the whole graph had a bound."""
        put_pieces_away(self)
        return self.floors

    cdef int refresh(self) except -1 nogil:
        """List the pieces of the graph as it is now, keeping those that have not changed."""
        cdef vector[vector[int]] components
        cdef vector[int] place_of
        cdef double read = 0
        cdef size_t i
        if self.left == self.graph.left:
            return 0
        cdef bint complete = find_components(self, components)
        if not components.empty():
            place_of.resize(self.graph.size)
            self.spins.resize(self.graph.size)
        with gil:
            known = put_pieces_away(self)
            for i in range(components.size()):
                piece = known.get(components[i][0])
                if piece is None:
                    piece = Piece(self.graph)
                self.pieces.append(piece)
                self.listed.push_back(<PyObject*>piece)
        for i in range(components.size()):
            if not (<Piece>self.listed[i]).size:
                (<Piece>self.listed[i]).take(components[i], place_of)
            read += read_of_piece(<Piece>self.listed[i])
        self.read = max(self.read, min(2 * read, self.whole_read))
        self.left, self.steps, self.complete = self.graph.left, self.graph.record.size(), complete
        return 0

    cdef int start_from(self, Piece piece, const char* state) except -1 nogil:
        """Look for the incumbent near a state that a bound suggests."""
        if self.incumbent_reads:
            self.search.start(piece, state)
            self.search.polish()
        return 0

    cdef int improve(self, Piece piece, Effort effort) except -1 nogil:
        """Look for the incumbent, unless that has been done with this much effort."""
        cdef int64_t start = self.graph.clock.work
        cdef double work = self.incumbent_reads * self.read - self.spent_on_incumbents
        cdef int64_t before = piece.energy
        cdef int rounds = 1 if effort == GLANCE else 8 if self.deep else 2
        if piece.effort >= effort:
            return False
        if not piece.effort:
            piece.prepare()
            inherit(self, piece)
        piece.effort = effort
        if self.incumbent_reads == 0:
            return False
        if effort == GLANCE:
            work = min(work / 16, read_of_piece(piece))
        else:
            work = min(work / 2, self.incumbent_reads / 2 * read_of_piece(piece))
        self.search.start(piece, piece.best.data())
        for _ in range(rounds if work > 100 else 0):
            self.search.anneal(<int64_t>(0.7 * work / rounds))
            self.search.tabu(<int64_t>(0.3 * work / rounds))
        self.spent_on_incumbents += self.graph.clock.work - start
        return piece.energy < before


cdef class PieceRule(SearchRule):
    """Has one turn at each piece, when no cheaper rule has anything left to try."""

    def join(self, Survey survey not None):
        self.survey = survey
        self.bit = 1 << survey.members
        survey.members += 1

    cdef int examine(self, Piece piece) except -1 nogil:
        raise NotImplementedError

    cdef int last_resort(self) except -1 nogil:
        return take_turns(self, False)

    cdef int long_shot(self) except -1 nogil:
        return take_turns(self, True)

    cdef int is_much_smaller(self, Piece piece) except -1 nogil:
        """Than when this last said so. A bound that starts again on less gains too little."""
        cdef int v
        self.size_seen.resize(self.graph.size, 2 * self.graph.size)
        if 8 * piece.size > 7 * self.size_seen[piece.vertices[0]]:
            return False
        for v in piece.vertices:
            self.size_seen[v] = piece.size
        return True

    cdef int improve(self, Piece piece, Effort effort) except -1 nogil:
        """Look for the incumbent, which has a budget of its own. Return whether it improved."""
        cdef int64_t start = self.graph.clock.work
        cdef bint improved = self.survey.improve(piece, effort)
        self.give_up_at += self.graph.clock.work - start
        self.spent -= self.graph.clock.work - start
        return improved


cdef inline bint is_due(PieceRule rule, Piece piece, bint again) noexcept nogil:
    return (piece.waiting if again else ~piece.tried) & rule.bit != 0


cdef int take_turns(PieceRule rule, bint again) except -1 nogil:
    """The pieces share what is left of the budget by their sizes."""
    cdef double due = 0
    cdef PyObject* piece
    rule.survey.refresh()
    rule.out_of_budget |= not rule.survey.complete
    for piece in rule.survey.listed:
        if is_due(rule, <Piece>piece, again):
            due += read_of_piece(<Piece>piece)
    for piece in rule.survey.listed:
        if is_due(rule, <Piece>piece, again):
            take_turn(rule, <Piece>piece, read_of_piece(<Piece>piece) / due, again)
            due -= read_of_piece(<Piece>piece)
    return False


cdef int take_turn(PieceRule rule, Piece piece, double share, bint again) except -1 nogil:
    cdef double read = rule.survey.read * (DEEP_FACTOR if rule.deep else 1)
    cdef double work = min(rule.reads * read - rule.spent, ALL_READS * read - rule.survey.spent)
    cdef int64_t start = rule.graph.clock.work
    piece.tried |= rule.bit
    rule.give_up_at = start + <int64_t>(share * work)
    if affords(rule, 1):
        rule.examine(piece)
    if again:
        piece.waiting &= ~rule.bit
    rule.survey.spent += rule.graph.clock.work - start
    rule.spent += rule.graph.clock.work - start
    return 0


cdef int largest_piece(Graph graph, bint deep) except -1 nogil:
    """The rules for groups take nearly linear time, so a graph of groups may be larger."""
    cdef int largest = DEEP_LARGEST_PIECE if deep else LARGEST_PIECE
    if largest < graph.left <= LARGEST_GRAPH_OF_GROUPS and graph.edges <= MOST_EDGES_OF_GROUPS:
        if hint_of(graph) == MOSTLY_GROUPS:
            return graph.left
    return largest


cdef int find_components(Survey survey, vector[vector[int]]& components) except -1 nogil:
    """List those that are small enough, and return whether all are.

    A search ends as soon as it meets a large one, so most of that is not read.
    """
    cdef size_t largest = largest_piece(survey.graph, survey.deep), done
    cdef vector[char] marks
    cdef vector[int] found
    cdef bint fits, complete = True
    cdef Vertex* vertex
    cdef Arc arc
    cdef int start, v
    marks.resize(survey.graph.size)
    marks[survey.graph.anchor] = SEEN
    for start in range(survey.graph.anchor):
        if marks[start] or not is_left(survey.graph, start):
            continue
        found.assign(1, start)
        marks[start], fits, done = SEEN, True, 0
        while fits and done < found.size():
            vertex = &survey.graph.vertices[found[done]]
            spend(survey.graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                fits &= marks[arc.to] != TOO_LARGE
                if marks[arc.to] == UNSEEN:
                    marks[arc.to] = SEEN
                    found.push_back(arc.to)
            fits &= found.size() <= largest
            done += 1
        if fits:
            sort(found.begin(), found.end())
            components.push_back(found)
        else:
            complete = False
            for v in found:
                marks[v] = TOO_LARGE
    return complete


cdef dict put_pieces_away(Survey survey):
    """Note their incumbents and bounds. Return those that are unchanged, by their first vertex."""
    cdef Piece piece
    cdef dict current = {}
    cdef double depth = 0
    cdef bint bounded = not survey.pieces
    cdef int u
    for piece in survey.pieces if survey.left >= 0 else ():  # else copying them was interrupted
        bounded |= piece.bounded
        if piece.is_current():
            current[piece.vertices[0]] = piece
        for u in range(piece.size if piece.effort else 0):
            survey.spins[piece.vertices[u]] = -piece.off[u] if piece.best[u] else piece.off[u]
    if bounded and survey.complete:
        all_off = np.ones(survey.graph.anchor, np.int8)
        for piece in survey.pieces:
            all_off[piece.vertices] = piece.off
            depth += 2 * piece.depth()
        survey.floors.append((survey.steps, all_off, depth, 32 * survey.graph.epsilon))
    survey.pieces, survey.left, survey.complete = [], -1, False
    survey.listed.clear()
    return current


cdef int inherit(Survey survey, Piece piece) except -1 nogil:
    """Start from the incumbent of the larger piece that this one came from."""
    cdef vector[char] state
    cdef int u
    for u in range(piece.size):
        state.push_back(survey.spins[piece.vertices[u]] == -piece.off[u])
    return piece.offer(state.data())
