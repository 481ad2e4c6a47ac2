from libc.stdint cimport uint8_t
from libcpp.string cimport string

cdef struct Cell:
    const char* start
    const char* end


cdef const char* _checked(bytes text) except NULL
cdef bint _is_comment(const char* at, bint skip_c_lines) noexcept
cdef bint _next_cell(const char** position, char separator, Cell* cell) noexcept
cdef double _number(Cell cell, uint8_t* mark, string& scratch) except? -1
