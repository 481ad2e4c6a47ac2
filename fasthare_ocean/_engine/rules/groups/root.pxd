from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.survey cimport PieceRule
from fasthare_ocean._engine.rules.groups.propagation cimport Propagation


cdef int bounded_network(PieceRule rule, Piece piece, Propagation network) except -1 nogil
