openapi: 3.0.3
info:
  title: sigport
  version: "1"
  description: The number database and the operation of one node. docs/reference/api.md tells how to reach it.
servers:
  - url: http://127.0.0.1:8470
security:
  - {}
  - token: []

paths:
  /v1/db/status:
    get:
      summary: The level, counts, memory, alarms, last audit and import under way
      responses:
        "200":
          description: The status
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        default: &refused {$ref: "#/components/responses/Refused"}

  /v1/db/numbers/{dn}:
    parameters:
      - &dn {name: dn, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}
    get:
      summary: The number's own row or, if it has none, that of its innermost block
      responses: &row
        "200":
          description: The row
          headers:
            ETag: {description: It changes whenever the row does, schema: {type: string}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}
        default: *refused
    put: &put
      summary: Enter the row, or replace all of it
      parameters: &preconditions
        - {name: If-Match, in: header, description: Only if a GET would give this ETag, schema: {type: string}}
        - {name: If-None-Match, in: header, description: 'With *, only if a GET would find nothing', schema: {type: string}}
        - &at {name: at, in: query, description: "Take effect then: RFC 3339, or a time and a zone's name", schema: {type: string}}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}
      responses: &done
        "200": {$ref: "#/components/responses/Done"}
        default: *refused
    delete: &delete
      summary: Delete the row
      parameters: *preconditions
      responses: *done

  /v1/db/blocks/{dn}/{end_dn}:
    parameters: &block
      - *dn
      - {name: end_dn, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}
    get: {summary: The block with exactly these bounds, responses: *row}
    put: *put
    delete: *delete

  /v1/db/imsis/{imsi}:
    parameters: &imsi
      - {name: imsi, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}
    get: {summary: "The IMSI with its numbers or, failing that, its longest prefix", responses: *row}
    put: *put
    delete: *delete

  /v1/db/imsi-prefixes/{imsi_prefix}:
    parameters: &imsi_prefix
      - {name: imsi_prefix, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}
    get: {summary: The prefix, responses: *row}
    put: *put
    delete: *delete

  /v1/db/dn-prefixes/{dn_prefix}:
    parameters: &dn_prefix
      - {name: dn_prefix, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}
    get: {summary: "The prefix of numbers, for G-Flex", responses: *row}
    put: *put
    delete: *delete

  /v1/db/entities/{type}/{id}:
    parameters: &entity
      - {name: type, in: path, required: true, schema: {$ref: "#/components/schemas/EntityType"}}
      - {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/Digits"}}
    get: {summary: The entity, responses: *row}
    put: *put
    delete: *delete

  /v1/db/entities:
    get:
      summary: All entities
      responses:
        "200":
          description: The entities
          content:
            application/json:
              schema:
                type: object
                properties:
                  entities: {type: array, items: {$ref: "#/components/schemas/Entity"}}
        default: *refused

  /v1/db/transactions:
    post:
      summary: Make all of these changes, in order, or none
      parameters:
        - &dry_run {name: dry_run, in: query, description: Only count the changes, schema: {type: boolean}}
        - *at
        - {name: if_level, in: query, description: Refuse at any other level, schema: {type: integer}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [changes]
              properties:
                changes:
                  type: array
                  maxItems: 100000
                  items:
                    type: object
                    minProperties: 1
                    maxProperties: 1
                    properties:
                      set: {$ref: "#/components/schemas/Row"}
                      delete: {$ref: "#/components/schemas/Row"}
      responses: *done

  /v1/db/import:
    post:
      summary: Import the body, a CSV or PDBI file of up to 16 MiB, which may be gzipped or zipped
      description: docs/guides/number-files.md describes the parameters, as flags of `sigport db import`.
      parameters: &import
        - *dry_run
        - *at
        - {name: replace, in: query, description: Delete what the files do not have, schema: {type: boolean}}
        - &force {name: force, in: query, description: Go past the guards against deleting too much, schema: {type: boolean}}
        - {name: keep_going, in: query, description: Skip the bad lines of a PDBI file, schema: {type: boolean}}
        - {name: layout, in: query, schema: &text {type: string}}
        - {name: columns, in: query, schema: *text}
        - {name: map, in: query, schema: *text}
        - {name: prefix, in: query, schema: *text}
        - {name: encoding, in: query, schema: *text}
        - {name: members, in: query, schema: *text}
        - {name: time_format, in: query, schema: *text}
        - {name: zone, in: query, schema: *text}
        - {name: last_wins, in: query, schema: {type: boolean}}
      requestBody:
        required: true
        content: &file {application/octet-stream: {schema: {type: string, format: binary}}}
      responses: *done

  /v1/db/import-files:
    post:
      summary: Import files of any size
      parameters: *import
      requestBody: {$ref: "#/components/requestBodies/Files"}
      responses: *done

  /v1/db/uploads:
    post:
      summary: Begin a file that is sent in pieces, for an import or a restore
      parameters:
        - {name: bytes, in: query, required: true, description: The size of the whole, schema: {type: integer}}
      responses: &upload
        "200":
          description: How much of it has come
          content:
            application/json:
              schema:
                type: object
                properties: {upload: *text, bytes: {type: integer}, received: {type: integer}}
        default: *refused
  /v1/db/uploads/{upload}:
    parameters:
      - {name: upload, in: path, required: true, schema: *text}
    get: {summary: How much of the upload has come, responses: *upload}
    put:
      summary: Add the body as the next piece
      parameters:
        - {name: offset, in: query, description: Refuse unless this much has come, schema: {type: integer}}
      requestBody: {required: true, content: *file}
      responses: *upload
    delete: {summary: Drop the upload, responses: *upload}

  /v1/db/export:
    get:
      summary: A snapshot as text
      parameters:
        - {name: format, in: query, schema: {type: string, enum: [numbers, entities, pdbi], default: numbers}}
      responses:
        "200":
          description: CSV, or PDBI commands
          content: {text/csv: {schema: {type: string}}, text/plain: {schema: {type: string}}}
        default: *refused

  /v1/db/backup:
    get:
      summary: A snapshot for a restore
      responses:
        "200": {description: The backup, content: *file}
        default: *refused

  /v1/db/restore:
    post:
      summary: Make the database what one backup file holds
      parameters: [*dry_run, *force]
      requestBody: {$ref: "#/components/requestBodies/Files"}
      responses: *done

  /v1/db/audit:
    post:
      summary: Compare the RTDB with the store now
      responses:
        "200":
          description: The findings
          content: {application/json: {schema: {$ref: "#/components/schemas/Audit"}}}
        default: *refused

  /v1/db/history:
    get:
      summary: Who changed what, newest first; fewer than the limit if they hold 100,000 changes
      parameters: &levels
        - {name: level, in: query, description: Start at this level, schema: {type: integer}}
        - {name: limit, in: query, schema: {type: integer, default: 20, maximum: 1000}}
      responses:
        "200":
          description: The history
          content:
            application/json:
              schema:
                type: object
                properties:
                  history:
                    type: array
                    items:
                      type: object
                      properties:
                        level: &count {type: integer, format: int64}
                        time: {type: string, format: date-time}
                        who: {type: string}
                        added: *count
                        changed: *count
                        deleted: *count
                        changes: &texts {type: array, items: {type: string}}
        default: *refused

  /v1/db/numbers/{dn}/history:
    parameters: [*dn]
    get: &past
      summary: The past values of the row, and of the blocks that hold it, newest first
      parameters: *levels
      responses:
        "200":
          description: The changes that the history still has
          content:
            application/json:
              schema:
                type: object
                properties:
                  history:
                    type: array
                    items:
                      type: object
                      properties:
                        level: *count
                        time: {type: string, format: date-time}
                        who: {type: string}
                        before: &side {nullable: true, allOf: [{$ref: "#/components/schemas/Row"}]}
                        after: *side
        default: *refused
  /v1/db/blocks/{dn}/{end_dn}/history: {parameters: *block, get: *past}
  /v1/db/imsis/{imsi}/history: {parameters: *imsi, get: *past}
  /v1/db/imsi-prefixes/{imsi_prefix}/history: {parameters: *imsi_prefix, get: *past}
  /v1/db/dn-prefixes/{dn_prefix}/history: {parameters: *dn_prefix, get: *past}
  /v1/db/entities/{type}/{id}/history: {parameters: *entity, get: *past}
  /v1/db/undo/{level}:
    post:
      summary: Take back what one level changed, as a new level
      description: >-
        If later levels changed some of its rows again, it is refused with 409 unless force or skip_changed
        is set. The answer counts those rows in changed_since, and has up to ten of their keys in
        changed_since_examples.
      parameters:
        - {name: level, in: path, required: true, schema: {type: integer}}
        - {name: dry_run, in: query, schema: {type: boolean}}
        - {name: force, in: query, description: Take those rows back too, schema: {type: boolean}}
        - {name: skip_changed, in: query, description: Leave those rows, schema: {type: boolean}}
      responses: *done

  /v1/db/scheduled:
    parameters:
      - {name: dn, in: query, description: "With the next six, the key of one row", schema: *text}
      - {name: end_dn, in: query, schema: *text}
      - {name: imsi, in: query, schema: *text}
      - {name: imsi_prefix, in: query, schema: *text}
      - {name: dn_prefix, in: query, schema: *text}
      - {name: type, in: query, schema: *text}
      - {name: id, in: query, schema: *text}
      - {name: at, in: query, description: Only those that are due at this time, schema: *text}
      - {name: level, in: query, description: Only those that this level entered, schema: {type: integer}}
      - {name: failed, in: query, description: Only those that were refused at their time, schema: {type: boolean}}
    get:
      summary: The changes that have failed, and then those that wait, each in the order of their times
      parameters:
        - {name: offset, in: query, schema: {type: integer}}
        - {name: limit, in: query, schema: {type: integer, default: 100, maximum: 10000}}
      responses:
        "200":
          description: Some of the changes, and how many there are
          content:
            application/json:
              schema:
                type: object
                properties:
                  total: *count
                  scheduled:
                    type: array
                    items:
                      type: object
                      properties:
                        at: {type: string, format: date-time}
                        level: *count
                        who: *text
                        failure: *text
                        set: {$ref: "#/components/schemas/Row"}
                        delete: {$ref: "#/components/schemas/Row"}
        default: *refused
    delete:
      summary: Cancel the changes that the parameters choose
      parameters:
        - *dry_run
        - {name: all, in: query, description: Needed if nothing else chooses, schema: {type: boolean}}
      responses: *done

  /v1/db/acknowledge:
    post:
      summary: Clear an alarm that stands until it is acknowledged, or all of them
      parameters:
        - {name: alarm, in: query, schema: {type: string, enum: [large_deletion, upstream_went_back]}}
      responses:
        "200":
          description: The alarms that were cleared
          content: {application/json: {schema: {type: object, properties: {acknowledged: {type: array, items: {type: string}}}}}}
        default: *refused

  /v1/db/publish:
    post:
      summary: Make this node's data the first content of an empty upstream
      responses: &settled
        "200": {description: The status, content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        default: *refused
  /v1/db/resync:
    post: {summary: "Back this node's data up, and replace it with the upstream's", responses: *settled}
  /v1/db/recover:
    post:
      summary: Put back the changes that the upstream lost when it went back in time
      parameters:
        - *dry_run
        - {name: level, in: query, description: "That of the backup to take; by default, the newest", schema: {type: integer}}
      responses: *done

  /v1/status:
    get:
      summary: Workers, ports, linksets, routes, subsystems, services, database and tables
      responses: &report
        "200": {description: What the command of that name prints with --json, content: &object {application/json: {schema: {type: object}}}}
        default: *refused
  /v1/alarms:
    get: {summary: The alarms that are `active` and those that were `cleared`, responses: *report}
  /v1/alarms/acknowledge:
    post:
      summary: Mark active alarms as seen. Each gets `acknowledged`, with `by`, `at` and `note`, until it clears.
      requestBody: &alarms
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: {type: string, description: "The name of an alarm, or `all`"}
                object: {type: string, description: "If left out, every object's"}
                note: {type: string, maxLength: 200}
      responses: *report
  /v1/alarms/unacknowledge:
    post: {summary: Take that mark away, requestBody: *alarms, responses: *report}
  /v1/events:
    get:
      summary: The last lines of the log
      parameters:
        - {name: after, in: query, description: Only those with a higher id, schema: {type: integer}}
        - {name: limit, in: query, schema: {type: integer, default: 50, maximum: 2000}}
      responses: *report
  /v1/counters:
    get: {summary: All counters since the start, responses: *report}
  /v1/measurements:
    get:
      summary: The registers of each period. In JSON, those that are 0 are left out.
      parameters:
        - &period {name: period, in: query, schema: {enum: [5m, 15m, 30m, hour, day], default: 15m}}
        - &period_since {name: since, in: query, description: Only periods that end after this time, schema: {type: string}}
        - &period_until {name: until, in: query, description: Only periods that start before this time, schema: {type: string}}
        - {name: origins, in: query, description: By originating point code, schema: {type: boolean}}
        - {name: format, in: query, schema: {enum: [json, csv], default: json}}
      responses: *report
  /v1/records:
    get:
      summary: >
        The last query records that match, oldest first, as `records`. `is_cut` says that earlier ones match too, and
        `damaged` names the files that could not be read to their end. It needs the role operator.
      parameters:
        - {name: number, in: query, description: A number of the record ends in these digits, schema: {type: string}}
        - {name: since, in: query, description: "A time, or a length of time before now such as 90m", schema: {type: string}}
        - {name: until, in: query, description: Like `since`, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, default: 100, maximum: 100000}}
      responses: *report
  /v1/accounting:
    get:
      summary: Messages and octets, in and out, of each period
      parameters:
        - *period
        - *period_since
        - *period_until
        - {name: by, in: query, schema: {enum: [linkset, opc, dpc, si, flow, translation], default: linkset}}
        - {name: format, in: query, schema: {enum: [json, csv], default: json}}
      responses: *report
  /v1/charts:
    get:
      summary: The messages of each minute of an hour, each quarter hour of a day, or each hour of a week
      parameters:
        - {name: span, in: query, schema: {enum: [hour, day, week], default: hour}}
      responses: *report
  /v1/lookup/{number}:
    parameters: [{name: number, in: path, required: true, schema: {$ref: "#/components/schemas/Number"}}]
    get: {summary: The record that the workers find, responses: *row}
  /v1/explain:
    post:
      summary: The steps for a query, or for a message, which is not sent
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                query: {enum: [idp, idp-sms, inp, sri, sri-sm, ati, mo-sms, update-location, locreq, smsreq, smdpp, iar, npreq]}
                number: *text
                nai: {enum: [sub, unknown, natl, intl]}
                calling: *text
                service_key: &integer {type: integer}
                event_type: *integer
                teleservice: *integer
                from: {type: string, description: A linkset}
                called_gt: *text
                calling_gt: *text
                message:
                  type: object
                  description: In place of all the above. `data` is the user part in hex.
                  properties: {domain: *text, opc: *integer, dpc: *integer, si: *integer, ni: *integer, sls: *integer, data: *text}
      responses: *report
  /v1/traces:
    post:
      summary: Start a trace of the messages that match all the fields given
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                number: *text
                pattern: *text
                point_code: *text
                service: *text
                reason: *text
                outcome: *text
                count: {type: integer, default: 100, maximum: 10000}
                seconds: {type: integer, default: 60, maximum: 3600}
      responses: &trace
        "200": {description: "Its id, whether it is running, how many it missed, and its messages", content: *object}
        default: *refused
  /v1/traces/{id}:
    parameters: [{name: id, in: path, required: true, schema: *integer}]
    get:
      summary: The last trace, so far
      parameters:
        - {name: after, in: query, description: How many messages to leave out, schema: *integer}
        - &capture {name: format, in: query, schema: {enum: [json, pcapng], default: json}}
      responses: *trace
    delete: {summary: End it early, responses: *trace}
  /v1/captures:
    post:
      summary: Start a capture of the DPDK ports' frames that match all the filters given
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                port: *text
                link: {type: string, description: "A linkset, or LINKSET/N for one of its links"}
                address: {type: string, description: "An IP address, a subnet or a MAC address"}
                count: {type: integer, default: 100000, minimum: 1, maximum: 1000000000}
                seconds: {type: integer, default: 60, minimum: 1, maximum: 86400}
                size: {type: integer, default: 16000000, minimum: 1000, maximum: 100000000000}
                snap_length: {type: integer, default: 0, maximum: 262144, description: 0 keeps whole frames}
                unread_seconds:
                  {type: integer, minimum: 1, maximum: 86400, description: End it when its file has not been asked for in so long}
      responses: &frames
        "200":
          description: >
            Its `id`, whether it is `running`, the `frames` and `bytes` of its file, and how many frames it
            `missed`. `ended_by` is null, or one of count, seconds, size, unread_seconds and request.
          content: *object
        default: *refused
  /v1/captures/{id}:
    parameters: [{name: id, in: path, required: true, schema: *integer}]
    get: {summary: "The state of the last capture", responses: *frames}
    delete: {summary: End it early. Its file can still be read., responses: *frames}
  /v1/captures/{id}/pcapng:
    parameters: [{name: id, in: path, required: true, schema: *integer}]
    get:
      summary: Its file, so far. This needs a token that may write.
      description: >
        The node holds at most 16 MiB of the file, and misses the frames that do not fit. To follow a
        larger capture, ask again and again with `after`, and append each answer to the last.
      parameters:
        - {name: after, in: query, description: How many bytes the caller has. The node forgets those., schema: *integer}
      responses:
        "200": {description: Whole pcapng blocks, content: {application/x-pcapng: {}}}
        default: *refused
  /v1/failed:
    get: {summary: The last messages that raised an event, parameters: [*capture], responses: *report}
  /v1/reload:
    post:
      summary: Check the files and put them in force
      parameters:
        - &confirm {name: confirm, in: query, description: "Roll back unless confirmed within this time, such as 5m", schema: *text}
      responses: &loaded
        "200": {description: "in_force, the file's new version, and warnings as problems", content: *object}
        default: *refused
  /v1/config/{path}:
    parameters:
      - name: path
        in: path
        required: true
        description: Keys and list entries between slashes. An entry is its place from 0, its name, or KEY=VALUE.
        schema: *text
    get:
      summary: The `value` in the file, with defaults, and the file's `version`
      responses: *report
    put:
      summary: Set the value in the file, and reload
      parameters: &edit
        - {name: dry_run, in: query, schema: {type: boolean}}
        - {name: if_version, in: query, description: Refuse if the file has another, schema: *text}
        - *confirm
      requestBody: &value {required: true, content: {application/json: {}, application/yaml: {}}}
      responses: *loaded
    post: {summary: Add an entry to the list, parameters: *edit, requestBody: *value, responses: *loaded}
    delete: {summary: Remove the key or entry, parameters: *edit, responses: *loaded}
  /v1/configurations:
    get:
      summary: The `versions` of the configuration, newest first
      parameters:
        - {name: from, in: query, description: The newest version to list, schema: &version {type: integer, minimum: 1}}
        - {name: limit, in: query, schema: {type: integer, default: 20, maximum: 1000}}
      responses: *report
  /v1/configurations/difference:
    get:
      summary: The `difference` between two configurations, as diff -u writes it
      parameters:
        - {name: from, in: query, description: "By default, the version in force", schema: *version}
        - {name: to, in: query, description: "By default, the files", schema: *version}
        - {name: traffic, in: query, description: Also try recent messages on both, schema: {type: boolean}}
      responses: *report
  /v1/configurations/rollback:
    post:
      summary: Write a version back to the files, and reload
      parameters:
        - {name: to, in: query, description: "By default, the one before", schema: *version}
        - *confirm
      responses: *loaded
  /v1/configurations/confirm:
    post: {summary: Keep the change that waits to be confirmed, responses: *report}
  /v1/configurations/{version}:
    parameters:
      - {name: version, in: path, required: true, schema: *version}
    get: {summary: "One version, with its `difference` from the one before", responses: *report}
  /v1/session:
    post:
      summary: Sign in. The answer has the session's `token`, the `role`, and when it `expires`.
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [user, password], properties: {user: *text, password: *text}}
      responses: *report
    get: {summary: "Who the caller is, and what they `may` do", responses: *report}
    delete: {summary: Sign out, responses: *report}
  /v1/users/reload:
    post: {summary: "Read only the users, tokens and certificate again", responses: *loaded}
  /v1/audit-log:
    get:
      summary: The last `entries` of the audit log, oldest first
      parameters:
        - {name: limit, in: query, schema: {type: integer, default: 50, maximum: 10000}}
        - {name: refusals, in: query, description: The log of refusals instead, schema: {type: boolean}}
      responses: *report
  /v1/linksets/{linkset}/state:
    parameters:
      - {name: linkset, in: path, required: true, schema: *text}
      - {name: link, in: query, description: Only the link in this place, schema: *integer}
    put: &state
      summary: Take it out of use or put it back
      requestBody: {required: true, content: {application/json: {schema: {enum: [online, offline]}}}}
      responses: *loaded
  /v1/ports/{port}/state:
    parameters: [{name: port, in: path, required: true, schema: *text}]
    put: *state
  /v1/subsystems/{subsystem}/state:
    parameters: [{name: subsystem, in: path, required: true, description: Its SSN or service, schema: *text}]
    put: *state
  /v1/services/{service}/state:
    parameters: [{name: service, in: path, required: true, schema: *text}]
    put: *state

  /metrics:
    get: {summary: For Prometheus, responses: {"200": {description: Its text format}}}
  /healthz:
    get:
      summary: Whether every worker is polling
      security: []
      responses: &verdict {"200": {description: It is so}, "503": {description: "It is not, and `error` says why"}}
  /readyz:
    get: {summary: Whether the node should be sent traffic, security: [], responses: *verdict}
  /:
    get: &page {summary: The console, security: [], responses: {"200": {description: The file}}}
  /console/{file}:
    parameters: [{name: file, in: path, required: true, schema: *text}]
    get: *page

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  requestBodies:
    Files:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [files]
            properties:
              files:
                type: array
                items:
                  type: object
                  description: It has an upload or a path.
                  properties:
                    upload: {type: string}
                    path: {type: string, description: "On the node's machine; only on the Unix socket"}
                    name: {type: string, description: What messages and the history call it}

  responses:
    Done:
      description: It is durable, and workers see it. If nothing differed, the level has stayed.
      content:
        application/json:
          schema:
            type: object
            properties:
              level: *count
              added: *count
              changed: *count
              deleted: *count
              scheduled: *count
              cancelled: *count
              skipped: *count
              skipped_lines: {type: array, items: {type: object}}
              changed_since: *count
              changed_since_examples: {type: array, items: {$ref: "#/components/schemas/Row"}}
              dry_run: {type: boolean}
              by_rn:
                type: array
                description: In a dry run, how many entries each RN would gain and lose
                items:
                  type: object
                  properties: {rn: {type: string, nullable: true}, gained: *count, lost: *count}
              rns_left_out: *count
              examples: {type: array, items: {type: object, properties: {before: *side, after: *side}}}
              problems: {$ref: "#/components/schemas/Problems"}
    Refused:
      description: >-
        400 invalid, 401 no valid token, 403 not allowed, 404 not found, 409 conflict, 412 a precondition
        failed (`current` is then the row, or null), 413 too large, 429 too many wrong passwords, 503 busy,
        507 the disk or the memory budget is full. Nothing was changed.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}
              problems: {$ref: "#/components/schemas/Problems"}
              problems_left_out: *count

  schemas:
    Number: {type: string, pattern: "^[0-9A-Fa-f]{5,15}$"}
    Digits: {type: string, pattern: "^[0-9A-Fa-f]{1,21}$"}
    EntityType: {type: string, enum: [sp, rn, grn, vms, home_rn, home_smsc]}
    Row:
      anyOf: [$ref: "#/components/schemas/Subscription", $ref: "#/components/schemas/Entity"]
    Subscription:
      type: object
      description: A number, block, IMSI, IMSI prefix or number prefix. The fields are the CSV columns of docs/guides/database.md.
      properties:
        dn: &number {$ref: "#/components/schemas/Number"}
        end_dn: *number
        imsi: *number
        imsi_prefix: *number
        dn_prefix: *number
        rn: &digits {$ref: "#/components/schemas/Digits"}
        sp: *digits
        grn: *digits
        vms: *digits
        asd: *digits
        pt: {type: integer, minimum: 0, maximum: 36}
        cgbl: {type: boolean}
        cdbl: {type: boolean}
        split: {type: boolean, default: true}
        sub_block: {type: boolean}
        numbers: {type: array, readOnly: true, items: *number}
    Entity:
      type: object
      properties:
        type: {$ref: "#/components/schemas/EntityType"}
        id: *digits
        domain: {type: string, enum: [itui, itun, itun24, ansi, itui_s, itun_s, itun16]}
        point_code: {type: string}
        ri: {type: string, enum: [gt, ssn]}
        ssn: {type: integer, minimum: 0, maximum: 255}
        tt: {type: integer, minimum: 0, maximum: 255}
        np: {type: integer, minimum: 0, maximum: 15}
        nai: {type: integer, minimum: 0, maximum: 127}
        ccgt: {type: boolean}
        digit_action:
          type: string
          enum: [none, replace, prefix, insert, delcc, delccprefix, spare1, spare2]
        srfimsi: *number
    Problems:
      type: array
      items:
        type: object
        properties:
          file: {type: string}
          line: *count
          column: *count
          severity: {type: string, enum: [error, warning]}
          message: {type: string}
    Audit:
      type: object
      properties: {level: *count, checked: *count, differences: *count, examples: *texts}
    Status:
      type: object
      properties:
        served: {type: boolean, description: Whether a node serves from it}
        format: *count
        level: *count
        numbers: *count
        blocks: *count
        imsis: *count
        imsi_prefixes: *count
        dn_prefixes: *count
        entities: *count
        records: *count
        memory_bytes: *count
        memory_budget_bytes: *count
        alarms: {type: array, items: {type: string}, description: The names of the database's active alarms}
        alarm_details: {type: object, additionalProperties: {type: string}, description: "By name, what each is about"}
        audit: {$ref: "#/components/schemas/Audit"}
        import:
          type: object
          properties: {phase: {type: string}, done: *count, total: *count}
