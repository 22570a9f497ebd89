"""The frames of an AF_PACKET ring, and the table that says which line a datagram belongs to."""

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.base cimport GOLDEN_RATIO


cdef extern from "<linux/if_packet.h>" nogil:
    cdef struct tpacket2_hdr:
        uint32_t tp_status
        uint32_t tp_len
        uint32_t tp_snaplen
        uint16_t tp_mac
        uint16_t tp_net
        uint32_t tp_sec
        uint32_t tp_nsec

    cdef struct tpacket_stats:
        unsigned int tp_drops

    enum:
        PACKET_STATISTICS
        TP_STATUS_KERNEL
        TP_STATUS_USER
        TP_STATUS_COPY
        TP_STATUS_LOSING
        TP_STATUS_CSUMNOTREADY
        TP_STATUS_CSUM_VALID


cdef extern from "<sys/socket.h>" nogil:
    enum:
        SOL_PACKET
        SO_ERROR

    ssize_t recv(int fd, void* buffer, size_t size, int flags)


cdef extern from "<poll.h>" nogil:
    enum:
        POLLERR


cdef extern from * nogil:
    """
    #define ff_frame_status(frame) __atomic_load_n(&(frame)->tp_status, __ATOMIC_ACQUIRE)
    #define ff_give_back(frame) __atomic_store_n(&(frame)->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE)
    #define ff_fetch_early(at) __builtin_prefetch(at, 0, 2)
    """
    void fetch_early "ff_fetch_early"(const void* at)   # into the second-level cache
    uint32_t frame_status "ff_frame_status"(tpacket2_hdr* frame)
    void give_back "ff_give_back"(tpacket2_hdr* frame)


cdef struct Offload:
    # struct virtio_net_hdr, which PACKET_VNET_HDR puts just before the link header.
    uint8_t flags
    uint8_t gso_type
    uint16_t header_size
    uint16_t segment_size       # 0 unless GSO or GRO has joined datagrams
    uint16_t checksum_start
    uint16_t checksum_offset


cdef enum:
    ROUTE_BITS = 11
    ROUTE_SLOTS = 1 << ROUTE_BITS   # four for each line that a pipeline can have


cdef struct Route:
    uint64_t key                # 0 for a free slot
    uint32_t source_ip          # 0 for any
    uint16_t line_id
    uint16_t is_sole            # no other line wants any of this line's datagrams


cdef inline const Offload* offload_of(const tpacket2_hdr* frame) noexcept nogil:
    """What the kernel says of a frame's joined datagrams and checksum."""
    return <const Offload*>(<const uint8_t*>frame + frame.tp_mac) - 1


cdef inline uint64_t route_key(uint32_t address, uint16_t port) noexcept nogil:
    """A destination as one number."""
    return <uint64_t>address << 16 | port


cdef inline uint32_t first_slot(uint64_t key) noexcept nogil:
    """Where `next_route` starts its search for a key."""
    return key * GOLDEN_RATIO >> (64 - ROUTE_BITS)


cdef inline Route* next_route(Route* routes, uint64_t key, uint32_t* slot) noexcept nogil:
    """The next route with this key, or else the free slot that ends the search."""
    cdef Route* route
    while True:
        route = &routes[slot[0] & (ROUTE_SLOTS - 1)]
        slot[0] += 1
        if route.key == key or route.key == 0:
            return route
