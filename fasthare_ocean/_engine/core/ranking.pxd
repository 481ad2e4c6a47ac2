from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue

ctypedef pair[double, int] Ranked  # a score, and its item
ctypedef priority_queue[int64_t] Ranking


cdef inline int64_t ranked(double score, int item) noexcept nogil:
    """An entry of a `Ranking`. Ties go by item, so the order is the same with any C++ library."""
    return <int64_t>(min(max(score, -3e4), 3e4) * 2.0**16) * 4294967296LL + item


cdef inline int take_best(Ranking& ranking) noexcept nogil:
    cdef int item = ranking.top() & 0x7FFFFFFF
    ranking.pop()
    return item
