"""The second part of `convex`: branch and cut under the semidefinite bound with triangles.

Proof. A branch is the component with some variables merged (`contraction.pxi`). No state cuts all
three sides of a triple, so taking multiplier x (2 - sides cut) from the energy, in integers, leaves
a lower function (`low_rank.pxi`). `relaxation.pxi` bounds that, rounding included, and tells which
pairs no rival in the branch can part. Those are merged, a branch whose bound is above the cutoff is
dropped, and any other is split on both relations of a pair. So each rival ends as a branch with
only the anchor left, which is offered.
"""

from libc.math cimport INFINITY, fabs, floor, ldexp
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, Findings, affords, cutoff, is_sparse
from ..core.core cimport draw, draw_below
# from angles: Angles
# from contraction: Contraction, Pair, Triple, contract, copy_component
# from dense: Algebra
# from low_rank: MOST_POSITIONS, LowRank
# from relaxation: Relaxation, raise_to_base, work_of_factor

cdef enum:
    MOST_BOUNDED = 10_000  # positions, whose factor takes 800 MB
    ROUND_STEPS = 15
    ROOT_ROUNDS = 12  # at least; and the gap must close in as many more for a branch to go on
    BRANCH_ROUNDS = 2
    LAST_ROUND = 40
    HELPED_ROUNDS = 8
    TELLING_ROUNDS = 150  # after which the part of the tree that is done shows its size

cdef float STRIDE = 0.4
cdef float SLOWING = 0.93  # in each step before a proof
cdef float SHAKE = 0.05

# Gaps are counted in flips: mean shifts, or a quarter of what turning one vector round costs.
cdef double PENALTY_GAP = 1  # a smaller one, before any triples, marks penalties, where they fail
cdef double MERGING_GAP = 0.1
cdef double HEADROOM = 0.0018  # that a proof needs above the rivals, for each position
cdef double GAP_PER_DOUBLING = 0.8  # of the tree
cdef double BEYOND_DEFAULT = 7e9  # work
cdef double CLASH = 4  # times the most that a bias gains
cdef double FAR_BEHIND = 4  # times the gap of another bound
cdef double DEAREST_ROOT = 500  # rounds: what the bound alone may take, where a proof is hopeless


cdef class VectorSearch(ComponentRule):
    cdef LowRank rank
    cdef Angles angles
    cdef Relaxation relaxation
    cdef vector[Contraction] branches  # those still open; the last is in hand
    cdef bint at_root, has_clashes
    cdef int64_t rounds
    cdef double flip
    cdef uint64_t seed
    takes_any_size = True

    def __init__(self, Findings found):
        self.rank, self.angles = LowRank(), Angles()
        self.rank.clock, self.angles.rank = self.clock, self.rank
        self.relaxation = Relaxation(Algebra(self.clock))

    cdef int examine(self, Component component) except -1 nogil:
        if component.size >= MOST_POSITIONS:
            return self.bound_only(component)
        cdef double work = work_of_vectors(component, 1)
        if not (self.flip or affords(self, 10 * work) and self.start(component)):
            return 0
        while not self.branches.empty() and self.found.bound <= cutoff(self.found):
            if not affords(self, self.rounds_to_finish(component) * work):
                return 0
            if self.branches.size() > 1 and self.rounds > LAST_ROUND:
                self.share_out()
            else:
                self.advance(component, &self.branches.back())
        return self.found.conclude()

    cdef int share_out(self) except -1 nogil:
        """Hand the last branches to helpers for some rounds, and take back what they leave."""
        cdef void* helper
        self.enlist()
        for helper in self.places:
            (<VectorSearch>helper).take_branch(self)
        self.run_helpers()
        for helper in self.places:
            (<VectorSearch>helper).give_back(self)
        return 0

    cdef int take_branch(self, VectorSearch owner) except -1 nogil:
        self.flip, self.rank.unit, self.seed = owner.flip, owner.rank.unit, draw(&owner.seed)
        self.branches.clear()
        self.rounds = 0
        if not owner.branches.empty():
            self.branches.push_back(owner.branches.back())
            owner.branches.pop_back()
        return 0

    cdef int help(self) except -1 nogil:
        while self.rounds < HELPED_ROUNDS and not self.branches.empty():
            self.advance(self.component, &self.branches.back())
        return 0

    cdef int give_back(self, VectorSearch owner) except -1 nogil:
        owner.branches.insert(owner.branches.end(), self.branches.begin(), self.branches.end())
        owner.rounds += self.rounds
        return 0

    cdef int bound_only(self, Component component) except -1 nogil:
        """The plain bound of a large sparse component. It proves nothing, so it waits its turn."""
        cdef double work = 2 * work_of_factor(component.size) + 30 * work_of_vectors(component, 0)
        cdef double before = INFINITY, lift = 0.002
        if component.size > MOST_BOUNDED or not is_sparse(component):
            return 0
        if not affords(self, work + min(32 * work, BEYOND_DEFAULT)):
            return 0
        self.start(component)
        for _ in range(LAST_ROUND):
            if before - self.branches[0].value < lift / 20 * self.flip * component.size:
                break
            before = self.branches[0].value
            for _ in range(ROUND_STEPS):
                self.rank.step(STRIDE / 20)
            self.rank.appraise()
        self.rank.load(self.relaxation)
        while lift < 1000 and not self.relaxation.lift(self.rank.shifts, lift * self.flip):
            lift *= 2.5
        if lift < 1000:
            raise_to_base(self.found, self.relaxation)
        with gil:
            self.relaxation = None
        return 0

    cdef int start(self, Component component) except -1 nogil:
        """Return whether the component suits the search."""
        cdef Pair pair
        cdef int u
        self.branches.resize(1)
        cdef Contraction* root = &self.branches[0]
        copy_component(component, self.clock, root)
        self.rank.unit = self.flip = root.part = self.at_root = 1
        for pair in root.pairs:
            self.rank.unit += fabs(pair.weight) / root.pairs.size()
        self.has_clashes = clip_clashes(self.found, root, self.rank.unit)
        self.rank.index(root)
        self.rank.shake(&self.seed, 1)
        for _ in range(2 * ROUND_STEPS):
            self.rank.step(STRIDE / 4)
        self.rank.appraise()
        for u in range(component.size):
            self.flip += fabs(self.rank.shifts[u + 1]) / component.size
        return self.found.energy - root.value > PENALTY_GAP * self.flip

    cdef double rounds_to_finish(self, Component component) noexcept nogil:
        """It errs on the hopeful side."""
        cdef double rounds = 0, done = 1, gap, known = cutoff(self.found) - self.found.bound, age
        cdef bint is_behind = cutoff(self.found) - self.branches[0].value > FAR_BEHIND * known
        cdef size_t i
        for i in range(self.branches.size()):
            gap, age = cutoff(self.found) - self.branches[i].value, 1 + self.branches[i].rounds
            if self.at_root:  # by how much triples tend to shrink each gap
                gap, known = gap / (1 + 20 / (age * age)), known / 4
            gap = min(max(min(gap, known) / self.flip / GAP_PER_DOUBLING, 0.0), 50.0)
            rounds += 5 * ldexp(1 + gap - floor(gap), <int>gap)
            done -= self.branches[i].part
        if self.rounds > TELLING_ROUNDS and done > 0:
            rounds = max(rounds, self.rounds * (1 - done) / done / 2)
        if self.at_root and self.rounds > ROOT_ROUNDS // 2 and is_behind:
            return INFINITY
        if self.at_root:
            return min(rounds, ROOT_ROUNDS if self.has_clashes else DEAREST_ROOT)
        return rounds

    cdef int advance(self, Component component, Contraction* branch) except -1 nogil:
        """Take one round of triples. Then drop, shrink or split the branch, if it is time to."""
        cdef double before = branch.value
        if branch.directions.size() == 1:
            self.round_off(component, branch)
            self.branches.pop_back()
            return 0
        self.rank.index(branch)
        self.rank.shake(&self.seed, SHAKE)
        self.angles.renew_triples()
        for _ in range(ROUND_STEPS):
            self.rank.step(STRIDE)
        self.rank.appraise()
        self.round_off(component, branch)
        branch.rounds += 1
        self.rounds += 1

        cdef double gap = (cutoff(self.found) - branch.value) / self.flip
        cdef double headroom = HEADROOM * self.rank.size
        cdef int patience = ROOT_ROUNDS if self.at_root else BRANCH_ROUNDS
        cdef double hope = patience * (branch.value - before) / self.flip
        cdef bint has_stalled = branch.rounds >= LAST_ROUND or (
            branch.rounds >= patience and hope < max(gap + headroom, headroom / 2)
        )
        if gap < -headroom or has_stalled and (self.at_root or gap < MERGING_GAP):
            if self.cool(component, branch):
                self.branches.pop_back()
                return 0
            if has_stalled and self.merge_pairs(component, branch):
                return 0
        return self.split(branch) if has_stalled else 0

    cdef int round_off(self, Component component, Contraction* branch) except -1 nogil:
        """Try the state that takes sides by one of the vectors."""
        cdef int size = branch.directions.size(), pole = draw_below(&self.seed, size), u
        cdef vector[char] sides, state
        sides.resize(size)
        for u in range(size):
            sides[u] = branch.directions[pole].dot(branch.directions[u]) < 0
        for u in branch.places:
            state.push_back(sides[u >> 1] ^ sides[0] ^ u & 1)
        if self.found.offer(state.data()) or branch.rounds % 4 == 1:
            self.start_from(state.data())
        return 0

    cdef int cool(self, Component component, Contraction* branch) except -1 nogil:
        """Let the vectors catch up with the multipliers. Return whether the branch has no rival."""
        cdef float stride = STRIDE
        cdef double excess
        cdef int steps
        for steps in range(1, 5 * ROUND_STEPS + 1):
            stride *= SLOWING
            self.rank.step(stride)
            if steps == 3 * ROUND_STEPS or steps == 5 * ROUND_STEPS:
                self.rank.appraise()
                self.rank.load(self.relaxation)
                excess = branch.value - cutoff(self.found)
                if excess > 0 and self.lift(0.98 * excess):
                    if self.relaxation.base > cutoff(self.found):
                        return True
        return False

    cdef int lift(self, double total) except -1 nogil:
        """Return whether the shifts give a bound, if they are higher by this much in all."""
        return self.relaxation.lift(self.rank.shifts, total / self.rank.size)

    cdef int merge_pairs(self, Component component, Contraction* branch) except -1 nogil:
        """Return whether there were enough to be worth a new start."""
        cdef double lift = max(2 * (branch.value - cutoff(self.found)), self.flip / 16)
        cdef vector[int] joins
        cdef int merged = 0, u, v
        cdef bint differ
        while not self.lift(lift):
            lift *= 2
            if not lift < 1000 * self.flip:
                return False
        if self.at_root:
            raise_to_base(self.found, self.relaxation)
        self.relaxation.invert()
        for v in range(self.rank.size):
            joins.push_back(2 * v)
            for u in range(v):
                differ = self.relaxation.inverse[v * self.relaxation.algebra.stride + u] < 0
                if self.relaxation.binds(v, u, differ, cutoff(self.found)):
                    joins[v], merged = 2 * u + differ, merged + 1
                    break
        if 16 * merged < self.rank.size:
            return False
        contract(branch, joins)
        self.at_root = False
        return True

    cdef int split(self, Contraction* branch) except -1 nogil:
        cdef Pair pair = Pair(0, 1, 0)
        self.angles.choose_split(&pair)
        cdef bint differ = branch.directions[pair.a].dot(branch.directions[pair.b]) < 0
        branch.part /= 2
        cdef Contraction likelier = branch[0]
        cdef vector[int] joins
        cdef int u
        for u in range(self.rank.size):
            joins.push_back(2 * u)
        joins[pair.b] = 2 * pair.a + differ
        contract(&likelier, joins)
        joins[pair.b] ^= 1
        contract(branch, joins)
        self.branches.push_back(likelier)
        self.at_root = False
        return 0


cdef int clip_clashes(Findings found, Contraction* root, double unit) except -1 nogil:
    """Start with multipliers that lower each huge positive coupler to the most that a bias gains.

    x_u x_v >= 0 is the triple of u, v and the anchor's opposite. Return whether there are any.
    """
    cdef int64_t gain = 0, coupler
    cdef Triple triple
    cdef int u, v, i
    for coupler in found.component.linear:
        gain = max(gain, -coupler)
    for u in range(found.component.size if found.component.size < MOST_POSITIONS else 0):
        for i in range(found.component.first[u], found.component.first[u + 1]):
            v, coupler = found.component.neighbours[i], found.component.quadratic[i]
            if v < u and coupler > CLASH * gain > 0 and not (found.best[u] and found.best[v]):
                triple.corners[0], triple.corners[1], triple.corners[2] = 1, 2 * u + 2, 2 * v + 2
                triple.multiplier = (coupler - gain) / 2.0 / unit
                root.triples.push_back(triple)
    return not root.triples.empty()


cdef inline double work_of_vectors(Component component, bint has_triples) noexcept nogil:
    """Of a usual round, with some fifteen triples and their sides for each variable."""
    cdef double size = component.size, edges = component.neighbours.size() / 2.0 + size
    return ROUND_STEPS * (220 * size + 6 * edges) + has_triples * size * (3 * size + edges / 2)
