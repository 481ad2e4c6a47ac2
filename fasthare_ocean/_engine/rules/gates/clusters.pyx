"""Writes the energy as a sum of tables on small clusters of variables, with high least entries.

A *term* is a variable or a pair, with its bias or coupler, or 0. The clusters that hold a term each
take a share of it, in each of its states. Rounds of max-sum diffusion (Werner 2007) move the shares
until those clusters agree on the term. A soft minimum that hardens gets them past ties.

Proof. Each variable and coupler is in some cluster, and the last share of a term is whatever the
others leave, in integers. So the tables add up to the energy, wherever the rounds have ended.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from fasthare_ocean._engine.core.clock cimport spend

cdef enum:  # the flags of `links`
    ATTRACTS = 1
    REPELS = 2
    IN_A_STAR = 4

cdef enum:
    HIGHEST_MEAN_DEGREE = 20
    HIGHEST_STAR_DEGREE = 4
    MOST_CLUSTERS = 6  # for each variable
    ROUNDS = 120

# As shares of the couplers. Gates are made of triangles, and only conflicts all repel.
cdef double MOST_OUTSIDE_TRIANGLES = 0.2
cdef double MOST_REPELLING = 0.85

cdef double COOLING = 0.92  # in each round, from the mean coupler
cdef double OVERSHOOT = 1.6  # of each move, which speeds up the rounds

# A cluster's part in a term. The term is in state 1 if `low` alone is on, 2 for `high`, 3 for both.
cdef struct Share:
    int table, entries
    int low, high  # bits of the cluster's states; `high` is 0 if the term is a variable
    double amounts[4]
    double least[4]  # its table's soft minimum for each state, less that for state 0

cdef struct Term:
    int first, end  # its shares
    int states
    int64_t weight  # in the last of them


@cython.final
cdef class Clusters:
    cdef int find(self, Piece piece) except -1 nogil:
        """Take each variable of low degree with its neighbours, then cover the other couplers.

        Return whether the piece looks like gates.
        """
        cdef vector[int] common
        cdef Cluster ends
        cdef int u, v
        self.items.clear()
        self.holders.clear()
        self.size = piece.size
        if not is_sparse_and_mixed(piece) or not self.link(piece):
            return False
        self.holders.resize(piece.size)
        for u in range(piece.size):
            if degree(piece, u) <= HIGHEST_STAR_DEGREE:
                self.add_star(piece, u)
        for u in range(piece.size):
            for v in neighbours_of(piece, u)[:degree(piece, u)]:
                if u < v and self.row(u)[v] & IN_A_STAR == 0:
                    ends.size, ends.members[0], ends.members[1] = 2, u, v
                    if not self.list_common(piece, u, v, common):
                        self.add_squares(piece, ends)
                    if not self.add_cliques(piece, ends, common):
                        return False
        return True

    cdef inline char* row(self, int u) noexcept nogil:
        return &self.links[u * self.size]

    cdef int link(self, Piece piece) except -1 nogil:
        """Fill `links`, and return whether enough couplers are in triangles."""
        cdef vector[int] common
        cdef int outside = 0, u, v, i
        spend(piece.graph.clock, piece.size * piece.size // 16)
        self.links.assign(piece.size * piece.size, 0)
        for u in range(piece.size):
            for i in range(piece.first[u], piece.first[u + 1]):
                self.row(u)[piece.neighbours[i]] = REPELS if piece.couplings[i] > 0 else ATTRACTS
        for u in range(piece.size):
            for v in neighbours_of(piece, u)[:degree(piece, u)]:
                outside += not self.list_common(piece, u, v, common)
            if outside > MOST_OUTSIDE_TRIANGLES * piece.neighbours.size():
                return False
        return True

    cdef int list_common(self, Piece piece, int u, int v, vector[int]& common) except -1 nogil:
        """List the common neighbours that stars do not join to both. Return whether any exist."""
        cdef bint found = False
        cdef int w
        if degree(piece, u) > degree(piece, v):
            u, v = v, u
        spend(piece.graph.clock, 4 + degree(piece, u))
        common.clear()
        for w in neighbours_of(piece, u)[:degree(piece, u)]:
            if self.row(v)[w]:
                found = True
                if self.row(u)[w] & self.row(v)[w] & IN_A_STAR == 0:
                    common.push_back(w)
        return found

    cdef int add(self, Piece piece, Cluster cluster) except -1 nogil:
        """Unless another cluster has all its variables."""
        cdef int number, shared, u
        spend(piece.graph.clock, 20 * (1 + self.holders[cluster.members[0]].size()))
        for number in self.holders[cluster.members[0]]:
            shared = 0
            for u in cluster.members[:cluster.size]:
                shared += bit_of(&self.items[number], u) != 0
            if shared == cluster.size:
                return 0
        for u in cluster.members[:cluster.size]:
            self.holders[u].push_back(self.items.size())
        self.items.push_back(cluster)
        return 0

    cdef int add_star(self, Piece piece, int centre) except -1 nogil:
        cdef Cluster star
        cdef int u, v
        star.size, star.members[0] = 1, centre
        for u in neighbours_of(piece, centre)[:degree(piece, centre)]:
            star.members[star.size] = u
            star.size += 1
        for u in star.members[:star.size]:
            for v in star.members[:star.size]:
                if self.row(u)[v]:
                    self.row(u)[v] |= IN_A_STAR
        return self.add(piece, star)

    cdef int add_squares(self, Piece piece, Cluster square) except -1 nogil:
        """Two triangles whose common coupler cancels leave a frustrated cycle of four."""
        cdef int u = square.members[0], v = square.members[1], w, z
        square.size = 4
        for w in neighbours_of(piece, v)[:degree(piece, v)]:
            spend(piece.graph.clock, degree(piece, u))
            for z in neighbours_of(piece, u)[:degree(piece, u)]:
                if self.row(w)[z] and w != u and z != v and not self.is_full():
                    if (self.row(u)[v] ^ self.row(v)[w] ^ self.row(w)[z] ^ self.row(z)[u]) & REPELS:
                        square.members[2], square.members[3] = w, z
                        self.add(piece, square)
        return 0

    cdef int add_cliques(self, Piece piece, Cluster clique, vector[int]& common) except -1 nogil:
        """Add the maximal cliques that extend one. Return False if they are too large or many."""
        cdef vector[int] rest
        cdef int u, v
        if common.empty():
            self.add(piece, clique)
            return not self.is_full()
        if clique.size == LARGEST:
            return False
        clique.size += 1
        for u in common:
            if clique.size == 3 or u > clique.members[clique.size - 2]:
                spend(piece.graph.clock, 30 + common.size())
                clique.members[clique.size - 1] = u
                rest.clear()
                for v in common:
                    if self.row(u)[v] or clique.size == 3 and self.has_cancelled(piece, u, v):
                        rest.push_back(v)
                if not self.add_cliques(piece, clique, rest):
                    return False
        return True

    cdef int has_cancelled(self, Piece piece, int u, int v) except -1 nogil:
        """Whether a pair without a coupler looks like part of two cliques of four."""
        cdef vector[int] common
        cdef int coupled = 0, w, z
        if u == v:
            return False
        self.list_common(piece, u, v, common)
        spend(piece.graph.clock, 30 + common.size() * common.size())
        for w in common:
            for z in common:
                if self.row(w)[z]:
                    coupled += 1
                    break
        return coupled >= 4

    cdef inline bint is_full(self) noexcept nogil:
        return self.items.size() > <size_t>MOST_CLUSTERS * self.size


cdef inline int degree(Piece piece, int u) noexcept nogil:
    return piece.first[u + 1] - piece.first[u]


cdef inline int* neighbours_of(Piece piece, int u) noexcept nogil:
    return piece.neighbours.data() + piece.first[u]


cdef bint is_sparse_and_mixed(Piece piece) noexcept nogil:
    cdef int repelling = 0
    cdef double coupling
    if piece.couplings.size() > <size_t>HIGHEST_MEAN_DEGREE * piece.size:
        return False
    for coupling in piece.couplings:
        repelling += coupling > 0
    return repelling < MOST_REPELLING * piece.couplings.size()


cdef int fill_tables(
    Piece piece, Clusters clusters, vector[int64_t]& costs, int64_t most_work
) except -1 nogil:
    """Return False if that takes too much work, or if sums of the costs could overflow."""
    cdef vector[Term] terms
    cdef vector[Share] shares
    cdef vector[double] rough
    cdef double temperature = 0, total = 0, amount
    cdef int64_t weight, start
    cdef int entries = 0, number
    cdef Term term
    cdef Share share
    for number in range(<int>clusters.items.size()):
        clusters.items[number].table = entries
        entries += 1 << clusters.items[number].size
    list_terms(piece, clusters, terms, shares)
    rough.resize(entries)
    for share in shares:
        add_amounts(rough.data(), &share, share.amounts)
    for weight in piece.quadratic:
        temperature += fabs(<double>weight) / piece.quadratic.size()

    for _ in range(ROUNDS):
        start = piece.graph.clock.work
        for term in terms:
            if term.end > term.first + 1:
                diffuse(piece, term, shares.data(), rough.data(), temperature)
        if ROUNDS * (piece.graph.clock.work - start) > most_work:
            return False
        temperature *= COOLING

    for share in shares:
        for amount in share.amounts[:4]:
            total += fabs(amount)
    if not total < 2.0**60:
        return False
    costs.assign(entries, 0)
    for term in terms:
        settle(term, shares.data(), costs.data())
    return True


cdef int list_terms(
    Piece piece, Clusters clusters, vector[Term]& terms, vector[Share]& shares
) except -1 nogil:
    """The clusters that hold a term start with equal shares."""
    cdef vector[pair[int, int]] partners
    cdef vector[int64_t] weights
    cdef Cluster* cluster
    cdef Term term
    cdef int number, u, v, i
    weights.resize(piece.size)
    for u in range(piece.size):
        partners.clear()
        for number in clusters.holders[u]:
            for v in clusters.items[number].members[:clusters.items[number].size]:
                if v >= u:
                    partners.push_back(pair[int, int](v, number))
        spend(piece.graph.clock, 100 * partners.size())
        sort(partners.begin(), partners.end())
        weights[u] = piece.linear[u]
        for i in range(piece.first[u], piece.first[u + 1]):
            weights[piece.neighbours[i]] = piece.quadratic[i]
        for i in range(<int>partners.size()):
            v, cluster = partners[i].first, &clusters.items[partners[i].second]
            if i == 0 or v != partners[i - 1].first:
                terms.push_back(Term(shares.size(), shares.size(), 2 if u == v else 4, weights[v]))
            shares.resize(shares.size() + 1)
            shares.back().table, shares.back().entries = cluster.table, 1 << cluster.size
            shares.back().low = bit_of(cluster, u)
            shares.back().high = bit_of(cluster, v) if u != v else 0
            terms.back().end = shares.size()
        for i in range(piece.first[u], piece.first[u + 1]):
            weights[piece.neighbours[i]] = 0
    for term in terms:
        for i in range(term.first, term.end):
            shares[i].amounts[term.states - 1] = <double>term.weight / (term.end - term.first)
    return 0


cdef inline int bit_of(Cluster* cluster, int u) noexcept nogil:
    cdef int place
    for place in range(cluster.size):
        if cluster.members[place] == u:
            return 1 << place
    return 0


cdef inline int term_state(Share* share, int entry) noexcept nogil:
    return (entry & share.low != 0) + 2 * (entry & share.high != 0)


cdef inline void add_amounts(double* tables, Share* share, double* amounts) noexcept nogil:
    cdef int entry
    for entry in range(share.entries):
        tables[share.table + entry] += amounts[term_state(share, entry)]


cdef int diffuse(
    Piece piece, Term term, Share* shares, double* tables, double temperature
) except -1 nogil:
    """Move each share towards the one that gives all clusters the same least costs for the term."""
    cdef double[4] mean = [0, 0, 0, 0], change = [0, 0, 0, 0]
    cdef double part = 1.0 / (term.end - term.first), all_off
    cdef Share* share
    cdef int state
    for share in shares[term.first:term.end]:
        spend(piece.graph.clock, 2 * share.entries + 10 * term.states)
        all_off = soft_minimum(tables, share, 0, temperature)
        for state in range(1, term.states):
            share.least[state] = soft_minimum(tables, share, state, temperature) - all_off
            mean[state] += part * share.least[state]
    for share in shares[term.first:term.end]:
        for state in range(1, term.states):
            change[state] = OVERSHOOT * (mean[state] - share.least[state])
            share.amounts[state] += change[state]
        add_amounts(tables, share, change)
    return 0


cdef inline double soft_minimum(
    double* tables, Share* share, int state, double temperature
) noexcept nogil:
    """Of the entries with the term in this state. Fourth powers and roots stand for exp and log."""
    cdef double* costs = tables + share.table + (state & 1) * share.low + (state >> 1) * share.high
    cdef int held = share.low | share.high, entry = 0
    cdef double least = INFINITY, total = 0, coldness = 1 / temperature, weight
    while entry < share.entries:
        least = min(least, costs[entry])
        entry = (entry | held) + 1 & ~held
    entry = 0
    while entry < share.entries:
        weight = 1 - (costs[entry] - least) * coldness
        weight = (weight + fabs(weight)) / 2
        total += (weight * weight) * (weight * weight)
        entry = (entry | held) + 1 & ~held
    return least - temperature * (sqrt(sqrt(total)) - 1)


cdef void settle(Term term, Share* shares, int64_t* costs) noexcept nogil:
    """Add the shares of a term to the tables, as integers that add up to it."""
    cdef int64_t[4] left = [0, 0, 0, 0], amounts = [0, 0, 0, 0]
    cdef int state, entry, i
    left[term.states - 1] = term.weight
    for i in range(term.first, term.end):
        for state in range(term.states):
            amounts[state] = <int64_t>shares[i].amounts[state] if i + 1 < term.end else left[state]
            left[state] -= amounts[state]
        for entry in range(shares[i].entries):
            costs[shares[i].table + entry] += amounts[term_state(&shares[i], entry)]
