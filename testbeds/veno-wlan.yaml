version: 1
name: veno-wlan
description: Veno against Reno on a wireless hop that loses packets in bursts.

nodes: [server, base-station, laptop]
links:
  - between: [server, base-station]
  - name: air
    between: [base-station, laptop]
    rate: 1.6Mbit
    delay: 60ms
    queue: 12
    forward:
      loss: {gilbert: {p: $burst.p, r: $burst.r}}

flows:
  - {name: download, from: server, to: laptop, sender: $sender, size: 7MB}

duration: 90s                                # or less, once the file has arrived
tcp: classic
repeat: 8
sweep:
  sender: [reno, veno, reno-bsd, veno-bsd]   # today's Linux, and the stacks of the thesis
  burst:                                     # each loses 1% in all, in bursts of this mean length
    - {packets: 1, p: 1.01%, r: 100%}
    - {packets: 2, p: 0.505%, r: 50%}
    - {packets: 4, p: 0.2525%, r: 25%}

paper:
  citation: >-
    C. P. Fu, "TCP Veno: End-to-End Congestion Control over Heterogeneous Networks",
    PhD thesis, The Chinese University of Hong Kong, 2001.
  ours:
    - 1.6 Mbit/s, a round trip of 120 ms, a queue of 12 and 1500-byte packets; the thesis measured a real wireless LAN
    - The Gilbert loss, the file of 7 MB and the limit of 90 s
    - '"Alike" is within 10%, and "ahead" or "fewer" is by 10% or more'
  claims:
    - name: ahead-linux
      text: On Linux, Veno is ahead of Reno when losses come in bursts.
      checks:
        - {metric: throughput, where: {sender: veno, burst: {packets: 2}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, burst: {packets: 4}}, relative_to: {sender: reno}, min: 1.1}
      finding: >-
        Veno is ahead, but by less than 10%. The same loss in bursts means fewer cuts of the window, so Reno
        uses more of the link and leaves less to gain.
    - name: ahead-bsd
      text: On the BSD stacks, Veno is ahead of Reno when losses come in bursts.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, burst: {packets: 2}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, burst: {packets: 4}}, relative_to: {sender: reno-bsd}, min: 1.1}
      finding: >-
        With bursts of 4 the two cannot be told apart. A burst mostly ends in a timeout on these stacks, and at
        a timeout Veno is Reno. In one of Veno's runs the timer backs off until the flow all but stops.
    - name: fewer-recoveries-linux
      text: >-
        On Linux, Veno has fewer retransmits, timeouts and fast retransmits when losses come in
        bursts.
      checks:
        - {metric: retransmits, where: {sender: veno, burst: {packets: 2}}, relative_to: {sender: reno}, max: 0.9}
        - {metric: timeouts, where: {sender: veno, burst: {packets: 2}}, relative_to: {sender: reno}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno, burst: {packets: 2}}, relative_to: {sender: reno}, max: 0.9}
      finding: >-
        The counts are about equal, since both send the same file and meet the same bursts.
    - name: fewer-recoveries-bsd
      text: >-
        On the BSD stacks, Veno has fewer retransmits, timeouts and fast retransmits when losses
        come in bursts.
      checks:
        - {metric: retransmits, where: {sender: veno-bsd, burst: {packets: 2}}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: timeouts, where: {sender: veno-bsd, burst: {packets: 2}}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno-bsd, burst: {packets: 2}}, relative_to: {sender: reno-bsd}, max: 0.9}
      finding: >-
        Veno has about a tenth fewer timeouts, and the other counts are about equal.
