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
    - name: alike-bsd
      text: On the BSD stacks, Veno and Reno are alike at low loss and at heavy loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 0.01%}, relative_to: {sender: reno-bsd}, min: 0.9, max: 1.1}
        - {metric: throughput, where: {sender: veno-bsd, loss: 10%}, relative_to: {sender: reno-bsd}, min: 0.9, max: 1.1}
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
    - name: eighty-percent-bsd
      text: On the BSD stacks, Veno's throughput is up to 80% above Reno's near 1% loss.
      checks:
        - {metric: throughput, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, published: 1.8, within: 15%}
    - name: fewer-recoveries-linux
      text: On Linux, Veno has fewer retransmits, timeouts and fast retransmits at 1% loss.
      checks:
        - {metric: retransmits, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
        - {metric: timeouts, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno, loss: 1%}, relative_to: {sender: reno}, max: 0.9}
    - name: fewer-recoveries-bsd
      text: On the BSD stacks, Veno has fewer retransmits, timeouts and fast retransmits at 1% loss.
      checks:
        - {metric: retransmits, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: timeouts, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}
        - {metric: fast_retransmits, where: {sender: veno-bsd, loss: 1%}, relative_to: {sender: reno-bsd}, max: 0.9}

expect:
  - {claim: alike-linux}
  - {claim: alike-bsd}
  - {claim: ahead-linux}
  - {claim: ahead-bsd}
  - {claim: eighty-percent-linux}
  - {claim: eighty-percent-bsd}
  - {claim: fewer-recoveries-linux}
  - {claim: fewer-recoveries-bsd}
