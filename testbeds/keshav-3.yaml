version: 1
name: keshav-3
description: "Keshav's scenario 3: two file transfers on a long line, beside a source that comes and goes."

# 20 times the thesis's speed: its second is 50 ms, its slow line of 10 packets/s
# is 1.6 Mbit/s, and its fast line 16 Mbit/s.
nodes: [host-1, host-2, host-3, switch, sink]
links:
  - {between: [host-1, switch], rate: 16Mbit}
  - {between: [host-2, switch], rate: 16Mbit}
  - {between: [host-3, switch], rate: 16Mbit}
  - {name: slow, between: [switch, sink], rate: 1.6Mbit, delay: 100ms, queue: $pair.queue}

senders:                               # timers back off to 64 of the thesis's seconds
  generic: {base: fixed-window}
  jk: {base: tahoe, params: {max_rto: 3.2s}}
  dec: {base: decbit, params: {max_rto: 3.2s}}
  pp: {base: packet-pair, params: {setpoint: 5}}

flows:
  - {name: ftp-1, from: host-1, to: sink, sender: $pair.sender, window: 40, packet_size: 1000}
  - {name: ftp-2, from: host-2, to: sink, sender: $pair.sender, window: 40, packet_size: 1000}
  - name: cross                        # half of the line, for 300 of the thesis's seconds in 600
    from: host-3
    to: sink
    sender: cbr
    rate: 800kbit
    packet_size: 1000
    workload: {kind: on-off, on: 15s, off: 15s}
    background: true

warmup: $cross.from
duration: $cross.to
repeat: 3

sweep:
  cross:                               # the period that is measured
    - {name: idle, from: 15s, to: 30s}
    - {name: active, from: 30s, to: 45s}
  pair:                                # the thesis's sender and queue pairs
    - {name: G/FCFS, sender: generic, queue: {discipline: fifo, limit: 40}}
    - {name: G/FQ, sender: generic, queue: {discipline: fq, limit: 40}}
    - {name: JK/FCFS, sender: jk, queue: {discipline: fifo, limit: 40}}
    - {name: JK/FQ, sender: jk, queue: {discipline: fq, limit: 40}}
    - {name: DEC/DEC, sender: dec, queue: {discipline: decbit, limit: 40, selective: true}}
    - {name: DEC/FQbit, sender: dec, queue: {discipline: fq, limit: 40, mark: true}}
    - {name: PP/FQ, sender: pp, queue: {discipline: fq, limit: 40}}

paper:
  citation: >-
    S. Keshav, Congestion Control in Computer Networks, PhD thesis, University of California at Berkeley,
    1991, section 6.6.3, table 6.6
  ours:
    - the speed, the length of the run, and the senders' first, shortest and longest timeouts
  units:
    - {name: packets/s, is: 160kbit}
    - {name: thesis-s, is: 50ms}
  claims:
    - name: g-fcfs
      text: Generic sources keep a first-come queue full, and shut the cross traffic out.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: G/FCFS, cross: idle}, published: 5.00 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FCFS, cross: idle}, published: 5.00 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: G/FCFS, cross: active}, published: 4.94 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FCFS, cross: active}, published: 4.94 packets/s}
        - {metric: throughput, flow: cross, where: {pair: G/FCFS, cross: active}, published: 0.12 packets/s, max: 1 packets/s}
      finding: >-
        The two windows of 40 overflow the queue at the start. Our generic source fills one hole a round trip,
        never keeps the queue full, and lets the cross traffic in. The thesis calls its own outcome sensitive
        to the parameters.
    - name: g-fq
      text: >-
        Fair Queueing cannot protect generic sources: the cross traffic gets well over its third.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: G/FQ, cross: idle}, published: 4.77 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FQ, cross: idle}, published: 4.69 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: G/FQ, cross: active}, published: 1.85 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FQ, cross: active}, published: 0.39 packets/s}
        - {metric: throughput, flow: cross, where: {pair: G/FQ, cross: active}, published: 4.49 packets/s, min: 4 packets/s}
    - name: jk-fcfs
      text: JK sources give way to the cross traffic in a first-come queue.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FCFS, cross: idle}, published: 5.03 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FCFS, cross: idle}, published: 4.91 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FCFS, cross: active}, published: 2.21 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FCFS, cross: active}, published: 2.35 packets/s}
        - {metric: throughput, flow: cross, where: {pair: JK/FCFS, cross: active}, published: 4.89 packets/s, min: 4 packets/s}
      finding: >-
        A phase effect decides this, so no expect line names it. If the JK windows fill the queue before the
        cross traffic returns, they can shut it out, as the thesis's generic sources do.
    - name: jk-fq
      text: >-
        Table 6.6, JK/FQ: halves of the line without the cross traffic, and thirds with it.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FQ, cross: idle}, published: 4.94 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FQ, cross: idle}, published: 4.92 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FQ, cross: active}, published: 3.04 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FQ, cross: active}, published: 3.08 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: cross, where: {pair: JK/FQ, cross: active}, published: 3.39 packets/s, within: 0.3 packets/s}
      finding: >-
        With the cross traffic on, the two JK sources lose packets together and restart together, and the
        cross traffic takes what they leave: about 3.8 packets/s, not 3.39.
    - name: dec-dec
      text: DECbit sources give the cross traffic all that it wants.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/DEC, cross: idle}, published: 3.84 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/DEC, cross: idle}, published: 3.48 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/DEC, cross: active}, published: 1.37 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/DEC, cross: active}, published: 1.59 packets/s}
        - {metric: throughput, flow: cross, where: {pair: DEC/DEC, cross: active}, published: 5.00 packets/s, min: 4.7 packets/s}
    - name: dec-fqbit
      text: >-
        Table 6.6, DEC/FQbit: halves of the line without the cross traffic, and thirds with it.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/FQbit, cross: idle}, published: 4.90 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/FQbit, cross: idle}, published: 4.90 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/FQbit, cross: active}, published: 3.33 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/FQbit, cross: active}, published: 3.33 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: cross, where: {pair: DEC/FQbit, cross: active}, published: 3.34 packets/s, within: 0.3 packets/s}
    - name: pp-fq
      text: >-
        Table 6.6, PP/FQ: halves of the line without the cross traffic, and thirds with it.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: PP/FQ, cross: idle}, published: 4.92 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: PP/FQ, cross: idle}, published: 4.92 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: PP/FQ, cross: active}, published: 3.35 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: PP/FQ, cross: active}, published: 3.35 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: cross, where: {pair: PP/FQ, cross: active}, published: 3.23 packets/s, within: 0.3 packets/s}

expect:
  - {claim: g-fq}
  - {claim: dec-dec}
  - {claim: dec-fqbit}
  - {claim: pp-fq}
