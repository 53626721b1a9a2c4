# The border of a mobile network. What comes from the carrier is judged before G-Port or ATINP can
# answer it. This is a starting point, and claims no conformance to any document of the GSMA.
#
#              global titles   IMSIs
#   home       999             00101
#   partner A  88812           00102
#   partner B  77734           00103
version: 1

node:
  name: border-1
  point_codes: {itun: 100}

stpopts: {defcc: "999"}

linksets:
  - {name: carrier, point_code: 400, links: [{transport: tcp, listen: "127.0.0.1:2905", peer: 127.0.0.1}]}
  - {name: msc, point_code: 200, links: [{transport: tcp, listen: "127.0.0.1:2906", peer: 127.0.0.1}]}
  - {name: hlr, point_code: 300, links: [{transport: tcp, listen: "127.0.0.1:2907", peer: 127.0.0.1}]}

screening:
  - linksets: [carrier]
    rules:
      - {si: [0, 1, 2], action: allow}         # the management of links and routes
      - {calling: ["999"], action: discard}    # a home address cannot come from abroad
      - {sccp_types: [udt, udts, xudt, xudts, ludt, ludts], action: allow}
    default: discard
    gtt: from_abroad

gtt_actions:
  internal_only: {do: discard}
  not_a_partner: {do: discard}
  not_their_subscriber: {do: discard}
  own_vlr: {do: compare, sccp: calling, map: vlr, digits: 5}
  own_centre: {do: compare, digits: 5}

gtt:
  - name: titles
    match: {gti: 4, tt: 0}
    translations:
      - {prefix: "9995550200", point_code: 200}
      - {prefix: "999", point_code: 300}
      - {prefix: "*", point_code: 400}

  # The sets below only judge. A translation with neither `next` nor `actions` lets the message pass.
  - name: from_abroad
    key: opcode
    translations:
      # About a visitor in this network. Only the visitor's own operator may send these.
      - {opcode: 3, next: visitors}                              # cancelLocation
      - {opcode: 4, next: visitors}                              # provideRoamingNumber
      - {opcode: 7, next: visitors}                              # insertSubscriberData
      - {opcode: 8, next: visitors}                              # deleteSubscriberData
      - {opcode: 60, next: visitors}                             # unstructuredSS-Request
      - {opcode: 61, next: visitors}                             # unstructuredSS-Notify
      - {opcode: 70, next: visitors}                             # provideSubscriberInfo
      # The rest of roaming.
      - {opcode: 2, actions: [own_vlr], next: partners}          # updateLocation
      - {opcode: 10, next: partners}                             # registerSS
      - {opcode: 11, next: partners}                             # eraseSS
      - {opcode: 12, next: partners}                             # activateSS
      - {opcode: 13, next: partners}                             # deactivateSS
      - {opcode: 14, next: partners}                             # interrogateSS
      - {opcode: 15, actions: [own_vlr], next: partners}         # authenticationFailureReport
      - {opcode: 17, next: partners}                             # registerPassword
      - {opcode: 18, next: partners}                             # getPassword
      - {opcode: 23, next: partners}                             # updateGprsLocation
      - {opcode: 37, next: partners}                             # reset
      - {opcode: 38, next: partners}                             # forwardCheckSS-Indication
      - {opcode: 56, next: partners}                             # sendAuthenticationInfo
      - {opcode: 57, next: partners}                             # restoreData
      - {opcode: 59, next: partners}                             # processUnstructuredSS-Request
      - {opcode: 66, next: partners}                             # readyForSM
      - {opcode: 67, actions: [own_vlr], next: partners}         # purgeMS
      # Short messages, from any network.
      - {opcode: 44, actions: [own_centre]}                      # mt-forwardSM
      - {opcode: 45}                                             # sendRoutingInfoForSM
      - {opcode: 46, actions: [own_centre]}                      # mo-forwardSM and forwardSM
      - {opcode: 47}                                             # reportSM-DeliveryStatus
      - {opcode: 49}                                             # alertServiceCentreWithoutResult
      - {opcode: 63}                                             # informServiceCentre
      - {opcode: 64}                                             # alertServiceCentre
      # Errors, aborts and empty results. Only a short message may follow an empty Begin, since
      # another dialogue could name its subscriber there and leave the name out of the operation.
      - {opcode: none}
      - {opcode: none, package: begin, context: 0.4.0.0.1.0.21.2}
      - {opcode: none, package: begin, context: 0.4.0.0.1.0.21.3}
      - {opcode: none, package: begin, context: 0.4.0.0.1.0.25.2}
      - {opcode: none, package: begin, context: 0.4.0.0.1.0.25.3}
      - {opcode: none, package: begin, actions: [internal_only]}
      # All else, such as sendRoutingInfo, sendIMSI and anyTimeInterrogation.
      - {opcode: "*", actions: [internal_only]}

  - name: visitors
    key: imsi
    absent: without_imsi
    translations:
      - {prefix: "00102", next: partner_a}
      - {prefix: "00103", next: partner_b}
      - {prefix: "*", actions: [not_their_subscriber]}

  # A result has no IMSI, and nor has the subscriber data that answers an updateLocation.
  - name: without_imsi
    key: opcode
    translations:
      - {package: continue, next: partners}
      - {package: end, next: partners}
      - {opcode: "*", actions: [not_their_subscriber]}

  - name: partner_a
    key: calling
    translations: [{prefix: "88812"}, {prefix: "*", actions: [not_their_subscriber]}]

  - name: partner_b
    key: calling
    translations: [{prefix: "77734"}, {prefix: "*", actions: [not_their_subscriber]}]

  - name: partners
    key: calling
    translations: [{prefix: "88812"}, {prefix: "77734"}, {prefix: "*", actions: [not_a_partner]}]

subsystems:
  - {service: atinpq, ssn: 10}

selectors:
  - {gti: 4, tt: 0, ssn: 6, service: mnp}
  - {gti: 4, tt: 0, ssn: 10, service: atinpq}

gsmopts: {defmcc: "001"}
gsmsmsopts: {mtsmsnp: on}

database:
  load: [entities.csv, numbers.csv]
