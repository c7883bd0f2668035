version: 1
name: veno-adsl
description: Veno against Reno as the downlink outgrows the ACKs that a slow uplink can carry.

nodes: [server, exchange, home]
links:
  - between: [server, exchange]
  - name: adsl
    between: [exchange, home]
    delay: 50ms
    forward: {rate: $asymmetry.rate, queue: 15, loss: $loss}
    reverse: {rate: 32kbit, queue: 10}       # 100 ACKs a second

flows:
  - {name: download, from: server, to: home, sender: $sender, packet_size: 1040}

duration: 60s
tcp: classic
repeat: 3
sweep:
  sender: [reno, veno, reno-bsd, veno-bsd]   # today's Linux, and the stacks of the thesis
  loss: [0%, 1%]
  asymmetry:                                 # k data packets down in the time of one ACK up
    - {k: 1, rate: 832kbit}
    - {k: 2, rate: 1664kbit}
    - {k: 4, rate: 3328kbit}
    - {k: 8, rate: 6656kbit}
    - {k: 16, rate: 13312kbit}

paper:
  citation: >-
    C. P. Fu, "TCP Veno: End-to-End Congestion Control over Heterogeneous Networks",
    PhD thesis, The Chinese University of Hong Kong, 2001.
  ours:
    - An uplink of 32 kbit/s, a round trip of 100 ms, queues of 15 and 10, and 1040-byte packets
    - k from 1 to 16, 1% loss and 60 s runs
    - '"Alike" is within 10%, and "ahead" or "fewer" is by 10% or more'
  claims:
    - name: use-falls-linux
      text: On Linux, the use of the downlink falls as the asymmetry grows.
      checks:
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: reno, asymmetry: {k: 4}}, relative_to: {asymmetry: {k: 1}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: reno, asymmetry: {k: 16}}, relative_to: {asymmetry: {k: 4}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: veno, asymmetry: {k: 4}}, relative_to: {asymmetry: {k: 1}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: veno, asymmetry: {k: 16}}, relative_to: {asymmetry: {k: 4}}, max: 0.9}
    - name: use-falls-bsd
      text: On the BSD stacks, the use of the downlink falls as the asymmetry grows.
      checks:
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: reno-bsd, asymmetry: {k: 4}}, relative_to: {asymmetry: {k: 1}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: reno-bsd, asymmetry: {k: 16}}, relative_to: {asymmetry: {k: 4}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: veno-bsd, asymmetry: {k: 4}}, relative_to: {asymmetry: {k: 1}}, max: 0.9}
        - {metric: utilisation, link: adsl, direction: forward, where: {sender: veno-bsd, asymmetry: {k: 16}}, relative_to: {asymmetry: {k: 4}}, max: 0.9}
    - name: ahead-without-loss-linux
      text: On Linux, Veno is ahead on an asymmetric path without random loss.
      checks:
        - {metric: throughput, where: {sender: veno, loss: 0%, asymmetry: {k: 4}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 0%, asymmetry: {k: 8}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 0%, asymmetry: {k: 16}}, relative_to: {sender: reno}, min: 1.1}
      finding: >-
        The order of the two changes with k. Most ACKs are dropped, so data goes in bursts, and without SACK the
        overshoot of slow start can take much of a run to repair. A few such recoveries decide each figure. They
        occur with the kernel's own module and netem too (`--vm --engine netem`).
    - name: ahead-without-loss-bsd
      text: On the BSD stacks, Veno is ahead on an asymmetric path without random loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 4}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 8}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 16}}, relative_to: {sender: reno-bsd}, min: 1.1}
      finding: >-
        Veno is behind. It takes the queue of ACKs for a backlog, in 96% of its estimates at k = 4, and so grows
        at half of Reno's pace on a link that neither fills. With `congested_increase: 1` it draws level there.
    - name: fewer-retransmits-linux
      text: On Linux, Veno has fewer retransmits on an asymmetric path without random loss.
      checks:
        - {metric: retransmits, where: {sender: veno, loss: 0%, asymmetry: {k: 4}}, relative_to: {sender: reno}, max: 0.9}
        - {metric: retransmits, where: {sender: veno, loss: 0%, asymmetry: {k: 8}}, relative_to: {sender: reno}, max: 0.9}
        - {metric: retransmits, where: {sender: veno, loss: 0%, asymmetry: {k: 16}}, relative_to: {sender: reno}, max: 0.9}
      finding: >-
        The counts come from a few long recoveries, and vary widely between runs. They cover equal times here,
        and equal files in the thesis.
    - name: fewer-retransmits-bsd
      text: On the BSD stacks, Veno has fewer retransmits on an asymmetric path without random loss.
      checks:
        - {metric: retransmits, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 4}}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: retransmits, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 8}}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: retransmits, where: {sender: veno-bsd, loss: 0%, asymmetry: {k: 16}}, relative_to: {sender: reno-bsd}, max: 0.9}
      finding: >-
        Veno resends as many packets as Reno or more in the same time, while it delivers less.
    - name: ahead-with-loss-linux
      text: On Linux, Veno is ahead on an asymmetric path with random loss.
      checks:
        - {metric: throughput, where: {sender: veno, loss: 1%, asymmetry: {k: 2}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 1%, asymmetry: {k: 4}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 1%, asymmetry: {k: 8}}, relative_to: {sender: reno}, min: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 1%, asymmetry: {k: 16}}, relative_to: {sender: reno}, min: 1.1}
      finding: >-
        Veno is about 5% ahead. With 1% loss both run just below the 100 ACKs a second that the uplink carries,
        whatever k is. Beyond that rate ACKs queue, and Veno counts a loss as congestion.
    - name: ahead-with-loss-bsd
      text: On the BSD stacks, Veno is ahead on an asymmetric path with random loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%, asymmetry: {k: 2}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%, asymmetry: {k: 4}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%, asymmetry: {k: 8}}, relative_to: {sender: reno-bsd}, min: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%, asymmetry: {k: 16}}, relative_to: {sender: reno-bsd}, min: 1.1}
      finding: >-
        The lead of 11% is too near the bound for an expect line. The uplink limits it, as on Linux.

expect:
  - {claim: use-falls-linux}
  - {claim: use-falls-bsd}
