"""Writes the energy as a sum of tables on small clusters of variables, with high least entries.

A *term* is a variable or a pair, with its bias or coupler, or 0. The clusters that hold a term each
take a share of it, in each of its states. Rounds of max-sum diffusion (Werner 2007) move the shares
until those clusters agree on the term. A soft minimum that hardens gets them past ties.

Proof. Each variable and coupler is in some cluster, and the last share of a term is whatever the
others leave, in integers. So the tables add up to the energy, wherever the rounds have ended.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, affords
from ..core.core cimport Clock, spend
# from clusters: Cluster, GateClusters, bit_of

cdef int DIFFUSION_ROUNDS = 120
cdef double COOLING = 0.92  # in each round, from the mean coupler
cdef double OVERCORRECTION = 1.6  # of each move, which speeds up the rounds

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


cdef int fill_tables(
    ComponentRule rule, Component component, GateClusters clusters, vector[int64_t]& costs
) except -1 nogil:
    """Return False if the rule cannot afford that yet, or if sums of the costs could overflow."""
    cdef vector[Term] terms
    cdef vector[Share] shares
    cdef vector[double] rough
    cdef double temperature = 0, total = 0, amount
    cdef int64_t weight, work = 0
    cdef int entries = 0, number
    cdef Term term
    cdef Share share
    for number in range(<int>clusters.items.size()):
        clusters.items[number].table = entries
        entries += 1 << clusters.items[number].size
    list_terms(component, clusters, terms, shares)
    for term in terms:
        if term.end > term.first + 1:
            for share in shares.data()[term.first:term.end]:
                work += 2 * share.entries + 10 * term.states
    if not affords(rule, DIFFUSION_ROUNDS * work):
        return False
    rough.resize(entries)
    for share in shares:
        add_amounts(rough.data(), &share, share.amounts)
    for weight in component.quadratic:
        temperature += fabs(<double>weight) / component.quadratic.size()

    for _ in range(DIFFUSION_ROUNDS):
        for term in terms:
            if term.end > term.first + 1:
                diffuse(rule.clock, term, shares.data(), rough.data(), temperature)
        temperature *= COOLING

    for share in shares:
        for amount in share.amounts[:4]:
            total += fabs(amount)
    if not total < 2.0**60:
        return False
    costs.assign(entries, 0)
    for term in terms:
        add_shares(term, shares.data(), costs.data())
    return True


cdef int list_terms(
    Component component, GateClusters clusters, vector[Term]& terms, vector[Share]& shares
) except -1 nogil:
    """The clusters that hold a term start with equal shares."""
    cdef vector[pair[int, int]] partners
    cdef vector[int64_t] weights
    cdef Cluster* cluster
    cdef Term term
    cdef int number, u, v, i
    weights.resize(component.size)
    for u in range(component.size):
        partners.clear()
        for number in clusters.holders[u]:
            for v in clusters.items[number].members[:clusters.items[number].size]:
                if v >= u:
                    partners.push_back(pair[int, int](v, number))
        spend(clusters.clock, 100 * partners.size())
        sort(partners.begin(), partners.end())
        weights[u] = component.linear[u]
        for i in range(component.first[u], component.first[u + 1]):
            weights[component.neighbours[i]] = component.quadratic[i]
        for i in range(<int>partners.size()):
            v, cluster = partners[i].first, &clusters.items[partners[i].second]
            if i == 0 or v != partners[i - 1].first:
                terms.push_back(Term(shares.size(), shares.size(), 2 if u == v else 4, weights[v]))
            shares.resize(shares.size() + 1)
            shares.back().table, shares.back().entries = cluster.table, 1 << cluster.size
            shares.back().low = bit_of(cluster, u)
            shares.back().high = bit_of(cluster, v) if u != v else 0
            terms.back().end = shares.size()
        for i in range(component.first[u], component.first[u + 1]):
            weights[component.neighbours[i]] = 0
    for term in terms:
        for i in range(term.first, term.end):
            shares[i].amounts[term.states - 1] = <double>term.weight / (term.end - term.first)
    return 0


cdef inline int term_state(Share* share, int entry) noexcept nogil:
    return (entry & share.low != 0) + 2 * (entry & share.high != 0)


cdef inline void add_amounts(double* tables, Share* share, double* amounts) noexcept nogil:
    cdef int entry
    for entry in range(share.entries):
        tables[share.table + entry] += amounts[term_state(share, entry)]


cdef int diffuse(
    Clock clock, Term term, Share* shares, double* tables, double temperature
) except -1 nogil:
    """Move each share towards the one that gives all clusters the same least costs for the term."""
    cdef double[4] mean = [0, 0, 0, 0], change = [0, 0, 0, 0]
    cdef double part = 1.0 / (term.end - term.first), all_off
    cdef Share* share
    cdef int state
    for share in shares[term.first:term.end]:
        spend(clock, 2 * share.entries + 10 * term.states)
        all_off = soft_minimum(tables, share, 0, temperature)
        for state in range(1, term.states):
            share.least[state] = soft_minimum(tables, share, state, temperature) - all_off
            mean[state] += part * share.least[state]
    for share in shares[term.first:term.end]:
        for state in range(1, term.states):
            change[state] = OVERCORRECTION * (mean[state] - share.least[state])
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


cdef void add_shares(Term term, Share* shares, int64_t* costs) noexcept nogil:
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
