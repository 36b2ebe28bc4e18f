"""Links that others make to our ports, and sources that come and go, on real servers."""

import os
import signal

import pytest

from chipsynthd.audio.links import LinkMemory, Links
from chipsynthd.model.setup import MAX_LINKS
from tests.support.daemon import Daemon
from tests.support.servers import Jack, wait_until
from tests.support.sound import note_of

MIDI_IN, LEFT, RIGHT = (f"chipsynthd:{name}" for name in ("midi_in", "out_l", "out_r"))
FLAGS = "--backend", "jack", "--preset", "lynx/square"
FOR_EVER = 1 << 30
DAW = ("midi_in", "daw:out")


def test_links_come_back_after_a_recovery_but_not_those_that_were_undone():
    with (
        Jack(period=512) as server,
        Daemon(*FLAGS, server=server) as daemon,
        server.player([], 480_000, MIDI_IN, [LEFT], name="daw"),
        server.player([], FOR_EVER, MIDI_IN, name="other"),
    ):
        daemon.until(ports=["daw:out", "other:out"])
        server.disconnect(RIGHT, "system:playback_2")
        server.disconnect("other:out", MIDI_IN)
        daemon.until(ports=["daw:out"])
        daemon.let_play(0.6)
        os.kill(daemon.status()["audio_pid"], signal.SIGKILL)
        daemon.until(restarts=1, ports=["daw:out"])
        ports = server.ports()
        assert (sorted(ports[LEFT]), ports[RIGHT]) == (
            ["daw-recorder:in_0", "system:playback_1"],
            [],
        )


def test_a_source_that_leaves_takes_only_its_own_notes():
    def holding(key, name):
        return server.player([(0, [0x90, key, 100])], FOR_EVER, MIDI_IN, name=name)

    with (
        Jack(period=1024) as server,
        Daemon(*FLAGS, server=server) as daemon,
        holding(57, "stays") as stays,
    ):
        stays.start()
        with holding(64, "leaves") as leaves:
            leaves.start()
            daemon.until(voices=2)
        daemon.until(voices=1, ports=["stays:out"])
        assert note_of(daemon.listen(0.3)) == pytest.approx(57, abs=0.05)
        server.disconnect("stays:out", MIDI_IN)
        wait_until(lambda: not daemon.status()["voices"], "the other note to end")


def test_an_inherited_link_waits_for_its_port_and_is_made_once():
    memory = LinkMemory(Links((DAW,)))
    memory.observe([], [], set())
    assert (memory.links.made, memory.due({"daw:out"})) == ((DAW,), [])
    memory.observe([], [], {"daw:out"})
    assert memory.due({"daw:out"}) == [DAW]
    memory.observe([DAW], [], {"daw:out"})
    memory.observe([], [], {"daw:out"})
    assert (memory.links.made, memory.due({"daw:out"})) == ((), [])


def test_a_link_that_goes_with_its_program_is_handed_on():
    memory = LinkMemory()
    for present, ports in ([DAW], {"daw:out"}), ([], {"daw:out"}), ([], set()):
        memory.observe(present, [], ports)
    assert memory.links.made == (DAW,)


def test_our_own_links_are_not_handed_on_and_the_oldest_absent_ones_are_forgotten():
    memory, ours = LinkMemory(), ("out_l", "system:playback_1")
    for number in range(MAX_LINKS + 5):
        passing = ("midi_in", f"keys-{number}:out")
        memory.observe([DAW, ours, passing], [ours], {DAW[1], ours[1], passing[1]})
    made = memory.links.made
    assert (len(made), made[:2], made[-1]) == (MAX_LINKS, (DAW, ("midi_in", "keys-6:out")), passing)
