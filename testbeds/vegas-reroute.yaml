version: 1
name: vegas-reroute
description: A route changes under a flow, and Vegas takes the longer delay for a queue.

nodes: [server, client]
links:
  - name: route
    between: [server, client]
    rate: 1.6Mbit
    delay: 30ms
    queue: 40                          # enough for Reno to fill the longest route
events:
  - {at: 15s, link: route, delay: $new_delay}

flows:
  - {name: download, from: server, to: client, sender: $sender}

tcp: classic
warmup: 30s                            # only the time on the new route is measured
duration: 60s
repeat: 3

sweep:
  sender: [vegas, reno, vegas-bsd, reno-bsd]
  new_delay: [15ms, 30ms, 60ms, 90ms, 150ms]   # one way

paper:
  citation: "C. P. Fu, TCP Veno: End-to-End Congestion Control over Heterogeneous Networks, PhD thesis, The Chinese University of Hong Kong, 2001, on the sufferings of TCP Vegas"
  ours:
    - the whole set-up, since the thesis gives an argument and no experiment
    - the bounds of the checks, which put its words into figures
  claims:
    - name: longer-route
      text: On a longer route Vegas shrinks its window when it should grow it, and loses much of its throughput.
      checks:
        - {metric: throughput, where: {sender: vegas, new_delay: 90ms}, relative_to: {new_delay: 30ms}, max: 0.5}
        - {metric: throughput, where: {sender: vegas, new_delay: 150ms}, relative_to: {new_delay: 30ms}, max: 0.5}
        - {metric: throughput, where: {sender: vegas-bsd, new_delay: 90ms}, relative_to: {new_delay: 30ms}, max: 0.5}
        - {metric: throughput, where: {sender: vegas-bsd, new_delay: 150ms}, relative_to: {new_delay: 30ms}, max: 0.5}
    - name: shorter-route
      text: A shorter route does no harm, since Vegas learns its smaller round trip at once.
      checks:
        - {metric: throughput, where: {sender: vegas, new_delay: 15ms}, relative_to: {new_delay: 30ms}, min: 0.95}
        - {metric: throughput, where: {sender: vegas-bsd, new_delay: 15ms}, relative_to: {new_delay: 30ms}, min: 0.95}

expect:
  - {claim: longer-route}
  - {claim: shorter-route}
  - {metric: throughput, where: {sender: reno}, min: 1.4Mbit}       # the link is not to blame
  - {metric: throughput, where: {sender: reno-bsd}, min: 1.4Mbit}
