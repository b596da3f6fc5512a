# SPDX-License-Identifier: GPL-2.0
"""A user's test with a planted mistake: it takes all that follows the header for the message."""
import socket
import subprocess
import sys

EXPERIMENTAL = 0x88B5


def test_message():
    assert sys.prefix.endswith("/venv")
    subprocess.run("ip link add t0 up type veth peer name t1 && ip link set t1 up", shell=True, check=True)
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as link:
        link.bind(("t1", EXPERIMENTAL))
        link.settimeout(10)
        link.sendto(b"\xff" * 6 + b"\2" * 6 + EXPERIMENTAL.to_bytes(2, "big") + b"hello", ("t0", 0))
        message = link.recv(2000)[14:]
    subprocess.run("ip link del t0", shell=True, check=True)
    assert message.rstrip(b"\0") == b"hello"
