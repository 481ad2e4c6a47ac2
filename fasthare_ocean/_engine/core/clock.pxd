from libc.stdint cimport int64_t


cdef extern from * nogil:
    """
    #include <atomic>
    #include <chrono>
    static inline double steady_seconds() {
        auto now = std::chrono::steady_clock::now().time_since_epoch();
        return std::chrono::duration<double>(now).count();
    }
    """
    double steady_seconds() noexcept
    cppclass Counter "std::atomic<int>":
        int load()
        int fetch_add(int)

ctypedef int (*Task)(void* context, int number) except -1 nogil


cdef class Clock:
    cdef int64_t work
    cdef int64_t next_poll
    cdef int64_t last_work  # beyond which `spend` raises OutOfWork
    cdef Counter stops  # while this is positive, it and the clocks below it raise Stopped
    cdef Clock parent
    cdef object call  # what all the clocks of one call share
    cdef int progress  # for the report
    cdef char[64] padding  # so that the clocks of two threads share no cache line

    cdef int poll(self) except -1 nogil
    cdef int run_tasks(self, Task task, void* context, int count) except -1 nogil


cdef inline int spend(Clock clock, int64_t work) except -1 nogil:
    """Count work, in units of about one arc read. May raise, so never call it inside a step."""
    clock.work += work
    if clock.work >= clock.next_poll:
        clock.poll()
    return 0


cdef inline void count_work(Clock clock, int64_t work) noexcept nogil:
    """Count work where raising is not possible."""
    clock.work += work
