version: 1
name: veno-coexistence
description: Eight flows share a link, in every mix of Reno and Veno.

nodes: [server, base-station, laptop]
links:
  - between: [server, base-station]
  - name: air
    between: [base-station, laptop]
    rate: 4Mbit
    delay: 40ms
    queue: 27                                # one bandwidth-delay product
    forward: {loss: $loss}

flows:                                       # no two start at the same moment
  - {name: reno, from: server, to: laptop, sender: $stack.reno, count: $mix.reno, stagger: 200ms}
  - {name: veno, from: server, to: laptop, sender: $stack.veno, count: $mix.veno, stagger: 200ms, start: 100ms}

duration: 45s
warmup: 5s
tcp: classic
repeat: 3
sweep:
  stack:                                     # today's Linux, and the stacks of the thesis
    - {name: linux, reno: reno, veno: veno}
    - {name: bsd, reno: reno-bsd, veno: veno-bsd}
  loss: [0%, 1%]
  mix:
    - {veno: 0, reno: 8}
    - {veno: 1, reno: 7}
    - {veno: 2, reno: 6}
    - {veno: 3, reno: 5}
    - {veno: 4, reno: 4}
    - {veno: 5, reno: 3}
    - {veno: 6, reno: 2}
    - {veno: 7, reno: 1}
    - {veno: 8, reno: 0}

paper:
  citation: >-
    C. P. Fu, "TCP Veno: End-to-End Congestion Control over Heterogeneous Networks",
    PhD thesis, The Chinese University of Hong Kong, 2001.
  ours:
    - 4 Mbit/s, a round trip of 80 ms, a queue of 27 and 1500-byte packets
    - 1% loss, the staggered starts and 45 s runs
    - A share "does not fall" if it keeps 90%, "ahead" is by 10% or more, and "fair" is a Jain's index of 0.9
  claims:
    - name: reno-keeps-its-share-linux
      text: On Linux, a Reno flow's share does not fall as Veno flows replace the other Reno flows.
      checks:
        - {metric: throughput, flow: reno, across: mean, where: {stack: linux, mix: {veno: 2}}, relative_to: {mix: {veno: 0}}, min: 0.9}
        - {metric: throughput, flow: reno, across: mean, where: {stack: linux, mix: {veno: 4}}, relative_to: {mix: {veno: 0}}, min: 0.9}
        - {metric: throughput, flow: reno, across: mean, where: {stack: linux, mix: {veno: 6}}, relative_to: {mix: {veno: 0}}, min: 0.9}
      finding: >-
        Reno's share falls, the more so the more Veno flows there are. A full queue holds about 3 packets of
        each flow, which is Veno's very threshold, so Veno takes some overflows for random loss. Our queue of 27
        is what puts it there.
    - name: reno-keeps-its-share-bsd
      text: >-
        On the BSD stacks, a Reno flow's share does not fall as Veno flows replace the other Reno
        flows.
      checks:
        - {metric: throughput, flow: reno, across: mean, where: {stack: bsd, mix: {veno: 2}}, relative_to: {mix: {veno: 0}}, min: 0.9}
        - {metric: throughput, flow: reno, across: mean, where: {stack: bsd, mix: {veno: 4}}, relative_to: {mix: {veno: 0}}, min: 0.9}
        - {metric: throughput, flow: reno, across: mean, where: {stack: bsd, mix: {veno: 6}}, relative_to: {mix: {veno: 0}}, min: 0.9}
      finding: >-
        Reno loses most of its share. The thesis's Veno forgets its smallest RTT at each loss and learns it
        again behind a queue that never drains, so it seldom sees a backlog and keeps 4/5 at almost every loss.
        Reno is left with windows too small for fast retransmit. With four flows of each and no random loss, a
        Veno flow gets four times as much as a Reno flow, and 1.5 times with `reset_base_rtt: false`.
    - name: fair-linux
      text: On Linux, every mix shares a link without random loss fairly.
      checks:
        - {metric: fairness, where: {stack: linux, loss: 0%}, min: 0.9}
      finding: >-
        The index is near 0.9, and chance can put a mix below it, so no expect line names this. In many runs an
        early flow overshoots in slow start, and without SACK or timestamps spends the run in timeouts.
    - name: fair-bsd
      text: On the BSD stacks, every mix shares a link without random loss fairly.
      checks:
        - {metric: fairness, where: {stack: bsd, loss: 0%}, min: 0.9}
      finding: >-
        The mixed cases are unfair, since Veno takes Reno's share. Veno flows among themselves are near the bound.
    - name: ahead-with-loss-linux
      text: On Linux, Veno flows are ahead of the Reno flows beside them with random loss.
      checks:
        - {metric: throughput, flow: veno, across: mean, where: {stack: linux, loss: 1%, mix: {veno: 4}}, relative_to_flow: reno, min: 1.1}
      finding: >-
        The lead varies too much between runs for an expect line.
    - name: ahead-with-loss-bsd
      text: On the BSD stacks, Veno flows are ahead of the Reno flows beside them with random loss.
      checks:
        - {metric: throughput, flow: veno, across: mean, where: {stack: bsd, loss: 1%, mix: {veno: 4}}, relative_to_flow: reno, min: 1.1}

expect:
  - {claim: ahead-with-loss-bsd}
