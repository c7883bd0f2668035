version: 1
name: keshav-1
description: "Keshav's scenario 1: two file transfers and two Telnets share a line that has buffers enough."

# 20 times the thesis's speed: its second is 50 ms, its slow line of 10 packets/s
# is 1.6 Mbit/s, and its fast line 16 Mbit/s.
nodes: [hosts, terminals, switch, sink]
links:
  - {between: [hosts, switch], rate: 16Mbit}
  - {between: [terminals, switch], rate: 16Mbit}
  - {name: slow, between: [switch, sink], rate: 1.6Mbit, queue: $pair.queue}

senders:                               # timers back off to 64 of the thesis's seconds
  generic: {base: fixed-window}
  jk: {base: tahoe, params: {max_rto: 3.2s}}
  dec: {base: decbit, params: {max_rto: 3.2s}}
  pp: {base: packet-pair, params: {setpoint: 5}}

flows:
  - {name: ftp, count: 2, from: hosts, to: sink, sender: $pair.sender, window: $pair.window, packet_size: 1000}
  - name: telnet                       # a keystroke every 5 of the thesis's seconds
    count: 2
    from: terminals
    to: sink
    sender: $pair.sender
    window: 5
    workload: {kind: messages, size: 1B, interval: 250ms}
    background: true

duration: 40s
warmup: 5s
repeat: 3

sweep:
  pair:                                # the thesis's sender and queue pairs
    - {name: G/FCFS, sender: generic, window: 5, queue: {discipline: fifo, limit: 15}}
    - {name: G/FQ, sender: generic, window: 5, queue: {discipline: fq, limit: 15}}
    - {name: JK/FCFS, sender: jk, window: 5, queue: {discipline: fifo, limit: 15}}
    - {name: JK/FQ, sender: jk, window: 5, queue: {discipline: fq, limit: 15}}
    - {name: DEC/DEC, sender: dec, window: 5, queue: {discipline: decbit, limit: 15, selective: true}}
    - {name: DEC/FQbit, sender: dec, window: 5, queue: {discipline: fq, limit: 15, mark: true}}
    - {name: PP/FQ, sender: pp, window: null, queue: {discipline: fq, limit: 15}}

paper:
  citation: >-
    S. Keshav, Congestion Control in Computer Networks, PhD thesis, University of California at Berkeley,
    1991, section 6.6.1, tables 6.2 and 6.3
  ours:
    - the buffer of 15 packets
    - sources of one kind share a host and its fast line
    - a keystroke is a 41-byte packet, not 40
    - no window limit for packet-pair, whose published delays need over 5 packets outstanding
    - the speed, the length of the run, and the senders' first, shortest and longest timeouts
  units:
    - {name: packets/s, is: 160kbit}
    - {name: thesis-s, is: 50ms}
  claims:
    - name: g-fcfs
      text: Tables 6.2 and 6.3, G/FCFS.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: G/FCFS}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: G/FCFS}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: telnet, across: mean, where: {pair: G/FCFS}, published: 0.95 thesis-s, within: 15%}
    - name: g-fq
      text: Tables 6.2 and 6.3, G/FQ.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: G/FQ}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: G/FQ}, published: 1.00 thesis-s, within: 15%}
    - name: jk-fcfs
      text: Tables 6.2 and 6.3, JK/FCFS.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: JK/FCFS}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: JK/FCFS}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: telnet, across: mean, where: {pair: JK/FCFS}, published: 0.95 thesis-s, within: 15%}
    - name: jk-fq
      text: Tables 6.2 and 6.3, JK/FQ.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: JK/FQ}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: JK/FQ}, published: 1.00 thesis-s, within: 15%}
    - name: dec-dec
      text: Tables 6.2 and 6.3, DEC/DEC.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: DEC/DEC}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: DEC/DEC}, published: 0.20 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: telnet, across: mean, where: {pair: DEC/DEC}, published: 0.14 thesis-s, within: 15%}
    - name: dec-fqbit
      text: Tables 6.2 and 6.3, DEC/FQbit.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: DEC/FQbit}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, where: {pair: DEC/FQbit}, published: 1.00 thesis-s, within: 15%}
      finding: >-
        The transfers' delay is 0.54, not 1.00. The switch marks above a third of a flow's share of the
        buffer, whose size the thesis gives only in a figure that we lack. With 30 buffers in place of our 15
        it never marks, and the delay is 1.00.
    - name: pp-fq
      text: Tables 6.2 and 6.3, PP/FQ.
      checks:
        - {metric: throughput, flow: ftp, where: {pair: PP/FQ}, published: 4.99 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: ftp, across: max, where: {pair: PP/FQ}, published: 1.48 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: ftp, across: min, where: {pair: PP/FQ}, published: 1.22 thesis-s, within: 15%}
      finding: >-
        The longer of the two delays is 1.2 to 1.3, not 1.48, at the edge of the tolerance. That is a queue at
        the setpoint of 5, plus the one packet time by which the second source's first packet overestimates
        the path. The thesis's figure means 7.4 packets outstanding.
    - name: no-loss
      text: No pair loses a packet.
      checks:
        - {metric: queue_drops, link: slow, direction: forward, published: 0, max: 0}
      finding: >-
        The generic sources lose a few packets at the start. Their mean round trip lags behind the filling
        queue, so they time out and resend needlessly. The thesis leaves out its first interval; our counts
        cover the whole run.
    - name: telnet-first
      text: >-
        Under Fair Queueing a keystroke's round trip is shorter than one full packet, whatever the sender.
      checks:
        - {metric: rtt_mean, flow: telnet, across: mean, where: {pair.queue.discipline: fq}, max: 0.1 thesis-s}
    - name: telnet-delay
      text: That round trip is 0.06 seconds.
      checks:
        - {metric: rtt_mean, flow: telnet, across: mean, where: {pair.queue.discipline: fq}, published: 0.06 thesis-s, within: 15%}
      finding: >-
        At this speed the figure is 3 ms, so 15% of it is 0.45 ms, which a slow or busy machine can add over
        four hops. That is why no expect line names it.

expect:
  - {claim: g-fcfs}
  - {claim: g-fq}
  - {claim: jk-fcfs}
  - {claim: jk-fq}
  - {claim: dec-dec}
  - {claim: telnet-first}
