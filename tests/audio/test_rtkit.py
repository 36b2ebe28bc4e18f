"""What RTKit is asked, by a stand-in for it on a private bus. The kernel rig has the real one."""

import subprocess
import sys
from contextlib import closing

import pytest
from jeepney import HeaderFields, MessageType, message_bus, new_error, new_method_return
from jeepney.io.blocking import open_dbus_connection

from tests.support.reference import ROOT
from tests.support.servers import Server

ASK = """
import resource
from chipsynthd.audio import rtkit
rtkit.make_realtime(1234, 5)
print(*resource.getrlimit(resource.RLIMIT_RTTIME))
"""
LIMITS = {"RTTimeUSecMax": ("x", 150_000), "MaxRealtimePriority": ("i", 3)}


class Bus(Server):
    def start(self):
        self.address = self.env["DBUS_SYSTEM_BUS_ADDRESS"]
        self._spawn("dbus-daemon", "--session", "--nofork", f"--address={self.address}")
        ping = "--print-reply", "--dest=org.freedesktop.DBus", "/", "org.freedesktop.DBus.GetId"
        command = "dbus-send", f"--bus={self.address}", *ping
        self._await(lambda: self.run(*command, check=False), "D-Bus")


def ask(bus):
    command = [sys.executable, "-c", ASK]
    return subprocess.Popen(command, env=bus.env, cwd=ROOT, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("grants", [True, False])
def test_the_request_keeps_within_its_limits(grants):
    with Bus() as bus, open_dbus_connection(bus.address) as service:
        service.send_and_get_reply(message_bus.RequestName("org.freedesktop.RealtimeKit1"))
        with ask(bus) as client:
            while True:
                call = service.receive(timeout=30)
                if call.header.message_type is not MessageType.method_call:
                    continue
                if call.header.fields[HeaderFields.member] != "Get":
                    break
                service.send(new_method_return(call, "v", (LIMITS[call.body[1]],)))
            denial = new_error(call, "org.freedesktop.DBus.Error.AccessDenied")
            service.send(new_method_return(call) if grants else denial)
            assert call.body == (client.pid, 1234, 3)
            assert client.stdout.read() == "75000 150000\n"
        assert client.returncode == 0


@pytest.mark.parametrize("has_bus", [True, False])
def test_without_it_no_limit_is_set(has_bus):
    with closing(Bus()) as bus:
        if has_bus:
            bus.start()
        with ask(bus) as client:
            assert client.stdout.read() == "-1 -1\n"
