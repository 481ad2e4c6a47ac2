# Hints for large graphs, where nearly every step to a neighbour misses the caches.

from libcpp.vector cimport vector


cdef extern from * nogil:
    """
    #include <cstdint>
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
    static void resize_on_huge_pages(std::vector<T> &items, size_t count) {
        items.reserve(count);
    #ifdef MADV_HUGEPAGE
        const uintptr_t page = 1 << 21, first = reinterpret_cast<uintptr_t>(items.data());
        const uintptr_t start = (first + page - 1) & ~(page - 1);
        const uintptr_t end = (first + count * sizeof(T)) & ~(page - 1);
        if (start < end) madvise(reinterpret_cast<void *>(start), end - start, MADV_HUGEPAGE);
    #endif
        items.resize(count);
    }
    """
    void prefetch(const void* address) noexcept
    void resize_on_huge_pages[T](vector[T]& items, size_t count) except +
