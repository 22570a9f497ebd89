"""Checks the way from the card to the socket."""

import errno
import socket
from collections.abc import Collection, Iterator

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.live.reception import Reception
from fpgafeed.network.interfaces import (
    arrival_interface,
    hardware_type,
    interface_flags,
    interface_index,
    routed_interface,
    stamps_every_packet,
)
from fpgafeed.network.line import Line
from fpgafeed.network.ring_filter import LOOPBACK
from fpgafeed.network.rings import READABLE_HARDWARE, ring_blocks, ring_holds
from fpgafeed.network.sockets import ask_for_buffer, socket_bytes, socket_holds, what_the_stack_lacks
from fpgafeed.tools.doctor.diagnosis import Finding, Level, command, read_setting, write_settings

IFF_UP, IFF_RUNNING, IFF_MULTICAST = 0x1, 0x40, 0x1000
STRICT = 1
# A membership is charged to its socket's option memory, at under this many bytes.
MEMBERSHIP_BYTES = 256


def check_buffer(reception: Reception) -> Iterator[Finding]:
    """Whether the kernel grants the receive buffer that is asked for."""
    asked, limit = socket_bytes(reception.buffer_mib), read_setting("net/core/rmem_max")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        ask_for_buffer(probe, asked)
        granted = probe.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) // 2
    fix = write_settings({"net/core/rmem_max": asked})
    sizes = f"{asked / 2**20:.4g} MiB is asked for, and {granted / 2**20:.4g} MiB granted"
    if reception.backend == "ring":
        holds = ring_holds(ring_blocks(reception.buffer_mib))
        yield Finding("buffer", "ok", f"rmem_max does not limit a ring, which holds {holds}")
    elif granted < asked:
        level: Level = "fault" if granted < round(reception.buffer_mib * 2**20) else "warning"
        yield Finding("buffer", level, f"{sizes}, which holds {socket_holds(granted)}", fix)
    elif limit is not None and limit < asked:
        without = f"{limit / 2**20:.4g} MiB, which holds {socket_holds(limit)}"
        yield Finding(
            "buffer", "warning", f"{sizes} by CAP_NET_ADMIN; a handler without it gets {without}", fix
        )
    else:
        yield Finding("buffer", "ok", f"{sizes}, which holds {socket_holds(granted)}")


def check_stack(reception: Reception) -> Iterator[Finding]:
    """Whether sockets have all that the kernel's have. A preloaded library may stand in for them."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        lack = what_the_stack_lacks(probe)
    if lack and reception.backend == "socket":
        yield Finding("stack", "warning", lack)


def check_memberships(lines: list[Line]) -> Iterator[Finding]:
    """Whether the kernel's limits allow the groups to be joined."""
    if not (groups := [line for line in lines if line.address.is_multicast]):
        return
    # These limits are for one socket, and each group has a socket of its own.
    least_and_usual = {
        "net/ipv4/igmp_max_memberships": (1, 20),
        "net/core/optmem_max": (MEMBERSHIP_BYTES, 131072),
    }
    if any(line.source for line in groups):
        least_and_usual["net/ipv4/igmp_max_msf"] = (1, 10)
    too_low = {
        name: usual
        for name, (least, usual) in least_and_usual.items()
        if (value := read_setting(name)) is not None and value < least
    }
    if too_low:
        names = " and ".join(name.rpartition("/")[2] for name in too_low)
        yield Finding("memberships", "fault", f"too low to join a group: {names}", write_settings(too_low))
    else:
        yield Finding("memberships", "ok", f"the limits allow {len(groups)} to be joined, one to a socket")


def check_interfaces(lines: list[Line], reception: Reception, heard: Collection[Line]) -> Iterator[Finding]:
    """Whether each line's card is up, and lets its datagrams in. Those `heard` are known to pass."""
    lines_on: dict[str, list[Line]] = {}
    for line in lines:
        card = arrival_interface(line)
        yield from _address(line, card)
        if card:
            lines_on.setdefault(card, []).append(line)
        elif not line.address.is_multicast and reception.backend != "ring":
            yield from _reverse_path("all", [line], heard)
    for card, its in lines_on.items():
        try:
            interface_index(card)
        except FeedError:
            error = unknown_name("interface", card, (name for _, name in socket.if_nameindex()))
            yield Finding("interface", "fault", str(error), "ip -brief link")
            continue
        yield from _card(card, its, reception)
        if reception.backend == "ring":
            yield Finding("rp_filter", "ok", f"the ring reads {card} ahead of the filter")
        else:
            yield from _reverse_path(card, its, heard)


def _address(line: Line, card: str | None) -> Iterator[Finding]:
    if not line.address.is_multicast:
        try:
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
                probe.bind((str(line.address), 0))
        except OSError as error:
            if error.errno != errno.EADDRNOTAVAIL:
                raise
            fix = command("ip", "address", "add", f"{line.address}/32", "dev", card or _likely_card())
            yield Finding("interface", "fault", f"{line.address} is not an address of this host", fix)
    elif not card:
        likely = _likely_card()
        detail = f"no route says where to join {line}; name the card, as in {line}@{likely}, or add a route"
        yield Finding(
            "interface", "fault", detail, command("ip", "route", "add", line.address, "dev", likely)
        )
    elif not line.interface:
        yield Finding("interface", "ok", f"{line} names no card, so its route joins it on {card}")


def _likely_card() -> str:
    cards = [name for _, name in socket.if_nameindex() if hardware_type(name) != LOOPBACK]
    return next((card for card in cards if interface_flags(card) & IFF_UP), "lo")


def _card(card: str, lines: list[Line], reception: Reception) -> Iterator[Finding]:
    flags, switch = interface_flags(card), command("ip", "link", "set", "dev", card)
    if not flags & IFF_UP:
        yield Finding("interface", "fault", f"{card} is down", f"{switch} up")
    elif not flags & IFF_RUNNING:
        detail = f"{card} has no carrier; check the cable and the other end"
        yield Finding("interface", "fault", detail, command("ethtool", card))
    else:
        yield Finding("interface", "ok", f"{card} is up")
    if not flags & IFF_MULTICAST and any(line.address.is_multicast for line in lines):
        yield Finding("interface", "warning", f"{card} has multicast turned off", f"{switch} multicast on")
    if reception.backend == "ring" and hardware_type(card) not in READABLE_HARDWARE:
        detail = f"the ring cannot read {card}, which is not Ethernet; use --backend socket"
        yield Finding("interface", "fault", detail, command("ip", "-details", "link", "show", "dev", card))
    if reception.hardware_timestamps:
        yield _stamping(card)


def _stamping(card: str) -> Finding:
    try:
        if stamps_every_packet(card):
            return Finding("timestamps", "ok", f"{card} stamps every packet")
    except OSError:
        return Finding(
            "timestamps", "warning", f"{card} has no hardware timestamps", command("ethtool", "-T", card)
        )
    fix = command("hwstamp_ctl", "-i", card, "-r", 1)
    return Finding("timestamps", "warning", f"{card} is not set to stamp every packet", fix)


def _reverse_path(card: str, lines: list[Line], heard: Collection[Line]) -> Iterator[Finding]:
    modes = {name: read_setting(f"net/ipv4/conf/{name}/rp_filter") or 0 for name in ("all", card)}
    state = "it is " + " and ".join(f"{mode} for {name}" for name, mode in modes.items())
    mode = max(modes.values())  # as the kernel does
    doubtful = [line for line in lines if line not in heard and not _passes(line, card, mode)]
    if not mode or not doubtful:
        yield Finding("rp_filter", "ok", f"{state}, and the feeds pass" if mode else state)
        return
    level: Level = "warning"
    if card != "all" and hardware_type(card) == LOOPBACK:
        effect = "loopback traffic passes, but that of a card may not"
    elif mode == STRICT:
        effect = "datagrams are dropped unless the route to their sender is by the card they came on"
        level = "fault" if any(line.address.is_multicast for line in doubtful) else "warning"
    else:
        effect = "datagrams are dropped if there is no route to their sender, or the card has no address"
        level = "fault" if any(line.source for line in doubtful) else "warning"
    fix = write_settings({f"net/ipv4/conf/{name}/rp_filter": 0 for name, on in modes.items() if on})
    yield Finding("rp_filter", level, f"{state}: {effect}", fix)


def _passes(line: Line, card: str, mode: int) -> bool:
    """Whether the filter is known to let this line by."""
    if not line.source:
        return line.address.is_loopback
    way_back = routed_interface(line.source)
    return way_back == card if mode == STRICT else way_back is not None
