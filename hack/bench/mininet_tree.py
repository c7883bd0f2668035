"""Builds and tears down a tree of shaped links in Mininet; prints the seconds."""

import sys
import time

from mininet.link import TCLink
from mininet.net import Mininet


def build_and_stop(nodes: int, fan_out: int) -> float:
    # Mininet's first-use set-up would change limits of the whole host.
    Mininet.inited = True
    started = time.monotonic()
    net = Mininet(controller=None, link=TCLink)
    hosts = [net.addHost(f"n{i}") for i in range(nodes)]
    for i in range(1, nodes):
        # A rate alone, since a delay needs netem, which not every kernel has.
        net.addLink(hosts[(i - 1) // fan_out], hosts[i], bw=10)
    net.start()
    net.stop()
    return time.monotonic() - started


print(build_and_stop(int(sys.argv[1]), int(sys.argv[2])))
