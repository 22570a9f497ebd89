"""Impairment around a real handler: every message must be delivered, or named in an event.

Each test sends before, during and after its fault, checks that the fault bit, and returns the accounts.
bench/faults.py runs the same tests with many more messages.
"""

import random
import signal

import pytest

import fpgafeed as ff
from support.links import shell
from support.outages import outage
from support.outages.ledger import Ledger
from support.outages.site import BURST, GROUPS


def send_through_firewall(site, size, every):
    """nftables drops each line's first datagram, and then one in `every[line]`."""
    site.start_handler()
    site.send(size)
    shell("nft add table ip faults; nft 'add chain ip faults in { type filter hook prerouting priority 0; }'")
    for line, step in every.items():
        shell(f"nft add rule ip faults in ip daddr {GROUPS[line]} numgen inc mod {step} == 0 drop")
    marks = site.send(size)
    shell("nft delete table ip faults")
    site.send(size)
    return marks


@outage
def test_loss_on_one_line(site, size):
    marks = send_through_firewall(site, size, {"a": 7})
    accounts = site.close_accounts(lost=[])
    assert [line["missed"] for line in site.summary["feeds"][0]["lines"]] == [len(marks[::7]), 0]
    return accounts


@outage
def test_loss_on_both_lines(site, size):
    marks = send_through_firewall(site, size, {"a": 7, "b": 5})
    return site.close_accounts(lost=marks[::35])


@outage
def test_links_taken_down(site, size):
    site.start_handler()
    site.send(size)
    shell("ip link set card_a down")
    site.send(size)
    shell("ip link set card_b down")
    lost = site.send(size)
    shell("ip link set card_a up; ip link set card_b up")
    site.wait_for_links()
    site.send(size)
    return site.close_accounts(lost=lost)


@outage
def test_sender_restarted(site, size):
    site.start_handler()
    site.send(size)
    site.restarts.append(site.sent)
    site.send(size)
    site.sent += 1  # a loss, to be named in the new numbering
    lost = [site.sent]
    site.send(size)
    accounts = site.close_accounts(lost=lost)
    assert site.ledger.total("feed", "reset") == 1
    return accounts


def send_to_frozen_handler(site, size, while_frozen):
    site.send(size)
    site.freeze(site.handler)
    site.send(while_frozen, paced=False)
    site.handler.send_signal(signal.SIGCONT)
    site.wait_for_sockets()
    site.send(size)


@outage
def test_socket_overflowing(site, size):
    site.start_handler("--buffer-mib", 0.125, lines="a")
    send_to_frozen_handler(site, size, size)
    accounts = site.close_accounts()
    assert site.ledger.total("socket", "gap") == accounts["named"] > 0
    return accounts


@outage
def test_handler_frozen(site, size):
    site.start_handler()
    send_to_frozen_handler(site, size, BURST)
    return site.close_accounts(lost=[])


def restart_handler(site, size, *flags):
    site.handler.kill()
    site.handler.wait()
    missed = site.send(size)
    site.start_handler(*flags)
    site.send(size)
    return missed


@outage
def test_handler_killed(site, size):
    site.start_handler()
    site.send(size)
    site.send(BURST, paced=False)
    missed = restart_handler(site, size)
    accounts = site.close_accounts(may_name_delivered=True)
    assert site.ledger.total("feed", "late_join") == missed[-1]
    return accounts


@outage
def test_handler_killed_while_recording(site, size):
    flags = ["--record", site.folder / "recording"]
    site.start_handler(*flags)
    site.send(size)
    site.wait(lambda: sum(file.stat().st_size for file in flags[1].iterdir()) > 800 * size)
    site.send(size)
    site.settle()  # what is recorded but dies unpublished is named only by the reset, without numbers
    missed = restart_handler(site, size, *flags)
    accounts = site.close_accounts(lost=missed, may_name_delivered=True)
    assert not site.ledger.total("feed", "late_join") and min(site.ledger.named()) > size // 2
    return accounts


@outage
def test_consumers_frozen(site, size):
    site.start_handler()
    consumers = [site.start_consumer(url, 3 * size) for url in (site.shm, site.ipc)]
    site.send(size)
    for consumer in consumers:
        site.freeze(consumer)
    site.send(size)
    for consumer in consumers:
        consumer.send_signal(signal.SIGCONT)
    site.send(size)
    on_shm, _ = (site.ledger_of(consumer).balance(range(1, site.sent + 1)) for consumer in consumers)
    site.close_accounts(lost=[])
    assert on_shm["named"] > 0
    return on_shm


@outage
def test_consumers_killed(site, size):
    site.start_handler()
    consumers = [site.start_consumer(url, 3 * size) for url in (site.shm, site.ipc)]
    site.send(size)
    for consumer in consumers:
        consumer.kill()
    site.send(size)
    site.settle()
    successor = site.start_consumer(site.shm, 3 * size)
    marks = site.send(size)
    site.ledger_of(successor).balance(marks)
    return site.close_accounts(lost=[])


@outage
def test_disk_full(site, size):
    disk = site.folder / "disk"
    shell(f"mkdir {disk}; mount -t tmpfs -o size=256k tmpfs {disk}")
    site.cleanup.callback(shell, f"umount --lazy {disk}")
    site.start_handler("--record", disk)
    site.send(2 * size)
    site.wait(lambda: site.ledger.total("recorder", "stalled"))
    shell(f"mount -o remount,size=1g {disk}")
    site.wait(lambda: site.ledger.total("recorder", "resumed"))
    site.send(size)
    accounts = site.close_accounts(lost=[])
    on_disk = sum(1 for _ in ff.datagrams(disk))
    assert on_disk + site.ledger.total("recorder", "unrecorded") == len(GROUPS) * site.sent
    return accounts


@outage
def test_garbage_between_datagrams(site, size):
    rng, made = random.Random(1), []

    def garbage(payload):
        if rng.random() > 0.2:
            return ()
        made.append(
            rng.choice([rng.randbytes(rng.randrange(1, 200)), payload[: rng.randrange(1, len(payload))]])
        )
        return made[-1:]

    site.start_handler()
    site.send(3 * size, before=garbage)
    accounts = site.close_accounts(lost=[])
    assert site.ledger.total("feed", "malformed") == len(made)
    return accounts


@pytest.mark.parametrize("marks", [[1, 4], [1, 3, 3, 4], [1, 2, 3, 4], [1, 3, 4, 5], [1, 4, 3]])
def test_the_ledger_notices_accounts_that_do_not_balance(marks):
    ledger = Ledger()
    ledger.marks, ledger.events = marks, [("feed", "gap", "", 2, 2, 1)]
    with pytest.raises(AssertionError):
        ledger.balance(range(1, 5))
