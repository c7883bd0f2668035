version: 1
name: veno-wireless
description: Veno against Reno as the random loss of a wireless hop grows.

nodes: [server, base-station, laptop]
links:
  - between: [server, base-station]
  - name: air
    between: [base-station, laptop]
    rate: 1.6Mbit
    delay: 60ms
    queue: 12
    forward: {loss: $loss}                   # data is lost, ACKs are not

flows:
  - {name: download, from: server, to: laptop, sender: $sender, size: 7MB}

duration: 90s                                # or less, once the file has arrived
tcp: classic
repeat: 10
sweep:
  sender: [reno, veno, reno-bsd, veno-bsd]   # today's Linux, and the stacks of the thesis
  loss: [0.01%, 0.1%, 1%, 3%, 10%]

paper:
  citation: >-
    C. P. Fu, "TCP Veno: End-to-End Congestion Control over Heterogeneous Networks",
    PhD thesis, The Chinese University of Hong Kong, 2001; the 80% is from the abstract of
    C. P. Fu and S. C. Liew, IEEE Journal on Selected Areas in Communications, 2003.
  ours:
    - 1.6 Mbit/s, a round trip of 120 ms, a queue of 12 and 1500-byte packets
    - The loss rates, the file of 7 MB and the limit of 90 s
    - '"Alike" is within 10%, and "ahead" or "fewer" is by 10% or more'
  claims:
    - name: alike-linux
      text: On Linux, Veno and Reno are alike at low loss and at heavy loss.
      checks:
        - {metric: throughput, where: {sender: veno, loss: 0.01%}, relative_to: {sender: reno}, min: 0.9, max: 1.1}
        - {metric: throughput, where: {sender: veno, loss: 10%}, relative_to: {sender: reno}, min: 0.9, max: 1.1}
      finding: >-
        At 10% loss Veno is still about a sixth ahead. Windows there are a few packets, and the 4/5 that Veno
        keeps is more often enough for the next fast retransmit than Reno's half.
    - name: alike-bsd
      text: On the BSD stacks, Veno and Reno are alike at low loss and at heavy loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 0.01%}, relative_to: {sender: reno-bsd}, min: 0.9, max: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 10%}, relative_to: {sender: reno-bsd}, min: 0.9, max: 1.1}
      finding: >-
        At 10% loss Veno is well ahead, for the reason that it is on Linux. A timeout costs a second or more
        here, and Veno has over twice Reno's fast retransmits and fewer timeouts.
    - name: ahead-linux
      text: On Linux, Veno is ahead of Reno near 1% loss.
      checks:
        - {metric: throughput, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, min: 1.1}
    - name: ahead-bsd
      text: On the BSD stacks, Veno is ahead of Reno near 1% loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, min: 1.1}
    - name: eighty-percent-linux
      text: On Linux, Veno's throughput is up to 80% above Reno's near 1% loss.
      checks:
        - {metric: throughput, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, published: 1.8, within: 15%}
      finding: >-
        The gain is about a fifth. The path leaves no room for more than a half: Reno already uses two thirds of
        the link. The rate and the round trip are our choice, and on the longer paths of veno-delay the gain is
        about a half.
    - name: eighty-percent-bsd
      text: On the BSD stacks, Veno's throughput is up to 80% above Reno's near 1% loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, published: 1.8, within: 15%}
      finding: >-
        The gain is about a quarter, and the link would be full at 60%. The old stacks seldom time out at 1%
        loss, so they differ little from Linux there. The gain is larger on the longer paths of veno-delay, and
        near 80% in veno-sack at 3% loss.
    - name: fewer-recoveries-linux
      text: On Linux, Veno has fewer retransmits, timeouts and fast retransmits at 1% loss.
      checks:
        - {metric: retransmits, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
        - {metric: timeouts, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
      finding: >-
        At 1% the counts are about equal: both send the same file, meet the same random losses, and seldom fill
        the queue. One or two timeouts a run cannot be told apart. At 0.1% loss and below, where the queue
        causes most losses, Veno does have a quarter to a third fewer fast retransmits.
    - name: fewer-recoveries-bsd
      text: On the BSD stacks, Veno has fewer retransmits, timeouts and fast retransmits at 1% loss.
      checks:
        - {metric: retransmits, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: timeouts, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}
      finding: >-
        As on Linux: the counts are about equal at 1%, and Veno has fewer fast retransmits at 0.1% and below.

expect:
  - {claim: ahead-linux}
  - {claim: ahead-bsd}
