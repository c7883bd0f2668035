version: 1
name: adsl2
description: A download on ADSL2+ with ATM framing, beside an upload that fills the modem's bloated buffer.

# A typical line, not a measured one: every figure is the project's own choice.
nodes: [server, exchange, home]
links:
  - between: [server, exchange]
  - name: line
    between: [exchange, home]
    delay: 13ms                        # interleaving, and the way to the server
    overhead: 40B                      # PPPoE over LLC and AAL5
    framing: atm                       # so 1500 bytes take 33 cells
    forward: {rate: 12Mbit, queue: 64} # the rates are those of the cells
    reverse:
      rate: 1Mbit
      queue: {discipline: $uplink.discipline, limit: 128kB}   # over a second

flows:
  - {name: download, from: server, to: home, sender: $sender}
  - {name: upload, from: home, to: server, sender: cubic, count: $uplink.uploads, background: true}

duration: 30s
warmup: 5s
repeat: 3

sweep:
  uplink:
    - {name: idle, uploads: 0, discipline: fifo}
    - {name: bloated, uploads: 1, discipline: fifo}           # the download's ACKs wait behind the upload
    - {name: fq_codel, uploads: 1, discipline: fq_codel}      # the usual cure
  sender: [reno, veno, cubic, bbr]

expect:
  # 12 Mbit/s of cells carry 1448 bytes of data in every 1749: 9.93 Mbit/s.
  - {metric: goodput, flow: download, where: {uplink: idle}, min: 9Mbit, max: 10Mbit}
  - {metric: rtt_mean, flow: download, where: {uplink: bloated}, relative_to: {uplink: fq_codel}, min: 3}
