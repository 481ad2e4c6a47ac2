# Hints for large graphs, where nearly every step to a neighbour misses the caches, and the guard
# against running out of memory.

from libcpp.vector cimport vector

# from clock: Task


cdef extern from * nogil:
    """
    #include <cstdint>
    #include <exception>
    #include <vector>
    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    static inline void prefetch(const void *address) {
    #ifdef __GNUC__
        __builtin_prefetch(address);
        __asm__ volatile("");  // or GCC deletes a function or loop that does nothing else
    #endif
    }

    template <class T>
    static void reserve_on_huge_pages(std::vector<T> &items, size_t count) {
        items.reserve(count);
    #ifdef MADV_HUGEPAGE
        const uintptr_t page = 1 << 21, first = reinterpret_cast<uintptr_t>(items.data());
        const uintptr_t start = (first + page - 1) & ~(page - 1);
        const uintptr_t end = (first + count * sizeof(T)) & ~(page - 1);
        if (start < end) madvise(reinterpret_cast<void *>(start), end - start, MADV_HUGEPAGE);
    #endif
    }

    template <class T>
    static void resize_on_huge_pages(std::vector<T> &items, size_t count) {
        reserve_on_huge_pages(items, count);
        items.resize(count);
    }

    static inline int call_guarded(int (*task)(void *, int), void *argument, int number) {
        // A thread's first exception allocates its bookkeeping, which must not be left until then.
        volatile int in_flight = std::uncaught_exceptions();
        (void)in_flight;
        return task(argument, number);
    }
    """
    void prefetch(const void* address) noexcept
    void reserve_on_huge_pages[T](vector[T]& items, size_t count) except +
    void resize_on_huge_pages[T](vector[T]& items, size_t count) except +
    int call_guarded(Task task, void* argument, int number) except +


cdef inline int guarded(Task task, void* argument, int number) except -1 nogil:
    """Run a task, and turn a failed allocation anywhere below it into MemoryError.

    Cython guards only some calls, and no copy of a vector, so each way into the engine comes here.
    """
    return call_guarded(task, argument, number)
