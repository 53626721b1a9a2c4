# A node of the targets sccp and tcap, with every key and every action. Messages come by its first
# linkset. seeds.py picks the sets by the translation type.
version: 1
node: {point_codes: {itun: 100}}
stpopts: {defcc: "999"}
linksets:
  - {name: carrier, point_code: 400, links: [{transport: tcp, listen: "127.0.0.1:2905", peer: 127.0.0.1}]}
  - {name: msc, point_code: 200, links: [{transport: tcp, listen: "127.0.0.1:2906", peer: 127.0.0.1}]}
  - {name: hlr, point_code: 300, links: [{transport: tcp, listen: "127.0.0.1:2907", peer: 127.0.0.1}]}
screening:
  - linksets: [carrier]
    rules:
      - {tt: [1], operations: [71, {opcode: 22, context: 0.4.0.0.1.0.5.3}, {family: 9}], action: discard}
      - {tt: [2], operations: [70, global], log_only: on, action: discard}
      - {sccp_types: [ludts], action: discard}
      - {called_ssn: [6], action: sccp}
    default: allow
    gtt: watch
gtt_actions:
  drop: {do: discard}
  note: {do: discard, log_only: on}
  back: {do: udts, cause: 3}
  error: {do: tcap_error, error: 35}
  copy: {do: duplicate, point_code: 300, prepend: "12"}
  copy_on_ssn: {do: duplicate, point_code: 200, ri: ssn, ssn: 8, cancel_gt: on}
  elsewhere: {do: forward, point_code: 300, tt: 9, otherwise: back}
  slow: {do: throttle, rate: 1, otherwise: error}
  centre: {do: compare, otherwise: error}
  vlr: {do: compare, sccp: calling, map: vlr, digits: 5, otherwise: back}
  port: {do: service, service: mnp}
gtt:
  - name: watch
    key: called_ssn
    translations: [{called_ssn: 7, actions: [copy], counter: watched}, {called_ssn: 8..9, actions: [note]}]
  - name: titles
    match: {gti: 4}
    translations: [{prefix: "999", point_code: 200}, {prefix: "*", point_code: 400}]
  - match: {gti: 4, tt: 1, linksets: [carrier]}
    key: opcode
    translations:
      - {opcode: 2, actions: [vlr], next: imsi}
      - {opcode: 3, package: begin, actions: [back]}
      - {opcode: 4, context: 0.4.0.0.1.0.3.3, actions: [copy, error]}
      - {opcode: 7, actions: [elsewhere]}
      - {opcode: 44, actions: [centre, slow], next: origin}
      - {opcode: 45, actions: [copy_on_ssn, port], next: msisdn}
      - {opcode: 46, actions: [centre], next: origin}
      - {opcode: none, next: opc}
      - {opcode: "*", next: imsi, fallback: on, point_code: 300}
  - match: {gti: 4, tt: 2}
    key: opcode
    translations:
      - {opcode: undecodable, actions: [copy], next: opc}
      - {opcode: global, actions: [error]}
      - {family: 9, actions: [error]}
      - {opcode: "*", actions: [copy, copy_on_ssn, note], next: msisdn, fallback: on}
  - {name: imsi, key: imsi, absent: msisdn, translations: [{prefix: "00101", next: vlr}, {prefix: "00102", actions: [drop]}]}
  - {name: msisdn, key: msisdn, absent: vlr, translations: [{regex: "^9997", point_code: 300, strip: 3, counter: home}]}
  - {name: vlr, key: vlr, absent: opc, translations: [{prefix: "888", next: titles}]}
  - {name: origin, key: sm_rp_oa, absent: opc, translations: [{prefix: "*", next: destination}]}
  - {name: destination, key: sm_rp_da, translations: [{prefix: "001", point_code: 200}, {prefix: "*", next: titles}]}
  - {name: opc, key: opc, translations: [{opc: 400, next: calling_pc}, {opc: "*", next: dpc}]}
  - {name: dpc, key: dpc, translations: [{dpc: 1..999, next: titles}]}
  - {name: calling_pc, key: calling_pc, absent: calling_ssn, translations: [{calling_pc: "*", next: titles}]}
  - {name: calling_ssn, key: calling_ssn, translations: [{calling_ssn: 6, point_code: 200}, {calling_ssn: "*", actions: [back]}]}
subsystems:
  - {service: atinpq, ssn: 10}
database:
  load: [../../config/examples/entities.csv, ../../config/examples/numbers.csv]
