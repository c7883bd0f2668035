version: 1
name: lte
description: A download on an LTE-like link whose rate keeps changing, behind a deep buffer and behind CoDel.

# The trace is synthetic, from hack/ltetrace: 30 s with a mean of 10 Mbit/s.
# `flowbed show lte.trace` prints it, and any Mahimahi trace can take its place.
# Every figure is the project's own choice. The trace spaces packets unevenly, so
# packet-pair overestimates the rate here, and most of its retransmits come from that.
nodes: [server, tower, phone]
links:
  - between: [server, tower]
  - name: radio
    between: [tower, phone]
    delay: 25ms                        # the radio resends what it loses, so there is no loss
    forward: {trace: lte.trace, queue: {discipline: $queue, limit: 750kB}}
    reverse: {rate: 5Mbit, queue: 200}

flows:
  - {name: download, from: server, to: phone, sender: $sender}

duration: 30s                          # one period of the trace
repeat: 3

sweep:
  queue: [fifo, codel]
  sender: [reno, vegas, veno, cubic, bbr, packet-pair]

expect:
  - {metric: goodput, where: {queue: fifo, sender: cubic}, min: 9Mbit}
  - {metric: rtt_mean, where: {queue: fifo, sender: bbr}, relative_to: {sender: cubic}, max: 0.5}
