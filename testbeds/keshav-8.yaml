version: 1
name: keshav-8
description: "Keshav's scenario 8: as scenario 7, but one transfer has twice the round trip of the other."

# 50 times the thesis's speed: its second is 20 ms, its slow line of 10 packets/s
# is 4 Mbit/s, and its fast line 40 Mbit/s.
nodes: [host-1, host-2, switch-1, switch-2, switch-3, switch-4]
links:
  - {between: [host-1, switch-1], rate: 40Mbit}
  - {between: [host-2, switch-1], rate: 40Mbit, delay: 120ms}
  - {name: slow-1, between: [switch-1, switch-2], rate: 4Mbit, delay: 40ms, queue: $pair.queue}
  - {name: slow-2, between: [switch-2, switch-3], rate: 4Mbit, delay: 40ms, queue: $pair.queue}
  - {name: slow-3, between: [switch-3, switch-4], rate: 4Mbit, delay: 40ms, queue: $pair.queue}

senders:                               # timers back off to 64 of the thesis's seconds
  generic: {base: fixed-window}
  jk: {base: tahoe, params: {max_rto: 1.28s}}
  dec: {base: decbit, params: {max_rto: 1.28s}}
  pp: {base: packet-pair, params: {setpoint: 5}}

flows:
  - {name: ftp-1, from: host-1, to: switch-4, sender: $pair.sender, window: 60, packet_size: 1000}
  - {name: ftp-2, from: host-2, to: switch-4, sender: $pair.sender, window: 60, packet_size: 1000}
  # On each slow line, four sources that send a fifth of it each.
  - {name: cross-a, count: 4, from: switch-1, to: switch-2, sender: poisson, rate: 800kbit, packet_size: 1000, background: true}
  - {name: cross-b, count: 4, from: switch-2, to: switch-3, sender: poisson, rate: 800kbit, packet_size: 1000, background: true}
  - {name: cross-c, count: 4, from: switch-3, to: switch-4, sender: poisson, rate: 800kbit, packet_size: 1000, background: true}

duration: 60s
warmup: 10s
repeat: 3

sweep:
  pair:                                # the thesis's sender and queue pairs
    - {name: G/FCFS, sender: generic, queue: {discipline: fifo, limit: 120}}
    - {name: G/FQ, sender: generic, queue: {discipline: fq, limit: 120}}
    - {name: JK/FCFS, sender: jk, queue: {discipline: fifo, limit: 120}}
    - {name: JK/FQ, sender: jk, queue: {discipline: fq, limit: 120}}
    - {name: DEC/DEC, sender: dec, queue: {discipline: decbit, limit: 120, selective: true}}
    - {name: DEC/FQbit, sender: dec, queue: {discipline: fq, limit: 120, mark: true}}
    - {name: PP/FQ, sender: pp, queue: {discipline: fq, limit: 120}}

paper:
  citation: >-
    S. Keshav, Congestion Control in Computer Networks, PhD thesis, University of California at Berkeley,
    1991, section 6.6.8, table 6.11
  ours:
    - each slow line has its own four Poisson sources, on its switch
    - the longer round trip's extra delay is on its fast line
    - the speed, the length of the run, and the senders' first, shortest and longest timeouts
  units:
    - {name: packets/s, is: 400kbit}
    - {name: thesis-s, is: 20ms}
  claims:
    - name: g-fcfs
      text: >-
        Generic sources do badly under first-come queues: one gets less than half of its fair 1.67 packets/s.
      checks:
        - {metric: throughput, across: min, where: {pair: G/FCFS}, max: 0.83 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: G/FCFS}, published: 0.82 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FCFS}, published: 0.05 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: G/FCFS}, published: 32.01 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: G/FCFS}, published: 114.26 thesis-s}
    - name: g-fq
      text: >-
        Generic sources do badly under Fair Queueing too: one gets less than half of its fair 1.67 packets/s.
      checks:
        - {metric: throughput, across: min, where: {pair: G/FQ}, max: 0.83 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: G/FQ}, published: 1.43 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: G/FQ}, published: 0.37 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: G/FQ}, published: 35.51 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: G/FQ}, published: 82.04 thesis-s}
    - name: jk-fcfs
      text: In first-come queues, the JK source with the longer round trip loses.
      checks:
        - {metric: throughput, flow: ftp-2, relative_to_flow: ftp-1, where: {pair: JK/FCFS}, published: 0.30, max: 0.8}
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FCFS}, published: 1.03 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FCFS}, published: 0.31 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: JK/FCFS}, published: 14.75 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: JK/FCFS}, published: 39.09 thesis-s}
      finding: >-
        A run holds few losses, and which source they hit is chance. The far source loses in most runs and
        draws level in some, so no expect line names this.
    - name: jk-fq
      text: Under Fair Queueing, the JK source with the longer round trip still loses.
      checks:
        - {metric: throughput, flow: ftp-2, relative_to_flow: ftp-1, where: {pair: JK/FQ}, published: 0.62, max: 0.8}
        - {metric: throughput, flow: ftp-1, where: {pair: JK/FQ}, published: 1.39 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: JK/FQ}, published: 0.86 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: JK/FQ}, published: 13.52 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: JK/FQ}, published: 36.88 thesis-s}
      finding: >-
        Both sources get near their fair share. Ours cut their windows only when the buffer overflows, and
        Fair Queueing drops from the longest queue. That is mostly the near source's, so the far one is seldom
        cut.
    - name: dec-dec
      text: The Poisson sources shut DECbit out.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/DEC}, max: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/DEC}, max: 0.3 packets/s}
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/DEC}, published: 0.09 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/DEC}, published: 0.03 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: DEC/DEC}, published: 12.96 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: DEC/DEC}, published: 12.32 thesis-s}
    - name: dec-fqbit
      text: Under marking Fair Queueing, the DECbit source with the longer round trip is shut out.
      checks:
        - {metric: throughput, flow: ftp-2, relative_to_flow: ftp-1, where: {pair: DEC/FQbit}, published: 0.02, max: 0.2}
        - {metric: throughput, flow: ftp-1, where: {pair: DEC/FQbit}, published: 1.90 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: DEC/FQbit}, published: 0.03 packets/s}
        - {metric: rtt_mean, flow: ftp-1, where: {pair: DEC/FQbit}, published: 16.73 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: DEC/FQbit}, published: 12.30 thesis-s}
      finding: >-
        The far source gets about 1.3 packets/s. The thesis's has a delay of 12.3 on a round trip of 24, and
        resends as many packets as it delivers, so its timer never learned the path; ours does.
    - name: pp-fq
      text: >-
        Table 6.11, PP/FQ: throughputs.
      checks:
        - {metric: throughput, flow: ftp-1, where: {pair: PP/FQ}, published: 1.73 packets/s, within: 0.3 packets/s}
        - {metric: throughput, flow: ftp-2, where: {pair: PP/FQ}, published: 1.64 packets/s, within: 0.3 packets/s}
    - name: pp-fq-delay
      text: >-
        Table 6.11, PP/FQ: delays.
      checks:
        - {metric: rtt_mean, flow: ftp-1, where: {pair: PP/FQ}, published: 22.11 thesis-s, within: 3.48 thesis-s}
        - {metric: rtt_mean, flow: ftp-2, where: {pair: PP/FQ}, published: 36.50 thesis-s, within: 15%}
      finding: >-
        Ours are about 15 and 28: the round trips plus the setpoint's 5 packets at 1.67 packets/s. The thesis's
        far source has 1.64 x 36.5 = 60 packets outstanding, so it sits at its window limit and not at its
        setpoint.

expect:
  - {claim: g-fcfs}
  - {claim: g-fq}
  - {claim: dec-dec}
  - {claim: pp-fq}
