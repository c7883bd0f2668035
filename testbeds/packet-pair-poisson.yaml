version: 1
name: packet-pair-poisson
description: One transfer beside nine Poisson sources that take no notice of congestion.

# 500 packets a second and 200 ms there and back: the pipe holds 100 packets.
nodes: [source, sink]
links:
  - name: bottleneck
    between: [source, sink]
    rate: 2Mbit
    delay: 100ms
    queue: {discipline: fq, limit: 100}

senders:
  pair: {base: packet-pair, params: {probe: $probe}}
flows:
  - {name: primary, from: source, to: sink, sender: pair, packet_size: 500, size: 2MB}
  - {name: cross, from: source, to: sink, sender: poisson, packet_size: 500, rate: $load.each,
     count: 9, start: 2s, stagger: 200ms, background: true}

duration: 30s
repeat: 3
sweep:
  probe: [false, true]                 # a setpoint of 5, or one that looks for the buffer
  load:                                # of all nine, as a part of the link
    - {total: 22.5%, each: 50kbit}
    - {total: 45%, each: 100kbit}
    - {total: 67.5%, each: 150kbit}

paper:
  citation: "S. Keshav, Packet-Pair Flow Control, 1994, file transfer benchmark 7"
  ours:
    - every rate, delay, size and start time
    - the constants of packet-pair
    - "the bound of 10% over the optimum"
  claims:
    - name: near-optimum
      text: Beside sources without flow control, a transfer that probes for buffer takes little longer than the optimum.
      checks:
        - {metric: slowdown, flow: primary, where: {probe: true}, max: 1.1}
    - name: near-optimum-unprobed
      text: So does one that keeps a small setpoint.
      checks:
        - {metric: slowdown, flow: primary, where: {probe: false}, max: 1.1}
      finding: >-
        Under the heavier loads it is over the bound. A pair's gap depends on how many of the
        sources have a packet waiting, and the estimate of the pipe swings by more than the
        5 packets of the setpoint, so the link idles at times. The paper advises a larger setpoint for that.

expect:
  - {claim: near-optimum}
