from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.relaxation cimport Relaxation


cdef int find_cuts(Relaxation relaxation, Piece piece, int rounds) except -1 nogil


cdef inline double work_of_round(double size) noexcept nogil:
    return size * (size * (size / 48 + 5) + 450)
