from libc.stdint cimport int64_t, uint8_t


cdef enum:
    MAX_COLUMNS = 256


cdef class Table:
    # Records from `first` up to `count` are parsed and not yet taken.
    cdef char* records
    cdef Py_ssize_t record_size, first, count, capacity, low_water
    cdef int64_t known_until_ns     # every record before this time has been parsed
    cdef Security security
    cdef int64_t midnight_ns, date

    cdef object file, failure
    cdef int kind, column_count, symbol_size
    cdef signed char cell_of[MAX_COLUMNS]
    cdef uint8_t form_of[MAX_COLUMNS]
    cdef uint8_t delimiter
    cdef Py_ssize_t chunk_size
    cdef bint has_traded, had_trailing_delimiter
    cdef int fault_column
    cdef int64_t line, unsorted_line
    cdef readonly int64_t offset, padding_rows

    cdef int top_up(self, int64_t needed_ns) except -1
    cdef Py_ssize_t count_before(self, int64_t ts_ns) noexcept nogil
    cdef int _parse_chunk(self) except -1
    cdef int _parse(self, const uint8_t** position, const uint8_t* end, bint unterminated) noexcept nogil
    cdef int _store(self, const int64_t* cells) noexcept nogil
