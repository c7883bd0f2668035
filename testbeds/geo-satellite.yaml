version: 1
name: geo-satellite
description: A download over a geostationary satellite, in clear sky and in rain.

# A typical link, not a measured one: every figure is the project's own choice.
# There is no performance-enhancing proxy, as under a VPN.
nodes: [server, gateway, terminal]
links:
  - between: [server, gateway]
  - name: space
    between: [gateway, terminal]
    delay: 300ms                       # up to the satellite, down again, and on to the server
    forward: {rate: 10Mbit, queue: 1bdp, loss: $sky.loss}
    reverse: {rate: 2Mbit, queue: 100}

flows:
  - {name: download, from: server, to: terminal, sender: $sender}

duration: 60s                          # 100 round trips, slow start included
repeat: 3

sweep:
  sky:
    - {name: clear, loss: 0}
    - {name: rain, loss: {ber: 1e-7}}  # 0.12% of full packets
  sender: [reno, vegas, veno, cubic, bbr, packet-pair]

expect:
  - {metric: rtt_min, min: 600ms, max: 610ms}
  - {metric: goodput, where: {sky: rain, sender: bbr}, relative_to: {sender: reno}, min: 1.5}
