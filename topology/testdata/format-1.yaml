# Every key of format 1. Files like this one must go on meaning what they mean
# today, so add to the tests of later formats and leave this file as it is.
version: 1
name: format-1
description: Every key, at 250 µs.
nodes: [server, router, café, no, 1]
links:
  - between: [server, router]
  - name: air
    between: [router, café]
    rate: 1.6Mbit
    delay: 60ms
    queue: 12
    forward: {loss: $loss}
    reverse: {rate: 200kB/s, queue: 1bdp, loss: {drop: [300, 40]}}
  - name: dsl
    between: [router, no]
    rate: 8 Mbit/s
    delay: 10ms
    jitter: 250 µs
    reorder: true
    overhead: 40B
    framing: atm
    forward:
      queue: {discipline: red, limit: 64kB, ecn: true, min_threshold: 4, max_threshold: 20, max_probability: 2%, weight: 0.01}
      loss: {gilbert: {p: 1%, r: 25%, loss_good: 0.1%, loss_bad: 50%}}
    reverse:
      queue: {discipline: fq_codel, target: 10ms, interval: 200ms, quantum: 300}
      loss: {ber: 1e-6}
  - between: [router, 1]
    down: false
    forward: {trace: cell.trace, queue: {discipline: fq, delta: 100B, mark: true, charge_drops: true}}
    reverse: {rate: 1Mbps, queue: {discipline: decbit, selective: true}, loss: {random: 2%}}
events:
  - {at: 10s, link: air, rate: 800kbit}
  - {at: 20s, link: air, forward: {down: true}, for: 2s, every: 10s, until: 35s}
senders:
  gentle: {base: veno, params: {beta: 5}}
  other: {kernel: reno2}
  mine: {bpf: mine.bpf.c, params: {gain: 3}}
  iperf: {command: [iperf3, -c, "{to}"], server: [iperf3, -s, "-1"], root: true}
flows:
  - {name: download, from: server, to: café, sender: $sender, size: 1MiB, window: 20, packet_size: 1040}
  - {name: crowd, from: server, to: no, sender: other, count: 2, start: 1s, stagger: 500ms, stop: 30s}
  - {name: telnet, from: no, to: server, sender: mine, workload: {kind: messages, size: 40B, interval: 200ms}}
  - name: noise
    from: server
    to: 1
    sender: cbr
    rate: 1Mbit
    background: true
    workload: {kind: on-off, on: 1s, off: 4s, rate: 500kbit, random: true}
  - {name: web, from: 1, to: server, sender: two-level, params: {rate: 8Mbit, ack: soft}, workload: {kind: on-off, size: 100kB, off: 1s}}
  - {from: café, to: server, sender: iperf}
duration: 1min
warmup: 2s
tcp: {profile: classic, sack: true, timestamps: true, frto: true, tail_loss_probe: true, delayed_ack: true, ecn: true, initial_window: 4, min_rto: 1s}
sweep:
  sender: [reno, gentle]
  loss: [0.1%, 1%]
repeat: 5
seed: 7
expect:
  - {metric: goodput, flow: download, where: {sender: gentle, loss: 1%}, relative_to: {sender: reno}, min: 1.1}
  - {metric: utilisation, link: air, direction: forward, min: 50%, max: 100%}
  - claim: shares
paper:
  citation: A. Author, A Title, 1991
  ours: [the buffer]
  units: [{name: packets/s, is: 160kbit}]
  claims:
    - name: shares
      text: The crowd gets five packets a second.
      finding: It is only a sample.
      checks:
        - {metric: goodput, flow: crowd, across: sum, published: 5 packets/s, within: 10%}
        - {metric: goodput, flow: crowd-1, relative_to_flow: crowd-2, published: 1}
