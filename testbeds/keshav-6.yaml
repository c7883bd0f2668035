version: 1
name: keshav-6
description: "Keshav's scenario 6: one transfer crosses three slow lines, and meets a short one on each."

# 20 times the thesis's speed: its second is 50 ms, its slow line of 10 packets/s
# is 1.6 Mbit/s, and its fast line 16 Mbit/s.
nodes: [host-1, host-2, host-3, host-4, switch-1, switch-2, switch-3, switch-4]
links:
  - {between: [host-1, switch-1], rate: 16Mbit}
  - {between: [host-2, switch-2], rate: 16Mbit}
  - {between: [host-3, switch-3], rate: 16Mbit}
  - {between: [host-4, switch-1], rate: 16Mbit}
  - {name: slow-1, between: [switch-1, switch-2], rate: 1.6Mbit, queue: $pair.queue}
  - {name: slow-2, between: [switch-2, switch-3], rate: 1.6Mbit, queue: $pair.queue}
  - {name: slow-3, between: [switch-3, switch-4], rate: 1.6Mbit, queue: $pair.queue}

senders:                               # timers back off to 64 of the thesis's seconds
  generic: {base: fixed-window}
  jk: {base: tahoe, params: {max_rto: 3.2s}}
  dec: {base: decbit, params: {max_rto: 3.2s}}
  pp: {base: packet-pair, params: {setpoint: 5}}

flows:
  - {name: short-1, from: host-1, to: switch-2, sender: $pair.sender, window: 5, packet_size: 1000}
  - {name: short-2, from: host-2, to: switch-3, sender: $pair.sender, window: 5, packet_size: 1000}
  - {name: short-3, from: host-3, to: switch-4, sender: $pair.sender, window: 5, packet_size: 1000}
  - {name: long, from: host-4, to: switch-4, sender: $pair.sender, window: 5, packet_size: 1000}

duration: 20s
warmup: 2s
repeat: 3

sweep:
  pair:                                # the thesis's sender and queue pairs
    - {name: G/FCFS, sender: generic, queue: {discipline: fifo, limit: 20}}
    - {name: G/FQ, sender: generic, queue: {discipline: fq, limit: 20}}
    - {name: JK/FCFS, sender: jk, queue: {discipline: fifo, limit: 20}}
    - {name: JK/FQ, sender: jk, queue: {discipline: fq, limit: 20}}
    - {name: DEC/DEC, sender: dec, queue: {discipline: decbit, limit: 20, selective: true}}
    - {name: DEC/FQbit, sender: dec, queue: {discipline: fq, limit: 20, mark: true}}
    - {name: PP/FQ, sender: pp, queue: {discipline: fq, limit: 20}}

paper:
  citation: >-
    S. Keshav, Congestion Control in Computer Networks, PhD thesis, University of California at Berkeley,
    1991, section 6.6.6, table 6.9
  ours:
    - the buffers of 20 packets
    - three slow lines in a row, with the sinks on the switches
    - the average of 2 above which a DECbit switch marks every flow
    - the speed, the length of the run, and the senders' first, shortest and longest timeouts
  units:
    - {name: packets/s, is: 160kbit}
    - {name: thesis-s, is: 50ms}
  claims:
    - name: g-fcfs
      text: Table 6.9, G/FCFS.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: G/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: G/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: G/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: G/FCFS}, published: 2.86 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: G/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: G/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: G/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: G/FCFS}, published: 1.75 thesis-s, within: 15%}
      finding: >-
        The split depends on the order into which the packets fall. It is usually 7.37 to 2.63, within the
        tolerance, but can be near 7.5 to 2.5, just outside it, so no expect line names it.
    - name: g-fq
      text: Table 6.9, G/FQ.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: G/FQ}, published: 5.29 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: G/FQ}, published: 5.29 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: G/FQ}, published: 5.29 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: G/FQ}, published: 4.71 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: G/FQ}, published: 0.95 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: G/FQ}, published: 0.95 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: G/FQ}, published: 0.95 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: G/FQ}, published: 1.06 thesis-s, within: 15%}
    - name: jk-fcfs
      text: Table 6.9, JK/FCFS.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: JK/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: JK/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: JK/FCFS}, published: 7.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: JK/FCFS}, published: 2.86 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: JK/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: JK/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: JK/FCFS}, published: 0.70 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: JK/FCFS}, published: 1.75 thesis-s, within: 15%}
      finding: >-
        The split depends on the order into which the packets fall. It is usually 7.37 to 2.63, within the
        tolerance, but can be near 7.5 to 2.5, just outside it, so no expect line names it.
    - name: jk-fq
      text: Table 6.9, JK/FQ.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: JK/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: JK/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: JK/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: JK/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: JK/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: JK/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: JK/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: JK/FQ}, published: 1.00 thesis-s, within: 15%}
    - name: dec-dec
      text: Table 6.9, DEC/DEC.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: DEC/DEC}, published: 6.08 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: DEC/DEC}, published: 6.14 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: DEC/DEC}, published: 6.15 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: DEC/DEC}, published: 2.67 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: DEC/DEC}, published: 0.37 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: DEC/DEC}, published: 0.37 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: DEC/DEC}, published: 0.38 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: DEC/DEC}, published: 0.88 thesis-s, within: 15%}
      finding: >-
        The short transfers win, as published, but the split and the delays differ: their windows stay near 1
        and the lines nearly full, where the thesis has windows above 2 and wastes 12%. It says that this row
        swings from nearly fair to grossly unfair with the switch's constants, and does not give the one at
        which every flow is marked.
    - name: dec-fqbit
      text: Table 6.9, DEC/FQbit.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: DEC/FQbit}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: DEC/FQbit}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: DEC/FQbit}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: DEC/FQbit}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: DEC/FQbit}, published: 0.91 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: DEC/FQbit}, published: 0.91 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: DEC/FQbit}, published: 0.91 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: DEC/FQbit}, published: 1.00 thesis-s, within: 15%}
      finding: >-
        The short transfers' delay is 0.74, not 0.91. The switch marks above a third of a flow's share of the
        buffer, whose size the thesis gives only in a figure that we lack. With 25 buffers in place of our 20
        the delay is 0.90.
    - name: pp-fq
      text: Table 6.9, PP/FQ.
      checks:
        - {metric: throughput, flow: short-1, where: {pair: PP/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-2, where: {pair: PP/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: short-3, where: {pair: PP/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: long, where: {pair: PP/FQ}, published: 5.00 packets/s, within: 0.3 packets/s}
        - {metric: rtt_mean, flow: short-1, where: {pair: PP/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-2, where: {pair: PP/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: short-3, where: {pair: PP/FQ}, published: 1.00 thesis-s, within: 15%}
        - {metric: rtt_mean, flow: long, where: {pair: PP/FQ}, published: 1.00 thesis-s, within: 15%}
    - name: long-loses
      text: In first-come queues the long transfer gets under half as much as a short one.
      checks:
        - {metric: throughput, flow: long, relative_to_flow: short-1, where: {pair.queue.discipline: fifo}, published: 0.40, max: 0.5}

expect:
  - {claim: g-fq}
  - {claim: jk-fq}
  - {claim: pp-fq}
  - {claim: long-loses}
