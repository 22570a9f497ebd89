cdef enum:
    MAX_UDP_PAYLOAD = 65507


cdef struct Datagram:
    const uint8_t* payload
    int64_t ts_ns               # ns UTC; 0 where a capture has no usable time
    uint32_t size               # bytes at `payload`
    uint32_t source_ip          # addresses and ports are in host byte order
    uint32_t destination_ip
    uint16_t source_port
    uint16_t destination_port


cdef class DatagramReader:
    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1
