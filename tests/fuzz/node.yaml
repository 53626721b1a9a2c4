# The node of the targets sctp, m3ua and m2pa. seeds.py counts on the order of its links.
version: 1
node:
  point_codes: {itun: 1, ansi: 1-1-1, itun16: 40001}
dataplane:
  ports:
    - name: ring
      device: net_ring_node
      address: [192.0.2.1/24, "2001:db8::1/64"]
      mac: "02:00:00:00:00:01"
sctp: {receive_window: 16384}
linksets:
  - name: sg
    point_code: 2
    aliases: {itun16: 40002}
    domain: itun
    routing_context: 1
    queue_kb: 16
    heartbeat_ms: 1000
    links:
      - {transport: dpdk, listen: ["192.0.2.1:1001", "[2001:db8::1]:1001"], peer: [192.0.2.2, "2001:db8::2"]}
      - {transport: dpdk, listen: "192.0.2.1:1002", peer: 192.0.2.2}
  - name: asp
    point_code: 3
    domain: itun
    role: asp
    traffic_mode: override
    registration: true
    links:
      - {transport: dpdk, local: "192.0.2.1:1003", connect: "192.0.2.3:2003"}
      - {transport: dpdk, local: "192.0.2.1:1004", connect: "192.0.2.3:2004"}
  - name: ipsp
    point_code: 1-1-2
    domain: ansi
    role: ipsp
    registration: true
    links:
      - {transport: dpdk, listen: "192.0.2.1:1005", peer: 192.0.2.4}
  - name: itu
    point_code: 5
    domain: itun
    protocol: m2pa
    queue_kb: 16
    links:
      - {transport: dpdk, listen: "192.0.2.1:1006", peer: 192.0.2.5}
      - {transport: dpdk, listen: "192.0.2.1:1007", peer: 192.0.2.5}
  - name: ansi
    point_code: 1-1-3
    domain: ansi
    protocol: m2pa
    links:
      - {transport: dpdk, listen: "192.0.2.1:1008", peer: 192.0.2.6}
      - {transport: dpdk, listen: "192.0.2.1:1009", peer: 192.0.2.6}
  - name: mate
    point_code: 6
    domain: itun
    protocol: m2pa
    links:
      - {transport: dpdk, listen: "192.0.2.1:1010", peer: 192.0.2.7}
  - name: japan
    point_code: 40007
    domain: itun16
    aliases: {itun: 7}
    protocol: m2pa
    links:
      - {transport: dpdk, listen: "192.0.2.1:1011", peer: 192.0.2.8}
routes:
  - {domain: ansi, point_code: 1-1-*, via: ansi}
  - {domain: ansi, point_code: 1-*-*, via: ansi, cost: 1}
  - {domain: ansi, point_code: 1-*-*, via: ipsp, cost: 2}
  - {domain: itun, point_code: 9, via: asp, cost: 1}
  - {domain: itun, point_code: 9, via: itu, cost: 2}
  - {domain: itun, point_code: 9, via: mate, cost: 2}
gtt:
  - match: {domain: itun, gti: 4}
    translations: [{prefix: "9", point_code: 9, ri: ssn, ssn: 6}]
