"""From a captured frame to the UDP datagram inside it, through link headers, tags and mirroring tunnels."""

SKIP_REASONS = ("unknown_link_type", "not_ip", "ipv6", "not_udp", "truncated", "malformed")


cdef enum:
    LINK_NULL = 0
    LINK_RAW_BSD = 12
    LINK_RAW_OPENBSD = 14
    LINK_LOOP = 108
    LINK_SLL = 113
    LINK_IPV4 = 228
    LINK_IPV6 = 229
    LINK_SLL2 = 276

    PROTOCOL_GRE = 47
    MORE_FRAGMENTS = 0x2000
    FRAGMENT_OFFSET = 0x1FFF    # in units of 8 bytes

    # A layer is named by its EtherType, or by a number beyond those if it has none.
    ETHERNET = 0x6558
    ETHERTYPE_IPV6 = 0x86DD
    ETHERTYPE_QINQ = 0x88A8
    ETHERTYPE_OLD_QINQ = 0x9100
    ERSPAN_2 = 0x88BE
    ERSPAN_3 = 0x22EB
    MPLS = 0x8847
    MPLS_MULTICAST = 0x8848
    PPPOE = 0x8864
    MAX_802_3_LENGTH = 1500
    ANY_IP = 0x10000
    LOOPBACK
    SLL
    SLL2
    GRE
    UDP
    OTHER


cdef uint32_t first_layer(uint32_t link_type) noexcept nogil:
    if link_type == LINK_ETHERNET:
        return ETHERNET
    if link_type in (LINK_RAW, LINK_RAW_BSD, LINK_RAW_OPENBSD, LINK_IPV4, LINK_IPV6):
        return ANY_IP
    if link_type in (LINK_NULL, LINK_LOOP):
        return LOOPBACK
    if link_type == LINK_SLL:
        return SLL
    return SLL2 if link_type == LINK_SLL2 else OTHER


cdef uint32_t header_size(uint32_t layer) noexcept nogil:
    """The fixed part of a layer's header; 0 for a layer that we do not look into."""
    if layer == ANY_IP:
        return 1
    if layer in (ETHERTYPE_VLAN, ETHERTYPE_QINQ, ETHERTYPE_OLD_QINQ, MPLS, MPLS_MULTICAST, LOOPBACK, GRE):
        return 4
    if layer in (UDP, ERSPAN_2, PPPOE) or layer <= MAX_802_3_LENGTH:
        return 8
    if layer == ERSPAN_3:
        return 12
    if layer == ETHERNET:
        return 14
    if layer == SLL:
        return 16
    return 20 if layer in (ETHERTYPE_IPV4, SLL2) else 0


cdef uint32_t next_layer(uint32_t layer, const uint8_t* at, uint32_t* header) noexcept nogil:
    """What follows a layer other than IPv4 and UDP. Corrects `header` where its size varies."""
    cdef uint32_t flags, family
    if layer == ANY_IP:
        header[0] = 0
        return ETHERTYPE_IPV4 if at[0] >> 4 == 4 else ETHERTYPE_IPV6 if at[0] >> 4 == 6 else OTHER
    if layer == LOOPBACK:
        family = at[0] | at[3]  # in the byte order of the machine that captured it
        return ANY_IP if family in (2, 10, 23, 24, 28, 30) else OTHER
    if layer == SLL2:
        return network16(at)
    if layer in (MPLS, MPLS_MULTICAST):
        return ANY_IP if at[2] & 1 else MPLS
    if layer == PPPOE:
        return ANY_IP if network16(at + 6) in (0x21, 0x57) else OTHER
    if layer == GRE:
        flags = network16(at)
        if flags & 0x4007:  # source routes, or PPTP
            return OTHER
        header[0] += 4 * ((flags >> 15 & 1) + (flags >> 13 & 1) + (flags >> 12 & 1))
        # ERSPAN type I has no header, and is told from type II by having no sequence number.
        return ETHERNET if network16(at + 2) == ERSPAN_2 and not flags & 0x1000 else network16(at + 2)
    if layer == ERSPAN_2:
        return ETHERNET
    if layer == ERSPAN_3:
        header[0] += 8 * (at[11] & 1)
        return ANY_IP if at[10] >> 2 & 0x1F == 2 else ETHERNET
    if layer <= MAX_802_3_LENGTH and network32(at) != 0xAAAA0300U:  # LLC, but not SNAP
        return OTHER
    return network16(at + header[0] - 2)


cdef class Dissector:
    """The counts and waiting fragments of one stream. Rotated files share one, as a datagram may span two."""

    def __cinit__(self):
        self.reassembler = Reassembler()

    def finish(self):
        self.reassembler.abandon_all()

    @property
    def skipped(self):
        counts = {reason: self.skips[index] for index, reason in enumerate(SKIP_REASONS)}
        counts["incomplete_fragment"] = self.reassembler.abandoned
        return counts

    cdef Outcome dissect(self, const Packet* packet, uint8_t* scratch, Datagram* out) noexcept nogil:
        """Fill `out`, but for its time, or count the packet as skipped. `scratch` holds MAX_IP_PAYLOAD."""
        cdef Outcome outcome = self.unwrap(packet, scratch, out)
        if outcome < HELD:
            self.skips[<int>outcome] += 1
        return outcome

    cdef Outcome unwrap(self, const Packet* packet, uint8_t* scratch, Datagram* out) noexcept nogil:
        cdef const uint8_t* at = packet.data
        cdef uint32_t size = packet.size, layer = first_layer(packet.link_type), header, total, fragment
        cdef Outcome found = FOUND, too_short = TRUNCATED if packet.is_cut else MALFORMED
        if layer == OTHER:
            return UNKNOWN_LINK_TYPE
        while True:
            header = header_size(layer)
            if not header:
                return IPV6 if layer == ETHERTYPE_IPV6 else NOT_IP
            if size < header:
                return too_short
            if layer == UDP:
                break
            if layer == ETHERTYPE_IPV4:
                header = (at[0] & 15) * 4
                if at[0] >> 4 != 4 or header < 20:
                    return MALFORMED
                if at[9] != PROTOCOL_UDP and at[9] != PROTOCOL_GRE:
                    return NOT_UDP
                layer = UDP if at[9] == PROTOCOL_UDP else GRE
                out.source_ip = network32(at + 12)
                out.destination_ip = network32(at + 16)
                total = network16(at + 2) or size  # segmentation offload leaves it 0
                if total <= size:
                    size = total
                    if network16(at + 2):
                        too_short = MALFORMED
                fragment = network16(at + 6) & (MORE_FRAGMENTS | FRAGMENT_OFFSET)
                if fragment:
                    if total > size or size <= header:
                        return too_short
                    size -= header
                    if (fragment & FRAGMENT_OFFSET) * 8 + size > MAX_IP_PAYLOAD or (
                        fragment & MORE_FRAGMENTS and size % 8
                    ):
                        return MALFORMED
                    size = self.reassemble(packet, at, header, size, scratch)
                    if not size:
                        return HELD
                    at = scratch
                    found = REASSEMBLED
                    continue
            else:
                layer = next_layer(layer, at, &header)
            if size < header:
                return too_short
            at += header
            size -= header
        # Only the UDP length says where the payload ends: padding, an FCS or a timestamp may follow.
        if network16(at + 4) < 8:
            return MALFORMED
        if network16(at + 4) > size:
            return too_short
        describe_udp(at, out)
        return found

    cdef uint32_t reassemble(
        self, const Packet* packet, const uint8_t* ip, uint32_t header, uint32_t size, uint8_t* scratch
    ) noexcept nogil:
        cdef Fragment fragment
        fragment.data = ip + header
        fragment.size = size
        fragment.offset = (network16(ip + 6) & FRAGMENT_OFFSET) * 8
        fragment.is_last = not network16(ip + 6) & MORE_FRAGMENTS
        fragment.addresses = load64(ip + 12)
        fragment.identification = network16(ip + 4)
        fragment.protocol = ip[9]
        fragment.packet_number = packet.number
        fragment.ts_ns = packet.ts_ns
        return (<Reassembler>self.reassembler).add(&fragment, scratch)
