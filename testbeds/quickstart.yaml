version: 1
name: quickstart
description: Four senders, each over a lossy wireless path and an asymmetric ADSL path.

nodes: [server, router, laptop]
links:
  - between: [server, router]          # no settings: a plain wire
  - name: access
    between: [router, laptop]          # forward is router -> laptop
    delay: $path.delay                 # one way
    forward: {rate: 1.6Mbit, queue: $path.queue, loss: $path.loss}
    reverse: {rate: $path.uplink, queue: $path.uplink_queue}

flows:
  - {name: download, from: server, to: laptop, sender: $sender, packet_size: $path.packet}

duration: 30s
tcp: classic                           # as near to the papers' TCP as Linux gets

sweep:                                 # every combination is a point
  path:
    - {name: wireless, delay: 60ms, loss: 1%, queue: 12, uplink: 1.6Mbit, uplink_queue: 12, packet: 1500}
    - {name: adsl, delay: 50ms, loss: 0, queue: 15, uplink: 32kbit, uplink_queue: 10, packet: 1040}
  sender: [reno, vegas, veno, packet-pair]
