# Failure weights, as in the dom/wdeg heuristic (Boussemart et al. 2004): a search branches where
# branches have failed. The increment grows, so that recent failures count for more.

from libcpp.vector cimport vector


cdef struct Failures:
    vector[double] weights
    double increment


cdef inline void age_failures(Failures* failures, double growth) noexcept nogil:
    cdef size_t i
    failures.increment *= growth
    if failures.increment > 2.0**100:
        failures.increment *= 2.0**-60
        for i in range(failures.weights.size()):
            failures.weights[i] = failures.weights[i] * 2.0**-60 + 1


cdef inline void note_failure(Failures* failures, int item) noexcept nogil:
    failures.weights[item] += failures.increment
