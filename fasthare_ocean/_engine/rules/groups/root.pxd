from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.survey cimport PieceRule


cdef int give_network(PieceRule rule, Piece piece) except -1 nogil
