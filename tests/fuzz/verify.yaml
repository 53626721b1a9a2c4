# The node of the target verify: a service, a shared set and a copy.
version: 1
node: {point_codes: {itun: 100}}
stpopts: {defcc: "999"}
sccpopts: {segmentation: on}
linksets:
  - {name: msc, point_code: 200, links: [{transport: tcp, connect: "127.0.0.1:1"}]}
  - {name: scp, point_code: 300, links: [{transport: tcp, connect: "127.0.0.1:2"}]}
routes: [{point_code: 301, via: scp}]
mated_sets:
  scps: {mode: loadshare, members: [{point_code: 300, ssn: 146}, {point_code: 301}]}
gtt_actions:
  tap: {do: duplicate, set: scps}
gtt:
  - match: {gti: 4}
    translations:
      - {prefix: "99955503", set: scps}
      - {prefix: "99955502", point_code: 200}
      - {prefix: "5", point_code: 300, actions: [tap]}
selectors:
  - {gti: 4, tt: 0, ssn: 6, service: mnp}
database:
  load: [../../config/examples/entities.csv, ../../config/examples/numbers.csv]
