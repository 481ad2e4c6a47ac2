from libcpp.vector cimport vector


# First in, first out, and no vertex twice: a ring with one place a vertex is enough.
cdef struct Queue:
    vector[int] ring
    vector[char] holds
    size_t first
    size_t length


cdef inline int make_room(Queue* queue, int vertices) except -1 nogil:
    queue.ring.resize(vertices)
    queue.holds.resize(vertices)
    return 0


cdef inline void push(Queue* queue, int v) noexcept nogil:
    cdef size_t place = queue.first + queue.length
    if not queue.holds[v]:
        queue.holds[v] = True
        queue.ring[place if place < queue.ring.size() else place - queue.ring.size()] = v
        queue.length += 1


cdef inline int pop(Queue* queue) noexcept nogil:
    cdef int v = queue.ring[queue.first]
    queue.holds[v] = False
    queue.length -= 1
    queue.first += 1
    if queue.first == queue.ring.size():
        queue.first = 0
    return v


cdef inline int peek(Queue* queue, size_t ahead) noexcept nogil:
    """What `pop` will return after so many others. There must be that many more."""
    cdef size_t place = queue.first + ahead
    return queue.ring[place if place < queue.ring.size() else place - queue.ring.size()]
